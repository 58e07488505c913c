//! Serializes a transducer. [`remealy_format::transducer`] documents the tables.

mod layout;
mod longest_match;
mod sequential;
mod text;
mod two_pass;

use remealy_format::prefilter::PrefilterDraft;
use remealy_format::transducer::{
    self as table, EvaluatorDraft, REJECT, RewritePrefilterDraft, TransducerDraft,
};
use text::ConstantText;

use crate::ir::{Evaluator, RewritePrefilter, TransducerIr};

/// A serialized transducer, and the memory that it needs to run.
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
        let mut text = ConstantText::default();
        let (evaluator, prefilter, held) = match &ir.evaluator {
            Evaluator::Sequential(machine, prefilter) => {
                let idle = prefilter.as_ref().map_or(&[][..], |prefilter| &prefilter.idle);
                let written = sequential::draft(machine, idle, &mut text)?;
                let prefilter =
                    prefilter.as_ref().map(|plan| prefilter_draft(plan, written.idle, written.restart));
                (EvaluatorDraft::Sequential(written.draft), prefilter, written.held)
            }
            Evaluator::LongestMatch(automaton, prefilter) => {
                let prefilter = prefilter.as_ref().map(|plan| prefilter_draft(plan, 0, 0));
                (
                    EvaluatorDraft::LongestMatch(longest_match::draft(automaton, &mut text)?),
                    prefilter,
                    automaton.held,
                )
            }
            Evaluator::TwoPass(plan) => (EvaluatorDraft::TwoPass(two_pass::draft(plan, &mut text)), None, 0),
        };
        let table = Self::write(&TransducerDraft { text: text.padded(), evaluator, prefilter }, held);
        // Two passes have no offsets to overflow, but are held to as many words as the others.
        (table.scratch_per_byte == 0 || table.bytes.len() / 4 < REJECT).then_some(table)
    }

    /// The table that stands in for a definition with an error.
    pub(crate) fn refused() -> Self {
        let text = ConstantText::default().padded();
        Self::write(&TransducerDraft { text, evaluator: EvaluatorDraft::Refused, prefilter: None }, 0)
    }

    fn write(draft: &TransducerDraft, held: usize) -> Self {
        let bytes = draft.write();
        let view = table::Transducer::read(&bytes);
        debug_assert!(view.check());
        let scratch_per_byte = match view.evaluator {
            table::Evaluator::TwoPass(two_pass) => two_pass.cell_len(),
            _ => 0,
        };
        Self { bytes, held, scratch_per_byte }
    }
}

/// The states below the offset `idle` are idle, and the machine starts again in `restart`.
fn prefilter_draft(plan: &RewritePrefilter, idle: usize, restart: usize) -> RewritePrefilterDraft {
    let factors = plan.prefilter.as_ref().map(super::prefilter::draft);
    RewritePrefilterDraft {
        idle,
        restart,
        back: plan.back,
        stops: plan.stops.table(),
        checks_utf8: plan.checks_utf8,
        factors: factors.map(|factors| PrefilterDraft { costs: None, ..factors }),
    }
}
