//! The part of an input that is in memory: the last chunk, and a little from before it.

use std::ops::Range;

use remealy::__private::Text;

use crate::input::{CHUNK, Input};
use crate::status::Stop;

#[derive(Default)]
pub(crate) struct Window {
    buffer: Vec<u8>,
    /// The offset of the buffer in the input.
    start: u64,
    /// The last chunk's place in the buffer, after which nothing is filled.
    fresh: Range<usize>,
}

impl Window {
    /// Reads the next chunk.
    pub(crate) fn fill(&mut self, input: &mut Input) -> Result<(), Stop> {
        let kept = self.fresh.end;
        self.buffer.resize(self.buffer.len().max(kept + CHUNK), 0);
        self.fresh = kept..kept + input.next_chunk(&mut self.buffer[kept..])?;
        Ok(())
    }

    pub(crate) fn drop_before(&mut self, offset: u64) {
        let dropped = offset.saturating_sub(self.start) as usize;
        if dropped > 0 {
            self.buffer.copy_within(dropped..self.fresh.end, 0);
            (self.start, self.fresh) = (offset, 0..self.fresh.end - dropped);
        }
    }

    pub(crate) fn text(&self) -> Text<'_> {
        Text { bytes: self.bytes(), base: self.start, is_last: self.fresh.is_empty() }
    }

    pub(crate) fn end(&self) -> u64 {
        self.start + self.fresh.end as u64
    }

    fn bytes(&self) -> &[u8] {
        &self.buffer[..self.fresh.end]
    }

    /// The last chunk. It is empty at the end of input.
    pub(crate) fn fresh(&self) -> &[u8] {
        &self.buffer[self.fresh.clone()]
    }

    /// The bytes between two offsets of the input.
    pub(crate) fn get(&self, range: Range<u64>) -> &[u8] {
        &self.bytes()[(range.start - self.start) as usize..(range.end - self.start) as usize]
    }
}

/// Counts the lines of an input, up to offsets that never decrease.
#[derive(Default)]
pub(crate) struct LineCounter {
    counted: u64,
    line_feeds: u64,
    /// The offset after the last of those.
    line_start: u64,
}

impl LineCounter {
    /// The line of the byte at `offset`, and its column in bytes. Both count from 1. Call it also
    /// before the window drops what has not been counted.
    pub(crate) fn place(&mut self, window: &Window, offset: u64) -> (u64, u64) {
        if offset > self.counted {
            let passed = window.get(self.counted..offset);
            if let Some(last) = memchr::memrchr(b'\n', passed) {
                self.line_feeds += memchr::memchr_iter(b'\n', passed).count() as u64;
                self.line_start = self.counted + last as u64 + 1;
            }
            self.counted = offset;
        }
        (self.line_feeds + 1, self.counted - self.line_start + 1)
    }
}
