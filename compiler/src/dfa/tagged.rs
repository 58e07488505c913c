//! Makes a transducer deterministic, with registers for the slots of its threads.
//!
//! A state is an ordered list of threads, and says which of them hold the same offset in a slot.
//! Those share a *version* of the slot, and each version is one register. Versions are numbered in
//! the order of the threads, so there are finitely many states, and the winner of a search has its
//! slots in the first registers.
//!
//! Three things keep the registers few. A tag is set only once the next symbol has shown that its
//! thread goes on. A thread holds no slot that it cannot have set yet, nor one that it is sure to
//! set again.

use crate::alphabet::{Alphabet, Kind};
use crate::ids::{Interner, PositionId};
use crate::nfa::prioritized::{Mode, Move, PrioritizedNfa, START, Slot, Stepper, contexts, partition};
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::{Context, LookSet};

/// The entries of a table by default, at eight bytes each, and the work of finding them.
const ENTRIES: usize = 16_384;
const WORK: usize = 400_000;
/// The same when the user has set a budget of states. Entries are numbered in 16 bits.
const MAX_ENTRIES: usize = 65_535;
const MAX_WORK: usize = 50_000_000;

/// A register, or one of the two sources below. It also serves for a version.
pub(crate) type Register = u8;
/// The offset of the symbol that is being read.
pub(crate) const OFFSET: Register = 255;
/// No offset. As a version, it says that the thread does not hold the slot.
pub(crate) const UNSET: Register = 254;

/// The entries that each row has before those of the classes.
pub(crate) const EXTRA_COLUMNS: usize = 2;

pub(crate) struct Tagged {
    pub(crate) partition: Partition,
    /// Whether its symbols are bytes.
    pub(crate) reads_bytes: bool,
    /// The first state, for each context behind.
    pub(crate) starts: [usize; 8],
    pub(crate) rows: Vec<TaggedRow>,
    /// The first are the slots of the match.
    pub(crate) registers: usize,
    /// A register whose value never outlives a step.
    pub(crate) spare: Register,
}

