//! How a set sees the ends of lines: see [`LineEnds`].
//!
//! With the option `lines`, its automata know only one line end, the line feed: no class has it, and assertions take it for an edge
//! of the input. So the other bytes that are in no line are *read as* line feeds: a carriage return before
//! a line feed, and the three bytes of a byte-order mark at offset 0. That leaves every offset as it is.
//! It adds empty lines, which is harmless, as no match is empty.
//!
//! A slice can be looked at on both sides of a byte. A stream has to hold a byte back until the next shows
//! what it is: see [`Held`].

use core::ops::Range;

/// U+FEFF in UTF-8.
const MARK: [u8; 3] = [0xEF, 0xBB, 0xBF];

/// The most bytes that a stream holds back.
pub(crate) const MAX_HELD: usize = MARK.len() - 1;

/// The most bytes that [`Held::with_copy`] takes.
#[cfg(kernels)]
pub(crate) const MAX_BLOCK: usize = 4096;

/// How many bytes at the start of `input` are a byte-order mark.
#[inline]
pub(crate) fn mark_len(input: &[u8]) -> usize {
    if input.starts_with(&MARK) { MARK.len() } else { 0 }
}

/// Whether `input[at]` is read as a line feed, although it is none.
#[inline]
pub(crate) fn is_replaced(input: &[u8], at: usize) -> bool {
    matches!(input[at..], [b'\r', b'\n', ..]) || at < mark_len(input)
}

/// What a set makes of the ends of lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineEnds {
    /// They are bytes like any others.
    Plain,
    /// It has the option `lines`.
    ByLines,
    /// It has PCRE's `$`. Some of its rules take the place before a last line feed for the end of input.
    Dollar,
}

impl LineEnds {
    #[inline(always)]
    pub(crate) const fn new(by_lines: bool, has_dollar: bool) -> Self {
        match (by_lines, has_dollar) {
            (true, _) => Self::ByLines,
            (_, true) => Self::Dollar,
            _ => Self::Plain,
        }
    }

    /// How many bytes at the end of `input` mean one thing or another, depending on what comes next.
    #[inline(always)]
    pub(crate) fn undecided(self, input: &[u8]) -> usize {
        match self {
            Self::Plain => 0,
            Self::ByLines if input.len() < MARK.len() && MARK.starts_with(input) => input.len(),
            Self::ByLines => input.ends_with(b"\r").into(),
            Self::Dollar => input.ends_with(b"\n").into(),
        }
    }
}

/// The line of `input` that begins at `from`, without its end, and where the next begins. As in grep, no
/// empty line follows a last line end.
#[must_use]
pub fn line_from(input: &[u8], from: usize) -> Option<(Range<usize>, usize)> {
    let start = from.max(mark_len(input));
    let rest = input.get(start..).filter(|rest| !rest.is_empty())?;
    Some(match rest.iter().position(|&byte| byte == b'\n') {
        Some(len) => (start..start + len - usize::from(rest[..len].ends_with(b"\r")), start + len + 1),
        None => (start..input.len(), input.len()),
    })
}

/// What a stream has read and not passed on. A scanner's state has it as one byte, which starts as zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Held {
    /// So many bytes of a mark, which are all of the input so far.
    Mark(u8),
    Nothing,
    CarriageReturn,
}

/// Some bytes, as the automata are to read them.
pub(crate) struct Passed {
    bytes: [u8; MAX_HELD + 1],
    len: usize,
}

impl Passed {
    fn new(held: &[u8], next: Option<u8>) -> Self {
        let mut bytes = [next.unwrap_or(0); MAX_HELD + 1];
        bytes.iter_mut().zip(held).for_each(|(place, &byte)| *place = byte);
        Self { bytes, len: held.len() + usize::from(next.is_some()) }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl Held {
    pub(crate) const fn load(stored: u8) -> Self {
        match stored {
            0..=2 => Self::Mark(stored),
            b'\r' => Self::CarriageReturn,
            _ => Self::Nothing,
        }
    }

    pub(crate) const fn stored(self) -> u8 {
        match self {
            Self::Mark(len) => len,
            Self::CarriageReturn => b'\r',
            Self::Nothing => u8::MAX,
        }
    }

    pub(crate) fn bytes(self) -> &'static [u8] {
        match self {
            Self::Mark(len) => &MARK[..len.into()],
            Self::Nothing => b"",
            Self::CarriageReturn => b"\r",
        }
    }

    /// Reads a byte, or the end of input.
    pub(crate) fn step(&mut self, byte: Option<u8>) -> Passed {
        let passed;
        (*self, passed) = match (*self, byte) {
            (Self::Mark(2), Some(0xBF)) => (Self::Nothing, Passed::new(b"\n\n", Some(b'\n'))),
            (Self::Mark(len), Some(byte)) if byte == MARK[usize::from(len)] => {
                (Self::Mark(len + 1), Passed::new(b"", None))
            }
            (Self::CarriageReturn, Some(b'\n')) => (Self::Nothing, Passed::new(b"\n", byte)),
            (held, Some(b'\r')) => (Self::CarriageReturn, Passed::new(held.bytes(), None)),
            (held, _) => (Self::Nothing, Passed::new(held.bytes(), byte)),
        };
        passed
    }

    /// Whether reading `bytes` would pass on just those, so that they need no copy.
    #[cfg(kernels)]
    pub(crate) fn leaves_alone(&mut self, bytes: &[u8]) -> bool {
        if *self == Self::Mark(0) && bytes.first().is_some_and(|&first| first != MARK[0]) {
            *self = Self::Nothing;
        }
        // Without an early exit, the compiler makes vector code of this loop.
        *self == Self::Nothing && !bytes.iter().fold(false, |found, &byte| found | (byte == b'\r'))
    }

    /// Reads `bytes`, and calls `read` with what is passed on, unless that is nothing. It is not inlined, so
    /// that other sets do without its room on the stack.
    #[cfg(kernels)]
    #[inline(never)]
    pub(crate) fn with_copy(&mut self, mut bytes: &[u8], read: &mut dyn FnMut(&[u8])) {
        let (mut room, mut len) = ([0; MAX_BLOCK + MAX_HELD], 0);
        while let [first, rest @ ..] = bytes {
            if *self == Self::Nothing && !rest.is_empty() {
                for ((place, &byte), &next) in room[len..].iter_mut().zip(bytes).zip(rest) {
                    *place = if (byte == b'\r') & (next == b'\n') { b'\n' } else { byte };
                }
                (len, bytes) = (len + rest.len(), &bytes[rest.len()..]);
            } else {
                let passed = self.step(Some(*first));
                room[len..][..passed.len].copy_from_slice(passed.bytes());
                (len, bytes) = (len + passed.len, rest);
            }
        }
        if len > 0 {
            read(&room[..len]);
        }
    }
}
