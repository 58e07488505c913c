//! All that looks for the matches of one `regex!`. Without the feature `simd` that is its matcher, and
//! the bound of a pattern that ends with `$`.

#[cfg(feature = "simd")]
use remealy_format::captures::MatchLexer;
use remealy_format::captures::REGEX_TAIL;
use remealy_format::reach::Bound;

use super::matcher::Matcher;
#[cfg(feature = "simd")]
use super::{
    paced::{PacedSearch, RegexKernels},
    scan::{Scan, ScannedEnds},
};
use crate::counters::{Counter, count};
use crate::prefilter::reach;

/// A matcher, with what gets it from one match to the next faster.
pub struct RegexSearch<'a> {
    /// It gives the same matches on its own.
    pub matcher: &'a Matcher<'a>,
    /// If every match ends with the input, how far back it can start.
    tail: Option<Bound<'a>>,
    #[cfg(feature = "simd")]
    kernels: RegexKernels<'a>,
}

impl<'a> RegexSearch<'a> {
    /// With nothing but its matcher.
    #[must_use]
    pub const fn new(matcher: &'a Matcher<'a>) -> Self {
        Self {
            matcher,
            tail: None,
            #[cfg(feature = "simd")]
            kernels: RegexKernels { scan: None, lexer: None },
        }
    }

    /// Adds the serialized bound of a pattern whose every match ends with the input.
    #[must_use]
    pub const fn with_tail(mut self, bound: &'a [u8]) -> Self {
        self.tail = Some(Bound::read(bound));
        self
    }

    /// An offset before which no match starts.
    #[inline(always)]
    #[must_use]
    pub fn first_start(&self, bytes: &[u8]) -> usize {
        self.tail.as_ref().map_or(0, |bound| tail_start(bound, bytes))
    }

    /// Adds a scan, for where matches are few.
    #[cfg(feature = "simd")]
    #[must_use]
    pub const fn with_scan(mut self, scan: &'a Scan<'a>) -> Self {
        self.kernels.scan = Some(scan);
        self
    }

    /// Adds a serialized lexer, for where they are many.
    #[cfg(feature = "simd")]
    #[must_use]
    pub const fn with_lexer(mut self, lexer: &'a [u8]) -> Self {
        self.kernels.lexer = Some(MatchLexer::read(lexer));
        self
    }

    /// Whether a search in `len` bytes would use the scan. Otherwise the matcher alone finds the first match as fast.
    #[inline(always)]
    #[must_use]
    pub fn scans(&self, len: usize) -> bool {
        #[cfg(feature = "simd")]
        return self.kernels.scan_for(self.matcher, len).is_some();
        #[cfg(not(feature = "simd"))]
        {
            let _ = len;
            false
        }
    }

    /// Whether the scan finds an end after `from`, before which no match starts. `None` if there is no scan.
    #[inline(never)]
    #[must_use]
    pub fn has_end(&self, bytes: &[u8], from: usize) -> Option<bool> {
        #[cfg(feature = "simd")]
        return Some(ScannedEnds::new(self.kernels.scan?, from).after(bytes, from).is_some());
        #[cfg(not(feature = "simd"))]
        {
            let _ = (bytes, from);
            None
        }
    }
}

/// Where a match that ends with `bytes` can start. A walk back is slower than a prefilter, so it gives up if it has
/// not met its bound soon.
#[inline(never)]
fn tail_start(bound: &Bound<'_>, bytes: &[u8]) -> usize {
    let limit = bytes.len().saturating_sub(REGEX_TAIL + 1);
    let floor = reach::floor(bound, bytes, limit, bytes.len());
    if floor == limit {
        return 0;
    }
    count(Counter::RegexTail);
    floor
}

/// What the searches of a [`RegexSearch`] in one input remember.
#[derive(Clone)]
pub struct RegexCursor<'a> {
    search: &'a RegexSearch<'a>,
    #[cfg(feature = "simd")]
    paced: PacedSearch<'a>,
}

impl<'a> RegexCursor<'a> {
    /// At the start of input. Unless it `wants_groups`, a search may give only the first two slots.
    #[inline(always)]
    #[must_use]
    pub fn new(search: &'a RegexSearch<'a>, wants_groups: bool) -> Self {
        #[cfg(not(feature = "simd"))]
        let _ = wants_groups;
        Self {
            search,
            #[cfg(feature = "simd")]
            paced: PacedSearch::new(wants_groups),
        }
    }

    /// The next match, if it has been found with the last. A search that follows may be from any offset, as the
    /// cursor then knows its own place.
    #[inline(always)]
    pub fn take_found(&mut self) -> Option<core::ops::Range<usize>> {
        #[cfg(feature = "simd")]
        return self.paced.take_lexed();
        #[cfg(not(feature = "simd"))]
        None
    }

    /// As [`Matcher::search`]. Each search is from the end of the last match, or later if that was empty.
    #[inline(always)]
    pub fn search(&mut self, bytes: &[u8], from: usize, scratch: &mut [usize]) -> Option<usize> {
        #[cfg(feature = "simd")]
        return self.paced.search(self.search.matcher, &self.search.kernels, bytes, from, scratch);
        #[cfg(not(feature = "simd"))]
        self.search.matcher.search(bytes, from, scratch)
    }
}
