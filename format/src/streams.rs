//! The tables of the kernel that runs a position automaton on bit streams.
//!
//! A *stream* has one bit for each symbol of a block. [`Classes`] give a stream for each class of symbols,
//! and a [circuit](crate::circuit) turns those into a stream for each output.

#[cfg(feature = "write")]
use alloc::{vec, vec::Vec};

use crate::circuit::{Active, Code, MAX_CLASSES, MAX_OUTPUTS};
use crate::part::Automaton;
#[cfg(feature = "write")]
use crate::table::narrow;
use crate::width::Width;
use crate::{MIX, Set};

table! {
    /// The bit streams of one part.
    Streams, StreamsDraft {
        /// For each [`Width`], the length of the shortest block on which they beat the automaton.
        min_lens: (&[u32; Width::COUNT]),
        /// The same for the longest. Lanes may win on a long block, though not on a short one.
        max_lens: (&[u32; Width::COUNT]),
        /// The inputs of the circuit.
        classes: (Classes, ClassesDraft),
        /// For each output stream, the [`Event`](crate::event::Event) of its first bit.
        outputs: u64s,
        /// How to take over from a Mealy machine, and to hand back.
        subsets: (Subsets, SubsetsDraft),
        /// The circuit as [`Code`]. A derive has it as Rust too, and runs that.
        code: u32s,
    }
}

impl Streams<'_> {
    /// Whether its streams fit the engine's buffers, and its indices are in range for `automaton`.
    #[must_use]
    pub fn check(&self, automaton: &Automaton<'_>) -> bool {
        let classes = self.classes.tests.len();
        (1..=MAX_CLASSES).contains(&classes)
            && self.classes.memberships.len() == classes.div_ceil(8)
            && self.outputs.len() <= MAX_OUTPUTS
            && Code(self.code).check(classes, self.outputs.len())
            && match automaton {
                Automaton::Mealy(mealy) => self.subsets.check(mealy.states),
                Automaton::Positions(positions) => positions.words <= Active::default().len(),
            }
    }
}

table! {
    /// A circuit's classes, in two forms. Each instruction set takes the one that it is faster with.
    Classes, ClassesDraft {
        /// The [`ClassTest`] of each class.
        tests: [u8; ClassTest::BYTES],
        /// For each eight classes and each symbol, a bit for each of them that has it.
        memberships: [u8; 256],
    }
}

impl Classes<'_> {
    /// How many class streams a block has room for. They are made eight at a time.
    #[inline(always)]
    #[must_use]
    pub const fn slots(&self) -> usize {
        8 * self.memberships.len()
    }
}

/// The vector comparison that gives a class. The cheapest come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassTest<'a> {
    /// The class is this one symbol.
    Equal(u8),
    /// A symbol with its `ignored` bits set is from `low` to `low + span`.
    Range {
        /// The first of the range.
        low: u8,
        /// The last of the range, less the first.
        span: u8,
        /// The bit of ASCII case, or none.
        ignored: u8,
    },
    /// Any other class. It is borrowed, as a copy would be put together byte by byte in a hot loop.
    Member(&'a Set),
}

impl<'a> ClassTest<'a> {
    /// The length of one in a table.
    pub const BYTES: usize = 4 + size_of::<Set>();

    const EQUAL: u8 = 0;
    const RANGE: u8 = 1;
    #[cfg(feature = "write")]
    const MEMBER: u8 = 2;

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(&[kind, low, span, ignored, ref set @ ..]: &'a [u8; ClassTest::BYTES]) -> Self {
        match kind {
            Self::EQUAL => Self::Equal(low),
            Self::RANGE => Self::Range { low, span, ignored },
            _ => Self::Member(set),
        }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; ClassTest::BYTES] {
        let (head, set) = match *self {
            Self::Equal(symbol) => ([Self::EQUAL, symbol, 0, 0], Set::default()),
            Self::Range { low, span, ignored } => ([Self::RANGE, low, span, ignored], Set::default()),
            Self::Member(set) => ([Self::MEMBER, 0, 0, 0], *set),
        };
        let mut record = [0; ClassTest::BYTES];
        record[..4].copy_from_slice(&head);
        record[4..].copy_from_slice(&set);
        record
    }
}

table! {
    /// Translates between the states of a Mealy machine and the sets of positions that they stand for.
    /// It has no sets for a position automaton, whose state is such a set already.
    Subsets, SubsetsDraft {
        /// The length of a set.
        words: number,
        /// Every set that can be active.
        sets: u64s,
        /// For each set, its state. Minimization gives several sets the same.
        states: u16s,
        /// For each state, one of its sets. Any will do, as they all behave alike.
        examples: u16s,
        /// A hash table of the numbers of the sets, with linear probing. Its length is a power of two.
        slots: u16s,
    }
}

/// Where the search for a set begins, before that is cut to the length of the hash table.
#[inline(always)]
const fn first_slot([a, b, c, d]: Active) -> usize {
    let mixed = a ^ b.rotate_left(17) ^ c.rotate_left(34) ^ d.rotate_left(51);
    ((mixed ^ mixed >> 32).wrapping_mul(MIX) >> 48) as usize
}

impl Subsets<'_> {
    #[inline(always)]
    fn set(&self, index: usize) -> Active {
        let set = self.sets.slice(index * self.words, self.words);
        core::array::from_fn(|word| if word < self.words { set.get(word) } else { 0 })
    }

    /// A set of positions that behaves as `state` does.
    #[inline(always)]
    #[must_use]
    pub fn of_state(&self, state: usize) -> Active {
        self.set(self.examples.get(state))
    }

    /// The state of `active`, which must be one of the sets. All that a circuit can reach from one of
    /// them are, as the subset construction is closed under reading symbols. So no slot is marked free.
    #[inline(always)]
    #[must_use]
    pub fn state_of(&self, active: Active) -> usize {
        let ([a, b, c, d], mut slot) = (active, first_slot(active));
        loop {
            let index = self.slots.get(slot & (self.slots.len() - 1));
            let [e, f, g, h] = self.set(index);
            if a ^ e | b ^ f | c ^ g | d ^ h == 0 {
                return self.states.get(index);
            }
            slot += 1;
        }
    }

    fn check(&self, states: usize) -> bool {
        let sets = self.states.len();
        self.words <= Active::default().len()
            && self.sets.len() == sets * self.words
            && self.states.iter().all(|state| state < states)
            && self.examples.len() == states
            && self.slots.len().is_power_of_two()
            && self.examples.iter().chain(self.slots.iter()).all(|set| set < sets)
    }
}

#[cfg(feature = "write")]
impl SubsetsDraft {
    /// From every set of `words` words, each with its state among the machine's `states`.
    #[must_use]
    pub fn new(words: usize, subsets: &[(Active, u32)], states: usize) -> Self {
        let mut examples = vec![0; states];
        // At most half full, which keeps the probes short.
        let mut slots = vec![None; (2 * subsets.len()).next_power_of_two()];
        let mask = slots.len() - 1;
        for (index, &(set, state)) in subsets.iter().enumerate() {
            let mut slot = first_slot(set);
            while slots[slot & mask].is_some() {
                slot += 1;
            }
            slots[slot & mask] = Some(narrow(index));
            examples[state as usize] = narrow(index);
        }
        Self {
            words,
            sets: subsets.iter().flat_map(|(set, _)| &set[..words]).copied().collect(),
            states: subsets.iter().map(|&(_, state)| narrow(state as usize)).collect(),
            examples,
            slots: slots.into_iter().map(Option::unwrap_or_default).collect::<Vec<u16>>(),
        }
    }
}
