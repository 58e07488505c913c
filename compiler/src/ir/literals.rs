//! The literal scan of a large set, and the suffix engines that it triggers.

use std::ops::Range;

use remealy_format::literals::BitMatrix;
use remealy_format::suffixes::Field;

use super::prefilter::Filter;
use crate::ids::{OutputId, PositionId};
use crate::nfa::positions::{Positions, When};
use crate::symbols::SymbolSet;

/// The literal scan and the suffix engines. The tables in `remealy-format` explain them.
#[derive(Default)]
pub(crate) struct Suffixes {
    pub(crate) engines: Vec<Suffix>,
    /// What the outputs after the user's do, in the order of their engines.
    pub(crate) triggers: Vec<Trigger>,
    /// The triggers that the start of input gives.
    pub(crate) at_start: Vec<OutputId>,
    /// The outputs that factors report, with no engine.
    pub(crate) words: Vec<OutputId>,
    /// In the order of their groups.
    pub(crate) factors: Vec<ScanFactor>,
    /// The factors with classes, the short literals, and the long ones.
    pub(crate) groups: [Option<Group>; 3],
    /// Whether every match that the literal scan finds begins at the start of input.
    pub(crate) anchored: bool,
}

impl Suffixes {
    pub(crate) fn is_empty(&self) -> bool {
        self.engines.is_empty() && self.factors.is_empty()
    }

    /// How many symbols of earlier chunks it needs. The start of input is told by a history too.
    pub(crate) fn history(&self) -> usize {
        let reaches = self.engines.iter().filter_map(|engine| Some(engine.look_back.as_ref()?.reach));
        let factors = self.factors.iter().map(|factor| factor.symbols.len());
        reaches.chain(factors).fold(usize::from(!self.at_start.is_empty()), usize::max)
    }

    /// What [`go_back`](Self::go_back) needs to drop the engines that are added from now on.
    pub(crate) fn checkpoint(&self) -> [usize; 3] {
        [self.engines.len(), self.triggers.len(), self.at_start.len()]
    }

    pub(crate) fn go_back(&mut self, [engines, triggers, at_start]: [usize; 3]) {
        self.engines.truncate(engines);
        self.triggers.truncate(triggers);
        self.at_start.truncate(at_start);
    }
}

/// What follows a cut of some rules. It runs only from a trigger until its threads are dead.
pub(crate) struct Suffix {
    pub(crate) outputs: Vec<OutputId>,
    /// Those before `first_stored` come before the cut, and serve only to look back.
    pub(crate) positions: Positions,
    pub(crate) first_stored: usize,
    /// How the others are stored, in order.
    pub(crate) fields: Vec<Field>,
    pub(crate) gaps: Vec<Gap>,
    pub(crate) look_back: Option<LookBack>,
    /// If factors trigger it, the most symbols that a thread reads up to and with one.
    pub(crate) untriggered: Option<usize>,
    /// Whether one of the rules alone was predicted to pass the state budget.
    pub(crate) explosive: bool,
}

impl Suffix {
    pub(crate) fn bits(&self) -> usize {
        let gaps = self.gaps.iter().filter(|gap| gap.position.index() >= self.first_stored);
        self.fields.iter().copied().chain(gaps.map(|gap| Field::of_gap(gap.len))).map(Field::bits).sum()
    }
}

/// A position whose loop takes at most `len` symbols after one of `feeders` was last active.
pub(crate) struct Gap {
    pub(crate) position: PositionId,
    pub(crate) len: usize,
    pub(crate) feeders: Vec<PositionId>,
}

/// How an engine finds whether a thread has reached its cut.
pub(crate) struct LookBack {
    /// The positions of the cut.
    pub(crate) entries: Vec<PositionId>,
    /// The most symbols that a thread reads up to and with one of them.
    pub(crate) reach: usize,
    /// The symbols with which a thread can go on until then.
    pub(crate) accepted: SymbolSet,
}

#[derive(Clone, Copy)]
pub(crate) struct Trigger {
    pub(crate) engine: usize,
    /// The position that it makes active. Without one, the engine looks back.
    pub(crate) entry: Option<PositionId>,
}

/// A fixed string of sets of symbols, which is a match or a trigger.
#[derive(Clone)]
pub(crate) struct ScanFactor {
    pub(crate) output: OutputId,
    /// From its last symbol back.
    pub(crate) symbols: Vec<SymbolSet>,
    pub(crate) origin: Origin,
    /// What the symbols after a trigger must be, for its engine to report anything.
    pub(crate) ahead: Vec<SymbolSet>,
    pub(crate) when: When,
}

impl ScanFactor {
    /// The sets of the last symbols, which a bit matrix looks at.
    pub(crate) fn columns(&self) -> [SymbolSet; BitMatrix::COLUMNS] {
        std::array::from_fn(|distance| self.symbols.get(distance).copied().unwrap_or(SymbolSet::ALL))
    }
}

/// Where a factor may begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Anywhere,
    /// Only at the start of input.
    Start,
    /// Anywhere, and the start of input will do for its first symbol.
    AfterContext,
}

/// Some factors that are found in one pass.
pub(crate) struct Group {
    pub(crate) factors: Range<usize>,
    /// There is none if it would stop nearly everywhere.
    pub(crate) filter: Option<Filter>,
    /// The estimated cycles for each symbol at which the filter does not stop.
    pub(crate) cost: f64,
}

/// What a triggered rule is expected to cost.
pub(crate) struct Cost {
    pub(crate) output: OutputId,
    /// For each symbol of input.
    pub(crate) cycles: f64,
    pub(crate) cause: Cause,
}

/// What sets a rule running.
pub(crate) enum Cause {
    /// The shortest of its factors, from the last symbol back.
    Factor(Vec<SymbolSet>),
    /// A part that reads its beginning.
    Prefix,
    /// The start of input.
    Start,
}
