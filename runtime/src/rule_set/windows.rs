//! Starts and findings in a stream, of which the caller keeps a window in memory.
//!
//! These searches look back from each end, and a caller wants the text of what they find. So one buffer
//! serves both, and nothing is copied.

use std::fmt;

use remealy_engine::{LoadedFinding, LoadedFindings, LoadedSpans, Text};

use super::finding::RuleFinding;
use crate::spans::Span;

/// The part of a stream that is in memory.
///
/// Each window of an input must start no later than the search has asked, and end no earlier than the
/// window before. A whole input is one window.
#[derive(Clone, Copy, Debug)]
pub struct Window<'a> {
    /// The bytes.
    pub bytes: &'a [u8],
    /// The offset of the first in the input.
    pub offset: u64,
    /// Whether the input ends with them.
    pub is_last: bool,
}

/// The input that the next window must hold.
#[derive(Default)]
struct Needed {
    start: u64,
    end: u64,
}

impl Needed {
    /// Has `search` read `window`, and notes what it says that it needs next.
    fn check(&mut self, window: Window<'_>, search: impl FnOnce(Text<'_>) -> u64) -> u64 {
        let Window { bytes, offset, is_last } = window;
        let end = offset + bytes.len() as u64;
        let Self { start: first, end: last } = *self;
        assert!(offset <= first && last <= end, "the window {offset}..{end} lacks some of {first}..{last}");
        let start = search(Text { bytes, base: offset, is_last }).max(offset);
        *self = Self { start, end };
        start
    }
}

/// Finds the findings of a stream. See [`RuleSet::finding_search`](super::RuleSet::finding_search).
///
/// ```
/// use remealy::rule_set::{RuleSet, Window};
///
/// let set = RuleSet::new([r"key=(\w+)"])?;
/// let (mut search, mut buffer, mut offset, mut keys) = (set.finding_search(), Vec::new(), 0, Vec::new());
/// for chunk in ["a ke", "y=12", "3 b", ""] {
///     buffer.extend_from_slice(chunk.as_bytes());
///     let needed = search.advance(Window { bytes: &buffer, offset, is_last: chunk.is_empty() }, |found| {
///         let key = found.group(1).unwrap();
///         keys.push(buffer[(key.start - offset) as usize..(key.end - offset) as usize].to_vec());
///     });
///     buffer.drain(..(needed - offset) as usize);
///     offset = needed;
/// }
/// assert_eq!(keys, [b"123"]);
/// # Ok::<(), remealy::rule_set::Error>(())
/// ```
pub struct FindingSearch<'s> {
    search: LoadedFindings<'s>,
    needed: Needed,
}

impl<'s> FindingSearch<'s> {
    pub(super) fn new(search: LoadedFindings<'s>) -> Self {
        Self { search, needed: Needed::default() }
    }

    /// Reads what is new in `window`, and reports the findings that are settled, each of which lies in it.
    ///
    /// Returns the offset from which the next window must hold the input. After the last window, the search
    /// is ready for a new input.
    ///
    /// # Panics
    /// If `window` lacks input that the search still needs.
    pub fn advance(&mut self, window: Window<'_>, mut on_finding: impl FnMut(RuleFinding<'s, u64>)) -> u64 {
        let finder = self.search.finder;
        let on_finding = |found: LoadedFinding| {
            let LoadedFinding { start, end, output: pattern, alternative, .. } = found;
            let groups = (1..).zip(finder.names(pattern, alternative)).map(|(index, _)| found.group(index));
            on_finding(RuleFinding { pattern, start, end, groups: groups.collect(), alternative, finder });
        };
        let needed = self.needed.check(window, |text| self.search.feed(text, on_finding));
        if window.is_last {
            self.reset();
        }
        needed
    }

    /// Goes back to the start of input, without reporting anything.
    pub fn reset(&mut self) {
        self.search.reset();
        self.needed = Needed::default();
    }
}

/// Finds matches with their starts in a stream. See [`RuleSet::span_search`](super::RuleSet::span_search).
pub struct SpanSearch<'s> {
    search: LoadedSpans<'s>,
    needed: Needed,
}

impl<'s> SpanSearch<'s> {
    pub(super) fn new(search: LoadedSpans<'s>) -> Self {
        Self { search, needed: Needed::default() }
    }

    /// Like [`FindingSearch::advance`]. A match ends in `window`, but a long one may start before it.
    ///
    /// # Panics
    /// If `window` lacks input that the search still needs.
    pub fn advance(&mut self, window: Window<'_>, mut on_span: impl FnMut(Span<usize, u64>)) -> u64 {
        let on_span = |pattern, start, end| on_span(Span { pattern, start, end });
        let needed = self.needed.check(window, |text| self.search.feed(text, on_span));
        if window.is_last {
            self.reset();
        }
        needed
    }

    /// Goes back to the start of input, without reporting anything.
    pub fn reset(&mut self) {
        self.search.reset();
        self.needed = Needed::default();
    }
}

impl fmt::Debug for FindingSearch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FindingSearch").field("offset", &self.needed.end).finish_non_exhaustive()
    }
}

impl fmt::Debug for SpanSearch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SpanSearch").field("offset", &self.needed.end).finish_non_exhaustive()
    }
}
