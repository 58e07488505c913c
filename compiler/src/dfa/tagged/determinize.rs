//! Makes a prioritized NFA deterministic, with registers for the slots of its threads.
//!
//! A state is an ordered list of threads, and says which of them hold the same offset in a slot.
//! Those share a *version* of the slot, and each version is one register. Versions are numbered in
//! the order of the threads, so there are finitely many states, and the winner of a search has its
//! slots in the first registers. In a search for `aab`, the two threads after `aa` began at different
//! offsets, so they hold versions 0 and 1 of the start. On a third `a`, the older dies, version 1 is
//! copied to version 0, and a new thread stores the offset in version 1.
//!
//! Three things keep the registers few. A tag is set only once the next symbol has shown that its
//! thread goes on. A thread holds no slot that it cannot have set yet, nor one that it is sure to
//! set again.

use remealy_format::tagged::EXTRA_COLUMNS;

use super::machine::{Next, OFFSET, Register, Tagged, TaggedRow, Transition, UNSET};
use crate::alphabet::{Alphabet, Kind};
use crate::budget::Budget;
use crate::ids::PositionId;
use crate::nfa::prioritized::{
    Mode, Move, PrioritizedNfa, PrioritizedPosition, START, Slot, Stepper, contexts, partition,
};
use crate::symbols::SymbolSet;
use crate::syntax::look::Context;
use crate::worklist::Worklist;

/// How large a machine may be.
#[derive(Clone, Copy)]
pub(crate) struct TaggedLimits {
    pub(crate) states: usize,
    /// The entries of its table, at eight bytes each.
    pub(crate) entries: usize,
    /// The work of finding them, in threads and edges looked at.
    pub(crate) work: usize,
}

impl TaggedLimits {
    pub(crate) const DEFAULT: Self = Self { states: usize::MAX, entries: 16_384, work: 400_000 };
    /// Entries are numbered in 16 bits.
    const MAX_ENTRIES: usize = 65_535;

    /// The limits that the option `max_states` asks for.
    pub(crate) fn of(max_states: Option<usize>) -> Self {
        max_states.map_or(Self::DEFAULT, |states| Self {
            states,
            entries: Self::MAX_ENTRIES,
            work: 50_000_000,
        })
    }
}

/// Columns are numbered in 8 bits.
pub(super) const MAX_COLUMNS: usize = 256;
/// The work of a transition, besides that for its threads and slots.
pub(super) const TRANSITION_WORK: usize = 16;

/// The number of a version of a slot, or [`UNSET`] if the thread does not hold the slot. As the
/// origin of a new version, it may also be [`OFFSET`].
type SlotVersion = Register;

#[derive(Clone, PartialEq, Eq, Hash)]
struct TaggedState {
    /// The number of the first context that the threads cannot tell from the one behind.
    behind: u8,
    /// In the order of their priority.
    threads: Vec<PositionId>,
    /// For each thread, the version of each slot.
    versions: Vec<SlotVersion>,
}

/// The tagged automaton of `nfa`, or `None` if it is over a limit.
pub(crate) fn determinize(
    nfa: &PrioritizedNfa,
    alphabet: &Alphabet,
    mode: Mode,
    limits: TaggedLimits,
) -> Option<Tagged> {
    let width = nfa.width();
    // `held_slots` walks the edges once for each slot.
    let edges: usize = nfa.positions.iter().map(|position| position.edges.len()).sum();
    if width >= usize::from(UNSET) || width * edges > limits.work {
        return None;
    }
    // An accelerated state passes ASCII without decoding it, so ASCII gets classes of its own.
    let reads_bytes = matches!(alphabet.kind, Kind::Bytes);
    let partition = partition(&[nfa], alphabet, if reads_bytes { SymbolSet::ALL } else { SymbolSet::ASCII });
    let columns = EXTRA_COLUMNS + partition.classes.len();
    if columns > MAX_COLUMNS {
        return None;
    }
    let max_states = limits.states.min(limits.entries / columns);
    let mut builder = TaggedBuilder {
        stepper: Stepper::new(nfa, mode),
        width,
        held: held_slots(nfa),
        alike: nfa.positions.iter().map(PrioritizedPosition::alike_contexts).collect(),
        worklist: Worklist::new(Budget::of(limits.work)).at_most(max_states),
        registers: (0..width).map(|slot| vec![slot as Register]).collect(),
        spare: width as Register,
        register_count: width + 1,
    };
    let starts = Context::ALL.map(|behind| builder.state(behind, vec![START], vec![UNSET; width]));
    let examples = partition.examples();
    let mut rows = Vec::new();
    while let Some((_, state)) = builder.worklist.pop().ok()? {
        rows.push(builder.row(&state, &examples, alphabet)?);
    }
    Some(Tagged {
        partition,
        reads_bytes,
        starts,
        rows,
        registers: builder.register_count,
        spare: builder.spare,
    })
}

