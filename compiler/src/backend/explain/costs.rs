//! Names the rules that are expected to cost the most, and says what would make each cheaper.

use super::RuleCost;
use crate::backend::labels::describe_factor;
use crate::error::excerpt;
use crate::ir::{Cause, Ir, Part, Reason};

const NAMED: usize = 10;

pub(super) fn costliest(ir: &Ir) -> Vec<RuleCost> {
    let mut costs: Vec<_> =
        ir.costs.iter().map(|cost| (cost.cycles, cost.output, Some(&cost.cause))).collect();
    for part in ir.parts.iter().filter(|part| part.reason != Reason::Whole) {
        let share = cycles(part) / (part.outputs.len() + part.prefixes.len()) as f64;
        costs.extend(part.outputs.iter().map(|&output| (share, output, None)));
    }
    costs.sort_by(|left, right| right.0.total_cmp(&left.0).then(left.1.cmp(&right.1)));
    let reason = |cause: Option<&Cause>| {
        match cause {
        None => "it reads every byte; give it a rare literal before its first unbounded repeat".into(),
        Some(Cause::Start) => "it runs from the start of input until it cannot match".into(),
        Some(Cause::Prefix) => "it runs after each beginning like its own; a literal before its first unbounded repeat would be cheaper".into(),
        Some(Cause::Factor(factor)) => {
            // The scan's filter sees only the last few symbols.
            let text = describe_factor(&factor[..factor.len().min(10)], &ir.alphabet);
            format!("it runs at each `{}`; a longer or rarer literal would be cheaper", excerpt(&text, 70))
        }
    }
    };
    let named = costs.into_iter().take(NAMED);
    named
        .map(|(cycles, output, cause)| RuleCost {
            pattern: ir.outputs[output.index()].name.clone(),
            cycles,
            reason: reason(cause),
        })
        .collect()
}

/// The cost of a part's first kernel.
fn cycles(part: &Part) -> f64 {
    let (skip, streams) = (part.kernels.prefilter.as_ref(), part.kernels.streams.as_ref());
    skip.map(|skip| skip.cost).or(streams.map(|streams| streams.cost)).unwrap_or(part.kernels.base_cost)
}
