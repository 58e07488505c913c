//! All the tables of one set of patterns, as the compiler hands them over.
//!
//! Each is a byte string of its own. A derive makes a static of each, so that the linker can drop those
//! that a program does not use. The command line and the tests lend the whole struct to the engine.

use alloc::vec::Vec;

use crate::around::{Ignored, Late};
use crate::decoder::Decoder;
use crate::findings::Findings;
use crate::kernels::Kernels;
use crate::part::Part;
use crate::registers::Registers;
use crate::starts::{Forward, Starts};
use crate::suffixes::Suffixes;

/// The serialized tables of a set of patterns, and the sizes of its scanner.
#[derive(Clone, Debug)]
pub struct SetTables {
    /// The [`Decoder`], unless bytes are symbols.
    pub decoder: Option<Vec<u8>>,
    /// The parts that read every symbol.
    pub parts: Vec<PartTables>,
    /// The [`Suffixes`]: the literal scan and the suffix engines.
    pub suffixes: Option<Vec<u8>>,
    /// The [`Registers`], for variables and back-references.
    pub registers: Option<Vec<u8>>,
    /// The [`Late`] reports of long look-aheads.
    pub late: Option<Vec<u8>>,
    /// The [`Ignored`] bytes.
    pub ignored: Option<Vec<u8>>,
    /// If each output is reported only once, the place and the length of the state's bits for them.
    pub once_at: Option<(usize, usize)>,
    /// If each line is an input of its own, where the state has a byte for that.
    pub lines_at: Option<usize>,
    /// If some outputs have PCRE's `$`: where the state has a byte for that, and for each output 1 or 0.
    pub dollars: Option<(usize, Vec<u8>)>,
    /// [`Starts`] and [`Forward`], for spans.
    pub starts: Option<[Vec<u8>; 2]>,
    /// The [`Findings`].
    pub findings: Option<Vec<u8>>,
    /// What a scanner has to make room for.
    pub sizes: ScannerSizes,
    /// Whether chunks go through the kernels.
    pub bulk: bool,
}

/// The serialized tables of one part.
#[derive(Clone, Debug)]
pub struct PartTables {
    /// Its [`Part`].
    pub part: Vec<u8>,
    /// Its [`Kernels`].
    pub kernels: Vec<u8>,
}

/// The sizes of a scanner's buffers.
#[derive(Clone, Copy, Debug)]
pub struct ScannerSizes {
    /// The bytes that it keeps between chunks.
    pub state_len: usize,
    /// The words in which its position automata work.
    pub scratch_words: usize,
    /// The most events that one byte, or the end of input, can give.
    pub burst: usize,
}

// These name every field, so that a new table cannot be left out of either.
impl SetTables {
    /// The bytes of all the tables.
    #[must_use]
    pub fn table_bytes(&self) -> usize {
        let Self {
            decoder,
            parts,
            suffixes,
            registers,
            late,
            ignored,
            starts,
            findings,
            once_at: _,
            lines_at: _,
            dollars,
            sizes: _,
            bulk: _,
        } = self;
        let parts = parts.iter().flat_map(|PartTables { part, kernels }| [part, kernels]);
        let others = [decoder, suffixes, registers, late, ignored, findings].into_iter().flatten();
        let others = others.chain(dollars.iter().map(|(_, outputs)| outputs));
        parts.chain(others).chain(starts.iter().flatten()).map(Vec::len).sum()
    }

    /// Whether every table passes its own check.
    #[must_use]
    pub fn check(&self) -> bool {
        let Self {
            decoder,
            parts,
            suffixes,
            registers,
            late,
            ignored,
            starts,
            findings,
            sizes,
            once_at: _,
            lines_at: _,
            dollars,
            bulk: _,
        } = self;
        let is_sound = |PartTables { part, kernels }: &PartTables| {
            let part = Part::read(part);
            part.check(sizes.state_len) && Kernels::read(kernels).check(&part.automaton, sizes.state_len)
        };
        decoder.iter().all(|bytes| Decoder::read(bytes).check())
            && parts.iter().all(is_sound)
            && suffixes.iter().all(|bytes| Suffixes::read(bytes).check())
            && registers.iter().all(|bytes| Registers::read(bytes).check(sizes.state_len))
            && late.iter().all(|bytes| Late::read(bytes).check(sizes.state_len))
            && ignored
                .iter()
                .map(|bytes| Ignored::read(bytes))
                .all(|table| table.state_at + table.state_len() <= sizes.state_len)
            && starts
                .iter()
                .all(|[starts, forward]| Starts::read(starts).check() && Forward::read(forward).check())
            && dollars.iter().all(|(at, _)| *at < sizes.state_len)
            && findings.iter().all(|bytes| Findings::read(bytes).check())
    }
}
