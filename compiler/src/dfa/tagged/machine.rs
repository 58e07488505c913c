//! A deterministic automaton whose transitions also move offsets between registers, after Laurikari.
//!
//! When the machine stops with a match, its first registers are the slots of that match: the start
//! and the end of group 0, then those of group 1, and so on.

use remealy_format::tagged::{FROM_OFFSET, FROM_UNSET, STORES};

use crate::symbols::{Partition, SymbolSet};

/// The number of a register, or one of the sources [`OFFSET`] and [`UNSET`].
pub(crate) type Register = u8;
/// The source that gives the offset of the symbol that is being read.
pub(crate) const OFFSET: Register = FROM_OFFSET;
/// The source that gives no offset, for a group that took no part.
pub(crate) const UNSET: Register = FROM_UNSET;

/// A tagged automaton.
pub(crate) struct Tagged {
    pub(crate) partition: Partition,
    /// Whether its symbols are bytes.
    pub(crate) reads_bytes: bool,
    /// The first state, for each context behind.
    pub(crate) starts: [usize; 8],
    pub(crate) rows: Vec<TaggedRow>,
    /// How many registers it has. The first are the slots of the match.
    pub(crate) registers: usize,
    /// A register whose value never outlives a step.
    pub(crate) spare: Register,
}

/// The transitions of one state.
pub(crate) struct TaggedRow {
    /// Whether no match is under way.
    pub(crate) idle: bool,
    /// The transition at the end of input, which always stops.
    pub(crate) at_end: Transition,
    /// One for each class.
    pub(crate) transitions: Vec<Transition>,
}

/// What a state does on one class of symbols.
#[derive(Clone, PartialEq)]
pub(crate) struct Transition {
    pub(crate) next: Next,
    /// Assignments `[target, source]`, to be done in order. Those from [`OFFSET`] come last.
    pub(crate) moves: Vec<[Register; 2]>,
}

/// Where a transition leads.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Next {
    State(usize),
    /// The search is over, with a match of this pattern or without one.
    Stop(Option<usize>),
}

/// The loop of an accelerated state, which can pass a run of bytes at once. The loop only stores
/// offsets, so its moves are needed only for the last byte of the run.
pub(crate) struct Acceleration<'a> {
    pub(crate) transition: &'a Transition,
    /// The bytes on which the loop is taken.
    pub(crate) symbols: SymbolSet,
    /// If at most three ASCII bytes leave the loop: three bytes to search for, and then `0x80` if a
    /// byte beyond ASCII may leave it too, or else 0.
    pub(crate) exits: Option<[u8; 4]>,
}

impl Transition {
    /// Its moves for people to read, such as `r2 = r4; r3 = unset; r1 = here`.
    pub(crate) fn assignments(&self) -> String {
        let assignment = |&[target, source]: &[Register; 2]| match source {
            OFFSET => format!("r{target} = here"),
            UNSET => format!("r{target} = unset"),
            _ => format!("r{target} = r{source}"),
        };
        self.moves.iter().map(assignment).collect::<Vec<_>>().join("; ")
    }

    /// The moves that a table must list, and the registers that its entry sets to the offset by itself.
    /// An entry with fewer of those names `spare`.
    pub(crate) fn split(&self, spare: Register) -> (&[[Register; 2]], [Register; STORES]) {
        let mut listed = self.moves.as_slice();
        let mut stores = [spare; STORES];
        for store in &mut stores {
            if let [rest @ .., [target, OFFSET]] = listed {
                (listed, *store) = (rest, *target);
            }
        }
        (listed, stores)
    }
}

impl Tagged {
    /// The distinct transitions of a state, each with its symbols.
    pub(crate) fn arms(&self, state: usize) -> Vec<(&Transition, SymbolSet)> {
        let mut arms: Vec<(&Transition, SymbolSet)> = Vec::new();
        for (transition, &class) in self.rows[state].transitions.iter().zip(&self.partition.classes) {
            match arms.iter_mut().find(|(known, _)| *known == transition) {
                Some((_, symbols)) => *symbols |= class,
                None => arms.push((transition, class)),
            }
        }
        arms
    }

    /// The widest loop of `state` that only stores offsets, if it has one that needs no decoding.
    pub(crate) fn acceleration(&self, state: usize) -> Option<Acceleration<'_>> {
        let stays = |arm: &Transition| {
            arm.next == Next::State(state) && arm.moves.iter().all(|&[_, source]| source == OFFSET)
        };
        let arms = self.rows[state].transitions.iter().any(stays).then(|| self.arms(state))?;
        let bytes = if self.reads_bytes { SymbolSet::ALL } else { SymbolSet::ASCII };
        let loops = arms.into_iter().filter(|(arm, symbols)| stays(arm) && symbols.meets(&bytes));
        let (transition, symbols) =
            loops.map(|(arm, symbols)| (arm, symbols & bytes)).max_by_key(|(_, symbols)| symbols.len())?;
        let leaving: Vec<u8> = (!symbols & SymbolSet::ASCII).iter().collect();
        let beyond = if symbols.includes(&!SymbolSet::ASCII) { 0 } else { 0x80 };
        // With fewer than three exits, the first is repeated. With none, 0xFF stands in, since a byte
        // that ends a run early does no harm.
        let exit = |index: usize| leaving.get(index).or(leaving.first()).copied().unwrap_or(0xFF);
        Some(Acceleration {
            transition,
            symbols,
            exits: (leaving.len() <= 3).then(|| [exit(0), exit(1), exit(2), beyond]),
        })
    }
}
