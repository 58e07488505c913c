//! What `regex!` generates, and the searches on it. Nothing here depends on the type of the input.

use core::ops::Range;

use remealy_engine::{Lend, Matcher, REGEX_WORDS};
#[cfg(feature = "simd")]
use remealy_engine::{Scan, ScannedSearch};

use crate::captures::hidden::Search;
use crate::haystack::Haystack;

/// The tables of one pattern.
pub struct CompiledRegex {
    pub(super) pattern: &'static str,
    /// The name of each group from 0, or nothing if it has none.
    pub(super) names: &'static [&'static str],
    search: &'static Matcher<'static>,
    /// The matcher with the groups, if `search` leaves them out.
    groups: Option<&'static Matcher<'static>>,
    lend: Lend,
    #[cfg(feature = "simd")]
    scan: Option<&'static Scan<'static>>,
}

impl CompiledRegex {
    /// Puts the tables together.
    #[must_use]
    pub const fn new(
        pattern: &'static str,
        names: &'static [&'static str],
        search: &'static Matcher<'static>,
        groups: Option<&'static Matcher<'static>>,
        lend: Lend,
    ) -> Self {
        Self {
            pattern,
            names,
            search,
            groups,
            lend,
            #[cfg(feature = "simd")]
            scan: None,
        }
    }

    /// Adds a scan, which finds the ends of matches faster than the matcher.
    #[cfg(feature = "simd")]
    #[must_use]
    pub const fn with_scan(self, scan: &'static Scan<'static>) -> Self {
        Self { scan: Some(scan), ..self }
    }

    #[cfg(feature = "simd")]
    #[inline]
    fn scan_for(&self, bytes: &[u8]) -> Option<&'static Scan<'static>> {
        self.scan.filter(|scan| scan.pays(self.search, bytes.len()))
    }

    pub(super) fn is_match(&'static self, haystack: Haystack<'_>) -> bool {
        #[cfg(feature = "simd")]
        if let Some(scan) = self.scan_for(haystack.bytes) {
            return scan.is_match(haystack.bytes);
        }
        self.find(haystack).is_some()
    }

    /// The first match.
    pub(super) fn find(&'static self, haystack: Haystack<'_>) -> Option<Range<usize>> {
        Cursor::new(self, haystack).next(haystack)
    }

    /// Finds the groups of the match that starts at `start`, and shows their slots to `take`.
    pub(super) fn with_slots(&self, bytes: &[u8], start: usize, mut take: impl FnMut(&[usize])) {
        let slots = 2 * self.names.len();
        (self.lend)(slots.max(REGEX_WORDS), &mut |scratch| {
            let found = self.groups.unwrap_or(self.search).search(bytes, start, scratch);
            debug_assert!(found.is_some() && scratch[0] == start);
            take(&scratch[..slots]);
        });
    }
}

/// The place of an iteration over matches, and its memory.
#[derive(Clone)]
pub(super) struct Cursor {
    pub(super) regex: &'static CompiledRegex,
    search: Search,
    scratch: [usize; REGEX_WORDS],
    #[cfg(feature = "simd")]
    scanned: Option<ScannedSearch<'static>>,
}

impl Cursor {
    #[inline(always)]
    pub(super) fn new(regex: &'static CompiledRegex, haystack: Haystack<'_>) -> Self {
        #[cfg(not(feature = "simd"))]
        let _ = haystack;
        Self {
            regex,
            search: Search::default(),
            scratch: [0; REGEX_WORDS],
            #[cfg(feature = "simd")]
            scanned: regex.scan_for(haystack.bytes).map(ScannedSearch::new),
        }
    }

    /// The next match. The `haystack` is the same at each call.
    #[inline]
    pub(super) fn next(&mut self, haystack: Haystack<'_>) -> Option<Range<usize>> {
        let (matcher, bytes) = (self.regex.search, haystack.bytes);
        self.search.next_by(haystack, &mut self.scratch, |at, scratch| {
            #[cfg(feature = "simd")]
            if let Some(scanned) = &mut self.scanned {
                return scanned.search(matcher, bytes, at, scratch);
            }
            matcher.search(bytes, at, scratch)
        })?;
        Some(self.scratch[0]..self.scratch[1])
    }

    /// The slots of the last match, if its search has given them all.
    #[inline]
    pub(super) fn slots(&self) -> Option<&[usize; REGEX_WORDS]> {
        #[cfg(feature = "simd")]
        let has_matcher_run = self.scanned.as_ref().is_none_or(ScannedSearch::runs_matcher);
        #[cfg(not(feature = "simd"))]
        let has_matcher_run = true;
        (self.regex.names.len() == 1 || self.regex.groups.is_none() && has_matcher_run)
            .then_some(&self.scratch)
    }
}
