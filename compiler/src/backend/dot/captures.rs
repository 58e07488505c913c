//! Draws patterns with capture groups: their tagged machine, or the prioritized automaton behind it.

use std::collections::BTreeSet;

use super::graph::{CONDITIONAL, DotGraph, OUTPUT, POINT, POSITION, TEXT, only_if};
use super::patterns::NAME_EXCERPT;
use super::restarts::{self, Arrow, Edges};
use crate::alphabet::Alphabet;
use crate::backend::labels::describe;
use crate::dfa::tagged::{Next, Tagged, Transition};
use crate::error::excerpt;
use crate::ids::PositionId;
use crate::ir::{CaptureEngine, CapturesIr};
use crate::nfa::prioritized::START;
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};

/// What `engine` runs: a tagged machine, or for the Pike VM the prioritized automaton. `names` has the
/// name of each pattern.
pub(crate) fn draw_engine(ir: &CapturesIr, engine: &CaptureEngine, names: &[&str], edges: Edges) -> String {
    let mut graph = DotGraph::default();
    match engine {
        CaptureEngine::Code(machine) | CaptureEngine::Table(machine) => {
            TaggedDrawing { machine, alphabet: &ir.alphabet, names }.draw(&mut graph, edges);
        }
        CaptureEngine::PikeVm => {
            graph.note("These patterns have no tagged machine, so the Pike VM runs this automaton.");
            prioritized(&mut graph, ir, names);
        }
    }
    graph.finish()
}

/// The prioritized automaton. `names` has the name of each pattern.
pub(crate) fn draw_prioritized(ir: &CapturesIr, names: &[&str]) -> String {
    let mut graph = DotGraph::default();
    prioritized(&mut graph, ir, names);
    graph.finish()
}

fn match_label(name: &str) -> String {
    format!("match of {}", excerpt(name, NAME_EXCERPT))
}

fn prioritized(graph: &mut DotGraph, ir: &CapturesIr, names: &[&str]) {
    graph.note("Edges are tried in the order #1, #2, and so on. A dashed edge has an assertion.");
    graph.note(r#""(1" opens group 1, and "1)" closes it. Group 0 is the match."#);
    for (index, position) in ir.automaton.positions.iter().enumerate() {
        match ir.automaton.accepts(PositionId::new(index)) {
            Some(pattern) => graph.node(index, &match_label(names[pattern]), &["shape=box", OUTPUT]),
            None if index == START.index() => graph.node(index, "start", &[TEXT]),
            None => graph.node(index, &describe(position.label, &ir.alphabet), &[POSITION]),
        }
        for (rank, edge) in (1..).zip(&position.edges) {
            let rank = (position.edges.len() > 1).then(|| format!("#{rank}"));
            let words: Vec<String> =
                rank.into_iter().chain(edge.tags.iter().map(ToString::to_string)).collect();
            graph.edge(
                index,
                edge.to.0,
                &words.join(" "),
                &[only_if(edge.looks != LookSet::OPEN, CONDITIONAL)],
            );
        }
    }
}

/// Draws a tagged machine. Its nodes are its states, then one for a search that stops without a match,
/// and then one for a match of each pattern.
struct TaggedDrawing<'a> {
    machine: &'a Tagged,
    alphabet: &'a Alphabet,
    names: &'a [&'a str],
}

impl TaggedDrawing<'_> {
    fn draw(&self, graph: &mut DotGraph, edges: Edges) {
        graph.note("At a match, r0 and r1 hold its start and end, r2 and r3 those of group 1, and so on.");
        graph.note("\"here\" is the offset before the symbol.");
        let states = self.arrows(graph, edges);
        self.starts(graph);
        let mut stops = BTreeSet::new();
        for (state, (row, arrows)) in self.machine.rows.iter().zip(states).enumerate() {
            graph.node(state, "", &[]);
            let on_symbols = arrows.into_iter().map(|arrow| (describe(arrow.symbols, self.alphabet), arrow));
            let at_end = Some(self.arrow(&row.at_end, SymbolSet::EMPTY))
                .filter(|arrow| arrow.reports || edges == Edges::All)
                .map(|arrow| ("end of input".into(), arrow));
            for (input, Arrow { to, action, reports, .. }) in on_symbols.chain(at_end) {
                let label = if action.is_empty() { input } else { format!("{input} / {action}") };
                graph.edge(state, to, &label, &[only_if(reports, OUTPUT)]);
                stops.extend((to >= self.no_match()).then_some(to));
            }
        }
        if edges != Edges::All {
            graph.note("Where the end of input has no edge, there is no match.");
        }
        for stop in stops {
            match stop.checked_sub(self.no_match() + 1) {
                Some(pattern) => graph.node(stop, &match_label(self.names[pattern]), &["shape=box", OUTPUT]),
                None => graph.node(stop, "no match", &[TEXT]),
            }
        }
    }

    /// The node for a search that stops without a match.
    fn no_match(&self) -> usize {
        self.machine.rows.len()
    }

    fn arrow(&self, transition: &Transition, symbols: SymbolSet) -> Arrow {
        let to = match transition.next {
            Next::State(state) => state,
            Next::Stop(None) => self.no_match(),
            Next::Stop(Some(pattern)) => self.no_match() + 1 + pattern,
        };
        Arrow { symbols, to, action: transition.assignments(), reports: to > self.no_match() }
    }

    /// The arrows to draw from each state. The caption of `graph` tells of those that are left out.
    fn arrows(&self, graph: &mut DotGraph, edges: Edges) -> Vec<Vec<Arrow>> {
        let of_state = |state| {
            let arms = self.machine.arms(state).into_iter();
            arms.map(|(transition, symbols)| self.arrow(transition, symbols)).collect()
        };
        let mut states: Vec<Vec<Arrow>> = (0..self.machine.rows.len()).map(of_state).collect();
        // As a dead state, the node for no match can be the idle state of an anchored machine.
        let no_match = self.no_match();
        states.push(vec![Arrow {
            symbols: SymbolSet::ALL,
            to: no_match,
            action: String::new(),
            reports: false,
        }]);
        let name = |node| if node == no_match { "no match".into() } else { format!("state {node}") };
        let start = self.machine.starts[Context::Edge as usize];
        if let Some(note) = restarts::leave_out(&mut states, start, edges, name) {
            graph.note(note);
        }
        states.truncate(no_match);
        states
    }

    /// An arrow into each first state. If there are several, each says what lies behind the search.
    fn starts(&self, graph: &mut DotGraph) {
        let starts = BTreeSet::from(self.machine.starts);
        graph.node("start", "", &[POINT]);
        for &state in &starts {
            let contexts =
                Context::ALL.into_iter().filter(|&behind| self.machine.starts[behind as usize] == state);
            let label = match starts.len() {
                1 => String::new(),
                _ => contexts.map(in_words).collect::<Vec<_>>().join("\n"),
            };
            graph.edge("start", state, &label, &[]);
        }
    }
}

fn in_words(behind: Context) -> &'static str {
    match behind {
        Context::Edge => "at the start of input",
        Context::LineFeed => "after \\n",
        Context::CarriageReturn => "after \\r",
        Context::AsciiWord => "after an ASCII word character",
        Context::AsciiOther => "after other ASCII",
        Context::Word => "after a word character beyond ASCII",
        Context::Other => "after another character beyond ASCII",
        Context::Invalid => "after invalid UTF-8",
    }
}