/// Its methods give `None` once a limit is passed.
struct TaggedBuilder<'a> {
    stepper: Stepper<'a>,
    /// The slots of a thread.
    width: usize,
    /// For each position, its [`held_slots`].
    held: Vec<Vec<Slot>>,
    /// For each position, its [`alike_contexts`](PrioritizedPosition::alike_contexts).
    alike: Vec<[u8; 8]>,
    worklist: Worklist<TaggedState>,
    /// For each slot, the register of each version so far. Version 0 of slot `n` is register `n`.
    registers: Vec<Vec<Register>>,
    spare: Register,
    register_count: usize,
}

impl TaggedBuilder<'_> {
    /// The number of a state. Contexts behind that its threads treat alike give the same state.
    fn state(&mut self, behind: Context, threads: Vec<PositionId>, versions: Vec<SlotVersion>) -> usize {
        debug_assert_eq!(versions.len(), threads.len() * self.width);
        let alike =
            threads.iter().fold(!0, |alike, thread| alike & self.alike[thread.index()][behind as usize]);
        self.worklist.intern(&TaggedState { behind: alike.trailing_zeros() as u8, threads, versions })
    }

    /// The transitions of `state`. `examples` has a symbol of each class.
    fn row(&mut self, state: &TaggedState, examples: &[u8], alphabet: &Alphabet) -> Option<TaggedRow> {
        let behind = Context::ALL[usize::from(state.behind)];
        let mut transitions: Vec<Transition> = Vec::new();
        // Most classes move the threads as an earlier one does, and can copy its transition.
        let mut steps = Vec::new();
        for &symbol in examples {
            let (ahead, after) = alphabet.kind.contexts(symbol);
            let step = (after, self.stepper.step(&state.threads, contexts(behind, ahead), Some(symbol)));
            transitions.push(match steps.iter().position(|earlier| *earlier == step) {
                Some(earlier) => transitions[earlier].clone(),
                None => self.transition(state, &step.1, after)?,
            });
            steps.push(step);
            self.worklist.spend(std::mem::take(&mut self.stepper.work)).ok()?;
        }
        let moves = self.stepper.step(&state.threads, contexts(behind, Context::Edge), None);
        let at_end = self.transition(state, &moves, Context::Edge)?;
        debug_assert!(matches!(at_end.next, Next::Stop(_)));
        Some(TaggedRow { idle: state.threads == [START], at_end, transitions })
    }

    /// The transition on which the threads of `state` make `moves`, and then have `behind` behind them.
    fn transition(&mut self, state: &TaggedState, moves: &[Move<'_>], behind: Context) -> Option<Transition> {
        self.stepper.work += TRANSITION_WORK + self.width * (1 + moves.len());
        let (versions, origins) = self.versions_after(state, moves);
        let assignments = self.assignments(&origins)?;
        // The search is over once no thread is left, or the one with the highest priority has accepted.
        let next = match moves.first().map(|first| self.stepper.nfa.accepts(first.to)) {
            None => Next::Stop(None),
            Some(Some(pattern)) => Next::Stop(Some(pattern)),
            Some(None) => {
                Next::State(self.state(behind, moves.iter().map(|step| step.to).collect(), versions))
            }
        };
        Some(Transition { next, moves: assignments })
    }

    /// [`TaggedState::versions`] after `moves`, and for each slot, the origin of each of its versions.
    fn versions_after(
        &self,
        state: &TaggedState,
        moves: &[Move<'_>],
    ) -> (Vec<SlotVersion>, Vec<Vec<SlotVersion>>) {
        let width = self.width;
        let mut versions = vec![UNSET; moves.len() * width];
        let mut origins = vec![Vec::new(); width];
        for (thread, step) in moves.iter().enumerate() {
            for slot in &self.held[step.to.index()] {
                let inherited = state.versions[step.from * width + slot.index()];
                let origin = if step.tags.contains(slot) { OFFSET } else { inherited };
                let known = &mut origins[slot.index()];
                let version = known.iter().position(|&known| known == origin).unwrap_or(known.len());
                if version == known.len() {
                    known.push(origin);
                }
                versions[thread * width + slot.index()] = version as SlotVersion;
            }
        }
        (versions, origins)
    }

    /// The assignments that fill the register of each version from its origin. A version that no
    /// state had before gets a new register, if there is one.
    fn assignments(&mut self, origins: &[Vec<SlotVersion>]) -> Option<Vec<[Register; 2]>> {
        let mut copies = Vec::new();
        let mut stores = Vec::new();
        for (registers, origins) in self.registers.iter_mut().zip(origins) {
            while registers.len() < origins.len() {
                registers.push(Register::try_from(self.register_count).ok().filter(|&next| next < UNSET)?);
                self.register_count += 1;
            }
            for (&target, &origin) in registers.iter().zip(origins) {
                match origin {
                    OFFSET => stores.push([target, OFFSET]),
                    UNSET => stores.insert(0, [target, UNSET]),
                    _ if registers[usize::from(origin)] == target => {}
                    _ => copies.push([target, registers[usize::from(origin)]]),
                }
            }
        }
        self.stepper.work += copies.len() * copies.len();
        // Copies come first, because a store may overwrite a register that one of them reads.
        Some([in_sequence(copies, self.spare), stores].concat())
    }
}

/// Orders copies `[target, source]` that are meant to happen at once, so that none overwrites a
/// register that a later one reads. A cycle, such as a swap, is broken by saving a value in `spare`.
fn in_sequence(mut copies: Vec<[Register; 2]>, spare: Register) -> Vec<[Register; 2]> {
    let mut sequence = Vec::new();
    while let Some(&[first, _]) = copies.first() {
        match copies.iter().position(|&[target, _]| copies.iter().all(|&[_, source]| source != target)) {
            Some(unread) => sequence.push(copies.remove(unread)),
            None => {
                debug_assert!(copies.iter().all(|&[_, source]| source != spare), "the spare is in use");
                sequence.push([spare, first]);
                for [_, source] in &mut copies {
                    if *source == first {
                        *source = spare;
                    }
                }
            }
        }
    }
    sequence
}

/// For each position, the slots that a thread there holds: those that may have been set on the way
/// to it, and whose value may last until a match. This is liveness analysis, one slot at a time.
fn held_slots(nfa: &PrioritizedNfa) -> Vec<Vec<Slot>> {
    let count = nfa.positions.len();
    let mut entering = vec![Vec::new(); count];
    // For each slot, the targets of the edges that set it.
    let mut setters = vec![Vec::new(); nfa.width()];
    for (from, position) in nfa.positions.iter().enumerate() {
        for edge in &position.edges {
            entering[edge.to.index()].push((from, &edge.tags));
            for slot in &edge.tags {
                setters[slot.index()].push(edge.to);
            }
        }
    }
    let mut held = vec![Vec::new(); count];
    for (slot, setters) in (0..).map(Slot).zip(setters) {
        let may_be_set = nfa.reachable(setters, |_| true);
        let mut open: Vec<usize> = if slot == Slot::start(0) {
            // Even an attempt that fails must know where it began.
            (1..count).collect()
        } else {
            // A position that accepts holds all the slots of its pattern, even one that nothing sets.
            (1..=nfa.slots.len()).filter(|accepting| slot.index() < nfa.slots[accepting - 1]).collect()
        };
        // From there, walk back along the edges that leave the slot as it is.
        let mut is_live = vec![false; count];
        while let Some(position) = open.pop() {
            if !std::mem::replace(&mut is_live[position], true) {
                held[position].push(slot);
                let keeping = entering[position]
                    .iter()
                    .filter(|(from, tags)| may_be_set[*from] && !tags.contains(&slot));
                open.extend(keeping.map(|(from, _)| from));
            }
        }
    }
    held
}
