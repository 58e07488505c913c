//! Draws a machine for Graphviz.

pub(crate) mod transducer;

use super::labels::{describe, describe_factor};
use super::put;
use crate::dfa::mealy::{Emission, Mealy};
use crate::error::excerpt;
use crate::ids::OutputId;
use crate::ir::{Ir, Threads};
use crate::nfa::glushkov::Reads;
use crate::nfa::positions::{Positions, When};
use crate::syntax::look::LookSet;

pub(crate) const HEADER: &str = "digraph machine {\n  rankdir=LR;\n  fontname=\"Helvetica\";
  node [shape=circle, fontname=\"Helvetica\"];\n  edge [fontname=\"Helvetica\", fontsize=11];";
pub(crate) const OUTPUT_STYLE: &str = "color=\"#b3261e\", fontcolor=\"#b3261e\", penwidth=1.6";

/// With `positions`, Mealy machines are drawn as the position automata they came from.
pub(crate) fn draw(ir: &Ir, positions: bool) -> String {
    let mut drawing = Drawing { ir, out: String::new() };
    put!(drawing.out, "{HEADER}");
    let framed = ir.parts.len() + ir.triggered.engines.len() > 1;
    for (index, part) in ir.parts.iter().enumerate() {
        drawing.frame(framed, &format!("p{index}"), &format!("part {index}"), |drawing, prefix| match &part
            .mealy
        {
            Some(mealy) if !positions => drawing.mealy(mealy, prefix),
            _ => drawing.positions(&part.positions, prefix),
        });
    }
    for (index, engine) in ir.triggered.engines.iter().enumerate() {
        let names: Vec<String> = engine.outputs.iter().map(|&output| drawing.output(output)).collect();
        let title = format!("suffix engine {index}: {}", names.join(", "));
        drawing.frame(framed, &format!("z{index}"), &title, |drawing, prefix| {
            drawing.positions(&engine.positions, prefix)
        });
    }
    for (index, factor) in ir.triggered.factors.iter().enumerate() {
        let label =
            format!("{} / {}", describe_factor(&factor.symbols, &ir.alphabet), drawing.output(factor.output));
        put!(drawing.out, "  f{index} [shape=box, label={}];", quoted(&label));
    }
    if let Some(track) = &ir.registers {
        drawing.threads(&track.threads);
    }
    drawing.out + "}\n"
}

/// A DOT string. `&` would start an entity, and `\` an escape of Graphviz's own.
pub(crate) fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n")
    )
}

struct Drawing<'a> {
    ir: &'a Ir,
    out: String,
}

