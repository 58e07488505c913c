//! A deterministic automaton whose transitions also move offsets between registers, after Laurikari.
//!
//! When the machine stops with a match, its first registers are the slots of that match: the start
//! and the end of group 0, then those of group 1, and so on.

use remealy_format::tagged::{FROM_OFFSET, FROM_UNSET, STORES};

use crate::dfa::minimize::equivalent_states;
use crate::ids::Interner;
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
    /// The same machine with the states merged that do the same to the same registers.
    pub(crate) fn minimized(self) -> Self {
        // All of a row but its targets. A transition that stops is given its own state as the target.
        let mut effects = Interner::default();
        let mut kinds = Interner::default();
        let (mut block_of, mut next) = (Vec::new(), Vec::new());
        for (state, row) in self.rows.iter().enumerate() {
            let mut kind = vec![usize::from(row.idle)];
            let mut last = None;
            for Transition { next: target, moves } in row.transitions.iter().chain([&row.at_end]) {
                let (target, stop) = match *target {
                    Next::State(target) => (target, None),
                    Next::Stop(pattern) => (state, Some(pattern)),
                };
                // Neighbours are mostly alike, and hashing is slow in a macro.
                let effect = match last {
                    Some((effect, number)) if effect == (stop, moves) => number,
                    _ => effects.intern(&(stop, moves)),
                };
                last = Some(((stop, moves), effect));
                kind.push(effect);
                next.push(target as u32);
            }
            block_of.push(kinds.intern(&kind) as u32);
        }
        let blocks = equivalent_states(&next, self.partition.classes.len() + 1, block_of, kinds.values.len());

        let mut numbers = Interner::default();
        let new_state: Vec<usize> = blocks.iter().map(|block| numbers.intern(block)).collect();
        let mut rows = Vec::new();
        for (mut row, &state) in self.rows.into_iter().zip(&new_state) {
            if state == rows.len() {
                for transition in &mut row.transitions {
                    if let Next::State(target) = &mut transition.next {
                        *target = new_state[*target];
                    }
                }
                rows.push(row);
            }
        }
        Self { starts: self.starts.map(|start| new_state[start]), rows, ..self }
    }

    /// Lets an attempt that fails on its second symbol begin the next attempt with that symbol, and not stop. Most
    /// attempts fail there. It changes nothing if the first state depends on what is behind.
    pub(crate) fn restart_after_one_symbol(&mut self) {
        let [start, ..] = self.starts;
        let targets = |row: &TaggedRow| -> Vec<usize> {
            row.transitions
                .iter()
                .filter_map(|it| if let Next::State(to) = it.next { Some(to) } else { None })
                .collect()
        };
        if self.starts != [start; 8] {
            return;
        }
        let mut is_deeper = vec![false; self.rows.len()];
        for (_, row) in self.rows.iter().enumerate().filter(|&(state, _)| state != start) {
            targets(row).into_iter().for_each(|to| is_deeper[to] = true);
        }
        let fresh = self.rows[start].transitions.clone();
        for state in targets(&self.rows[start]).into_iter().filter(|&state| !is_deeper[state]) {
            for (own, fresh) in self.rows[state].transitions.iter_mut().zip(&fresh) {
                if own.next == Next::Stop(None) {
                    own.clone_from(fresh);
                }
            }
        }
    }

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
