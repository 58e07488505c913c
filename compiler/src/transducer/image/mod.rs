//! Writes the tables that the runtime's `transducer/` loads. Its structs document the fields.

mod lexer;
mod stream;
mod two_pass;

use std::collections::HashMap;

pub(super) use lexer::lexer;
pub(super) use stream::stream;
pub(super) use two_pass::two_pass;

use super::skip::RewritePrefilter;
use crate::backend::image::{Writer, write_filter};
use crate::ir::Filter;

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

pub(super) struct TransducerTable {
    pub(super) bytes: Vec<u8>,
    /// The most input that a stream holds back.
    pub(super) held: usize,
    /// Zero for a machine that streams.
    pub(super) scratch_per_byte: usize,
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
        if let Some((candidate, len)) = &skip.filter {
            plan.number(*len).number(candidate.lead_in);
            plan.number(matches!(candidate.filter, Filter::Buckets { .. }).into());
            write_filter(&mut plan, &candidate.filter);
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
