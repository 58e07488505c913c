//! A [`Resolved`] automaton as the [`Positions`] that the scan runs.
//!
//! All three of its parts become positions. A verdict that the next symbol settles is a report that waits, as for
//! `\b`. After a longer wait the end lies some way back, so the report is a [`LateReport`], which the engine puts in
//! its place.

use super::paths::Unresolved;
use super::product::{Destination, Edge, Resolved, too_large};
use crate::alphabet::Alphabet;
use crate::error::Diagnostic;
use crate::ids::{Interner, OutputId, PositionId};
use crate::limits;
use crate::nfa::glushkov::Glushkov;
use crate::nfa::positions::{Position, Positions, Report, When};
use crate::nfa::symbol_dfa::Verdicts;
use crate::source::Product;
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::{Pattern, Syntax};

/// What an automaton says about an end that it has read past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LateReport {
    /// The output that has ended there. `None` says that it is still in doubt whether any has.
    pub(crate) output: Option<OutputId>,
    /// How far back the end is: in characters behind a decoder of characters, and otherwise in bytes.
    pub(crate) lag: usize,
}

/// Numbers the late reports of a set, after its outputs.
pub(crate) struct LateReports {
    first: usize,
    pub(crate) reports: Interner<LateReport>,
}

impl LateReports {
    pub(crate) fn new(outputs: usize) -> Self {
        Self { first: outputs, reports: Interner::default() }
    }

    /// The number after the last.
    pub(crate) fn end(&self) -> usize {
        self.first + self.reports.values.len()
    }

    fn id(&mut self, output: Option<OutputId>, lag: usize) -> OutputId {
        OutputId::new(self.first + self.reports.intern(&LateReport { output, lag }))
    }
}

/// A state of any of the three parts.
#[derive(Clone, Default)]
struct Node {
    /// The nodes that lead to it, each with its symbols.
    entering: Vec<(usize, SymbolSet)>,
    reports: Vec<Report>,
}

/// The automaton that reports `output` where `graph` reaches its mark. That is the automaton of `pattern`.
pub(in crate::nfa) fn resolve(
    graph: Glushkov,
    (pattern, output): (&Pattern, OutputId),
    (syntax, alphabet): (&Syntax, &Alphabet),
    is_anchored: bool,
    (product, late): (Product, &mut LateReports),
) -> Result<Positions, Diagnostic> {
    // Software drops the ignored bytes before any automaton sees them.
    let ignored = if product == Product::Hardware { syntax.ignored } else { SymbolSet::EMPTY };
    let resolved = Resolved::new(&Unresolved::of_glushkov(graph), &[pattern], (syntax, alphabet), ignored)?;
    if !ignored.is_empty() && resolved.verdicts.longest > 0 {
        return Err(pattern.text.diagnostic(
            "with `ignore`, hardware cannot wait for what follows a match, as `\\b`, `$` and look-ahead do at the \
             end of a pattern. Match the next character too",
        ));
    }
    let mut nodes = nodes(&resolved, output, alphabet.first_halves(), (product, late))
        .ok_or_else(|| too_large(&[pattern]))?;
    let entries = resolved.entries.len();
    // Without them, no match starts later. With `ignore`, offset 0 is wherever the first byte is.
    for (state, node) in nodes[..entries].iter_mut().enumerate().filter(|_| is_anchored) {
        node.entering = if state == 0 { vec![(0, ignored)] } else { Vec::new() };
    }
    Ok(positions(&nodes, if is_anchored { None } else { Some(entries) }, ignored).without_useless())
}

