//! All that looks for the matches of one `regex!`. Without the feature `simd` that is its matcher, and what its
//! guide rules out.

use core::ops::Range;

#[cfg(kernels)]
use remealy_format::captures::MatchLexer;
use remealy_format::captures::{REGEX_TAIL, RegexGuide};
use remealy_format::reach::{Bound, NONE};

use super::matcher::Matcher;
use super::wanted::Wanted;
#[cfg(kernels)]
use super::{
    paced::{PacedSearch, RegexKernels, is_long},
    scan::Scan,
};
use crate::automata::around::BehindCursor;
use crate::counters::{Counter, count};
use crate::prefilter::reach;

/// A matcher, with what gets it from one match to the next faster.
pub struct RegexSearch<'a> {
    /// It gives the same matches on its own.
    pub matcher: &'a Matcher<'a>,
    guide: RegexGuide<'a>,
    #[cfg(kernels)]
    kernels: RegexKernels<'a>,
}

impl<'a> RegexSearch<'a> {
    /// A search with nothing but its matcher and its serialized guide.
    #[must_use]
    pub const fn new(matcher: &'a Matcher<'a>, guide: &'a [u8]) -> Self {
        Self {
            matcher,
            guide: RegexGuide::read(guide),
            #[cfg(kernels)]
            kernels: RegexKernels { scan: None, lexer: None },
        }
    }

    /// Adds a scan, for where matches are few.
    #[cfg(kernels)]
    #[must_use]
    pub const fn with_scan(mut self, scan: &'a Scan<'a>) -> Self {
        self.kernels.scan = Some(scan);
        self
    }

    /// Adds a serialized lexer, for where they are many.
    #[cfg(kernels)]
    #[must_use]
    pub const fn with_lexer(mut self, lexer: &'a [u8]) -> Self {
        self.kernels.lexer = Some(MatchLexer::read(lexer));
        self
    }

    /// An offset before which no match starts. `None` if the length of the input rules out every match.
    #[inline(always)]
    #[must_use]
    pub fn first_start(&self, bytes: &[u8]) -> Option<usize> {
        let RegexGuide { shortest, longest_input, ref tail } = self.guide;
        let may_match = bytes.len() >= shortest && (bytes.len() <= longest_input || longest_input == NONE);
        may_match.then(|| tail.as_ref().map_or(0, |bound| tail_start(bound, bytes)))
    }

    /// The first stretch that an engine has to read, if there is one. Most lines have no match, and this rules them
    /// out with no memory set up.
    #[inline(always)]
    #[must_use]
    pub fn first_stretch(&self, bytes: &[u8]) -> Option<Range<usize>> {
        self.stretch_from(bytes, self.first_start(bytes)?)
    }

    #[inline(always)]
    fn stretch_from(&self, bytes: &[u8], from: usize) -> Option<Range<usize>> {
        #[cfg(kernels)]
        return self.kernels.first_stretch(self.matcher, bytes, from);
        #[cfg(not(kernels))]
        {
            let _ = bytes;
            Some(from..usize::MAX)
        }
    }

    /// As [`Matcher::search`] from the start of that `stretch`, for a caller that wants only one match.
    #[inline(always)]
    pub fn search_once(
        &self,
        bytes: &[u8],
        stretch: Range<usize>,
        wanted: Wanted,
        scratch: &mut [usize],
    ) -> Option<usize> {
        #[cfg(kernels)]
        return self.kernels.search_once(self.matcher, bytes, stretch, wanted, scratch);
        #[cfg(not(kernels))]
        {
            let _ = wanted;
            self.matcher.search(bytes, stretch.start, scratch)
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
    wanted: Wanted,
    /// It is not after the start of the last match.
    pub behind: BehindCursor,
    /// Only a long input gets one. Until then its bytes need not be written, or copied when the cursor moves.
    #[cfg(kernels)]
    paced: Option<PacedSearch<'a>>,
}

impl<'a> RegexCursor<'a> {
    /// At the start of input.
    #[inline(always)]
    #[must_use]
    pub fn new(search: &'a RegexSearch<'a>, wanted: Wanted) -> Self {
        Self {
            search,
            wanted,
            behind: BehindCursor::START,
            #[cfg(kernels)]
            paced: None,
        }
    }

    /// The next match, if it has been found with the last. A search that follows may be from any offset, as the
    /// cursor then knows its own place.
    #[inline(always)]
    pub fn take_found(&mut self) -> Option<Range<usize>> {
        #[cfg(kernels)]
        return self.paced.as_mut()?.take_lexed();
        #[cfg(not(kernels))]
        None
    }

    /// As [`Matcher::search`]. Each search is from the end of the last match, or later if that was empty.
    #[inline(always)]
    pub fn search(&mut self, bytes: &[u8], from: usize, scratch: &mut [usize]) -> Option<usize> {
        let (search, wanted) = (self.search, self.wanted);
        #[cfg(kernels)]
        if self.paced.is_some() || is_long(search.matcher, bytes.len() - from) {
            let paced = self.paced.get_or_insert_with(|| PacedSearch::new(wanted));
            return paced.search(search.matcher, &search.kernels, bytes, from, &mut self.behind, scratch);
        }
        if search.matcher.looks_behind() {
            return search.matcher.search_on(bytes, from, &mut self.behind, scratch);
        }
        search.search_once(bytes, search.stretch_from(bytes, from)?, wanted, scratch)
    }
}
