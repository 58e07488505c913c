//! Describes a transducer: how it is evaluated, and its sizes.

use std::fmt;

use crate::backend::labels::describe;
use crate::backend::tables::transducer::TransducerTable;
use crate::ir::{Evaluator, Filter, RewritePrefilter, TransducerIr, TwoPass};
use crate::nfa::weighted::patterns;

/// What a transducer is made of. It displays as the text of `remealy explain`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TransducerExplanation {
    /// The name of its definition.
    pub name: String,
    /// Why it needs two passes, unless it streams.
    pub reason: Option<String>,
    /// Whether it streams as a lexer, which reads the bytes of a failed match again.
    pub rereads: bool,
    /// The states of its deterministic machine, or for two passes of its nondeterministic one.
    pub states: usize,
    /// What a stream remembers, besides its offset.
    pub state_bytes: usize,
    /// The most input that a stream holds back.
    pub held_bytes: usize,
    /// The working space of two passes, for each byte of input.
    pub scratch_per_byte: usize,
    /// The constant tables.
    pub table_bytes: usize,
    /// Where its prefilter skips to, which is the end of an unchanged run, in words.
    pub skip: Option<String>,
}

impl fmt::Display for TransducerExplanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "transducer: {}", self.name)?;
        if let Some(reason) = &self.reason {
            writeln!(f, "evaluation: two passes; it cannot stream, as {reason}")?;
            writeln!(f, "states:     {}, nondeterministic", self.states)?;
            writeln!(f, "scratch:    {} bytes for each byte of input", self.scratch_per_byte)?;
        } else {
            let how = if self.rereads { ", as a lexer that reads failed matches again" } else { "" };
            writeln!(f, "evaluation: streaming{how}\nstates:     {}", self.states)?;
            writeln!(
                f,
                "state:      {} bytes, of which {} for input held back",
                self.state_bytes, self.held_bytes
            )?;
        }
        let prefilter = self.skip.as_ref().map(|target| format!("skips {target}"));
        writeln!(f, "prefilter:  {}", prefilter.as_deref().unwrap_or("none"))?;
        writeln!(f, "tables:     {} bytes", self.table_bytes)
    }
}

/// The figures of a transducer.
pub(crate) fn explain(ir: &TransducerIr, table: &TransducerTable) -> TransducerExplanation {
    let (states, reason, skip) = match &ir.evaluator {
        Evaluator::Sequential(machine, prefilter) => {
            (machine.rows.len(), None, prefilter.as_ref().map(prefilter_in_words))
        }
        Evaluator::LongestMatch(lexer, prefilter) => {
            (lexer.nodes.len(), None, prefilter.as_ref().map(prefilter_in_words))
        }
        Evaluator::TwoPass(plan @ TwoPass { graph, pieces, .. }) => {
            let needed = pieces.map(|pieces| describe(pieces.needed, &patterns::alphabet(&[])));
            (
                graph.0.len(),
                Some(plan.reason()),
                needed.map(|bytes| format!("to the text around the next byte in {bytes}")),
            )
        }
    };
    TransducerExplanation {
        name: ir.name.clone(),
        rereads: matches!(ir.evaluator, Evaluator::LongestMatch(..)),
        states,
        state_bytes: if reason.is_none() { size_of::<u32>() + table.held } else { 0 },
        held_bytes: table.held,
        scratch_per_byte: table.scratch_per_byte,
        table_bytes: table.bytes.len(),
        reason,
        skip,
    }
}

fn prefilter_in_words(plan: &RewritePrefilter) -> String {
    let Some(prefilter) = &plan.prefilter else {
        let broken = if plan.checks_utf8 { ", or that is not UTF-8" } else { "" };
        return format!("to the next byte in {}{broken}", describe(plan.stops, &patterns::alphabet(&[])));
    };
    let how = match &prefilter.filter {
        Filter::Probes(probes) => format!("{} probes", probes.len()),
        Filter::Buckets { buckets, .. } => format!("{} buckets", buckets.len()),
        Filter::Pairs(_) => "pairs".into(),
        Filter::Grams { .. } => "hashes".into(),
    };
    format!("to where a match may begin, by {how} on {} bytes", prefilter.reach)
}
