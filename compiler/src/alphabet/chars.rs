//! Partitions the characters beyond ASCII into the classes that the patterns tell apart.
//!
//! Two characters share a class if no class of any pattern has one without the other. For `\w` and `é`
//! that gives three: `é`, the other word characters, and the rest.

use regex_syntax::hir::{self, HirKind};
pub(crate) use remealy_format::decoder::FIRST_CLASS;

use crate::ids::Interner;
use crate::source::Dialect;
use crate::symbols::SymbolSet;
use crate::syntax::expr::{Class, ascii_members};

const ASCII_END: u32 = 0x80;
const SURROGATES: std::ops::Range<u32> = 0xD800..0xE000;
pub(crate) const CODE_POINTS: u32 = 0x11_0000;
/// How many classes there are symbols for.
pub(super) const MAX_CLASSES: usize = (u8::MAX - FIRST_CLASS) as usize;

/// A map from the characters beyond ASCII to symbols, as a list of intervals.
#[derive(Clone)]
pub(crate) struct CharClasses {
    /// The first code point of each interval from U+0080 on, and then [`CODE_POINTS`].
    pub(crate) starts: Vec<u32>,
    /// The symbol of each interval.
    pub(crate) symbol_of: Vec<u8>,
    /// Classes of word characters come last, from this symbol on. It is `u8::MAX` if they are not told
    /// apart.
    pub(crate) first_word: u8,
    /// The number of classes. Their symbols start at [`FIRST_CLASS`].
    pub(crate) count: usize,
    /// Whether stray bytes count as U+FFFD, so that a search must not begin inside a character.
    pub(crate) replaces_strays: bool,
}

/// The characters that a Unicode word boundary of `dialect` takes for parts of a word.
pub(crate) fn word_characters(dialect: Dialect) -> Vec<(char, char)> {
    // Unlike Unicode's `\w`, that of glibc lacks most marks, and all connectors but `_`.
    let class = if dialect == Dialect::Ere { r"[\p{Alphabetic}\p{Nd}_]" } else { r"\w" };
    match regex_syntax::parse(class).map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => {
            class.iter().map(|range| (range.start(), range.end())).collect()
        }
        _ => unreachable!("it is a Unicode class"),
    }
}

/// Where an interval starts that follows `last`. The surrogates join the interval before them.
fn after(last: char) -> u32 {
    if last as u32 + 1 == SURROGATES.start { SURROGATES.end } else { last as u32 + 1 }
}

/// The index of each interval inside `ranges`. Their bounds beyond ASCII must be among `starts`.
fn intervals<'a>(starts: &'a [u32], ranges: &'a [(char, char)]) -> impl Iterator<Item = usize> + 'a {
    let place = |code: u32| starts.partition_point(|&start| start < code);
    debug_assert!(
        ranges.first().is_none_or(|&(low, _)| low.is_ascii() || starts[place(low as u32)] == low as u32)
    );
    ranges.iter().flat_map(move |&(low, high)| place(low as u32)..place(after(high)))
}

/// Cuts the code points beyond ASCII wherever a range of `sets` begins or ends. See [`CharClasses::starts`].
fn interval_starts(sets: &[&[(char, char)]]) -> Vec<u32> {
    let bounds = sets.iter().copied().flatten().flat_map(|&(low, high)| [low as u32, after(high)]);
    let mut starts: Vec<u32> =
        bounds.chain([ASCII_END, CODE_POINTS]).filter(|&start| start >= ASCII_END).collect();
    starts.sort_unstable();
    starts.dedup();
    starts
}

/// A block number for each interval. Two intervals share a block exactly if they lie in the same `sets`.
///
/// Each set in turn moves the intervals inside it to fresh blocks, one for each block that they were in.
/// So a later set has higher numbers, and some numbers end up unused.
fn refine(starts: &[u32], sets: &[&[(char, char)]]) -> Vec<usize> {
    let mut block_of = vec![0; starts.len() - 1];
    let mut blocks = 1;
    for set in sets {
        let mut moved = Interner::default();
        for interval in intervals(starts, set) {
            block_of[interval] = blocks + moved.intern(&block_of[interval]);
        }
        blocks += moved.values.len();
    }
    block_of
}

impl CharClasses {
    /// The coarsest partition that respects `classes`, and the `words` of a dialect if any are given. `None` if it has
    /// more classes than there are symbols.
    pub(super) fn new(classes: &[Class], words: Option<Dialect>) -> Option<Self> {
        let words = words.map(word_characters).unwrap_or_default();
        let sets: Vec<&[(char, char)]> = (classes.iter())
            .filter_map(|class| if let Class::Chars(ranges) = class { Some(&ranges[..]) } else { None })
            .chain([&words[..]])
            .collect();
        let starts = interval_starts(&sets);
        let block_of = refine(&starts, &sets);
        // The word characters are the last set, so their blocks have the highest numbers, and get the last symbols.
        let mut used = block_of.clone();
        used.sort_unstable();
        used.dedup();
        if used.len() > MAX_CLASSES {
            return None;
        }
        let symbol_of: Vec<u8> = block_of
            .iter()
            .map(|block| FIRST_CLASS + used.partition_point(|used| used < block) as u8)
            .collect();
        let first_word =
            intervals(&starts, &words).map(|interval| symbol_of[interval]).min().unwrap_or(u8::MAX);
        Some(Self { starts, symbol_of, first_word, count: used.len(), replaces_strays: false })
    }

    /// Whether `symbol` stands for a class.
    pub(super) fn is_used(&self, symbol: u8) -> bool {
        symbol >= FIRST_CLASS && usize::from(symbol - FIRST_CLASS) < self.count
    }

    /// The symbols of the characters in `ranges`, which must be one of the classes given to
    /// [`new`](Self::new).
    pub(super) fn symbols(&self, ranges: &[(char, char)]) -> SymbolSet {
        let beyond = intervals(&self.starts, ranges).map(|interval| self.symbol_of[interval]);
        ascii_members(ranges).chain(beyond).collect()
    }

    /// The characters that give `symbol`.
    pub(crate) fn ranges(&self, symbol: u8) -> Vec<(char, char)> {
        let last_before =
            |end: u32| char::from_u32(if end == SURROGATES.end { SURROGATES.start } else { end } - 1);
        (self.starts.windows(2).zip(&self.symbol_of))
            .filter(|&(_, &of)| of == symbol)
            .filter_map(|(bounds, _)| char::from_u32(bounds[0]).zip(last_before(bounds[1])))
            .collect()
    }
}
