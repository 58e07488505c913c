//! Names the rules that are expected to cost the most, and says what would make each cheaper.

use remealy_format::width::Width;

use super::explanation::RuleCost;
use crate::backend::labels::describe_factor;
use crate::error::excerpt;
use crate::ir::{Cause, Part, PatternsIr, Reason};

const NAMED: usize = 10;

pub(super) fn costliest(ir: &PatternsIr) -> Vec<RuleCost> {
    let mut costs: Vec<_> =
        ir.costs.iter().map(|cost| (cost.cycles, cost.output, Some(&cost.cause))).collect();
    for part in ir.parts.iter().filter(|part| part.reason != Reason::Whole) {
        let share = cycles(part) / (part.outputs.len() + part.prefixes.len()) as f64;
        costs.extend(part.outputs.iter().map(|&output| (share, output, None)));
    }
    costs.sort_by(|left, right| right.0.total_cmp(&left.0).then(left.1.cmp(&right.1)));
    let named = costs.into_iter().take(NAMED);
    named
        .map(|(cycles, output, cause)| RuleCost {
            pattern: ir.outputs[output.index()].name.clone(),
            cycles,
            reason: reason(ir, cause),
        })
        .collect()
}

/// Why a rule costs what it does. It has no `cause` if it is in a part that reads every symbol.
fn reason(ir: &PatternsIr, cause: Option<&Cause>) -> String {
    match cause {
        None => "it reads every byte; give it a rare literal before its first unbounded repeat".into(),
        Some(Cause::Start) => "it runs from the start of input until it cannot match".into(),
        Some(Cause::Prefix) => "it runs after each beginning like its own; \
            a literal before its first unbounded repeat would be cheaper"
            .into(),
        Some(Cause::Factor(factor)) => {
            // The scan's filter sees only the last few symbols.
            let text = describe_factor(&factor[..factor.len().min(10)], &ir.alphabet);
            format!("it runs at each `{}`; a longer or rarer literal would be cheaper", excerpt(&text, 70))
        }
    }
}

/// The cost of a part's first kernel, on the widest vectors.
fn cycles(Part { kernels, .. }: &Part) -> f64 {
    let width = Width::Bits512;
    let streams = kernels.streams.as_ref().and_then(|streams| streams.tunings[width as usize].long_cost());
    kernels.prefilter_on(width).map(|tuning| tuning.cost).or(streams).unwrap_or(kernels.base_cost)
}
