//! Typed indices, and the table that hands them out.

use std::collections::HashMap;
use std::hash::Hash;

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
    /// A pattern or mark that users see. After those come the late reports, and then the triggers of suffix engines.
    OutputId,
    /// A class of characters or bytes, among those of a set of patterns.
    ClassId,
    /// A look-around, among those of a set of patterns.
    AroundId,
    /// A position of one automaton.
    PositionId,
    /// The place of a piece of text in a derive, for errors.
    SpanId,
}

/// Numbers distinct values from 0, in the order in which they are first seen.
pub(crate) struct Interner<T> {
    numbers: HashMap<T, usize>,
    /// The value of each number.
    pub(crate) values: Vec<T>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { numbers: HashMap::new(), values: Vec::new() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    /// An interner in which `zero` has the number 0.
    pub(crate) fn starting_with(zero: T) -> Self {
        let mut interner = Self::default();
        interner.intern(&zero);
        interner
    }

    /// The number of `value`. A value that is new gets the next number.
    pub(crate) fn intern(&mut self, value: &T) -> usize {
        if let Some(&number) = self.numbers.get(value) {
            return number;
        }
        let number = self.values.len();
        self.numbers.insert(value.clone(), number);
        self.values.push(value.clone());
        number
    }
}
