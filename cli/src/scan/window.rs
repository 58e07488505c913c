//! The part of an input that is in memory: the last chunk, and a little from before it.

use std::ops::Range;

use crate::input::{CHUNK, Input, Stop};

#[derive(Default)]
pub(super) struct Window {
    buffer: Vec<u8>,
    /// The offset of the buffer in the input.
    start: u64,
    /// The last chunk's place in the buffer, after which nothing is filled.
    fresh: Range<usize>,
}

impl Window {
    /// Reads the next chunk.
    pub(super) fn fill(&mut self, input: &mut Input) -> Result<(), Stop> {
        let kept = self.fresh.end;
        self.buffer.resize(self.buffer.len().max(kept + CHUNK), 0);
        self.fresh = kept..kept + input.next_chunk(&mut self.buffer[kept..])?;
        Ok(())
    }

    pub(super) fn drop_before(&mut self, offset: u64) {
        let dropped = offset.saturating_sub(self.start) as usize;
        if dropped > 0 {
            self.buffer.copy_within(dropped..self.fresh.end, 0);
            (self.start, self.fresh) = (offset, 0..self.fresh.end - dropped);
        }
    }

    pub(super) fn start(&self) -> u64 {
        self.start
    }

    pub(super) fn end(&self) -> u64 {
        self.start + self.fresh.end as u64
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.buffer[..self.fresh.end]
    }

    /// The last chunk. It is empty at the end of input.
    pub(super) fn fresh(&self) -> &[u8] {
        &self.buffer[self.fresh.clone()]
    }

    /// The bytes between two offsets of the input.
    pub(super) fn get(&self, range: Range<u64>) -> &[u8] {
        &self.bytes()[(range.start - self.start) as usize..(range.end - self.start) as usize]
    }
}
