//! The searches of a type. With the option `lines`, they run its machines on one line at a time.

use core::ops::Range;

use remealy_engine::{UNSET, line_from};

use super::fields::Groups;
use super::record::Record;
use super::search::Search;
use crate::haystack::Haystack;

/// The place of an iteration over the matches of a type.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RecordSearch {
    /// In the whole input, or in the line.
    search: Search,
    /// The start and the end of the line, if the search is in one.
    line: Option<(usize, usize)>,
    next_line: usize,
}

impl RecordSearch {
    /// The next match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next<'a, 's, T: Record<'a>>(
        &mut self,
        haystack: Haystack<'a>,
        scratch: &'s mut [usize],
    ) -> Option<Groups<'a, 's>> {
        if !T::BY_LINES {
            return self.search.next(T::SEARCH, haystack, scratch);
        }
        loop {
            if let Some((start, end)) = self.line
                && let Some(Groups { pattern, .. }) =
                    self.search.next(T::SEARCH, part(haystack, start..end), scratch)
            {
                return Some(in_whole_input::<T>(haystack, start, pattern, scratch));
            }
            let (line, next_line) = line_from(haystack.bytes, self.next_line)?;
            *self = Self { search: Search::default(), line: Some((line.start, line.end)), next_line };
        }
    }
}

/// The match that takes all of the input. With `lines` that must be one line, which may have its end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn whole<'a, 's, T: Record<'a>>(
    haystack: Haystack<'a>,
    scratch: &'s mut [usize],
) -> Option<Groups<'a, 's>> {
    if !T::BY_LINES {
        return Some(Groups {
            haystack,
            pattern: T::WHOLE.search(haystack.bytes, 0, scratch)?,
            slots: scratch,
        });
    }
    let len = haystack.bytes.len();
    let (line, _) =
        Some(line_from(haystack.bytes, 0).unwrap_or((len..len, len))).filter(|&(_, next)| next == len)?;
    let pattern = T::WHOLE.search(&haystack.bytes[line.clone()], 0, scratch)?;
    Some(in_whole_input::<T>(haystack, line.start, pattern, scratch))
}

fn part(Haystack { bytes, text }: Haystack<'_>, line: Range<usize>) -> Haystack<'_> {
    Haystack { text: text.and_then(|text| text.get(line.clone())), bytes: &bytes[line] }
}

/// The groups of a match whose `slots` count from the `start` of its line.
fn in_whole_input<'a, 's, T: Record<'a>>(
    haystack: Haystack<'a>,
    start: usize,
    pattern: usize,
    slots: &'s mut [usize],
) -> Groups<'a, 's> {
    let used = slots.iter_mut().take(2 * T::GROUPS[pattern].len());
    used.filter(|slot| **slot != UNSET).for_each(|slot| *slot = slot.wrapping_add(start));
    Groups { haystack, pattern, slots }
}
