//! Each pattern's own matches, with their groups.
//!
//! The scan finds the ends. Each rule has a *cursor*, which is where its last finding ended. For an
//! end past that, the [`Finder`] runs that one rule from just before the end.

use core::fmt;
use core::ops::Range;

use remealy_engine::{Finder, FinderInput, group_range};

use crate::compiled::Compiled;
use crate::scratch::{Scratch, lend};

/// A set of patterns that was derived with `#[remealy(findings)]`. It is only of use as a bound.
#[diagnostic::on_unimplemented(
    message = "`{Self}` was not built to give findings",
    note = "add `#[remealy(findings)]` to its derive"
)]
pub trait WithFindings: Compiled {
    #[doc(hidden)]
    type Slots: Scratch + AsRef<[usize]> + Copy + Send + Sync;
    #[doc(hidden)]
    type Cursors: Scratch + Clone + Send + Sync;
    #[doc(hidden)]
    type Scratch: Scratch;
    #[doc(hidden)]
    const FINDER: &'static Finder<'static>;
}

/// A match of one pattern, with its groups. See [`Patterns::findings`](crate::Patterns::findings).
#[derive(Clone, Copy)]
pub struct Finding<P: WithFindings> {
    /// The pattern.
    pub pattern: P,
    /// The offset of the match's first byte.
    pub start: usize,
    /// The offset just after its last byte.
    pub end: usize,
    /// Which of a variant's patterns it is.
    alternative: usize,
    slots: P::Slots,
}

impl<P: WithFindings> Finding<P> {
    /// `start..end`.
    #[must_use]
    pub const fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The place of a group, of which 0 is the whole match. `None` if the group took no part, or
    /// the pattern has no such group.
    #[must_use]
    pub fn group(&self, index: usize) -> Option<Range<usize>> {
        group_range(self.slots.as_ref(), index)
    }

    /// The same for the group `(?<name>...)`.
    #[must_use]
    pub fn named(&self, name: &str) -> Option<Range<usize>> {
        let mut groups = self.names().zip(1..).filter(|&(own, _)| !own.is_empty() && own == name.as_bytes());
        groups.find_map(|(_, index)| self.group(index))
    }

    /// Every [`group`](Self::group) of the pattern, from 0.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Option<Range<usize>>> + Clone {
        (0..1 + self.names().count()).map(|index| self.group(index))
    }

    fn names(&self) -> impl Iterator<Item = &'static [u8]> {
        P::FINDER.names(self.pattern.output(), self.alternative)
    }
}

impl<P: WithFindings> PartialEq for Finding<P> {
    fn eq(&self, other: &Self) -> bool {
        self.pattern.output() == other.pattern.output() && self.groups().eq(other.groups())
    }
}

impl<P: WithFindings> Eq for Finding<P> {}

impl<P: WithFindings> fmt::Debug for Finding<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tuple = f.debug_tuple("Finding");
        tuple.field(&crate::compiled::name(self.pattern));
        self.groups().fold(&mut tuple, |tuple, group| tuple.field(&group)).finish()
    }
}

/// The finding that the scan's end of `pattern` gives, if there is one. It moves the pattern's cursor on.
#[inline(always)]
pub(crate) fn finding_at<P: WithFindings>(
    bytes: &[u8],
    cursors: &mut P::Cursors,
    pattern: P,
    end: usize,
) -> Option<Finding<P>> {
    let input = FinderInput { bytes, is_open: false, lend: lend::<P::Scratch> };
    let mut slots = P::Slots::ZEROED;
    let alternative = P::FINDER.at_end(input, cursors.as_mut(), (pattern.output(), end), slots.as_mut())?;
    Some(Finding { pattern, start: slots.as_ref()[0], end: slots.as_ref()[1], alternative, slots })
}
