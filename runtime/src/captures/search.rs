//! Goes from one match to the next.

use remealy_engine::{BehindCursor, Matcher};

use super::fields::Groups;
use crate::haystack::Haystack;

/// The place of an iteration over matches.
#[derive(Clone, Copy, Debug, Default)]
pub struct Search {
    at: usize,
    /// Whether a match has ended at `at`.
    after_match: bool,
    behind: BehindCursor,
}

impl Search {
    /// One that has nothing to find before `at`, which may be past the input.
    pub(crate) const fn starting(at: usize) -> Self {
        Self { at, after_match: false, behind: BehindCursor::START }
    }

    /// The next match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next<'a, 's>(
        &mut self,
        matcher: &Matcher<'_>,
        haystack: Haystack<'a>,
        scratch: &'s mut [usize],
    ) -> Option<Groups<'a, 's>> {
        let mut behind = self.behind;
        let pattern = self.next_by(
            haystack,
            scratch,
            // Only where it is inlined are the matcher's tables constants.
            #[inline(always)]
            |at, scratch| matcher.search_on(haystack.bytes, at, &mut behind, scratch),
        )?;
        self.behind = behind;
        Some(Groups { haystack, pattern, slots: scratch })
    }

    /// The pattern of the next match, where `search` finds the first from an offset on as a [`Matcher`] does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn next_by(
        &mut self,
        haystack: Haystack<'_>,
        scratch: &mut [usize],
        mut search: impl FnMut(usize, &mut [usize]) -> Option<usize>,
    ) -> Option<usize> {
        let is_boundary = |at| haystack.text.is_none_or(|text| text.is_char_boundary(at));
        while self.at <= haystack.bytes.len() {
            let Some(pattern) = search(self.at, scratch) else { break };
            let (start, end) = (scratch[0], scratch[1]);
            if start < end || is_boundary(end) && !(self.after_match && end == self.at) {
                (self.at, self.after_match) = (end, true);
                return Some(pattern);
            }
            let at = (end + 1..=haystack.bytes.len()).find(|&at| is_boundary(at));
            (self.at, self.after_match) = (at.unwrap_or(usize::MAX), false);
        }
        self.at = usize::MAX;
        None
    }
}
