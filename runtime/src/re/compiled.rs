//! What `regex!` generates, and the searches on it. Nothing here depends on the type of the input.

use core::ops::Range;

use remealy_engine::{Lend, Matcher, REGEX_WORDS, RegexCursor, RegexSearch};

use crate::captures::hidden::Search;
use crate::haystack::Haystack;

/// The first slots of a match.
pub(super) type Slots = [usize; REGEX_WORDS];

/// The tables of one pattern.
pub struct CompiledRegex {
    pub(super) pattern: &'static str,
    /// The name of each group from 0, or nothing if it has none.
    pub(super) names: &'static [&'static str],
    search: RegexSearch<'static>,
    /// The matcher with the groups, if that of `search` leaves them out.
    groups: Option<&'static Matcher<'static>>,
    lend: Lend,
}

impl CompiledRegex {
    /// Puts the tables together.
    #[must_use]
    pub const fn new(
        pattern: &'static str,
        names: &'static [&'static str],
        search: RegexSearch<'static>,
        groups: Option<&'static Matcher<'static>>,
        lend: Lend,
    ) -> Self {
        Self { pattern, names, search, groups, lend }
    }

    pub(super) fn is_match(&self, haystack: Haystack<'_>) -> bool {
        let (bytes, from) = (haystack.bytes, self.search.first_start(haystack.bytes));
        let by_scan = self.search.scans(bytes.len() - from).then(|| self.search.has_end(bytes, from));
        by_scan.flatten().unwrap_or_else(|| self.find_by_matcher(haystack, from).is_some())
    }

    /// The first match.
    pub(super) fn find(&'static self, haystack: Haystack<'_>) -> Option<Range<usize>> {
        #[inline(never)]
        fn by_cursor(regex: &'static CompiledRegex, haystack: Haystack<'_>) -> Option<Range<usize>> {
            MatchCursor::new(regex, haystack, false).next(haystack)
        }
        let from = self.search.first_start(haystack.bytes);
        if self.search.scans(haystack.bytes.len() - from) {
            by_cursor(self, haystack)
        } else {
            self.find_by_matcher(haystack, from)
        }
    }

    /// A cursor takes as long to set up as a short line does to search.
    #[inline]
    fn find_by_matcher(&self, haystack: Haystack<'_>, from: usize) -> Option<Range<usize>> {
        Some(Search::starting(from).next(self.search.matcher, haystack, &mut [0; REGEX_WORDS])?.whole())
    }

    /// Finds the groups of the match that starts at `start`, and shows their slots to `take`.
    pub(super) fn with_slots(&self, bytes: &[u8], start: usize, mut take: impl FnMut(&[usize])) {
        let slots = 2 * self.names.len();
        (self.lend)(slots.max(REGEX_WORDS), &mut |scratch| {
            let found = self.groups.unwrap_or(self.search.matcher).search_here(bytes, start, scratch);
            debug_assert!(found.is_some() && scratch[0] == start);
            take(&scratch[..slots]);
        });
    }
}

/// The place of an iteration over matches, and its memory. The `haystack` is the same at each call.
#[derive(Clone)]
pub(super) struct MatchCursor {
    pub(super) regex: &'static CompiledRegex,
    search: Search,
    engines: RegexCursor<'static>,
    scratch: Slots,
}

impl MatchCursor {
    /// At the start of input. Only one that `wants_groups` can give [`next_slots`](Self::next_slots).
    #[inline(always)]
    pub(super) fn new(regex: &'static CompiledRegex, haystack: Haystack<'_>, wants_groups: bool) -> Self {
        let has_groups = regex.names.len() > 1 && regex.groups.is_none();
        let engines = RegexCursor::new(&regex.search, wants_groups && has_groups);
        let search = Search::starting(regex.search.first_start(haystack.bytes));
        Self { regex, search, engines, scratch: [0; REGEX_WORDS] }
    }

    /// The next match.
    #[inline]
    pub(super) fn next(&mut self, haystack: Haystack<'_>) -> Option<Range<usize>> {
        self.engines.take_found().or_else(|| self.search(haystack))
    }

    #[inline(never)]
    fn search(&mut self, haystack: Haystack<'_>) -> Option<Range<usize>> {
        let search = |at, scratch: &mut [usize]| self.engines.search(haystack.bytes, at, scratch);
        self.search.next_by(haystack, &mut self.scratch, search)?;
        Some(self.scratch[0]..self.scratch[1])
    }

    /// The first slots of the next match.
    #[inline]
    pub(super) fn next_slots(&mut self, haystack: Haystack<'_>) -> Option<&Slots> {
        let Range { start, end } = self.next(haystack)?;
        (self.scratch[0], self.scratch[1]) = (start, end);
        if self.regex.groups.is_some() {
            self.regex.with_slots(haystack.bytes, start, |all| {
                self.scratch.iter_mut().zip(all).for_each(|(slot, offset)| *slot = *offset);
            });
        }
        Some(&self.scratch)
    }
}
