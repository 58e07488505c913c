//! A match of one pattern, with its groups.

use std::fmt;
use std::ops::Range;
use std::vec::Vec;

use remealy_engine::Finder;

/// A match of one pattern, with its groups. See [`RuleSet::findings`](super::RuleSet::findings).
///
/// `Offset` is `usize` for slices and `u64` for streams. It borrows the set, for the names of its groups.
#[derive(Clone)]
pub struct RuleFinding<'s, Offset = usize> {
    /// The index of the pattern.
    pub pattern: usize,
    /// The offset of the match's first byte.
    pub start: Offset,
    /// The offset just after its last byte.
    pub end: Offset,
    /// Its groups from 1.
    pub(super) groups: Vec<Option<Range<Offset>>>,
    /// Which of the patterns with one name it is.
    pub(super) alternative: usize,
    pub(super) finder: &'s Finder<'s>,
}

impl<'s, Offset: Copy> RuleFinding<'s, Offset> {
    /// `start..end`.
    pub const fn range(&self) -> Range<Offset> {
        self.start..self.end
    }

    /// The place of a group, of which 0 is the whole match. `None` if the group took no part, or the
    /// pattern has no such group.
    pub fn group(&self, index: usize) -> Option<Range<Offset>> {
        match index.checked_sub(1) {
            None => Some(self.range()),
            Some(inner) => self.groups.get(inner)?.clone(),
        }
    }

    /// The same for the group `(?<name>...)`.
    pub fn named(&self, name: &str) -> Option<Range<Offset>> {
        self.names().zip(self.groups()).find_map(|(own, group)| group.filter(|_| own == Some(name)))
    }

    /// Every [`group`](Self::group) of the pattern, from 0.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Option<Range<Offset>>> + Clone {
        (0..1 + self.groups.len()).map(|index| self.group(index))
    }

    /// The name of each of the [`groups`](Self::groups), if it has one.
    pub fn names(&self) -> impl Iterator<Item = Option<&'s str>> + use<'s, Offset> {
        let names = self.finder.names(self.pattern, self.alternative);
        [None].into_iter().chain(names.map(|name| str::from_utf8(name).ok().filter(|name| !name.is_empty())))
    }
}

impl<Offset: Copy + PartialEq> PartialEq for RuleFinding<'_, Offset> {
    fn eq(&self, other: &Self) -> bool {
        self.pattern == other.pattern && self.groups().eq(other.groups())
    }
}

impl<Offset: Copy + Eq> Eq for RuleFinding<'_, Offset> {}

impl<Offset: Copy + fmt::Debug> fmt::Debug for RuleFinding<'_, Offset> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tuple = f.debug_tuple("RuleFinding");
        self.groups().fold(tuple.field(&self.pattern), |tuple, group| tuple.field(&group)).finish()
    }
}
