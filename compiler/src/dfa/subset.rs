//! The subset construction, with the start set in every subset.
//!
//! It borrows the failure links of Aho and Corasick. Each subset has a *link*, an earlier subset with
//! its younger threads, and the other positions are its *own*. Its row is a copy of the link's row, changed
//! only for the symbols that follow its own positions. For a dictionary that is one symbol in sixty.
//!
//! Macros run unoptimised, so the inner loops use plain indices and no iterator adapters.

use std::collections::HashMap;

use crate::ids::{Interner, PositionId};
use crate::nfa::positions::{Position, Positions};
use crate::symbols::Partition;

/// The subset with no active position.
pub(crate) const EMPTY: usize = 0;

pub(crate) struct Subsets {
    pub(crate) partition: Partition,
    /// The subset before the first symbol.
    pub(crate) start: usize,
    /// The successor of each subset on each class.
    pub(crate) next: Vec<u32>,
    members: Vec<PositionId>,
    subsets: Vec<Subset>,
}

#[derive(Clone, Copy)]
struct Subset {
    /// Its members are `start..end`, and its own are `start..own_end`.
    start: usize,
    own_end: usize,
    end: usize,
    link: usize,
    /// The sum of [`weight`] over its members, which does not depend on their order.
    hash: u64,
}

#[inline(always)]
fn weight(position: PositionId) -> u64 {
    let mixed = (position.0 as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}

/// How many members may be looked at, on average, for each subset of the limit.
const WORK_PER_SUBSET: usize = 1500;

impl Subsets {
    /// `None` if there are more than `limit` subsets, or if they are very large.
    pub(crate) fn build(positions: &Positions, limit: usize) -> Option<Self> {
        let partition = positions.partition();
        let (width, examples) = (partition.classes.len(), partition.examples());
        let mut labels = Interner::default();
        let label_of: Vec<usize> =
            positions.0.iter().map(|position| labels.intern(&position.label)).collect();
        let classes_of: Vec<Vec<usize>> = labels
            .values
            .iter()
            .map(|label| (0..width).filter(|&class| label.contains(examples[class])).collect())
            .collect();

        let empty = Subset { start: 0, own_end: 0, end: 0, link: EMPTY, hash: 0 };
        let mut builder = SubsetBuilder {
            found: Self {
                partition,
                start: EMPTY,
                next: vec![EMPTY as u32; width],
                members: Vec::new(),
                subsets: vec![empty],
            },
            by_hash: HashMap::new(),
            stamps: vec![0; positions.len()],
            stamp: 0,
            work: 0,
        };
        let having = |test: fn(&Position) -> bool| -> Vec<PositionId> {
            positions.iter().filter(|(_, position)| test(position)).map(|(id, _)| id).collect()
        };
        builder.found.start = builder.join(&having(|position| position.initial), EMPTY);

        // The start set follows the empty subset, where all links end, and so is part of every row.
        let mut enabled = having(|position| position.anywhere);
        let (mut readers, mut touched) = (vec![Vec::new(); width], Vec::new());
        let mut current = 0;
        while current < builder.found.subsets.len() {
            if current != EMPTY {
                let Subset { start, own_end, link, .. } = builder.found.subsets[current];
                builder.found.next.extend_from_within(link * width..(link + 1) * width);
                builder.successors(positions, start..own_end, &mut enabled);
            }
            for &position in &enabled {
                let (classes, readers) =
                    (classes_of[label_of[position.index()]].as_slice(), readers.as_mut_slice());
                let mut index = 0;
                while index < classes.len() {
                    let list: &mut Vec<PositionId> = &mut readers[classes[index]];
                    if list.is_empty() {
                        touched.push(classes[index]);
                    }
                    list.push(position);
                    index += 1;
                }
            }
            // Neighbouring classes often have the same readers and the same link, and so the same target.
            // `previous` is the last class with its link and its target, which saves a `join` then.
            let mut previous: Option<(usize, usize, usize)> = None;
            for &class in &touched {
                let link = builder.found.next[current * width + class] as usize;
                let target = match previous {
                    Some((other, same_link, target))
                        if same_link == link && readers[other] == readers[class] =>
                    {
                        target
                    }
                    _ => builder.join(&readers[class], link),
                };
                builder.work += readers[class].len();
                builder.found.next[current * width + class] = target as u32;
                previous = Some((class, link, target));
            }
            for class in touched.drain(..) {
                readers[class].clear();
            }
            if builder.found.subsets.len() > limit || builder.work > WORK_PER_SUBSET * limit {
                return None;
            }
            current += 1;
        }
        Some(builder.found)
    }

    pub(crate) fn len(&self) -> usize {
        self.subsets.len()
    }

    /// The active positions of a subset, in no order.
    pub(crate) fn members(&self, subset: usize) -> &[PositionId] {
        &self.members[self.subsets[subset].start..self.subsets[subset].end]
    }
}

struct SubsetBuilder {
    found: Subsets,
    /// Each subset but the empty one, by its hash. If that key is taken by another, it has the next free one.
    by_hash: HashMap<u64, usize>,
    /// A position is in the set being worked on if its stamp is the current one.
    stamps: Vec<usize>,
    stamp: usize,
    work: usize,
}

impl SubsetBuilder {
    /// Sets `enabled` to what follows some of the members.
    fn successors(
        &mut self,
        positions: &Positions,
        members: std::ops::Range<usize>,
        enabled: &mut Vec<PositionId>,
    ) {
        self.stamp += 1;
        enabled.clear();
        let stamps = self.stamps.as_mut_slice();
        for &member in &self.found.members[members] {
            let follow = positions[member].follow.as_slice();
            let mut index = 0;
            while index < follow.len() {
                if stamps[follow[index].index()] != self.stamp {
                    stamps[follow[index].index()] = self.stamp;
                    enabled.push(follow[index]);
                }
                index += 1;
            }
            self.work += follow.len();
        }
    }

    /// The subset that has `added` and all of `link`. It is added if it is new.
    fn join(&mut self, added: &[PositionId], link: usize) -> usize {
        self.stamp += 1;
        let (stamp, stamps) = (self.stamp, self.stamps.as_mut_slice());
        let (members, subsets) = (self.found.members.as_slice(), self.found.subsets.as_slice());
        let Subset { start, end, mut hash, .. } = subsets[link];
        let mut index = start;
        while index < end {
            stamps[members[index].index()] = stamp;
            index += 1;
        }
        let mut len = end - start;
        index = 0;
        while index < added.len() {
            if stamps[added[index].index()] != stamp {
                // The next stamp marks what is added to the link.
                stamps[added[index].index()] = stamp + 1;
                hash = hash.wrapping_add(weight(added[index]));
                len += 1;
            }
            index += 1;
        }
        self.stamp += 1;
        self.work += len;
        if len == end - start {
            return link;
        }
        let (number, first) = (subsets.len(), members.len());
        let mut key = hash;
        loop {
            let known = *self.by_hash.entry(key).or_insert(number);
            if known == number {
                break;
            }
            // Hashes can collide, so compare. The members wanted have `stamp` or the next, and all other
            // positions have older ones.
            let Subset { start, end, .. } = subsets[known];
            index = start;
            while index < end && stamps[members[index].index()] >= stamp {
                index += 1;
            }
            if index == end && end - start == len {
                return known;
            }
            key = key.wrapping_add(1);
        }
        self.found.members.extend(added.iter().filter(|position| stamps[position.index()] != stamp));
        let own_end = self.found.members.len();
        self.found.members.extend_from_within(start..end);
        self.found.subsets.push(Subset { start: first, own_end, end: first + len, link, hash });
        number
    }
}
