//! Draws a set of patterns: its parts, its suffix engines, its literal factors and its register VM.

use super::graph::{CONDITIONAL, DotGraph, OUTPUT, POINT, POSITION, TEXT, only_if};
use super::restarts::{self, Arrow, Edges};
use crate::backend::labels::{describe, describe_factor};
use crate::dfa::mealy::{Emission, Mealy};
use crate::error::excerpt;
use crate::ids::OutputId;
use crate::ir::{PatternsIr, Threads};
use crate::nfa::glushkov::{GlushkovNode, Reads};
use crate::nfa::positions::{Position, Positions, When};
use crate::syntax::look::LookSet;

/// The most characters of a pattern's name in a label.
pub(super) const NAME_EXCERPT: usize = 40;

/// How to draw the parts that are Mealy machines.
#[derive(Clone, Copy)]
pub(crate) enum View {
    Mealy(Edges),
    /// As the position automata that they were made from.
    Positions,
}

/// The drawing of a whole set. If it has several automata, each has a frame.
pub(crate) fn draw(ir: &PatternsIr, view: View) -> String {
    let (drawing, mut graph) = (PatternsDrawing { ir }, DotGraph::default());
    let is_framed = ir.parts.len() + ir.suffixes.engines.len() > 1;
    let mut frame = |prefix: &str, title: &str, draw: &dyn Fn(&mut DotGraph)| {
        if is_framed { graph.cluster(prefix, title, draw) } else { draw(&mut graph) }
    };
    for (index, part) in ir.parts.iter().enumerate() {
        let prefix = format!("p{index}");
        frame(&prefix, &format!("part {index}"), &|graph| match (&part.mealy, view) {
            (Some(mealy), View::Mealy(edges)) => drawing.mealy(graph, mealy, edges, &prefix),
            _ => drawing.positions(graph, &part.positions, &prefix),
        });
    }
    for (index, engine) in ir.suffixes.engines.iter().enumerate() {
        let names: Vec<String> = engine.outputs.iter().map(|&output| drawing.output(output)).collect();
        let (prefix, title) = (format!("z{index}"), format!("suffix engine {index}: {}", names.join(", ")));
        frame(&prefix, &title, &|graph| drawing.positions(graph, &engine.positions, &prefix));
    }
    for (index, factor) in ir.suffixes.factors.iter().enumerate() {
        let symbols = describe_factor(&factor.symbols, &ir.alphabet);
        let label = format!("{symbols} / {}", drawing.output(factor.output));
        graph.node(format!("f{index}"), &label, &["shape=box"]);
    }
    if let Some(track) = &ir.registers {
        drawing.threads(&mut graph, &track.threads);
    }
    graph.finish()
}

/// Draws the automata of one set. The names of each automaton's nodes begin with its own prefix.
struct PatternsDrawing<'a> {
    ir: &'a PatternsIr,
}

