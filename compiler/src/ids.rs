//! Typed indices, and the table that hands them out.

use std::hash::{DefaultHasher, Hash, Hasher};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        impl $name {
            #[inline(always)]
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A pattern or mark that users see, or after those, a trigger of a suffix engine.
    OutputId,
    /// A class of characters or bytes, among those of a set of patterns.
    ClassId,
    /// A position of one automaton.
    PositionId,
    /// The place of a piece of text in a derive, for errors.
    SiteId,
}

/// Numbers distinct values in the order they are first seen.
pub(crate) struct Interner<T> {
    index: HashIndex,
    pub(crate) values: Vec<T>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { index: HashIndex::default(), values: Vec::new() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    /// An interner in which `zero` has the number 0.
    pub(crate) fn starting_with(zero: T) -> Self {
        let mut interner = Self::default();
        interner.intern(&zero);
        interner
    }

    pub(crate) fn intern(&mut self, value: &T) -> usize {
        let (mut hasher, values) = (DefaultHasher::new(), self.values.as_slice());
        value.hash(&mut hasher);
        let number = self.index.number(hasher.finish(), &|known| values[known] == *value);
        if number == values.len() {
            self.values.push(value.clone());
        }
        number
    }
}

/// A hash table of numbers, with linear probing. It knows nothing of the values, so the many
/// kinds of interner share one copy of its code.
#[derive(Default)]
struct HashIndex {
    /// The hash of each number's value.
    hashes: Vec<u64>,
    /// One more than a number, or zero. At most half are in use.
    slots: Vec<u32>,
}

impl HashIndex {
    /// The number with this hash that `is_wanted`, or else a new one.
    fn number(&mut self, hash: u64, is_wanted: &dyn Fn(usize) -> bool) -> usize {
        if 2 * self.hashes.len() >= self.slots.len() {
            self.slots = vec![0; (2 * self.slots.len()).max(16)];
            for known in std::mem::take(&mut self.hashes) {
                self.number(known, &|_| false);
            }
        }
        let slots = self.slots.as_mut_slice();
        let mut slot = hash as usize & (slots.len() - 1);
        while slots[slot] != 0 {
            let number = slots[slot] as usize - 1;
            if self.hashes[number] == hash && is_wanted(number) {
                return number;
            }
            slot = (slot + 1) & (slots.len() - 1);
        }
        self.hashes.push(hash);
        slots[slot] = self.hashes.len() as u32;
        self.hashes.len() - 1
    }
}
