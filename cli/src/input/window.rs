//! The part of an input that is in memory: the last chunk, and what is still needed from before it.

use std::ops::Range;

use remealy::rule_set;

use super::raw::CHUNK;
use super::reader::Input;
use crate::status::Stop;

const UTF8_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Each chunk is read to an address that is a multiple of this. On AMD's Zen, the kernel's copy out of the
/// page cache takes four times as long if it goes to 16 bytes past a page, which is where `malloc` puts a
/// large buffer.
const ALIGNMENT: usize = 64;

/// One serves all the inputs of a thread, so that a file costs no allocation.
#[derive(Default)]
pub(crate) struct Window {
    buffer: Vec<u8>,
    /// The place of the window in the buffer.
    held: Range<usize>,
    /// Its offset in the input.
    start: u64,
    /// The length of the last chunk, which is at its end.
    fresh_len: usize,
    is_last: bool,
    by_lines: bool,
    text_start: u64,
}

impl Window {
    /// If the search is `by_lines`, a byte-order mark is no part of the first line.
    pub(crate) fn new(by_lines: bool) -> Self {
        Self { by_lines, ..Self::default() }
    }

    /// Makes it ready for a new input.
    pub(crate) fn reset(&mut self) {
        (self.held, self.start, self.fresh_len, self.is_last, self.text_start) = (0..0, 0, 0, false, 0);
    }

    /// Reads the next chunk.
    pub(crate) fn fill(&mut self, input: &mut Input<'_>) -> Result<(), Stop> {
        let kept = self.held.len();
        let room = ALIGNMENT + kept + CHUNK;
        if let Some(more) = room.checked_sub(self.buffer.len()) {
            self.buffer.try_reserve(more).map_err(|_| input.stop("out of memory"))?;
            self.buffer.resize(room, 0);
        }
        // A window that only grows stays where it is, or the copies would take quadratic time.
        if kept < ALIGNMENT || self.held.start >= ALIGNMENT {
            let padding = (self.buffer.as_ptr().addr() + kept).wrapping_neg() % ALIGNMENT;
            self.buffer.copy_within(self.held.clone(), padding);
            self.held = padding..padding + kept;
        }
        self.fresh_len = input.read(&mut self.buffer[self.held.end..][..CHUNK])?;
        self.held.end += self.fresh_len;
        self.is_last = input.has_ended();
        if self.by_lines && self.start == 0 && self.bytes().starts_with(UTF8_MARK) {
            self.text_start = UTF8_MARK.len() as u64;
        }
        Ok(())
    }

    /// Lets go of the input before `offset`. Call [`fill`](Self::fill) next.
    pub(crate) fn drop_before(&mut self, offset: u64) {
        self.held.start += offset.saturating_sub(self.start) as usize;
        (self.start, self.fresh_len) = (self.start.max(offset), 0);
    }

    /// All of it, as a search takes it.
    pub(crate) fn view(&self) -> rule_set::Window<'_> {
        rule_set::Window { bytes: self.bytes(), offset: self.start, is_last: self.is_last }
    }

    /// Whether the input ends with it.
    pub(crate) fn is_last(&self) -> bool {
        self.is_last
    }

    /// The offset at which the first line starts.
    pub(crate) fn text_start(&self) -> u64 {
        self.text_start
    }

    pub(crate) fn end(&self) -> u64 {
        self.start + self.held.len() as u64
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer[self.held.clone()]
    }

    /// The last chunk.
    pub(crate) fn fresh(&self) -> &[u8] {
        &self.buffer[self.held.end - self.fresh_len..self.held.end]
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
        (self.line_feeds + 1, self.counted.saturating_sub(self.line_start.max(window.text_start)) + 1)
    }
}
