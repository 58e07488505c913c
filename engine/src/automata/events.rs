//! Matches on their way from a machine to the user's callback.
//!
//! Kernels write events into a buffer on the stack, and a small loop hands them over. So no
//! kernel is generic over the callback, and dense matches cost no unpredictable branch each.
//!
//! Each part or engine appends a *run* of events that is sorted in the order of reporting. The runs are
//! then merged in place. A buffer that is full drops events and says so, and the block is read again.

use core::mem::MaybeUninit;

pub use remealy_format::event::Event;

/// A list of events with a fixed capacity. It is not zeroed, as that would cost more than
/// scanning a short chunk.
#[derive(Clone)]
#[repr(C)]
pub struct Buffer<Slots: ?Sized> {
    /// Invariant: the first `len` slots are initialised.
    len: usize,
    overflowed: bool,
    /// The most events that it held before some were taken out, such as triggers. The next block needs
    /// room for those too.
    peak: u32,
    /// When set, a kernel may add its matches up here instead of listing them.
    pub tally: Option<usize>,
    slots: Slots,
}

/// A [`Buffer`] of any capacity.
pub type Events = Buffer<[MaybeUninit<Event>]>;

/// A [`Buffer`] with room for `N` events.
pub type Batch<const N: usize> = Buffer<[MaybeUninit<Event>; N]>;

impl<const N: usize> Batch<N> {
    /// An empty buffer.
    #[inline(always)]
    #[must_use]
    pub const fn new() -> Self {
        Self { len: 0, overflowed: false, peak: 0, tally: None, slots: [const { MaybeUninit::uninit() }; N] }
    }
}

impl<const N: usize> Default for Batch<N> {
    #[inline(always)]
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> AsRef<Events> for Batch<N> {
    #[inline(always)]
    fn as_ref(&self) -> &Events {
        self
    }
}

impl<const N: usize> AsMut<Events> for Batch<N> {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut Events {
        self
    }
}

#[expect(clippy::len_without_is_empty, reason = "a buffer that lists nothing may still have a tally")]
impl Events {
    /// An empty buffer on the heap, with room for `capacity` events.
    #[cfg(feature = "loaded")]
    pub(crate) fn boxed(capacity: usize) -> std::boxed::Box<Self> {
        use std::alloc::{Layout, alloc, handle_alloc_error};
        let with_slots =
            Layout::array::<Event>(capacity).and_then(|slots| Layout::new::<Batch<0>>().extend(slots));
        let layout = with_slots.expect("the compiler limits the events of a byte").0.pad_to_align();
        // SAFETY: a `Batch<0>` is the fields before the slots, padded to the slots' alignment, and the
        // struct is `repr(C)`. So `layout` is that of a buffer with `capacity` slots, and its size is not
        // zero. The fields are written before the box exists, and the slots need no value.
        unsafe {
            let header = alloc(layout).cast::<Batch<0>>();
            if header.is_null() {
                handle_alloc_error(layout);
            }
            header.write(Batch::new());
            std::boxed::Box::from_raw(core::ptr::slice_from_raw_parts_mut(header, capacity) as *mut Self)
        }
    }

    /// How many events are listed.
    #[inline(always)]
    pub const fn len(&self) -> usize {
        self.len
    }

    /// How many more events fit.
    #[inline(always)]
    pub(crate) const fn room(&self) -> usize {
        self.slots.len() - self.len
    }

    /// Whether a block of twice the length would fit well.
    #[cfg(kernels)]
    #[inline(always)]
    pub(crate) fn was_sparse(&self) -> bool {
        3 * self.len.max(self.peak as usize) < self.slots.len()
    }

    /// Whether an event was dropped. The caller then starts again with a shorter block.
    #[inline(always)]
    pub(crate) const fn overflowed(&self) -> bool {
        self.overflowed
    }

    /// Empties the buffer. One that keeps a tally goes on keeping one, from 0.
    #[inline(always)]
    pub const fn clear(&mut self) {
        self.len = 0;
        (self.overflowed, self.peak) = (false, 0);
        if self.tally.is_some() {
            self.tally = Some(0);
        }
    }

    /// Appends an event, or notes the overflow.
    #[inline(always)]
    pub(crate) const fn push(&mut self, event: Event) {
        if self.len < self.slots.len() {
            self.slots[self.len] = MaybeUninit::new(event);
            self.len += 1;
        } else {
            self.overflowed = true;
        }
    }

    /// Adds an event to the sorted run from `start` on, unless it is there already. Its place is
    /// sought from the end, near which it should belong.
    #[inline]
    pub(crate) const fn insert(&mut self, start: usize, event: Event) {
        let (events, len, mut place) = (self.as_slice(), self.len, self.len);
        while place > start && events[place - 1].follows(event) {
            place -= 1;
        }
        if place == start || events[place - 1].0 != event.0 {
            self.push(event);
            if place < len {
                insert_each(self.as_mut_slice(), place, len);
            }
        }
    }