impl Drawing<'_> {
    fn frame(&mut self, framed: bool, prefix: &str, title: &str, draw: impl FnOnce(&mut Self, &str)) {
        if framed {
            put!(self.out, "  subgraph cluster_{prefix} {{\n  label={};", quoted(title));
        }
        draw(self, prefix);
        if framed {
            put!(self.out, "  }}");
        }
    }

    fn output(&self, output: OutputId) -> String {
        match self.ir.outputs.get(output.index()) {
            Some(output) => excerpt(&output.name, 40),
            None => {
                format!("start {}", self.ir.triggered.triggers[output.index() - self.ir.outputs.len()].engine)
            }
        }
    }

    fn emission(&self, emission: &Emission, ended_note: &str) -> String {
        let ended = emission.ended.iter().map(|&output| self.output(output) + ended_note);
        ended.chain(emission.ends.iter().map(|&output| self.output(output))).collect::<Vec<_>>().join(", ")
    }

    fn mealy(&mut self, machine: &Mealy, prefix: &str) {
        put!(self.out, "  {prefix}_start [shape=point];\n  {prefix}_start -> {prefix}_0;");
        let arms: Vec<_> = (0..machine.states()).map(|state| machine.arms(state)).collect();
        // Most symbols lead back to one state. Drawing those edges would bury the rest.
        let widest = |state: usize| {
            arms[state].iter().max_by_key(|arm| arm.0.len()).filter(|arm| arm.2.len() == 0).map(|arm| arm.1)
        };
        let usual = widest(0).filter(|_| machine.states() > 3);
        if let Some(usual) = usual {
            put!(self.out, "  label=\"Symbols that are not shown lead to state {usual}.\";");
        }
        for (state, arms) in arms.iter().enumerate() {
            put!(self.out, "  {prefix}_{state} [label=\"{state}\"];");
            if machine.emits_at_end[state] != 0 {
                let label = format!(
                    "end of input / {}",
                    self.emission(&machine.emissions[machine.emits_at_end[state] as usize], "")
                );
                put!(self.out, "  {prefix}_{state}_end [shape=point];");
                put!(
                    self.out,
                    "  {prefix}_{state} -> {prefix}_{state}_end [label={}, {OUTPUT_STYLE}];",
                    quoted(&label)
                );
            }
            for &(symbols, target, emission) in arms {
                let symbols = describe(symbols, &self.ir.alphabet);
                let attributes = match emission.len() {
                    0 if Some(target) == usual => continue,
                    0 => format!("label={}", quoted(&symbols)),
                    _ => format!(
                        "label={}, {OUTPUT_STYLE}",
                        quoted(&format!("{symbols} / {}", self.emission(emission, " (ended before)")))
                    ),
                };
                put!(self.out, "  {prefix}_{state} -> {prefix}_{target} [{attributes}];");
            }
        }
    }

    fn threads(&mut self, threads: &Threads) {
        put!(
            self.out,
            "  t_start [shape=plaintext, label=\"start\"];\n  label=\"A dashed edge has a condition.\";"
        );
        let sources = threads
            .nodes
            .iter()
            .enumerate()
            .map(|(index, position)| (index.to_string(), &position.node.follow));
        for (source, edges) in [("start".into(), &threads.first)].into_iter().chain(sources) {
            for (to, epsilon) in edges.iter().filter_map(|edge| Some((edge.to?, edge.epsilon))) {
                let style = if epsilon.looks == LookSet::OPEN && epsilon.empties == 0 {
                    ""
                } else {
                    " [style=dashed]"
                };
                put!(self.out, "  t_{source} -> t_{}{style};", to.0);
            }
        }
        for (index, position) in threads.nodes.iter().enumerate() {
            let mut label = match position.node.reads {
                Reads::Label => describe(position.node.label, &self.ir.alphabet),
                Reads::Variable(variable) => format!("${}", threads.variables[variable].0),
                Reads::Group { slot, .. } => format!("group {slot} again"),
            };
            label.extend(
                (0..8)
                    .filter(|slot| position.node.records >> slot & 1 != 0)
                    .map(|slot| format!("\nin group {slot}")),
            );
            label.extend(position.reports.iter().map(|&(output, _)| format!("\n/ {}", self.output(output))));
            let style = if position.reports.is_empty() { String::new() } else { format!(", {OUTPUT_STYLE}") };
            put!(self.out, "  t_{index} [shape=box, style=rounded, label={}{style}];", quoted(&label));
        }
    }

    fn positions(&mut self, positions: &Positions, prefix: &str) {
        if positions.0.iter().any(|position| position.anywhere) {
            put!(self.out, "  {prefix}_anywhere [shape=plaintext, label=\"anywhere\"];");
        }
        for (id, position) in positions.iter() {
            let node = format!("{prefix}_{}", id.0);
            let mut label = match position.label.is_empty() {
                true if position.initial => "start of input".into(),
                true => "woken".into(),
                false => describe(position.label, &self.ir.alphabet),
            };
            for report in &position.reports {
                label += &format!("\n/ {}", self.output(report.output));
                if let When::Before { symbols, end } = report.when {
                    let next = (!symbols.is_empty()).then(|| describe(symbols, &self.ir.alphabet));
                    label += &format!(
                        " before {}",
                        next.into_iter()
                            .chain(end.then(|| "the end".into()))
                            .collect::<Vec<_>>()
                            .join(" or ")
                    );
                }
            }
            let shape =
                if position.label.is_empty() { "shape=plaintext" } else { "shape=box, style=rounded" };
            let style = if position.reports.is_empty() { String::new() } else { format!(", {OUTPUT_STYLE}") };
            put!(self.out, "  {node} [{shape}, label={}{style}];", quoted(&label));
            if position.anywhere {
                put!(self.out, "  {prefix}_anywhere -> {node};");
            }
            position.follow.iter().for_each(|next| put!(self.out, "  {node} -> {prefix}_{};", next.0));
        }
    }
}
