//! The one form in which hardware sees both Mealy machines and position automata.
//!
//! It is a row of *flags*. After a symbol, a flag is set if one of its *terms* holds: the symbol is among
//! the term's, and the term's source flag was set. A position automaton has this form already, and a
//! Mealy machine has it with exactly one flag set. A *tap* is computed like a flag, but is reported and
//! not stored.
//!
//! The pattern `ab` has one flag, with the term "`a` after anything", and one tap, with the term "`b`
//! after that flag".

use std::collections::BTreeMap;

use remealy_format::suffixes::Shape;

use crate::analysis::packing;
use crate::dfa::mealy::Mealy;
use crate::ids::{Interner, OutputId, PositionId};
use crate::nfa::positions::{Positions, Report, When};
use crate::symbols::SymbolSet;

/// The flag that a term reads. `None` is a source that is always set, which lets a match start anywhere.
pub(super) type SourceFlag = Option<usize>;

/// The terms of one flag or tap: for each source, the symbols on which it sets this one.
pub(super) type Terms = BTreeMap<SourceFlag, SymbolSet>;

pub(super) struct Automaton {
    /// The terms of each flag.
    pub(super) flags: Vec<Terms>,
    /// Which flags are set at the start of a packet.
    pub(super) initial: Vec<bool>,
    /// What each tap reports, and its terms.
    pub(super) taps: Vec<(Report, Terms)>,
    /// Flags that have the same `Some` number here are never set together, so a counter can stand for
    /// them.
    pub(super) alone: Vec<Option<usize>>,
    /// For a Mealy machine, the classes of symbols that it tells apart.
    pub(super) classes: Option<Vec<SymbolSet>>,
}

/// Adds a term.
fn join(terms: &mut Terms, source: SourceFlag, symbols: SymbolSet) {
    if !symbols.is_empty() {
        *terms.entry(source).or_default() |= symbols;
    }
}

impl Automaton {
    /// Positions with the same follow set share a flag. A position that nothing follows needs no flag.
    pub(super) fn of_positions(positions: &Positions) -> Self {
        let mut follows = Interner::default();
        let flag_of: Vec<Option<usize>> = (positions.0.iter())
            .map(|position| (!position.follow.is_empty()).then(|| follows.intern(&position.follow)))
            .collect();
        let count = follows.values.len();
        let mut flags = vec![Terms::default(); count];
        let mut initial = vec![false; count];
        let mut taps = BTreeMap::<Report, Terms>::new();
        for ((position, before), flag) in positions.0.iter().zip(positions.predecessors()).zip(&flag_of) {
            let sources =
                before.iter().map(|id| flag_of[id.index()]).chain(position.anywhere.then_some(None));
            for source in sources {
                if let Some(flag) = *flag {
                    join(&mut flags[flag], source, position.label);
                }
                for &report in &position.reports {
                    join(taps.entry(report).or_default(), source, position.label);
                }
            }
            if let Some(flag) = *flag {
                initial[flag] |= position.initial;
            }
        }
        let alone = alone(positions, &flag_of, count);
        Self { flags, initial, taps: taps.into_iter().collect(), alone, classes: None }
    }

    /// A flag for each state. A Mealy machine gives an output that looks ahead one symbol late. Here it
    /// is tapped on the way into the state that waits, so that it shows on the lane of its own last byte.
    pub(super) fn of_mealy(mealy: &Mealy) -> Self {
        let waits: Vec<Vec<Report>> = (0..mealy.states()).map(|state| waits(mealy, state)).collect();
        let mut flags = vec![Terms::default(); mealy.states()];
        let mut taps = BTreeMap::<Report, Terms>::new();
        for state in 0..mealy.states() {
            for (symbols, next, emission) in mealy.arms(state) {
                join(&mut flags[next], Some(state), symbols);
                let now = emission.ends.iter().map(|&output| Report { output, when: When::Now });
                for report in now.chain(waits[next].iter().copied()) {
                    join(taps.entry(report).or_default(), Some(state), symbols);
                }
            }
        }
        Self {
            flags,
            initial: (0..mealy.states()).map(|state| state == 0).collect(),
            taps: taps.into_iter().collect(),
            alone: vec![Some(0); mealy.states()],
            classes: Some(mealy.partition.classes.clone()),
        }
    }

    /// Only these flags, with no taps.
    pub(super) fn of_flags(flags: Vec<Terms>, initial: Vec<bool>) -> Self {
        Self { alone: vec![None; flags.len()], flags, initial, taps: Vec::new(), classes: None }
    }

    /// Whether exactly one flag is set at all times.
    pub(super) fn is_one_hot(&self) -> bool {
        self.classes.is_some()
    }

    /// The terms of each flag, and then of each tap.
    pub(super) fn rows(&self) -> impl Iterator<Item = &Terms> {
        self.flags.iter().chain(self.taps.iter().map(|(_, terms)| terms))
    }

    /// The number of terms, which measures the size of the automaton.
    pub(super) fn terms(&self) -> usize {
        self.rows().map(|terms| terms.len()).sum()
    }
}

/// Computes [`Automaton::alone`]. `packing` divides the positions into fields, and a field of shape `One`
/// never has two active positions. A flag gets the number of such a field if all its positions lie in it.
fn alone(positions: &Positions, flag_of: &[Option<usize>], flags: usize) -> Vec<Option<usize>> {
    let all: Vec<PositionId> = positions.iter().map(|(id, _)| id).collect();
    let fields = packing::fields(positions, &all).into_iter().enumerate();
    let field_of = fields.flat_map(|(number, field)| {
        std::iter::repeat_n((field.shape == Shape::One).then_some(number), field.len)
    });
    // The outer `None` means that no position of the flag has been seen yet.
    let mut alone = vec![None; flags];
    for (field, flag) in field_of.zip(flag_of) {
        if let Some(flag) = *flag {
            alone[flag] = Some(if alone[flag].is_none_or(|known| known == field) { field } else { None });
        }
    }
    alone.into_iter().map(Option::flatten).collect()
}

/// The outputs that `state` gives one symbol late, each with the symbols, or the end, that confirm it.
fn waits(mealy: &Mealy, state: usize) -> Vec<Report> {
    let mut waits = BTreeMap::<OutputId, (SymbolSet, bool)>::new();
    for (symbols, _, emission) in mealy.arms(state) {
        for &output in &emission.ended {
            waits.entry(output).or_default().0 |= symbols;
        }
    }
    for &output in &mealy.emissions[mealy.emits_at_end[state] as usize].ended {
        waits.entry(output).or_default().1 = true;
    }
    let report = |(output, (symbols, end))| Report { output, when: When::Before { symbols, end } };
    waits.into_iter().map(report).collect()
}