impl PatternsDrawing<'_> {
    /// The name of a pattern or mark, what a late report says, or for a trigger, the suffix engine that it starts.
    fn output(&self, output: OutputId) -> String {
        match (self.ir.outputs.get(output.index()), self.ir.late_report(output)) {
            (Some(output), _) => excerpt(&output.name, NAME_EXCERPT),
            (_, Some(late)) => format!(
                "{}, {} back",
                late.output.map_or("in doubt".into(), |own| self.output(own)),
                late.lag
            ),
            _ => format!(
                "start {}",
                self.ir.suffixes.triggers[output.index() - self.ir.first_trigger()].engine
            ),
        }
    }

    /// The outputs of a transition. `ended_note` follows those that ended before its symbol.
    fn emission(&self, emission: &Emission, ended_note: &str) -> String {
        let ended = emission.ended.iter().map(|&output| self.output(output) + ended_note);
        ended.chain(emission.ends.iter().map(|&output| self.output(output))).collect::<Vec<_>>().join(", ")
    }

    fn arrows(&self, machine: &Mealy, state: usize) -> Vec<Arrow> {
        let arms = machine.arms(state).into_iter();
        arms.map(|(symbols, to, emission)| Arrow {
            symbols,
            to,
            action: self.emission(emission, " (ended before)"),
            reports: emission.len() > 0,
        })
        .collect()
    }

    fn mealy(&self, graph: &mut DotGraph, machine: &Mealy, edges: Edges, prefix: &str) {
        let mut states: Vec<_> = (0..machine.states()).map(|state| self.arrows(machine, state)).collect();
        if let Some(note) = restarts::leave_out(&mut states, 0, edges, |state| format!("state {state}")) {
            graph.note(note);
        }
        let start = format!("{prefix}_start");
        graph.node(&start, "", &[POINT]);
        graph.edge(&start, format!("{prefix}_0"), "", &[]);
        for (state, arrows) in states.iter().enumerate() {
            let node = format!("{prefix}_{state}");
            graph.node(&node, &state.to_string(), &[]);
            let at_end = &machine.emissions[machine.emits_at_end[state] as usize];
            if at_end.len() > 0 {
                let end = format!("{node}_end");
                graph.node(&end, "", &[POINT]);
                graph.edge(&node, &end, &format!("end of input / {}", self.emission(at_end, "")), &[OUTPUT]);
            }
            for arrow in arrows {
                let mut label = describe(arrow.symbols, &self.ir.alphabet);
                if arrow.reports {
                    label += &format!(" / {}", arrow.action);
                }
                graph.edge(
                    &node,
                    format!("{prefix}_{}", arrow.to),
                    &label,
                    &[only_if(arrow.reports, OUTPUT)],
                );
            }
        }
    }

    fn positions(&self, graph: &mut DotGraph, positions: &Positions, prefix: &str) {
        let anywhere = format!("{prefix}_anywhere");
        if positions.0.iter().any(|position| position.anywhere) {
            graph.node(&anywhere, "anywhere", &[TEXT]);
        }
        for (id, position) in positions.iter() {
            let node = format!("{prefix}_{}", id.0);
            let shape = if position.label.is_empty() { TEXT } else { POSITION };
            let style = only_if(!position.reports.is_empty(), OUTPUT);
            graph.node(&node, &self.position_label(position), &[shape, style]);
            if position.anywhere {
                graph.edge(&anywhere, &node, "", &[]);
            }
            for next in &position.follow {
                graph.edge(&node, format!("{prefix}_{}", next.0), "", &[]);
            }
        }
    }

    /// What a position reads, and then a line for each of its reports.
    fn position_label(&self, position: &Position) -> String {
        let mut label = match position.label.is_empty() {
            true if position.initial => "start of input".into(),
            true => "triggered".into(),
            false => describe(position.label, &self.ir.alphabet),
        };
        for report in &position.reports {
            label += &format!("\n/ {}", self.output(report.output));
            if let When::Before { symbols, end } = report.when {
                let next = (!symbols.is_empty()).then(|| describe(symbols, &self.ir.alphabet));
                let choices: Vec<String> = next.into_iter().chain(end.then(|| "the end".into())).collect();
                label += &format!(" before {}", choices.join(" or "));
            }
        }
        label
    }

    /// The automaton of the register VM.
    fn threads(&self, graph: &mut DotGraph, threads: &Threads) {
        graph.note("A dashed edge has a condition.");
        graph.node("t_start", "start", &[TEXT]);
        let sources = (threads.nodes.iter().enumerate())
            .map(|(index, position)| (format!("t_{index}"), &position.node.follow));
        for (source, edges) in [("t_start".into(), &threads.first)].into_iter().chain(sources) {
            for (to, epsilon) in edges.iter().filter_map(|edge| Some((edge.to?, edge.epsilon))) {
                let has_condition = epsilon.looks != LookSet::OPEN || epsilon.empties != 0;
                graph.edge(&source, format!("t_{}", to.0), "", &[only_if(has_condition, CONDITIONAL)]);
            }
        }
        for (index, position) in threads.nodes.iter().enumerate() {
            let mut label = self.reading(threads, &position.node);
            label.extend(position.reports.iter().map(|&(output, _)| format!("\n/ {}", self.output(output))));
            graph.node(
                format!("t_{index}"),
                &label,
                &[POSITION, only_if(!position.reports.is_empty(), OUTPUT)],
            );
        }
    }

    /// What a node of the register VM reads, and then a line for each group that records it.
    fn reading(&self, threads: &Threads, node: &GlushkovNode) -> String {
        let mut label = match node.reads {
            Reads::Label => describe(node.label, &self.ir.alphabet),
            Reads::Variable(variable) => format!("${}", threads.variables[variable].0),
            Reads::Group { slot, .. } => format!("group {slot} again"),
        };
        let slots = (0..u8::BITS).filter(|slot| node.records >> slot & 1 != 0);
        label.extend(slots.map(|slot| format!("\nin group {slot}")));
        label
    }
}
