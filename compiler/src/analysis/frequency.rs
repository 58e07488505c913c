//! A guess at how often each symbol occurs, for a mix of prose, source code and logs.
//!
//! It only ever affects speed. Where it is wrong, a prefilter notices at run time and backs off.

use crate::alphabet::{Alphabet, Kind};
use crate::nfa::positions::Positions;
use crate::symbols::SymbolSet;
use crate::syntax::expr::count_chars;

/// The share of the input that each symbol is expected to have. The shares need not add up to one.
#[derive(Clone)]
pub(crate) struct Frequencies([f64; 256]);

/// Occurrences of `a` to `z` in a thousand bytes.
const LETTERS: [u8; 26] =
    [60, 12, 22, 30, 90, 16, 16, 40, 52, 2, 7, 32, 20, 50, 58, 15, 1, 44, 47, 66, 24, 8, 16, 2, 17, 1];

/// Digits, capitals and the like come in runs. After one, the next is at least this likely.
pub(crate) const RUN_GOES_ON: f64 = 0.5;

/// Whether `older` and then `newer` are two symbols of a run of some class.
pub(crate) fn continues_run(older: &SymbolSet, newer: &SymbolSet) -> bool {
    older.len() >= 8 && 2 * (*older & *newer).len() > older.len()
}

impl Frequencies {
    pub(crate) fn new(alphabet: &Alphabet) -> Self {
        Self(std::array::from_fn(|symbol| {
            let per_thousand = match (symbol as u8, &alphabet.kind) {
                (letter @ b'a'..=b'z', _) => f64::from(LETTERS[usize::from(letter - b'a')]),
                (letter @ b'A'..=b'Z', _) => 0.5 + f64::from(LETTERS[usize::from(letter - b'A')]) / 20.0,
                (b' ', _) => 150.0,
                (b'\n', _) => 20.0,
                (b'0'..=b'9' | b'.' | b',' | 0, _) => 10.0,
                (b'"' | b'\'' | b'-' | b'/' | b':' | b'\r' | b'\t', _) => 5.0,
                (b'!'..=b'~', _) => 2.0,
                (..=127, _) => 0.2,
                // Whoever looks for a script probably has text in it.
                (symbol, Kind::Chars(classes)) => {
                    (count_chars(&classes.ranges(symbol)) as f64 * 5.0).clamp(0.1, 100.0)
                }
                (0x80..=0xBF, Kind::Bytes) => 15.0,
                _ => 150.0,
            };
            per_thousand / 1000.0
        }))
    }

    /// The guess for text in which symbols beyond ASCII are as rare as DEL.
    pub(crate) fn in_ascii(self) -> Self {
        Self(std::array::from_fn(|symbol| self.0[symbol.min(127)]))
    }

    /// The guess for a set with these labels. People look for what their input is made of, so the
    /// more letters a set has, the more they count: motifs of proteins say that capitals are common.
    pub(crate) fn leaning_to(&self, labels: impl Iterator<Item = SymbolSet>) -> Self {
        /// With this many letters, they count half as much as they ever do.
        const HALF: f64 = 500.0;
        let (mut counts, mut total) = ([0.0; 256], 0.0);
        for label in labels.filter(SymbolSet::is_narrow) {
            // A letter in either case says nothing for its capital.
            let is_capital = |symbol: u8| symbol.is_ascii_uppercase() && label.contains(symbol | 0x20);
            let counted = || label.iter().filter(|&symbol| !is_capital(symbol));
            let weight = 1.0 / counted().count() as f64;
            for symbol in counted() {
                counts[usize::from(symbol)] += weight;
            }
            total += 1.0;
        }
        Self(std::array::from_fn(|symbol| self.0[symbol].max(counts[symbol] / (total + HALF))))
    }

    /// How often any of `symbols` occurs.
    pub(crate) fn of(&self, symbols: &SymbolSet) -> f64 {
        if let Some(symbol) = symbols.as_single() {
            return self.0[usize::from(symbol)];
        }
        symbols.iter().map(|symbol| self.0[usize::from(symbol)]).sum::<f64>().min(1.0)
    }

    /// The frequency of each position's label, where the position before it has just been read.
    pub(crate) fn of_labels(&self, positions: &Positions) -> Vec<f64> {
        let mut known = std::collections::HashMap::new();
        let of_label = |label: SymbolSet| {
            if label.is_narrow() {
                self.of(&label)
            } else {
                *known.entry(label).or_insert_with(|| self.of(&label))
            }
        };
        let mut frequencies: Vec<f64> =
            positions.0.iter().map(|position| position.label).map(of_label).collect();
        for position in positions.0.iter().filter(|position| !position.label.is_narrow()) {
            for &next in
                position.follow.iter().filter(|&&next| continues_run(&position.label, &positions[next].label))
            {
                frequencies[next.index()] = frequencies[next.index()].max(RUN_GOES_ON);
            }
        }
        frequencies
    }
}
