//! Finds a shortest input with two outputs, by running a transducer against itself.
//!
//! A node of the search is a pair of states that one input leads to, and the *delay* between the two
//! paths: what one has emitted beyond the other. The input has two outputs if both paths can accept
//! and leave a delay. For `"a" => "xy" | "a" => "x"`, the paths accept `a` with the delay `y`.
//!
//! A pair of states can have endlessly many delays. But for given endings of the two paths, only one
//! delay makes the outputs equal. So if a pair is reached with two delays, one of them shows any
//! ambiguity that a third could. The search keeps two for each pair, which makes it polynomial.

use std::collections::HashMap;

use crate::budget::{Budget, Exceeded, Refusal, bulk_work};
use crate::error::Diagnostic;
use crate::ids::SpanId;
use crate::nfa::weighted::graph::{Path, WeightedEdge, WeightedEpsilon, WeightedNfa, split};
use crate::witness::{Trail, examples, quoted_start};

/// How many delays are kept for each pair of states.
const DELAYS_PER_PAIR: usize = 2;

/// How the outputs of two paths differ.
#[derive(Clone, PartialEq)]
enum Delay {
    /// What each has emitted beyond the other. At least one of the two is empty.
    Ahead([Vec<u8>; 2]),
    /// Neither output is a prefix of the other, so no ending can make them equal.
    Diverged,
}

impl Delay {
    /// The outputs are equal.
    const ZERO: Self = Self::Ahead([Vec::new(), Vec::new()]);

    /// The delay after each path has emitted some bytes, and then perhaps a copied one.
    fn after(&self, outputs: [(&[u8], Option<u8>); 2]) -> Self {
        let Self::Ahead([mut left, mut right]) = self.clone() else { return Self::Diverged };
        for (text, (output, copied)) in [&mut left, &mut right].into_iter().zip(outputs) {
            text.extend_from_slice(output);
            text.extend(copied);
        }
        let common = left.len().min(right.len());
        if left[..common] == right[..common] {
            Self::Ahead([left.split_off(common), right.split_off(common)])
        } else {
            Self::Diverged
        }
    }

    /// The bytes that it stores.
    fn len(&self) -> usize {
        if let Self::Ahead([left, right]) = self { left.len() + right.len() } else { 0 }
    }
}

/// Where two paths stand after reading the same input.
#[derive(Clone)]
struct PathPair {
    states: [usize; 2],
    delay: Delay,
}

/// Two paths with one input and different outputs, neither of which beats the other. If the graph
/// has weights, a third path may beat them.
pub(crate) fn find(graph: &WeightedNfa) -> Result<Option<[Path<'_>; 2]>, Refusal> {
    let mut search = PairSearch {
        graph,
        nodes: vec![PathPair { states: [0, 0], delay: Delay::ZERO }],
        nodes_of: HashMap::new(),
        trail: Trail::new(),
        budget: Budget::new(),
    };
    let mut node = 0;
    while let Some(pair) = search.nodes.get(node).cloned() {
        if let Some(exits) = search.disagreeing_exits(&pair) {
            let steps = search.trail.steps_to(node);
            let steps = |side: usize| steps.iter().map(|&(byte, edges)| (byte, edges[side])).collect();
            return Ok(Some([0, 1].map(|side| Path { steps: steps(side), exit: exits[side] })));
        }
        search.expand(node, &pair)?;
        node += 1;
    }
    Ok(None)
}

