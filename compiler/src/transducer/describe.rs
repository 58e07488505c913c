//! A transducer for people: its figures, and its drawing for Graphviz.

use std::fmt;

use super::graph::{WeightedEpsilon, WeightedNfa};
use super::lexer::{LongestMatch, LongestMatchState};
use super::machine::{Arm, Emitted, LAST_READ, Sequential};
use super::skip::RewritePrefilter;
use super::terms::Right;
use super::{Evaluator, Transducer, patterns};
use crate::alphabet::Alphabet;
use crate::backend::dot::{HEADER, OUTPUT_STYLE, quoted};
use crate::backend::labels::describe;
use crate::backend::put;
use crate::ir::Filter;
use crate::symbols::SymbolSet;
use crate::witness;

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
    /// How it finds the end of an unchanged run, in words.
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
        writeln!(f, "skip:       {}", self.skip.as_deref().unwrap_or("none"))?;
        writeln!(f, "tables:     {} bytes", self.table_bytes)
    }
}

impl Transducer {
    /// Its figures.
    #[must_use]
    pub fn explain(&self) -> TransducerExplanation {
        let (states, reason, skip) = match &self.evaluator {
            Evaluator::Stream(machine, skip) => (machine.rows.len(), None, skip.as_ref().map(skip_in_words)),
            Evaluator::LongestMatch(lexer, skip) => {
                (lexer.nodes.len(), None, skip.as_ref().map(skip_in_words))
            }
            Evaluator::TwoPass(graph, obstacle, pieces) => {
                let needed = pieces.map(|pieces| describe(pieces.needed, &patterns::alphabet(&[])));
                (
                    graph.0.len(),
                    Some(obstacle.to_string()),
                    needed.map(|bytes| format!("to the text around the next byte in {bytes}")),
                )
            }
        };
        TransducerExplanation {
            name: self.name.clone(),
            rereads: matches!(self.evaluator, Evaluator::LongestMatch(..)),
            states,
            state_bytes: if reason.is_none() { size_of::<u32>() + self.image.held } else { 0 },
            held_bytes: self.image.held,
            scratch_per_byte: self.image.scratch_per_byte,
            table_bytes: self.image.bytes.len(),
            reason,
            skip,
        }
    }

    /// Its deterministic machine, or for two passes its weighted one, in the DOT language.
    #[must_use]
    pub fn dot(&self) -> String {
        let mut drawing = TransducerDrawing { out: String::new(), alphabet: patterns::alphabet(&[]) };
        put!(
            drawing.out,
            "{HEADER}\n  label={};",
            quoted(&format!("{}. $1 is the last byte read, $2 the one before.", self.name))
        );
        match &self.evaluator {
            Evaluator::Stream(machine, _) => drawing.machine(machine),
            Evaluator::LongestMatch(lexer, _) => drawing.lexer(lexer),
            Evaluator::TwoPass(graph, ..) => drawing.graph(graph),
        }
        drawing.out + "  start [shape=point];\n  start -> 0;\n}\n"
    }
}

fn skip_in_words(skip: &RewritePrefilter) -> String {
    let Some((candidate, len)) = &skip.filter else {
        let broken = if skip.checks_utf8 { ", or that is not UTF-8" } else { "" };
        return format!("to the next byte in {}{broken}", describe(skip.stops, &patterns::alphabet(&[])));
    };
    let how = match &candidate.filter {
        Filter::Probes(probes) => format!("{} probes", probes.len()),
        Filter::Buckets { buckets, .. } => format!("{} buckets", buckets.len()),
        Filter::Pairs(_) => "pairs".into(),
        Filter::Grams { .. } => "hashes".into(),
    };
    format!("to where a match may begin, by {how} on {len} bytes")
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
