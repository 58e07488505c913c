//! A transducer for people: its figures, and its drawing for Graphviz.

use super::{HEADER, OUTPUT_STYLE, quoted};
use crate::alphabet::Alphabet;
use crate::backend::labels::describe;
use crate::backend::put;
use crate::dfa::longest_match::{LongestMatch, LongestMatchState};
use crate::dfa::sequential::machine::{Arm, Emitted, LAST_READ, Sequential};
use crate::ir::{Evaluator, TransducerIr};
use crate::nfa::weighted::graph::{WeightedEpsilon, WeightedNfa};
use crate::nfa::weighted::patterns;
use crate::source::transducer::terms::Right;
use crate::symbols::SymbolSet;
use crate::witness;

/// The deterministic machine of a transducer, or for two passes its weighted one.
pub(crate) fn draw(ir: &TransducerIr) -> String {
    let mut drawing = TransducerDrawing { out: String::new(), alphabet: patterns::alphabet(&[]) };
    put!(
        drawing.out,
        "{HEADER}\n  label={};",
        quoted(&format!("{}. $1 is the last byte read, $2 the one before.", ir.name))
    );
    match &ir.evaluator {
        Evaluator::Sequential(machine, _) => drawing.machine(machine),
        Evaluator::LongestMatch(lexer, _) => drawing.lexer(lexer),
        Evaluator::TwoPass(plan) => drawing.graph(&plan.graph),
    }
    drawing.out + "  start [shape=point];\n  start -> 0;\n}\n"
}

struct TransducerDrawing {
    out: String,
    alphabet: Alphabet,
}

impl TransducerDrawing {
    /// `to` is `None` for acceptance at the end of input.
    fn edge(&mut self, from: usize, to: Option<usize>, input: &str, output: &[Emitted], weight: i64) {
        let pieces =
            output.chunk_by(|&left, &right| left.max(right) < LAST_READ).map(|piece| match piece[0] {
                ..LAST_READ => {
                    witness::quoted_start(&piece.iter().map(|&byte| byte as u8).collect::<Vec<_>>())
                }
                copied => format!("${}", copied - LAST_READ + 1),
            });
        let mut label = input.to_owned();
        if !output.is_empty() {
            label += &format!(" / {}", pieces.collect::<Vec<_>>().join(" "));
        }
        if weight != 0 {
            label += &format!(" @ {weight}");
        }
        if to.is_none() {
            put!(self.out, "  {from} [shape=doublecircle];");
            if label == input {
                return;
            }
            put!(self.out, "  end_{from} [shape=point];");
        }
        let style = if output.iter().any(|&byte| byte < LAST_READ) {
            format!(", {OUTPUT_STYLE}")
        } else {
            String::new()
        };
        let to = to.map_or(format!("end_{from}"), |to| to.to_string());
        put!(self.out, "  {from} -> {to} [label={}{style}];", quoted(&label));
    }

    fn machine(&mut self, machine: &Sequential) {
        for (state, row) in machine.rows.iter().enumerate() {
            let mut arms: Vec<(SymbolSet, &Arm)> = Vec::new();
            for (class, arm) in &row.arms {
                match (
                    machine.partition.classes.get(*class),
                    arms.iter_mut().find(|(_, known)| *known == arm),
                ) {
                    (None, _) => self.edge(state, None, "end of input", &arm.output, 0),
                    (Some(&bytes), Some((known, _))) => *known |= bytes,
                    (Some(&bytes), None) => arms.push((bytes, arm)),
                }
            }
            for (bytes, arm) in arms {
                self.edge(state, Some(arm.to), &describe(bytes, &self.alphabet), &arm.output, 0);
            }
            row.fallback
                .iter()
                .for_each(|arm| self.edge(state, Some(arm.to), "otherwise, without reading", &arm.output, 0));
        }
    }

    fn lexer(&mut self, lexer: &LongestMatch) {
        for (from, node) in lexer.nodes.iter().enumerate() {
            match node {
                LongestMatchState::Reads { matched, arms } => {
                    arms.iter().for_each(|&(bytes, to)| {
                        self.edge(from, Some(to), &describe(bytes, &self.alphabet), &[], 0)
                    });
                    let Some(rule) = *matched else { continue };
                    let output = match &lexer.rights[rule] {
                        Right::Text(output) => witness::quoted_start(output),
                        Right::Transducer(_) => format!("the transducer of rule {}", rule + 1),
                    };
                    let label = quoted(&format!("longest match / {output}"));
                    put!(self.out, "  {from} [shape=doublecircle, xlabel={label}, {OUTPUT_STYLE}];");
                }
                LongestMatchState::Asserts { cases, .. } => {
                    put!(self.out, "  {from} [shape=diamond];");
                    cases
                        .iter()
                        .flatten()
                        .for_each(|&to| self.edge(from, Some(to), "assertions hold", &[], 0));
                }
            }
        }
    }

    fn graph(&mut self, graph: &WeightedNfa) {
        let output = |epsilon: &WeightedEpsilon, copies: bool| -> Vec<Emitted> {
            epsilon.output.iter().map(|&byte| byte.into()).chain(copies.then_some(LAST_READ)).collect()
        };
        for (from, state) in graph.0.iter().enumerate() {
            for edge in &state.edges {
                let input = describe(edge.label, &self.alphabet);
                self.edge(
                    from,
                    Some(edge.to),
                    &input,
                    &output(&edge.epsilon, edge.copies),
                    edge.epsilon.weight,
                );
            }
            state
                .exits
                .iter()
                .for_each(|exit| self.edge(from, None, "end of input", &output(exit, false), exit.weight));
        }
    }
}
