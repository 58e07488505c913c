//! Draws a transducer: the automaton that its evaluator runs, with all its edges.

use super::graph::{ACCEPTING, DotGraph, OUTPUT, POINT, only_if, text_attribute};
use crate::alphabet::Alphabet;
use crate::backend::labels::describe;
use crate::dfa::longest_match::{LongestMatch, LongestMatchState};
use crate::dfa::sequential::machine::{Arm, Emitted, LAST_READ, Sequential, output_text};
use crate::ir::{Evaluator, TransducerIr};
use crate::nfa::weighted::graph::{WeightedEpsilon, WeightedNfa};
use crate::nfa::weighted::patterns;
use crate::source::transducer::terms::Right;
use crate::symbols::SymbolSet;
use crate::witness;

/// The deterministic machine of a transducer, or for two passes its weighted one.
pub(crate) fn draw(ir: &TransducerIr) -> String {
    let mut drawing = TransducerDrawing { graph: DotGraph::default(), alphabet: patterns::alphabet(&[]) };
    match &ir.evaluator {
        Evaluator::Sequential(machine, _) => drawing.sequential(machine),
        Evaluator::LongestMatch(lexer, _) => drawing.longest_match(lexer),
        Evaluator::TwoPass(plan) => drawing.weighted(&plan.graph),
    }
    let mut graph = drawing.graph;
    graph.node("start", "", &[POINT]);
    graph.edge("start", 0, "", &[]);
    graph.note(format!("{}. $1 is the last byte read, $2 the one before.", ir.name));
    graph.finish()
}

struct TransducerDrawing {
    graph: DotGraph,
    alphabet: Alphabet,
}

impl TransducerDrawing {
    /// An edge that is labelled `input / output @ weight`, without the parts that it lacks.
    fn edge(&mut self, from: usize, to: &str, input: &str, output: &[Emitted], weight: i64) {
        let mut label = input.to_owned();
        if !output.is_empty() {
            label += &format!(" / {}", output_text(output));
        }
        if weight != 0 {
            label += &format!(" @ {weight}");
        }
        let does_more_than_copy = output.iter().any(|&byte| byte < LAST_READ);
        self.graph.edge(from, to, &label, &[only_if(does_more_than_copy, OUTPUT)]);
    }

    /// An edge that reads one of `bytes`.
    fn step(&mut self, from: usize, to: usize, bytes: SymbolSet, output: &[Emitted], weight: i64) {
        self.edge(from, &to.to_string(), &describe(bytes, &self.alphabet), output, weight);
    }

    /// Marks a state in which the input may end. That takes an edge only if it emits or weighs.
    fn accept(&mut self, state: usize, output: &[Emitted], weight: i64) {
        self.graph.node(state, "", &[ACCEPTING]);
        if !output.is_empty() || weight != 0 {
            let end = format!("end_{state}");
            self.graph.node(&end, "", &[POINT]);
            self.edge(state, &end, "end of input", output, weight);
        }
    }

    fn sequential(&mut self, machine: &Sequential) {
        for (state, row) in machine.rows.iter().enumerate() {
            let mut joined: Vec<(SymbolSet, &Arm)> = Vec::new();
            for (class, arm) in &row.arms {
                let Some(&bytes) = machine.partition.classes.get(*class) else {
                    self.accept(state, &arm.output, 0);
                    continue;
                };
                match joined.iter_mut().find(|(_, known)| *known == arm) {
                    Some((known, _)) => *known |= bytes,
                    None => joined.push((bytes, arm)),
                }
            }
            for (bytes, arm) in joined {
                self.step(state, arm.to, bytes, &arm.output, 0);
            }
            if let Some(arm) = &row.fallback {
                self.edge(state, &arm.to.to_string(), "otherwise, without reading", &arm.output, 0);
            }
        }
    }

    fn longest_match(&mut self, lexer: &LongestMatch) {
        for (from, node) in lexer.nodes.iter().enumerate() {
            match node {
                LongestMatchState::Reads { matched, arms } => {
                    for &(bytes, to) in arms {
                        self.step(from, to, bytes, &[], 0);
                    }
                    let Some(rule) = *matched else { continue };
                    let output = match &lexer.rights[rule] {
                        Right::Text(output) => witness::quoted_start(output),
                        Right::Transducer(_) => format!("the transducer of rule {}", rule + 1),
                    };
                    let beside = text_attribute("xlabel", &format!("longest match / {output}"));
                    self.graph.node(from, "", &[ACCEPTING, &beside, OUTPUT]);
                }
                LongestMatchState::Asserts { cases, .. } => {
                    self.graph.node(from, "", &["shape=diamond"]);
                    for to in cases.iter().flatten() {
                        self.graph.edge(from, to, "assertions hold", &[]);
                    }
                }
            }
        }
    }

    fn weighted(&mut self, automaton: &WeightedNfa) {
        let output = |epsilon: &WeightedEpsilon, copies: bool| -> Vec<Emitted> {
            epsilon.output.iter().map(|&byte| byte.into()).chain(copies.then_some(LAST_READ)).collect()
        };
        for (from, state) in automaton.0.iter().enumerate() {
            for edge in &state.edges {
                self.step(
                    from,
                    edge.to,
                    edge.label,
                    &output(&edge.epsilon, edge.copies),
                    edge.epsilon.weight,
                );
            }
            for exit in &state.exits {
                self.accept(from, &output(exit, false), exit.weight);
            }
        }
    }
}
