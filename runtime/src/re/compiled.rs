//! What `regex!` generates, and the searches on it. Nothing here depends on the type of the input.

use core::ops::Range;

use remealy_engine::{BehindCursor, Lend, Matcher, REGEX_WORDS, RegexCursor, RegexSearch, Wanted};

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
        let Some(stretch) = self.search.first_stretch(haystack.bytes) else { return false };
        self.search_once(haystack, stretch, Wanted::Presence, &mut [0; REGEX_WORDS])
    }

    /// The first match.
    pub(super) fn find(&self, haystack: Haystack<'_>) -> Option<Range<usize>> {
        let (stretch, mut slots) = (self.search.first_stretch(haystack.bytes)?, [0; REGEX_WORDS]);
        self.search_once(haystack, stretch, Wanted::Span, &mut slots).then(|| slots[0]..slots[1])
    }

    /// Its first slots.
    pub(super) fn find_slots(&self, haystack: Haystack<'_>) -> Option<Slots> {
        let (stretch, mut slots) = (self.search.first_stretch(haystack.bytes)?, [0; REGEX_WORDS]);
        self.search_once(haystack, stretch, self.for_groups(), &mut slots).then(|| {
            self.add_groups(haystack.bytes, &mut { BehindCursor::START }, &mut slots);
            slots
        })
    }

    /// Whether there is a match, given the first `stretch` that has to be read.
    #[inline(never)]
    fn search_once(
        &self,
        haystack: Haystack<'_>,
        stretch: Range<usize>,
        wanted: Wanted,
        slots: &mut Slots,
    ) -> bool {
        let search =
            |at, slots: &mut [usize]| self.search.search_once(haystack.bytes, at..stretch.end, wanted, slots);
        Search::starting(stretch.start).next_by(haystack, slots, search).is_some()
    }

    /// What a search must give, so that [`add_groups`](Self::add_groups) has all that it needs.
    #[inline(always)]
    fn for_groups(&self) -> Wanted {
        if self.names.len() > 1 && self.groups.is_none() { Wanted::Groups } else { Wanted::Span }
    }

    /// Fills in the groups of the match in `slots`, if the search has left them out.
    #[inline]
    fn add_groups(&self, bytes: &[u8], behind: &mut BehindCursor, slots: &mut Slots) {
        if self.groups.is_some() {
            self.with_slots(bytes, slots[0], behind, |all| {
                slots.iter_mut().zip(all).for_each(|(slot, offset)| *slot = *offset)
            });
        }
    }

    /// Finds the groups of the match that starts at `start`, and shows their slots to `take`.
    pub(super) fn with_slots(
        &self,
        bytes: &[u8],
        start: usize,
        behind: &mut BehindCursor,
        mut take: impl FnMut(&[usize]),
    ) {
        let slots = 2 * self.names.len();
        (self.lend)(slots.max(REGEX_WORDS), &mut |scratch| {
            let found = self.groups.unwrap_or(self.search.matcher).search_here(bytes, start, behind, scratch);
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
        let engines =
            RegexCursor::new(&regex.search, if wants_groups { regex.for_groups() } else { Wanted::Span });
        let search = Search::starting(regex.search.first_start(haystack.bytes).unwrap_or(usize::MAX));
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
        self.regex.add_groups(haystack.bytes, &mut self.engines.behind, &mut self.scratch);
        Some(&self.scratch)
    }
}
