//! A position automaton as operations on bit streams, in the form that the engine's interpreter runs.
//!
//! Each position is a *gate*, whose stream has a bit for each symbol after which the position is active.
//! The code is a list of 32-bit numbers: an opcode, and then its operands. A list has its length first.

#[cfg(feature = "write")]
use alloc::vec::Vec;

use crate::table::U32s;

/// The most positions of a circuit.
pub const MAX_POSITIONS: usize = 256;
/// The most class streams of a circuit. The engine keeps them on the stack.
pub const MAX_CLASSES: usize = 64;
/// The most output streams of a circuit. The engine has a bit for each in half of an event.
pub const MAX_OUTPUTS: usize = 32;

/// A set of a circuit's positions.
pub type Active = [u64; MAX_POSITIONS / 64];

/// When a gate's position is enabled. It is then active if the symbol is in its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GateKind {
    /// At every symbol, so it needs no input.
    Start,
    /// After any of its inputs.
    Step,
    /// After any of its inputs, and after itself.
    Repeat,
}

/// One operation of a circuit.
#[derive(Clone, Copy, Debug)]
pub enum Op<'a> {
    /// Computes the stream of one position. Outside a loop, its inputs have been computed.
    Gate {
        /// When it is enabled.
        kind: GateKind,
        /// Its position.
        position: usize,
        /// The number of its class.
        class: usize,
        /// The other positions that lead to it.
        inputs: U32s<'a>,
    },
    /// Begins the gates of these positions, which feed each other.
    Loop(U32s<'a>),
    /// Goes back to the first gate of the loop if any stream in it has grown.
    EndLoop,
    /// The next output stream is the union of these positions.
    ReportNow(U32s<'a>),
    /// The next output stream is the symbols that settle a look-ahead.
    ReportSettled {
        /// Positions that have reported the same output at once, so that it must not come again.
        now: U32s<'a>,
        /// The look-aheads.
        waits: Waits<'a>,
    },
}

const START: usize = 0;
const STEP: usize = 1;
const REPEAT: usize = 2;
const LOOP: usize = 3;
const END_LOOP: usize = 4;
const REPORT_NOW: usize = 5;
const REPORT_SETTLED: usize = 6;

/// The operations of a circuit that have not been read yet.
#[derive(Clone, Copy, Debug)]
pub struct Code<'a>(pub U32s<'a>);

/// For each look-ahead of an output, the class that settles it and the positions that wait for that.
#[derive(Clone, Copy, Debug)]
pub struct Waits<'a>(Code<'a>);

impl<'a> Code<'a> {
    #[inline(always)]
    fn number(&mut self) -> Option<usize> {
        let (number, rest) = self.0.0.split_first()?;
        self.0 = U32s(rest);
        Some(u32::from_le_bytes(*number) as usize)
    }

    #[inline(always)]
    fn list(&mut self) -> Option<U32s<'a>> {
        let len = self.number()?;
        let (list, rest) = self.0.0.split_at_checked(len)?;
        self.0 = U32s(rest);
        Some(U32s(list))
    }

    #[inline(always)]
    fn gate(&mut self, kind: GateKind) -> Option<Op<'a>> {
        Some(Op::Gate { kind, position: self.number()?, class: self.number()?, inputs: self.list()? })
    }

    /// Reads the next operation. There is none at the end, or where the code is malformed.
    #[inline(always)]
    pub fn next_op(&mut self) -> Option<Op<'a>> {
        match self.number()? {
            START => self.gate(GateKind::Start),
            STEP => self.gate(GateKind::Step),
            REPEAT => self.gate(GateKind::Repeat),
            LOOP => Some(Op::Loop(self.list()?)),
            END_LOOP => Some(Op::EndLoop),
            REPORT_NOW => Some(Op::ReportNow(self.list()?)),
            REPORT_SETTLED => Some(Op::ReportSettled { now: self.list()?, waits: Waits(Self(self.list()?)) }),
            _ => None,
        }
    }

    /// Whether it is well formed, uses only so many `classes`, and reports exactly so many `outputs`.
    #[must_use]
    pub fn check(mut self, classes: usize, outputs: usize) -> bool {
        let are_positions = |list: U32s<'_>| list.iter().all(|position| position < MAX_POSITIONS);
        let (mut in_loop, mut reported) = (false, 0);
        while !self.0.is_empty() {
            let Some(op) = self.next_op() else { return false };
            reported += usize::from(matches!(op, Op::ReportNow(_) | Op::ReportSettled { .. }));
            let is_sound = match op {
                Op::Gate { position, class, inputs, .. } => {
                    position < MAX_POSITIONS && class < classes && are_positions(inputs)
                }
                Op::Loop(members) => !core::mem::replace(&mut in_loop, true) && are_positions(members),
                Op::EndLoop => core::mem::replace(&mut in_loop, false),
                Op::ReportNow(now) => !in_loop && are_positions(now),
                Op::ReportSettled { now, mut waits } => {
                    !in_loop
                        && are_positions(now)
                        && waits.all(|(class, waiting)| class < classes && are_positions(waiting))
                }
            };
            if !is_sound {
                return false;
            }
        }
        !in_loop && reported == outputs
    }
}

impl<'a> Iterator for Waits<'a> {
    type Item = (usize, U32s<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.number()?, self.0.list()?))
    }
}

/// [`Code`], to write.
#[cfg(feature = "write")]
#[derive(Clone, Debug, Default)]
pub struct CodeDraft(pub Vec<usize>);

#[cfg(feature = "write")]
impl CodeDraft {
    fn list(&mut self, list: &[usize]) {
        self.0.push(list.len());
        self.0.extend_from_slice(list);
    }

    /// Appends an [`Op::Gate`].
    pub fn gate(&mut self, kind: GateKind, position: usize, class: usize, inputs: &[usize]) {
        let opcode = match kind {
            GateKind::Start => START,
            GateKind::Step => STEP,
            GateKind::Repeat => REPEAT,
        };
        self.0.extend([opcode, position, class]);
        self.list(inputs);
    }

    /// Appends an [`Op::Loop`].
    pub fn begin_loop(&mut self, members: &[usize]) {
        self.0.push(LOOP);
        self.list(members);
    }

    /// Appends an [`Op::EndLoop`].
    pub fn end_loop(&mut self) {
        self.0.push(END_LOOP);
    }

    /// Appends an [`Op::ReportNow`].
    pub fn report_now(&mut self, now: &[usize]) {
        self.0.push(REPORT_NOW);
        self.list(now);
    }

    /// Appends an [`Op::ReportSettled`].
    pub fn report_settled(&mut self, now: &[usize], waits: impl Iterator<Item = (usize, Vec<usize>)>) {
        let mut written = Self::default();
        for (class, waiting) in waits {
            written.0.push(class);
            written.list(&waiting);
        }
        self.0.push(REPORT_SETTLED);
        self.list(now);
        self.list(&written.0);
    }
}