/// The breadth-first search. It is no [`Worklist`](crate::worklist::Worklist), because it finds its
/// nodes by their states alone, and turns away those that come too late.
struct PairSearch<'a> {
    graph: &'a WeightedNfa,
    /// In the order in which they were found, which is also that of the queue.
    nodes: Vec<PathPair>,
    /// The nodes of each pair of states: at most [`DELAYS_PER_PAIR`].
    nodes_of: HashMap<[usize; 2], Vec<usize>>,
    /// The byte and the two edges by which each node was reached.
    trail: Trail<(u8, [&'a WeightedEdge; 2])>,
    budget: Budget,
}

impl<'a> PairSearch<'a> {
    /// An exit for each path of `pair`, such that their weights tie and the whole outputs differ.
    fn disagreeing_exits(&self, pair: &PathPair) -> Option<[&'a WeightedEpsilon; 2]> {
        let graph = self.graph;
        let [left, right] = pair.states.map(|state| &graph.0[state].exits);
        left.iter().flat_map(|one| right.iter().map(move |other| [one, other])).find(|exits| {
            exits[0].weight == exits[1].weight
                && pair.delay.after(exits.map(|exit| (&*exit.output, None))) != Delay::ZERO
        })
    }

    /// Follows each two edges on which the paths of `pair`, which is `node`, read the same byte.
    fn expand(&mut self, node: usize, pair: &PathPair) -> Result<(), Exceeded> {
        let graph = self.graph;
        let [left, right] = pair.states.map(|state| &graph.0[state].edges);
        // Two paths in one state with no delay can swap roles, so half of the pairs of edges will do.
        let is_symmetric = pair.states[0] == pair.states[1] && pair.delay == Delay::ZERO;
        let edges = left.iter().chain(right).enumerate();
        for (label, edges) in split(edges.map(|(index, edge)| (edge.label, (index, edge)))) {
            // A group keeps its order, so the edges of the left path come first.
            let (lefts, rights) = edges.split_at(edges.partition_point(|&(index, _)| index < left.len()));
            self.budget.spend(1 + edges.len() / 4)?;
            if lefts.is_empty() {
                continue;
            }
            // Outputs that agree for two values of a copied byte agree for all.
            let bytes: Vec<u8> = examples(label).take(2).collect();
            for (index, &(_, one)) in lefts.iter().enumerate() {
                for &(_, other) in &rights[if is_symmetric { index } else { 0 }..] {
                    let bytes = if one.copies || other.copies { &bytes } else { &bytes[..1] };
                    self.follow(node, &pair.delay, [one, other], bytes)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the nodes that `edges` lead to on each of `bytes`, from the node `from` with its `delay`.
    fn follow(
        &mut self,
        from: usize,
        delay: &Delay,
        edges: [&'a WeightedEdge; 2],
        bytes: &[u8],
    ) -> Result<(), Exceeded> {
        self.budget.spend(2)?;
        let [one, other] = edges;
        // Where two paths meet, the heavier beats the lighter.
        if one.to == other.to && one.epsilon.weight != other.epsilon.weight {
            return Ok(());
        }
        let states = [one.to, other.to];
        let known = self.nodes_of.entry(states).or_default();
        for &byte in bytes {
            if known.len() == DELAYS_PER_PAIR {
                break;
            }
            let delay = delay.after(edges.map(|edge| (&*edge.epsilon.output, edge.copies.then_some(byte))));
            self.budget.spend(bulk_work(delay.len()))?;
            if known.iter().all(|&node| self.nodes[node].delay != delay) {
                known.push(self.nodes.len());
                self.trail.reach(self.nodes.len(), from, (byte, edges));
                self.nodes.push(PathPair { states, delay });
            }
        }
        Ok(())
    }
}

/// The rules to blame for two outputs.
enum Culprits {
    /// The paths take these two rules at the same point.
    Rivals(SpanId, SpanId),
    /// The paths differ in where they leave this rule, if there is any rule.
    Alone(Option<SpanId>),
}

impl Culprits {
    fn of(paths: &[Path<'_>; 2]) -> Self {
        // For each byte the rule that emits before it and the rule that reads it, and then the rule
        // that emits at the end. The paths read the same input, so the two lists line up.
        let [left, right] = paths.each_ref().map(|path| {
            let steps = path.steps.iter().flat_map(|(_, edge)| [edge.epsilon.emitter, Some(edge.rule)]);
            steps.chain([path.exit.emitter]).collect::<Vec<_>>()
        });
        debug_assert_eq!(left.len(), right.len());
        let pairs = || left.iter().zip(&right);
        match pairs().find_map(|(&one, &other)| one.zip(other).filter(|(one, other)| one != other)) {
            Some((one, other)) => Self::Rivals(one, other),
            None => {
                let emits_on_one_path = pairs().find_map(|(&one, &other)| one.xor(other));
                Self::Alone(emits_on_one_path.or(left.iter().flatten().next().copied()))
            }
        }
    }
}

/// The error for two paths that [`find`] gave. `spans` has the text of each rule, and `whole` is the
/// definition.
pub(crate) fn diagnostic<T>(paths: &[Path<'_>; 2], spans: &[(T, String)], whole: SpanId) -> Diagnostic {
    // The rules of a `replace` have no text, and never compete with each other.
    let by = |rule: SpanId| match spans[rule.index()].1.as_str() {
        "" => "a `replace`".to_owned(),
        text => format!("the rule `{text}`"),
    };
    let input = quoted_start(&paths[0].input());
    let [first, second] = paths.each_ref().map(|path| quoted_start(&path.output()));
    let (span_id, sources, hint) = match Culprits::of(paths) {
        Culprits::Rivals(one, other) => (
            other,
            format!("{first} by {}\n  {second} by {}", by(one), by(other)),
            "add a weight, such as `@ 1`, to the end of the rule that should win",
        ),
        Culprits::Alone(rule) => (
            rule.unwrap_or(whole),
            format!("{first} and {second}, both by {}", by(rule.unwrap_or(whole))),
            "add a weight to the end of the rule: `@ -1` to leave it late, or `@ 1` to leave it early",
        ),
    };
    Diagnostic { span_id, message: format!("the input {input} has two outputs:\n  {sources}\n{hint}") }
}
