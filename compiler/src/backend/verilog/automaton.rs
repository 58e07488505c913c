//! The one form in which hardware sees both kinds of part.
//!
//! It is a row of flags. After a symbol, a flag is set if one of its terms holds: the symbol is
//! among the term's, and the term's source flag was set. A position automaton is this already, and
//! a Mealy machine is this with exactly one flag set.

use std::collections::BTreeMap;

use remealy_format::suffixes::Shape;

use crate::analysis::packing;
use crate::dfa::mealy::Mealy;
use crate::ids::{Interner, OutputId, PositionId};
use crate::nfa::positions::{Positions, Report, When};
use crate::symbols::SymbolSet;

/// The symbols of each source. The source `None` is always set.
pub(super) type Terms = BTreeMap<Option<usize>, SymbolSet>;

pub(super) struct Automaton {
    pub(super) flags: Vec<Terms>,
    /// Which flags are set at the start of a packet.
    pub(super) initial: Vec<bool>,
    /// Computed as the flags are, but reported instead of stored.
    pub(super) taps: Vec<(Report, Terms)>,
    /// Flags that have the same number here are never set together.
    pub(super) alone: Vec<Option<usize>>,
    /// For a Mealy machine, the classes of symbols that it tells apart.
    pub(super) classes: Option<Vec<SymbolSet>>,
}

fn join(terms: &mut Terms, source: Option<usize>, symbols: SymbolSet) {
    if !symbols.is_empty() {
        *terms.entry(source).or_default() |= symbols;
    }
}

impl Automaton {
    /// Positions that enable the same positions share a flag, and one that enables none has none.
    pub(super) fn of_positions(positions: &Positions) -> Self {
        let mut follows = Interner::default();
        let flag_of: Vec<Option<usize>> = (positions.0.iter())
            .map(|position| (!position.follow.is_empty()).then(|| follows.intern(&position.follow)))
            .collect();
        let count = follows.values.len();
        let (mut flags, mut initial) = (vec![Terms::default(); count], vec![false; count]);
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
            flag.iter().for_each(|&flag| initial[flag] |= position.initial);
        }
        let alone = alone(positions, &flag_of, count);
        Self { flags, initial, taps: taps.into_iter().collect(), alone, classes: None }
    }

    /// An output that the next symbol settles is tapped on the way into the state that waits.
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

    /// Whether exactly one flag is set at all times.
    pub(super) fn is_one_hot(&self) -> bool {
        self.classes.is_some()
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &Terms> {
        self.flags.iter().chain(self.taps.iter().map(|(_, terms)| terms))
    }

    pub(super) fn terms(&self) -> usize {
        self.rows().map(|terms| terms.len()).sum()
    }
}

/// For each flag, the field of one thread that holds all its positions.
fn alone(positions: &Positions, flag_of: &[Option<usize>], flags: usize) -> Vec<Option<usize>> {
    let all: Vec<PositionId> = positions.iter().map(|(id, _)| id).collect();
    let fields = packing::fields(positions, &all).into_iter().enumerate();
    let field_of = fields.flat_map(|(number, field)| {
        std::iter::repeat_n((field.shape == Shape::One).then_some(number), field.len)
    });
    let mut alone = vec![None; flags];
    for (field, flag) in field_of.zip(flag_of) {
        if let Some(flag) = *flag {
            alone[flag] = Some(if alone[flag].is_none_or(|known| known == field) { field } else { None });
        }
    }
    alone.into_iter().map(Option::flatten).collect()
}

fn waits(mealy: &Mealy, state: usize) -> Vec<Report> {
    let mut waits = BTreeMap::<OutputId, (SymbolSet, bool)>::new();
    for (symbols, _, emission) in mealy.arms(state) {
        emission.ended.iter().for_each(|&output| waits.entry(output).or_default().0 |= symbols);
    }
    for &output in &mealy.emissions[mealy.emits_at_end[state] as usize].ended {
        waits.entry(output).or_default().1 = true;
    }
    let report = |(output, (symbols, end))| Report { output, when: When::Before { symbols, end } };
    waits.into_iter().map(report).collect()
}