pub(crate) struct TaggedRow {
    /// Whether no match is under way.
    pub(crate) idle: bool,
    pub(crate) at_end: Transition,
    /// One for each class.
    pub(crate) transitions: Vec<Transition>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Transition {
    pub(crate) next: Next,
    /// Targets and sources, to be done in order. Those from [`OFFSET`] come last.
    pub(crate) moves: Vec<[Register; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Next {
    State(usize),
    /// The search is over, with a match of this pattern or without one.
    Stop(Option<usize>),
}

/// How a state can pass a run of bytes at once. It sets only offsets, so only the last byte counts.
pub(crate) struct Acceleration<'a> {
    pub(crate) transition: &'a Transition,
    /// The bytes on which it is taken.
    pub(crate) symbols: SymbolSet,
    /// If at most three ASCII bytes leave the state: those, and `0x80` if others may leave it too.
    pub(crate) exits: Option<[u8; 4]>,
}

/// How many registers an entry of a table sets to the offset by itself, without a list of moves.
pub(crate) const STORES: usize = 3;

impl Transition {
    /// The moves that a table must list, and the registers that its entry sets to the offset by itself.
    /// An entry with fewer of those names `spare`.
    pub(crate) fn split(&self, spare: Register) -> (&[[Register; 2]], [Register; STORES]) {
        let (mut listed, mut stores) = (self.moves.as_slice(), [spare; STORES]);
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
        // A byte that stops a run for nothing does no harm.
        let exit = |index: usize| leaving.get(index).or(leaving.first()).copied().unwrap_or(0xFF);
        Some(Acceleration {
            transition,
            symbols,
            exits: (leaving.len() <= 3).then(|| [exit(0), exit(1), exit(2), beyond]),
        })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct TaggedState {
    /// The first context that the threads cannot tell from the one behind.
    behind: u8,
    threads: Vec<PositionId>,
    /// For each thread, the version of each slot.
    versions: Vec<Register>,
}

struct Construction<'a> {
    stepper: Stepper<'a>,
    width: usize,
    /// For each position, the slots that a thread there holds.
    held: Vec<Vec<Slot>>,
    /// For each position and context behind, the contexts that its edges treat alike, as bits.
    alike: Vec<[u8; 8]>,
    states: Interner<TaggedState>,
    /// For each slot, the register of each version so far.
    registers: Vec<Vec<Register>>,
    register_count: usize,
}

/// `None` if it is over the budget.
pub(crate) fn determinize(
    transducer: &PrioritizedNfa,
    alphabet: &Alphabet,
    mode: Mode,
    max_states: Option<usize>,
) -> Option<Tagged> {
    let (entries, work) = if max_states.is_some() { (MAX_ENTRIES, MAX_WORK) } else { (ENTRIES, WORK) };
    let (width, edges) =
        (transducer.width(), transducer.positions.iter().map(|position| position.edges.len()));
    if width >= usize::from(UNSET) || width * edges.sum::<usize>() > work {
        return None;
    }
    // Runs are passed without decoding, so ASCII gets classes of its own.
    let reads_bytes = matches!(alphabet.kind, Kind::Bytes);
    let partition =
        partition(&[transducer], alphabet, if reads_bytes { SymbolSet::ALL } else { SymbolSet::ASCII });
    let (examples, columns) = (partition.examples(), EXTRA_COLUMNS + partition.classes.len());
    let max_states = max_states.unwrap_or(usize::MAX).min(entries / columns);
    let mut machine = Construction {
        stepper: Stepper::new(transducer, mode),
        width,
        held: held(transducer),
        alike: transducer
            .positions
            .iter()
            .map(|position| alike(position.edges.iter().map(|edge| edge.looks)))
            .collect(),
        states: Interner::default(),
        registers: (0..width).map(|slot| vec![slot as Register]).collect(),
        register_count: width + 1,
    };
    let starts = Context::ALL.map(|behind| machine.state(behind, vec![START], vec![UNSET; width]));
    let mut rows = Vec::new();
    while let Some(state) = machine.states.values.get(rows.len()).cloned() {
        let behind = Context::ALL[usize::from(state.behind)];
        // Most classes move the threads as an earlier one does.
        let (mut transitions, mut known) = (Vec::<Transition>::new(), Vec::new());
        for &symbol in &examples {
            let (ahead, after) = alphabet.kind.contexts(symbol);
            let moves = machine.stepper.step(&state.threads, contexts(behind, ahead), Some(symbol));
            let step = (after, moves);
            transitions.push(match known.iter().position(|earlier| *earlier == step) {
                Some(earlier) => transitions[earlier].clone(),
                None => machine.transition(&state, &step.1, after)?,
            });
            known.push(step);
            if machine.states.values.len() > max_states || machine.stepper.work > work {
                return None;
            }
        }
        let moves = machine.stepper.step(&state.threads, contexts(behind, Context::Edge), None);
        let at_end = machine.transition(&state, &moves, Context::Edge)?;
        rows.push(TaggedRow { idle: state.threads == [START], at_end, transitions });
    }
    // Columns are numbered in 8 bits.
    let registers = machine.register_count;
    (columns <= 256).then_some(Tagged {
        partition,
        reads_bytes,
        starts,
        rows,
        registers,
        spare: width as Register,
    })
}

impl Construction<'_> {
    fn state(&mut self, behind: Context, threads: Vec<PositionId>, versions: Vec<Register>) -> usize {
        let alike =
            threads.iter().fold(!0, |alike, thread| alike & self.alike[thread.index()][behind as usize]);
        self.states.intern(&TaggedState { behind: alike.trailing_zeros() as u8, threads, versions })
    }

    /// `None` if it needs too many registers.
    fn transition(&mut self, state: &TaggedState, moves: &[Move<'_>], behind: Context) -> Option<Transition> {
        let width = self.width;
        self.stepper.work += 16 + width * (1 + moves.len());
        // For each slot, where each new version comes from.
        let (mut sources, mut versions) = (vec![Vec::new(); width], vec![UNSET; moves.len() * width]);
        for (thread, step) in moves.iter().enumerate() {
            for slot in &self.held[step.to.index()] {
                let before = state.versions[step.from * width + slot.index()];
                let (source, known) =
                    (if step.tags.contains(slot) { OFFSET } else { before }, &mut sources[slot.index()]);
                let version = known.iter().position(|&known| known == source).unwrap_or(known.len());
                if version == known.len() {
                    known.push(source);
                }
                versions[thread * width + slot.index()] = version as Register;
            }
        }
        let (mut copies, mut stores) = (Vec::new(), Vec::new());
        for (slot, sources) in sources.iter().enumerate() {
            while self.registers[slot].len() < sources.len() {
                self.registers[slot]
                    .push(Register::try_from(self.register_count).ok().filter(|&next| next < UNSET)?);
                self.register_count += 1;
            }
            let registers = &self.registers[slot];
            for (&target, &source) in registers.iter().zip(sources) {
                match source {
                    OFFSET => stores.push([target, OFFSET]),
                    UNSET => stores.insert(0, [target, UNSET]),
                    _ if registers[usize::from(source)] == target => {}
                    _ => copies.push([target, registers[usize::from(source)]]),
                }
            }
        }
        let next = match moves.first().map(|first| self.stepper.transducer.accepts(first.to)) {
            Some(None) => {
                Next::State(self.state(behind, moves.iter().map(|step| step.to).collect(), versions))
            }
            winner => Next::Stop(winner.flatten()),
        };
        self.stepper.work += copies.len() * copies.len();
        Some(Transition { next, moves: [in_sequence(copies, width as Register), stores].concat() })
    }
}

/// Orders copies that are meant to happen at once, and breaks their cycles with `spare`.
fn in_sequence(mut copies: Vec<[Register; 2]>, spare: Register) -> Vec<[Register; 2]> {
    let mut sequence = Vec::new();
    while let Some(&[first, _]) = copies.first() {
        match copies.iter().position(|&[target, _]| copies.iter().all(|&[_, source]| source != target)) {
            Some(free) => sequence.push(copies.remove(free)),
            None => {
                sequence.push([spare, first]);
                copies
                    .iter_mut()
                    .filter(|[_, source]| *source == first)
                    .for_each(|[_, source]| *source = spare);
            }
        }
    }
    sequence
}

/// For each position, the slots that may have been set before it and may survive to the end.
fn held(transducer: &PrioritizedNfa) -> Vec<Vec<Slot>> {
    let (count, slots) = (transducer.positions.len(), &transducer.slots);
    let mut entering = vec![Vec::new(); count];
    let mut setters = vec![Vec::new(); transducer.width()];
    for (from, position) in transducer.positions.iter().enumerate() {
        for edge in &position.edges {
            entering[edge.to.index()].push((from, &edge.tags));
            edge.tags.iter().for_each(|slot| setters[slot.index()].push(edge.to));
        }
    }
    let mut held = vec![Vec::new(); count];
    for (slot, setters) in (0..).map(Slot).zip(setters) {
        let (may_be_set, mut survives) = (transducer.reachable(setters, |_| true), vec![false; count]);
        // A position that accepts holds all its slots, even one that nothing sets.
        let mut open: Vec<usize> = (1..=slots.len()).filter(|end| slot.index() < slots[end - 1]).collect();
        if slot == Slot::start(0) {
            // A failed attempt must still know where it began.
            open = (1..count).collect();
        }
        while let Some(position) = open.pop() {
            if !std::mem::replace(&mut survives[position], true) {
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

/// For each context behind, those after which all the guards are the same.
fn alike(look_sets: impl Iterator<Item = LookSet>) -> [u8; 8] {
    let mut alike = [!0; 8];
    for looks in look_sets.filter(|&looks| looks != LookSet::OPEN) {
        let rows = looks.0.to_le_bytes();
        for (alike, row) in alike.iter_mut().zip(rows) {
            *alike &= (0..8).fold(0, |same, other| same | u8::from(rows[other] == row) << other);
        }
    }
    alike
}