    /// The events that are listed.
    #[inline(always)]
    pub const fn as_slice(&self) -> &[Event] {
        // SAFETY: the first `len` slots are initialised, and `MaybeUninit` is transparent.
        unsafe { core::slice::from_raw_parts(self.slots.as_ptr().cast(), self.len) }
    }

    #[inline(always)]
    pub(crate) const fn as_mut_slice(&mut self) -> &mut [Event] {
        // SAFETY: as in `as_slice`.
        unsafe { core::slice::from_raw_parts_mut(self.slots.as_mut_ptr().cast(), self.len) }
    }

    /// The next `count` free slots, or `None` after noting the overflow.
    #[cfg(kernels)]
    #[inline(always)]
    pub(crate) fn reserve(&mut self, count: usize) -> Option<&mut [MaybeUninit<Event>]> {
        if count > self.room() {
            self.overflowed = true;
            return None;
        }
        Some(&mut self.slots[self.len..][..count])
    }

    /// Counts reserved slots in as events.
    ///
    /// # Safety
    /// The first `count` slots of the last reservation must have been written.
    #[cfg(kernels)]
    #[inline(always)]
    pub(crate) unsafe fn commit(&mut self, count: usize) {
        debug_assert!(count <= self.room());
        self.len += count;
    }

    /// Adds `distance` to the ends of the events from `start` on.
    #[inline]
    pub(crate) fn shift_ends(&mut self, start: usize, distance: isize) {
        if distance != 0 {
            self.as_mut_slice()[start..]
                .iter_mut()
                .for_each(|event| *event = event.with_end(event.end() + distance));
        }
    }

    /// Drops the events from `start` on whose output is `limit` or more.
    pub(crate) const fn keep_below(&mut self, start: usize, limit: u32) {
        let events = self.as_mut_slice();
        let (mut kept, mut index) = (start, start);
        while index < events.len() {
            events[kept] = events[index];
            kept += (events[index].output() < limit) as usize;
            index += 1;
        }
        if kept < self.len {
            if self.len as u32 > self.peak {
                self.peak = self.len as u32;
            }
            self.len = kept;
        }
    }

    /// Drops the events from `start` on that equal the one before them.
    pub(crate) fn dedup(&mut self, start: usize) {
        let (events, mut kept) = (self.as_mut_slice(), start + 1);
        for index in start + 1..events.len() {
            events[kept] = events[index];
            kept += usize::from(events[kept].0 != events[kept - 1].0);
        }
        self.len = self.len.min(kept);
    }

    /// Merges the sorted runs `start..middle` and `middle..end`.
    #[inline(always)]
    pub(crate) const fn merge(&mut self, start: usize, middle: usize, end: usize) {
        if start < middle && middle < end && self.as_slice()[middle - 1].follows(self.as_slice()[middle]) {
            self.interleave(start, middle, end);
        }
    }

    /// Merges two runs that overlap. The second is copied behind all events, and both are then merged
    /// from their ends, so that nothing is overwritten before it is read.
    #[inline(never)]
    const fn interleave(&mut self, start: usize, middle: usize, end: usize) {
        let len = self.len;
        if end - middle > self.room() {
            return insert_each(self.as_mut_slice().split_at_mut(end).0, start, middle);
        }
        let mut index = middle;
        while index < end {
            self.push(self.as_slice()[index]);
            index += 1;
        }
        let events = self.as_mut_slice();
        let (mut left, mut right, mut out) = (middle, events.len(), end);
        while right > len {
            let take_left = left > start && events[left - 1].follows(events[right - 1]);
            out -= 1;
            events[out] = events[if take_left { left } else { right } - 1];
            left -= take_left as usize;
            right -= !take_left as usize;
        }
        self.len = len;
    }

    /// Sorts the events from `start` on, which are a few sorted runs.
    pub(crate) const fn sort_from(&mut self, start: usize) {
        let mut middle = start;
        while middle < self.len {
            let events = self.as_slice();
            let mut end = middle + 1;
            while end < events.len() && !events[end - 1].follows(events[end]) {
                end += 1;
            }
            self.merge(start, middle, end);
            middle = end;
        }
    }
}

/// Inserts each event from `middle` on into the sorted run `start..middle`. It is quadratic, and serves
/// where there is one event or no room for a copy.
const fn insert_each(events: &mut [Event], start: usize, mut middle: usize) {
    while middle < events.len() {
        let (event, mut place) = (events[middle], middle);
        while place > start && events[place - 1].follows(event) {
            events[place] = events[place - 1];
            place -= 1;
        }
        events[place] = event;
        middle += 1;
    }
}
