//! The table of a sequential transducer.
//!
//! The machine says what each transition emits. The table says only how that differs from the input, so
//! that a transition which passes input on unchanged costs the engine nothing but its look-up.

use std::collections::HashMap;

use remealy_format::table::narrow;
use remealy_format::transducer::{self as table, Edit, EditPiece, REJECT, SequentialDraft};

use super::layout::CodeLayout;
use super::text::ConstantText;
use crate::dfa::sequential::machine::{self, Arm, Emitted, LAST_READ, Sequential, SequentialRow};

/// A machine's draft, and what the rest of the transducer's table needs to know of it.
pub(super) struct WrittenSequential {
    pub(super) draft: SequentialDraft,
    /// The most input that a state holds back.
    pub(super) held: usize,
    /// The offset below which states are idle.
    pub(super) idle: usize,
    /// The offset of the first idle state.
    pub(super) restart: usize,
}

#[derive(PartialEq)]
enum RowKind {
    /// A full state in which the prefilter can take over.
    Idle,
    Full,
    Sparse,
}

/// `idle` are the idle states of the machine's prefilter. Gives `None` if the machine is too large to
/// address.
pub(super) fn draft(
    machine: &Sequential,
    idle: &[usize],
    text: &mut ConstantText,
) -> Option<WrittenSequential> {
    let end = machine.end();
    let shape = |row: &SequentialRow| match row.fallback {
        Some(_) => (RowKind::Sparse, table::Sequential::SPARSE_PREFIX + row.arms.len()),
        None => (RowKind::Full, table::Sequential::FULL_PREFIX + end + 1),
    };
    let mut shapes: Vec<_> = machine.rows.iter().map(shape).collect();
    for &state in idle {
        debug_assert!(machine.rows[state].fallback.is_none());
        shapes[state].0 = RowKind::Idle;
    }
    let CodeLayout { offsets, ends: [idle_end, sparse, edits] } =
        CodeLayout::new([RowKind::Idle, RowKind::Full, RowKind::Sparse], &shapes);

    let held = machine.held();
    let most_held = held.iter().copied().max().filter(|&most| most <= table::Sequential::MAX_HELD)?;
    let mut writer = CodeWriter {
        code: vec![REJECT; edits],
        edits: HashMap::new(),
        text,
        offsets: &offsets,
        held: &held,
        end,
    };
    for (state, row) in machine.rows.iter().enumerate() {
        writer.state(state, row);
    }
    let code = Some(writer.code).filter(|code| code.len() <= REJECT)?;
    Some(WrittenSequential {
        draft: SequentialDraft {
            classes: machine.partition.class_of,
            end,
            code,
            start: offsets[0],
            sparse,
            edits,
        },
        held: most_held,
        idle: idle_end,
        restart: idle.first().map_or(0, |&state| offsets[state]),
    })
}

/// Fills in the states of a machine, and appends the edits that they need.
struct CodeWriter<'a> {
    code: Vec<usize>,
    /// The offset of each distinct edit.
    edits: HashMap<Vec<usize>, usize>,
    text: &'a mut ConstantText,
    /// The offset of each state.
    offsets: &'a [usize],
    /// How many bytes each state holds back.
    held: &'a [usize],
    /// The class of the end of input.
    end: usize,
}

impl CodeWriter<'_> {
    fn state(&mut self, state: usize, row: &SequentialRow) {
        let (offset, held) = (self.offsets[state], self.held[state]);
        let Some(fallback) = &row.fallback else {
            self.code[offset] = table::Sequential::header(held, 0);
            for (class, arm) in &row.arms {
                self.code[offset + table::Sequential::FULL_PREFIX + class] = self.entry_on(*class, held, arm);
            }
            return;
        };
        let prefix: [usize; table::Sequential::SPARSE_PREFIX] =
            [table::Sequential::header(held, row.arms.len()), self.entry(held, fallback)];
        self.code[offset..][..prefix.len()].copy_from_slice(&prefix);
        for (place, (class, arm)) in (offset + prefix.len()..).zip(&row.arms) {
            self.code[place] = table::arm(*class, self.entry_on(*class, held, arm));
        }
    }

    /// The entry of an arm that reads `class` in a state which holds `held` bytes.
    fn entry_on(&mut self, class: usize, held: usize, arm: &Arm) -> usize {
        self.entry(held + usize::from(class != self.end), arm)
    }

    /// The entry of an arm that is taken when the last `undecided` bytes have been neither passed on nor
    /// dropped.
    fn entry(&mut self, undecided: usize, arm: &Arm) -> usize {
        let is_input = |emitted: Emitted, age: usize| emitted as usize == LAST_READ as usize + age;
        let next_state = self.offsets[arm.to];
        let mut output = arm.output.as_slice();

        // Output that starts with the oldest undecided bytes only makes the current run longer.
        let mut run_end = undecided;
        while let [first, rest @ ..] = output
            && run_end > 0
            && is_input(*first, run_end - 1)
        {
            (output, run_end) = (rest, run_end - 1);
        }
        // The next run starts with the bytes that the target holds. If those follow on, nothing changes.
        let mut next_run = self.held[arm.to];
        if output.is_empty() && run_end == next_run {
            return next_state;
        }
        // Output that ends with the bytes just before the next run lets that start sooner.
        while let [rest @ .., last] = output
            && is_input(*last, next_run)
        {
            (output, next_run) = (rest, next_run + 1);
        }

        let edit = Edit::words(next_state, run_end, next_run, &self.pieces(output));
        *self.edits.entry(edit).or_insert_with_key(|edit| {
            self.code.extend_from_slice(edit);
            self.code.len() - edit.len()
        })
    }

    /// Cuts `output` into constant strings and stretches of consecutive input.
    fn pieces(&mut self, output: &[Emitted]) -> Vec<EditPiece> {
        let belong_together = |&left: &Emitted, &right: &Emitted| {
            if right < LAST_READ { left < LAST_READ } else { left == right + 1 }
        };
        let piece = |piece: &[Emitted]| match piece[0] {
            ..LAST_READ => {
                let string = piece.iter().map(|&byte| narrow::<u8>(byte as usize)).collect();
                EditPiece::Text { start: self.text.start_of(string), len: piece.len() }
            }
            _ => EditPiece::Input { back: machine::reach(piece), len: piece.len() },
        };
        output.chunk_by(belong_together).map(piece).collect()
    }
}
