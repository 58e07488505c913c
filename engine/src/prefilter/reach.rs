//! Where a slower engine has to begin, to meet all threads of a rule that are alive at some place.
//!
//! The bytes before that place say how far back such a thread can have started. That costs far less
//! than any automaton, and `remealy_format::reach` describes what it knows.

use remealy_format::is_in;
use remealy_format::reach::{Bound, NONE, Reach};

#[cfg(kernels)]
use super::candidates::Candidates;
#[cfg(kernels)]
use crate::{
    simd::{Job, Simd, low_bits},
    tier::Tier,
};

/// A walk back over fewer bytes than this takes them one at a time. Benchmark: `regex`.
#[cfg(kernels)]
const MIN_VECTOR_WALK: usize = 8;

/// The earliest offset from `from` on at which a thread can have started, if it is alive at `end`.
#[inline]
pub(crate) fn floor(bound: &Bound<'_>, bytes: &[u8], from: usize, end: usize) -> usize {
    let earliest = if bound.bytes == NONE { 0 } else { end.saturating_sub(bound.bytes) };
    let from = from.max(earliest).min(end);
    #[cfg(kernels)]
    if end - from >= MIN_VECTOR_WALK && end >= 64 {
        let is_free = *bound.counted == [0; 32] && *bound.refused == [0; 32];
        return if is_free {
            from
        } else {
            // One whole vector costs less than a loop whose end is hard to predict, even if it begins before `from`.
            let first = from.min(end - 64);
            from.max(first + Tier::best().run(WalkBack { bound, stretch: &bytes[first..end] }))
        };
    }
    let mut counted = 0;
    let stop = bytes[from..end].iter().rposition(|&byte| {
        counted += usize::from(is_in(bound.counted, byte));
        counted > bound.count || is_in(bound.refused, byte)
    });
    from + stop.map_or(0, |stop| stop + 1)
}

/// The same walk a vector at a time, on a stretch of at least one. Gives the floor in that stretch.
#[cfg(kernels)]
struct WalkBack<'a> {
    bound: &'a Bound<'a>,
    stretch: &'a [u8],
}

#[cfg(kernels)]
impl Job for WalkBack<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let (mut end, mut left) = (self.stretch.len(), self.bound.count);
        while end > 0 {
            let start = end.saturating_sub(64);
            let (vector, unread) = (simd.load_padded(&self.stretch[start..]), low_bits(end - start));
            let mut counted = simd.member(vector, self.bound.counted) & unread;
            let mut stops = simd.member(vector, self.bound.refused) & unread;
            let count = counted.count_ones() as usize;
            if count > left {
                // The walk passes the last `left` of them, and stops at the one before those.
                (left + 1..count).for_each(|_| counted &= counted - 1);
                stops |= counted & counted.wrapping_neg();
            }
            if stops != 0 {
                return start + stops.ilog2() as usize + 1;
            }
            (end, left) = (start, left - count);
        }
        0
    }
}

/// The next stretch from `at` on in which a thread that is alive at `end` can start. None starts
/// between `at` and that stretch. `at` must not be before the [`floor`] of the whole rule.
///
/// Behind a loop such as `.*` that floor is far back. But a thread gets into the loop only by reading
/// the head of its pattern, which a filter finds.
#[inline]
pub(crate) fn next_starts(reach: &Reach<'_>, bytes: &[u8], at: usize, end: usize) -> core::ops::Range<usize> {
    #[cfg(kernels)]
    if let Some(head) = &reach.head
        && end - at >= 64
    {
        if at < head.prefilter.lead_in {
            return at..head.prefilter.lead_in;
        }
        crate::counters::count(crate::counters::Counter::HeadFilter);
        let candidate =
            Candidates::<1>::new(&head.prefilter.filter, Tier::best(), &bytes[..end]).next_from(at);
        let factor_end = candidate.map_or(end, |last| last + 1);
        return floor(&head.bound, bytes, at, factor_end)..factor_end;
    }
    #[cfg(not(kernels))]
    let _ = (reach, bytes);
    at..end
}

/// How many bytes at the start of `bytes` are not in `set`.
#[inline]
pub(crate) fn run_outside(set: &remealy_format::Set, bytes: &[u8]) -> usize {
    #[cfg(kernels)]
    let at = if *set == [0; 32] { bytes.len() } else { Tier::best().run(WalkOn { set, bytes }) };
    #[cfg(not(kernels))]
    let at = 0;
    at + bytes[at..].iter().take_while(|&&byte| !is_in(set, byte)).count()
}

/// Gives the length of the whole vectors that have no byte of the set.
#[cfg(kernels)]
struct WalkOn<'a> {
    set: &'a remealy_format::Set,
    bytes: &'a [u8],
}

#[cfg(kernels)]
impl Job for WalkOn<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let mut at = 0;
        while let Some(next) = self.bytes[at..].first_chunk()
            && simd.member(simd.load(next), self.set) == 0
        {
            at += 64;
        }
        at
    }
}
