//! Writes the tables that the runtime's `transducer/` loads. Its structs document the fields.

mod longest_match;
mod sequential;
mod two_pass;

use std::collections::HashMap;

use longest_match::lexer;
use sequential::stream;
use two_pass::two_pass;

use super::{Writer, write_filter};
use crate::ir::{Evaluator, RewritePrefilter, TransducerIr};

/// The entry that rejects, which is also one more than the largest offset.
const REJECT: usize = (1 << 23) - 1;
/// The runtime copies short strings as blocks of this size.
const TEXT_PADDING: usize = 32;

/// The runtime's engines.
enum EvaluatorKind {
    Stream,
    LongestMatch,
    Tabulated,
    Sets,
}

pub(crate) struct TransducerTable {
    pub(crate) bytes: Vec<u8>,
    /// The most input that a stream holds back.
    pub(crate) held: usize,
    /// Zero for a machine that streams.
    pub(crate) scratch_per_byte: usize,
}

impl TransducerTable {
    /// The table of a transducer, unless an offset in it would be too large.
    pub(crate) fn new(ir: &TransducerIr) -> Option<Self> {
        match &ir.evaluator {
            Evaluator::Sequential(machine, prefilter) => stream(machine, prefilter.as_ref()),
            Evaluator::LongestMatch(machine, prefilter) => lexer(machine, prefilter.as_ref()),
            Evaluator::TwoPass(plan) => two_pass(&plan.graph, plan.pieces, plan.max_columns),
        }
    }
}

/// All constant output, end to end.
#[derive(Default)]
struct ConstantText {
    bytes: Vec<u8>,
    starts: HashMap<Vec<u8>, usize>,
}

impl ConstantText {
    fn start_of(&mut self, string: Vec<u8>) -> usize {
        *self.starts.entry(string).or_insert_with_key(|string| {
            self.bytes.extend_from_slice(string);
            self.bytes.len() - string.len()
        })
    }

    /// The start of an image of this `kind`.
    fn header(mut self, kind: EvaluatorKind) -> Writer {
        let mut image = Writer::default();
        self.bytes.extend([0; TEXT_PADDING]);
        image.number(kind as usize).bytes(&self.bytes);
        image
    }
}

/// The states below `idle` are idle, and `restart` is the first of the skip's.
fn write_skip(image: &mut Writer, skip: Option<&RewritePrefilter>, idle: usize, restart: usize) {
    let mut plan = Writer::default();
    if let Some(skip) = skip {
        plan.number(restart).number(skip.back).bytes(&skip.stops.table()).number(skip.checks_utf8.into());
        if let Some(prefilter) = &skip.prefilter {
            plan.number(prefilter.reach).number(prefilter.lead_in).number((!prefilter.portable).into());
            write_filter(&mut plan, &prefilter.filter);
        }
    }
    image.number(idle).bytes(&plan.0);
}

/// Lays rows out by their kind, of which there are three. Gives each row's offset, and each kind's end.
fn layout(kinds_and_lens: &[(usize, usize)]) -> (Vec<usize>, [usize; 3]) {
    let (mut offsets, mut end) = (vec![0; kinds_and_lens.len()], 0);
    let ends = [0, 1, 2].map(|wanted| {
        for (offset, &(_, len)) in
            offsets.iter_mut().zip(kinds_and_lens).filter(|(_, (kind, _))| *kind == wanted)
        {
            *offset = end;
            end += len;
        }
        end
    });
    (offsets, ends)
}