/// A node for each state of `behind`, then for each state, and then for each verdict and lag. `None` if those are
/// too many. The symbols in `weightless` add nothing to a lag.
fn nodes(
    resolved: &Resolved,
    output: OutputId,
    weightless: SymbolSet,
    (product, late): (Product, &mut LateReports),
) -> Option<Vec<Node>> {
    let Resolved { behind, entries, states, verdicts } = resolved;
    let first_waiting = entries.len() + states.len();
    let (mut nodes, mut waiting) = (vec![Node::default(); first_waiting], Interner::default());
    for from in 0..entries.len() {
        behind
            .machine
            .arms(from)
            .into_iter()
            .for_each(|(symbols, to)| nodes[to].entering.push((from, symbols)));
    }

    let mut from = 0;
    while from < nodes.len() {
        // Each verdict that starts at this node, with how far back its end is.
        let mut open = Vec::new();
        if let Some(index) = from.checked_sub(first_waiting) {
            let (verdict, lag) = waiting.values[index];
            open.push((verdict, Some(lag)));
        }
        for Edge { to, .. } in
            entries.get(from).or_else(|| states.get(from - entries.len())).into_iter().flatten()
        {
            match *to {
                Destination::Read { label, state } => {
                    nodes[entries.len() + state].entering.push((from, label))
                }
                // An empty match is never reported.
                Destination::End { verdict, .. } => {
                    open.extend((from >= entries.len()).then_some((verdict, None)))
                }
            }
        }
        for (verdict, lag) in open {
            let lag_that_counts = lag.filter(|_| product != Product::Presence);
            let output = lag_that_counts.map_or(output, |lag| late.id(Some(output), lag));
            let (mut confirming, end) = (SymbolSet::EMPTY, verdicts.holds_at_end[verdict]);
            for (symbols, next) in verdicts.machine.arms(verdict) {
                if next == Verdicts::HOLDS {
                    confirming = symbols;
                }
                for (symbols, weight) in [(symbols & weightless, 0), (symbols & !weightless, 1)] {
                    if next > Verdicts::HOLDS && !symbols.is_empty() {
                        let to = first_waiting + waiting.intern(&(next, lag.unwrap_or(0) + weight));
                        nodes.resize(nodes.len().max(to + 1), Node::default());
                        nodes[to].entering.push((from, symbols));
                    }
                }
            }
            let when = if verdict == Verdicts::HOLDS {
                When::Now
            } else {
                When::Before { symbols: confirming, end }
            };
            nodes[from].reports.extend((end || !confirming.is_empty()).then_some(Report { output, when }));
            // A core lets every end wait equally long. A scanner holds later ones back only while there is doubt.
            if let Some(lag) = lag.filter(|_| product == Product::Scanner) {
                nodes[from].reports.push(Report { output: late.id(None, lag), when: When::Now });
            }
        }
        from += 1;
        if nodes.len() > limits::PATTERN_POSITIONS {
            return None;
        }
    }
    Some(nodes)
}

/// A position for each node and each set of symbols on which the same nodes lead to it. One of the first
/// `always_one` nodes is active at all times, so a position that they all lead to needs no edges.
fn positions(nodes: &[Node], always_one: Option<usize>, ignored: SymbolSet) -> Positions {
    let mut positions = vec![Position { initial: true, ..Position::default() }];
    // For each node, its own positions and those that it leads to.
    let (mut own, mut follow) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
    own[0].push(0);
    for (node, Node { entering, reports }) in nodes.iter().enumerate() {
        let mut labels = Interner::starting_with(ignored);
        entering.iter().for_each(|(_, label)| _ = labels.intern(label));
        for label in Partition::respecting(&labels.values).classes {
            let mut sources: Vec<usize> =
                entering.iter().filter(|(_, own)| own.meets(&label)).map(|&(from, _)| from).collect();
            sources.dedup();
            if sources.is_empty() {
                continue;
            }
            let anywhere =
                always_one.is_some_and(|count| sources.iter().filter(|&&from| from < count).count() == count);
            sources
                .iter()
                .filter(|_| !anywhere)
                .for_each(|&from| follow[from].push(PositionId::new(positions.len())));
            own[node].push(positions.len());
            let mut reports = if label.meets(&ignored) { Vec::new() } else { reports.clone() };
            reports.sort_unstable();
            reports.dedup();
            positions.push(Position { label, anywhere, reports, ..Position::default() });
        }
    }
    for (own, follow) in own.iter().zip(&follow) {
        own.iter().for_each(|&position| positions[position].follow.clone_from(follow));
    }
    Positions(positions)
}
