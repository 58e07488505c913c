//! Stand-ins for the parts of `std` that are dear to instantiate.
//!
//! Every user's clean build compiles this crate, on one core, before the first macro can run. Each
//! `collect`, `for_each` and `extend` of `std` brings a dozen specialised functions for its own
//! iterator type, and each `sort` and `BTreeMap` thousands of lines. Together they were a third of
//! the crate's code.

mod map;

use std::cmp::Ordering;

pub(crate) use map::SortedMap;

pub(crate) trait Iterate: Iterator + Sized {
    /// As `collect`.
    fn gather<C: Gather<Self::Item>>(self) -> C {
        let mut all = C::EMPTY;
        for item in self {
            if !all.take_in(item) {
                break;
            }
        }
        all
    }

    /// As `for_each`.
    fn each(self, mut action: impl FnMut(Self::Item)) {
        for item in self {
            action(item);
        }
    }
}

impl<I: Iterator> Iterate for I {}

/// What [`Iterate::gather`] can make.
pub(crate) trait Gather<T> {
    const EMPTY: Self;

    /// Adds an item, and says whether more are wanted.
    fn take_in(&mut self, item: T) -> bool;
}

impl<T> Gather<T> for Vec<T> {
    const EMPTY: Self = Self::new();

    fn take_in(&mut self, item: T) -> bool {
        self.push(item);
        true
    }
}

impl<T: AsRef<str>> Gather<T> for String {
    const EMPTY: Self = Self::new();

    fn take_in(&mut self, item: T) -> bool {
        self.push_str(item.as_ref());
        true
    }
}

impl<T, C: Gather<T>> Gather<Option<T>> for Option<C> {
    const EMPTY: Self = Some(C::EMPTY);

    fn take_in(&mut self, item: Option<T>) -> bool {
        let (Some(all), Some(item)) = (self.as_mut(), item) else {
            *self = None;
            return false;
        };
        all.take_in(item)
    }
}

pub(crate) trait List<T> {
    /// As `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);

    /// As `sort_by`.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|left, right| key(left).cmp(&key(right)));
    }

    /// As `sort`.
    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }

    /// Sorts it and drops what is there twice.
    fn make_set(&mut self)
    where
        T: Ord;
}

impl<T> List<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }

    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let items = self.as_mut_slice();
        for (place, other) in swaps(items.len(), &mut |left, right| compare(&items[left], &items[right])) {
            items.swap(place, other);
        }
    }

    fn make_set(&mut self)
    where
        T: Ord,
    {
        self.order();
        self.dedup();
    }
}

/// The swaps that sort `len` items, and keep equal ones in order. This is the crate's one sort.
fn swaps(len: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let (mut swaps, mut sorted) = (Vec::new(), 1);
    while sorted < len && compare(sorted - 1, sorted).is_le() {
        sorted += 1;
    }
    if sorted >= len {
        return swaps;
    }
    let mut sources: Vec<usize> = (0..len).gather();
    sources.sort_by(|&left, &right| compare(left, right));
    // Each cycle of the permutation is followed once.
    for start in 0..len {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            swaps.push((place, source));
            place = source;
        }
        sources[place] = place;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::{Iterate, List, SortedMap};

    #[test]
    fn the_stand_ins_give_what_std_does() {
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let pairs: Vec<(u8, usize)> = (0..rng.usize(..70)).map(|index| (rng.u8(..9), index)).collect();
            let (mut ours, mut theirs) = (pairs.clone(), pairs.clone());
            ours.order_by_key(|pair| pair.0);
            theirs.sort_by_key(|pair| pair.0);
            assert_eq!(ours, theirs);

            let (ours, theirs): (SortedMap<_, _>, BTreeMap<_, _>) =
                (pairs.iter().copied().gather(), pairs.iter().copied().collect());
            assert!((0..9).all(|key| ours.get(&key) == theirs.get(&key)) && ours.into_iter().eq(theirs));

            let some = || pairs.iter().map(|&(key, index)| (key > 0 || seed % 2 == 0).then_some(index));
            assert_eq!(some().gather::<Option<Vec<_>>>(), some().collect());
        }
    }
}
