//! The image of a deterministic machine.

use std::collections::HashMap;

use super::{ConstantText, EvaluatorKind, REJECT, TransducerTable, layout, write_skip};
use crate::backend::tables::Writer;
use crate::dfa::sequential::machine;
use crate::dfa::sequential::machine::{Arm, Emitted, LAST_READ, Sequential, SequentialRow};
use crate::ir::RewritePrefilter;

/// `None` if the machine is too large to address.
pub(crate) fn stream(machine: &Sequential, skip: Option<&RewritePrefilter>) -> Option<TransducerTable> {
    let (mut text, mut body) = (ConstantText::default(), Writer::default());
    let held = write(&mut body, machine, skip, &mut text)?;
    Some(TransducerTable {
        bytes: [text.header(EvaluatorKind::Stream).0, body.0].concat(),
        held,
        scratch_per_byte: 0,
    })
}

/// Writes all but the text, and gives the most that the machine holds back.
pub(crate) fn write(
    image: &mut Writer,
    machine: &Sequential,
    skip: Option<&RewritePrefilter>,
    text: &mut ConstantText,
) -> Option<usize> {
    let shape = |row: &SequentialRow| {
        if row.fallback.is_some() { (2, 2 + row.arms.len()) } else { (1, 2 + machine.end()) }
    };
    let (mut shapes, idle) =
        (Vec::from_iter(machine.rows.iter().map(shape)), skip.map_or(&[][..], |skip| &skip.idle));
    idle.iter().for_each(|&state| shapes[state].0 = 0);
    let ((offsets, ends), held) = (layout(&shapes), machine.held());
    let mut code =
        Code { words: vec![REJECT; ends[2]], edits: HashMap::new(), text, offsets: &offsets, held: &held };
    machine.rows.iter().enumerate().for_each(|(state, row)| code.row(state, row, machine.end()));
    if code.words.len() > REJECT {
        return None;
    }
    image.bytes(&machine.partition.class_of).u32s(code.words).number(offsets[0]).number(machine.end());
    write_skip(
        image.number(ends[1]).number(ends[2]),
        skip,
        ends[0],
        idle.first().map_or(0, |&state| offsets[state]),
    );
    held.into_iter().max()
}

/// The rows of a machine, and after them its edits.
struct Code<'a> {
    words: Vec<usize>,
    edits: HashMap<Vec<usize>, usize>,
    text: &'a mut ConstantText,
    offsets: &'a [usize],
    held: &'a [usize],
}

impl Code<'_> {
    fn row(&mut self, state: usize, row: &SequentialRow, end: usize) {
        let (offset, held) = (self.offsets[state], self.held[state]);
        self.words[offset] = held;
        if let Some(fallback) = &row.fallback {
            self.words[offset] |= row.arms.len() << 16;
            self.words[offset + 1] = self.entry(held, fallback);
        }
        for (index, (class, arm)) in row.arms.iter().enumerate() {
            let entry = self.entry(held + usize::from(*class != end), arm);
            match row.fallback {
                Some(_) => self.words[offset + 2 + index] = entry << 9 | class,
                None => self.words[offset + 1 + class] = entry,
            }
        }
    }

    /// The entry of an arm that settles the last `undecided` bytes, but for those its target holds.
    /// It is just the target if it passes them on unchanged.
    fn entry(&mut self, mut undecided: usize, arm: &Arm) -> usize {
        let (mut output, mut resumed) = (arm.output.as_slice(), self.held[arm.to]);
        let aged = |age: usize| LAST_READ + age as Emitted;
        while undecided > 0 && !output.is_empty() && output[0] == aged(undecided - 1) {
            (output, undecided) = (&output[1..], undecided - 1);
        }
        if output.is_empty() && undecided == resumed {
            return self.offsets[arm.to];
        }
        while output.last() == Some(&aged(resumed)) {
            (output, resumed) = (&output[..output.len() - 1], resumed + 1);
        }
        let mut edit = vec![self.offsets[arm.to], undecided, resumed, 0];
        for piece in output
            .chunk_by(|&left, &right| left.max(right) < LAST_READ || left == right + 1 && right >= LAST_READ)
        {
            let source = match piece[0] {
                ..LAST_READ => 2 * self.text.start_of(piece.iter().map(|&byte| byte as u8).collect()),
                _ => 2 * machine::reach(piece) + 1,
            };
            edit.extend([source, piece.len()]);
            edit[3] += 1;
        }
        *self.edits.entry(edit).or_insert_with_key(|edit| {
            self.words.extend_from_slice(edit);
            self.words.len() - edit.len()
        })
    }
}
