//! The frames of a parser's threads, and what a match has left in its cells.

use remealy_format::parser::{Cell, CellKind, FrameStep};

/// The flag of a cell whose group has taken part.
const IS_OPEN: u8 = 1;
/// The flags of an integer: it began with `-`, it has a digit, and it is no number or too large for its cell.
const IS_NEGATIVE: u8 = 2;
const HAS_DIGIT: u8 = 4;
const IS_INVALID: u8 = 8;

/// The frames, at one symbol.
pub(super) struct Frames<'a> {
    pub(super) memory: &'a mut [u8],
    pub(super) frame_len: usize,
    pub(super) cells: &'a [[u8; Cell::BYTES]],
    /// The offset of the symbol.
    pub(super) offset: u32,
    /// Its bytes. The end of input has none.
    pub(super) bytes: &'a [u8],
}

impl Frames<'_> {
    #[inline]
    pub(super) fn apply(&mut self, step: FrameStep) {
        let is_in_range = self.try_apply(step).is_some();
        debug_assert!(is_in_range, "the table's check covers every frame and cell");
    }

    #[inline(always)]
    fn try_apply(&mut self, step: FrameStep) -> Option<()> {
        let len = self.frame_len;
        let place = |frame: usize| frame * len..(frame + 1) * len;
        match step {
            // Most parsers have one frame, and then need no code for copying.
            FrameStep::Copy { to, from } if self.memory.len() <= len || to == from => {}
            FrameStep::Copy { to, from } => {
                let [to, from] = self.memory.get_disjoint_mut([place(to), place(from)]).ok()?;
                to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
            }
            FrameStep::Clear(frame) => self.memory.get_mut(place(frame))?.fill(0),
            FrameStep::Tag { frame, tag } => {
                let cell = Cell::read(self.cells.get(tag / 2)?);
                let frame = self.memory.get_mut(place(frame))?;
                let (head, content) = frame.get_mut(cell.at..cell.end())?.split_first_chunk_mut()?;
                let mut group = Group::read(head);
                if tag % 2 == 0 {
                    group = Group { flags: IS_OPEN, start: self.offset, len: 0 };
                    if cell.kind == CellKind::Integer {
                        content.fill(0);
                    }
                } else {
                    self.bytes.iter().for_each(|&byte| group.append(cell.kind, content, byte));
                }
                *head = group.write();
            }
        }
        Some(())
    }
}

/// The head of a cell. Its numbers stop at their greatest value.
#[derive(Clone, Copy)]
struct Group {
    flags: u8,
    start: u32,
    len: u32,
}

impl Group {
    #[inline(always)]
    fn read(&[flags, a, b, c, d, len @ ..]: &[u8; Cell::HEAD]) -> Self {
        Self { flags, start: u32::from_le_bytes([a, b, c, d]), len: u32::from_le_bytes(len) }
    }

    #[inline(always)]
    fn write(self) -> [u8; Cell::HEAD] {
        let ([a, b, c, d], [e, f, g, h]) = (self.start.to_le_bytes(), self.len.to_le_bytes());
        [self.flags, a, b, c, d, e, f, g, h]
    }

    /// Takes in one byte. An integer takes what `str::parse` does: a sign, and then digits.
    #[inline(always)]
    fn append(&mut self, kind: CellKind, content: &mut [u8], byte: u8) {
        match (kind, byte) {
            (CellKind::Text, _) => {
                if let Some(place) = content.get_mut(self.len as usize) {
                    *place = byte;
                }
            }
            (CellKind::Integer, b'0'..=b'9') => {
                // Byte by byte, one loop serves every width, and needs no wide arithmetic on a small processor.
                let mut carry = u16::from(byte - b'0');
                for place in content {
                    carry += 10 * u16::from(*place);
                    (*place, carry) = (carry as u8, carry >> 8);
                }
                self.flags |= if carry == 0 { HAS_DIGIT } else { IS_INVALID };
            }
            (CellKind::Integer, b'+') if self.len == 0 => {}
            (CellKind::Integer, b'-') if self.len == 0 => self.flags |= IS_NEGATIVE,
            (CellKind::Integer, _) => self.flags |= IS_INVALID,
        }
        self.len = self.len.saturating_add(1);
    }
}

/// A match on a stream.
#[derive(Clone, Copy)]
pub struct StreamMatch<'a> {
    /// Which pattern matched.
    pub pattern: usize,
    pub(super) frame: &'a [u8],
    pub(super) cells: &'a [[u8; Cell::BYTES]],
}

impl<'a> StreamMatch<'a> {
    /// What one of the pattern's cells holds, if its group took part.
    #[inline(always)]
    #[must_use]
    pub fn cell(&self, index: usize) -> Option<CellContent<'a>> {
        let cell = Cell::read(self.cells.get(index)?);
        let (head, content) = self.frame.get(cell.at..cell.end())?.split_first_chunk()?;
        Some(CellContent { group: Group::read(head), content }).filter(|cell| cell.group.flags & IS_OPEN != 0)
    }
}

/// What a cell has kept of its group.
#[derive(Clone, Copy)]
pub struct CellContent<'a> {
    group: Group,
    content: &'a [u8],
}

/// An integer, as a sign and the bytes of its absolute value from the lowest.
pub struct Magnitude<'a> {
    /// Whether it was written with `-`.
    pub is_negative: bool,
    /// As many bytes as its cell has.
    pub bytes: &'a [u8],
}

impl<'a> CellContent<'a> {
    /// The group's offsets in the input since the last match. They stop at `u32::MAX`.
    #[inline]
    #[must_use]
    pub const fn span(&self) -> core::ops::Range<u32> {
        self.group.start..self.group.start.saturating_add(self.group.len)
    }

    /// The group's bytes, for a cell of text.
    #[inline]
    #[must_use]
    pub fn text(&self) -> Option<&'a [u8]> {
        self.content.get(..self.group.len as usize)
    }

    /// The group's value, for a cell with an integer, unless it is no number or does not fit.
    #[inline]
    #[must_use]
    pub fn integer(&self) -> Option<Magnitude<'a>> {
        let flags = self.group.flags;
        (flags & (HAS_DIGIT | IS_INVALID) == HAS_DIGIT)
            .then_some(Magnitude { is_negative: flags & IS_NEGATIVE != 0, bytes: self.content })
    }
}
