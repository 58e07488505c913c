//! Finds a shortest input with two outputs, by running the graph against itself.
//!
//! A node of the search is two states and how far one output is ahead of the other. For given
//! endings of the two paths, only one such lead makes the outputs equal. So the first two leads
//! of each pair of states are enough, and the search is polynomial.

use std::collections::HashMap;

use crate::budget::{Budget, Refusal};
use crate::error::Diagnostic;
use crate::ids::SpanId;
use crate::nfa::weighted::graph::{Path, WeightedEdge, WeightedNfa, split};
use crate::witness::{Trail, examples, quoted_start};

/// What each path has emitted beyond the other, of which one is empty. `None` once they differ.
type Delay = Option<[Vec<u8>; 2]>;

fn extended(delay: &Delay, outputs: [(&[u8], Option<u8>); 2]) -> Delay {
    let [mut left, mut right] = delay.clone()?;
    for (text, (output, copied)) in [&mut left, &mut right].into_iter().zip(outputs) {
        text.extend_from_slice(output);
        text.extend(copied);
    }
    let common = left.len().min(right.len());
    (left[..common] == right[..common]).then(|| [left.split_off(common), right.split_off(common)])
}

/// Two paths with one input and different outputs, neither of which beats the other. If the graph
/// has weights, a third path may beat them.
pub(crate) fn find(graph: &WeightedNfa) -> Result<Option<[Path<'_>; 2]>, Refusal> {
    let level: Delay = Some(Default::default());
    let (mut nodes, mut trail) = (vec![([0, 0], level.clone())], Trail::<(u8, [&WeightedEdge; 2])>::new());
    let (mut known, mut budget, mut current) = (HashMap::<[usize; 2], Vec<usize>>::new(), Budget::new(), 0);
    while let Some((pair, delay)) = nodes.get(current).cloned() {
        let [left, right] = pair.map(|state| &graph.0[state]);
        for exits in left.exits.iter().flat_map(|exit| right.exits.iter().map(move |other| [exit, other])) {
            if exits[0].weight == exits[1].weight
                && extended(&delay, exits.map(|exit| (&*exit.output, None))) != level
            {
                let steps = trail.steps_to(current);
                let steps = |side: usize| steps.iter().map(|&(byte, edges)| (byte, edges[side])).collect();
                return Ok(Some([0, 1].map(|side| Path { steps: steps(side), exit: exits[side] })));
            }
        }
        // From one state with no lead, the two paths may swap roles, so half of the pairs will do.
        let mirrored = pair[0] == pair[1] && delay == level;
        let edges = left.edges.iter().chain(&right.edges).enumerate();
        for (label, edges) in split(edges.map(|(index, edge)| (edge.label, (index, edge)))) {
            let (lefts, rights) =
                edges.split_at(edges.partition_point(|&(index, _)| index < left.edges.len()));
            budget.spend(1 + edges.len() / 4).ok_or(Refusal::TooLarge)?;
            // Outputs that agree for two values of a copied byte agree for all.
            let bytes: Vec<u8> = examples(label).take(if lefts.is_empty() { 0 } else { 2 }).collect();
            for (index, &(_, one)) in lefts.iter().enumerate() {
                for &(_, other) in &rights[if mirrored { index } else { 0 }..] {
                    budget.spend(2).ok_or(Refusal::TooLarge)?;
                    if one.to == other.to && one.epsilon.weight != other.epsilon.weight {
                        continue;
                    }
                    let delays = known.entry([one.to, other.to]).or_default();
                    for &byte in &bytes[..if one.copies || other.copies { bytes.len() } else { 1 }] {
                        if delays.len() == 2 {
                            break;
                        }
                        let next = extended(
                            &delay,
                            [one, other].map(|edge| (&*edge.epsilon.output, edge.copies.then_some(byte))),
                        );
                        let len = next.as_ref().map_or(0, |[left, right]| left.len() + right.len());
                        budget.spend(len / 16).ok_or(Refusal::TooLarge)?;
                        if delays.iter().all(|&node| nodes[node].1 != next) {
                            delays.push(nodes.len());
                            trail.reach(nodes.len(), current, (byte, [one, other]));
                            nodes.push(([one.to, other.to], next));
                        }
                    }
                }
            }
        }
        current += 1;
    }
    Ok(None)
}

/// The error for two such paths. `spans` has the text of each rule, and `whole` is the definition.
pub(crate) fn diagnostic<T>(paths: &[Path<'_>; 2], spans: &[(T, String)], whole: SpanId) -> Diagnostic {
    let rules = paths.each_ref().map(|path| {
        let steps = path.steps.iter().flat_map(|(_, edge)| [edge.epsilon.emitter, Some(edge.rule)]);
        steps.chain([path.exit.emitter]).collect::<Vec<_>>()
    });
    // The rules of a `replace` have no text, and never compete with each other.
    let text = |rule: SpanId| Some(&spans[rule.index()].1).filter(|text| !text.is_empty());
    let pairs = || rules[0].iter().zip(&rules[1]);
    let rivals = pairs().find_map(|(&one, &other)| one.zip(other).filter(|(one, other)| one != other));
    let lone =
        pairs().find_map(|(&one, &other)| one.xor(other)).or(rules[0].iter().flatten().next().copied());
    let (input, [first, second]) =
        (quoted_start(&paths[0].input()), paths.each_ref().map(|path| quoted_start(&path.output())));
    let by = |rule: SpanId| text(rule).map_or("a `replace`".into(), |text| format!("the rule `{text}`"));
    let (span_id, sources, hint) = match (rivals, lone) {
        (Some((one, other)), _) => (
            other,
            format!("{first} by {}\n  {second} by {}", by(one), by(other)),
            "add a weight, such as `@ 1`, to the end of the rule that should win",
        ),
        (None, rule) => (
            rule.unwrap_or(whole),
            format!("{first} and {second}, both by {}", by(rule.unwrap_or(whole))),
            "add a weight to the end of the rule: `@ -1` to leave it late, or `@ 1` to leave it early",
        ),
    };
    Diagnostic { span_id, message: format!("the input {input} has two outputs:\n  {sources}\n{hint}") }
}
