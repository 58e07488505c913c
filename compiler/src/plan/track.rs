//! Plans a *track*: the register VM of some outputs, and how far it can leap.
//!
//! The register VM keeps a list of threads, each with its start and the texts of its groups. It never
//! allocates, so the plan must also bound how many threads can be alive at once.

use std::collections::HashMap;

use super::reach::{Reaches, RelaxedRule};
use crate::alphabet::{Alphabet, Kind};
use crate::analysis::capacity;
use crate::error::{Diagnostic, Error};
use crate::ids::{OutputId, PositionId};
use crate::ir::{ThreadNode, Threads, Track, WideLoop};
use crate::limits;
use crate::nfa::around::{self, threads::AroundGraph};
use crate::nfa::glushkov::{
    EpsilonPath, Form, Glushkov, GlushkovEdge, GlushkovNode, NearUse, Reads, SizeBudget, join,
};
use crate::nfa::symbol_dfa::{Behind, Verdicts};
use crate::symbols::SymbolSet;
use crate::syntax::expr::Expr;
use crate::syntax::look::LookSet;
use crate::syntax::{Exact, Near, Pattern, Syntax};

/// What one track is for.
pub(super) struct TrackRequest<'a> {
    /// The numbers of all patterns that report one of the outputs.
    pub(super) patterns: &'a [usize],
    /// The outputs, in order.
    pub(super) outputs: Vec<OutputId>,
    /// Whether each thread remembers where it started.
    pub(super) keeps_starts: bool,
    /// How many tracks share the time that bounding their threads may take.
    pub(super) among: usize,
}

/// The track that `request` asks for.
pub(super) fn track(
    request: TrackRequest<'_>,
    syntax: &Syntax,
    alphabet: &Alphabet,
    reaches: &Reaches<'_>,
) -> Result<Track, Error> {
    let rule = RelaxedRule::new(request.patterns, syntax, reaches.relaxed);
    let anchored = reaches.options.starts_at_origin();
    if rule.looks_around && request.keeps_starts {
        let (threads, around) = threads_around(&request, syntax, alphabet, anchored)?;
        return Ok(Track {
            outputs: request.outputs,
            threads,
            reach: reaches.reach(&rule),
            wide_loop: None,
            around: Some(around),
        });
    }
    let threads = threads(&request, syntax, alphabet, anchored)?;
    let may_leap = rule.is_regular && !rule.is_outline && request.keeps_starts;
    let wide_loop = may_leap.then(|| wide_loop(&rule, &threads, alphabet, reaches)).flatten();
    Ok(Track { outputs: request.outputs, threads, reach: reaches.reach(&rule), wide_loop, around: None })
}

/// The rule's only loop that takes nearly all text, such as `.*`, if it is one position of `threads`.
fn wide_loop(
    rule: &RelaxedRule,
    threads: &Threads,
    alphabet: &Alphabet,
    reaches: &Reaches<'_>,
) -> Option<WideLoop> {
    let measure = &reaches.measure;
    let label = alphabet.sequences[measure.only_wide_loop(&rule.expr)?.index()].as_symbol()?;
    let is_the_loop = |&id: &PositionId| {
        let node = &threads.nodes[id.index()].node;
        node.label == label
            && node.follow.iter().any(|edge| edge.to == Some(id) && edge.epsilon.looks == LookSet::OPEN)
    };
    let loops: Vec<PositionId> = (0..threads.nodes.len()).map(PositionId::new).filter(is_the_loop).collect();
    let [position] = loops[..] else { return None };
    // A leap looks at raw bytes. Behind a decoder, only ASCII bytes are their own symbols.
    let bytes = if matches!(alphabet.kind, Kind::Bytes) { label } else { label & SymbolSet::ASCII };
    Some(WideLoop { position, bytes, outside: measure.bound(&measure.outside_wide_loops(&rule.expr), None) })
}

/// Refuses tracks that together need too much memory.
pub(super) fn check_capacity(tracks: &[Track]) -> Result<(), Error> {
    let (capacity, limit) =
        (tracks.iter().map(|track| track.threads.capacity).sum::<usize>(), limits::THREADS);
    let message = || format!("this set needs {capacity} threads, which is over the limit of {limit}");
    Error::check((capacity > limit).then(|| Diagnostic::general(message())).into_iter().collect())
}

/// The automaton of the requested patterns, with room for as many threads as it can ever have.
fn threads(
    request: &TrackRequest<'_>,
    syntax: &Syntax,
    alphabet: &Alphabet,
    anchored: bool,
) -> Result<Threads, Error> {
    let patterns: Vec<&Pattern> = request.patterns.iter().map(|&index| &syntax.patterns[index]).collect();
    let mut merged = MergedAutomata::default();
    // Threads with registers are bounded pattern by pattern. The others are bounded all together, on a
    // second automaton that has only them.
    let mut plain = MergedAutomata::default();
    let mut capacity = 0;
    let mut budget = SizeBudget::new();
    let mut diagnostics = Vec::new();
    for pattern in &patterns {
        for &output in pattern.outputs.iter().filter(|output| request.outputs.binary_search(output).is_ok()) {
            let graph = automaton(pattern, output, alphabet, anchored, &mut budget)?;
            merged.add(&graph, output);
            if !pattern.has_registers {
                plain.add(&graph, output);
                continue;
            }
            match capacity::with_registers(&graph, &pattern.references, syntax, alphabet) {
                Ok(threads) => capacity += threads,
                Err(reason) => {
                    let span = pattern.references.first().and_then(|reference| reference.span.clone());
                    diagnostics.push(pattern.text.diagnostic_at(
                        span.unwrap_or(0..pattern.text.text.len()),
                        reason,
                        "",
                    ));
                    break;
                }
            }
        }
    }
    Error::check(diagnostics)?;
    capacity += capacity::without_registers(plain.graph, alphabet, request.among);

    let live = capacity::liveness(&merged.graph);
    let nodes = merged.graph.nodes.into_iter().zip(merged.reports).zip(live);
    let has_registers = patterns.iter().any(|pattern| pattern.has_registers);
    let variables = syntax.variables.iter().filter(|_| has_registers);
    Ok(Threads {
        nodes: nodes.map(|((node, reports), live)| ThreadNode { node, reports, live }).collect(),
        first: merged.graph.first,
        capacity,
        groups: register_lens(&patterns),
        variables: variables.map(|variable| (variable.name.clone(), variable.capacity)).collect(),
        keeps_starts: request.keeps_starts,
    })
}

/// The same for the one output of a rule with look-around, with the machines that stand for its assertions.
fn threads_around(
    request: &TrackRequest<'_>,
    syntax: &Syntax,
    alphabet: &Alphabet,
    anchored: bool,
) -> Result<(Threads, (Behind, Verdicts)), Error> {
    let patterns: Vec<&Pattern> = request.patterns.iter().map(|&index| &syntax.patterns[index]).collect();
    let (mut graph, mut budget) = (Glushkov::default(), SizeBudget::new());
    for pattern in &patterns {
        add_pattern(&mut graph, (pattern, request.outputs[0]), alphabet, anchored, &mut budget)?;
    }
    let AroundGraph { graph, endings, behind, verdicts } =
        around::threads::resolve(graph, &patterns, syntax, alphabet)?;
    let node = |(node, endings): (&GlushkovNode, Vec<usize>)| ThreadNode {
        node: GlushkovNode { follow: node.follow.clone(), ..*node },
        reports: endings.into_iter().map(|verdict| (OutputId::new(verdict), EpsilonPath::FREE)).collect(),
        live: 0,
    };
    let nodes = graph.nodes.iter().zip(endings).map(node).collect();
    // Before each symbol, one more thread stands at an entry.
    let capacity = capacity::without_registers(graph, alphabet, request.among) + 1;
    Ok((Threads { nodes, capacity, keeps_starts: true, ..Threads::default() }, (behind, verdicts)))
}

/// Adds `pattern` to `graph`, as far as it reports `output`.
fn add_pattern(
    graph: &mut Glushkov,
    (pattern, output): (&Pattern, OutputId),
    alphabet: &Alphabet,
    anchored: bool,
    budget: &mut SizeBudget,
) -> Result<(), Diagnostic> {
    let anchor = anchored.then(|| Expr::Assert(LookSet::of(regex_syntax::hir::Look::Start)));
    let expr = Expr::Concat(anchor.into_iter().chain([pattern.written().clone()]).collect());
    let added = match &pattern.exact {
        Some(Exact::Near(near)) => {
            graph.add_near(&Near { expr, ..*near }, (output, NearUse::Starts), alphabet, budget)
        }
        _ => graph.add(&expr, Form::Threads(output), alphabet, budget),
    };
    added.map_err(|message| pattern.text.diagnostic(message))
}

/// The Glushkov automaton of `pattern`, as far as it reports `output`.
fn automaton(
    pattern: &Pattern,
    output: OutputId,
    alphabet: &Alphabet,
    anchored: bool,
    budget: &mut SizeBudget,
) -> Result<Glushkov, Error> {
    let mut graph = Glushkov::default();
    add_pattern(&mut graph, (pattern, output), alphabet, anchored, budget)?;
    join(&mut graph.first);
    for node in &mut graph.nodes {
        join(&mut node.follow);
    }
    Ok(graph)
}

/// The bytes of each register. A thread belongs to one pattern, so the first group that each pattern
/// refers back to can share one register, and so on.
fn register_lens(patterns: &[&Pattern]) -> Vec<usize> {
    let mut lens = Vec::new();
    for pattern in patterns {
        lens.resize(lens.len().max(pattern.references.len()), 0);
        for (len, reference) in lens.iter_mut().zip(&pattern.references) {
            *len = reference.longest.max(*len);
        }
    }
    lens
}

/// Automata side by side. Positions that are always active together become one, so a list of words
/// becomes a trie, and one thread follows what the words share.
#[derive(Default)]
struct MergedAutomata {
    /// It keeps its edges to marks, but only `reports` says which outputs those are for.
    graph: Glushkov,
    /// For each position, the outputs that it reports, each after an epsilon path.
    reports: Vec<Vec<(OutputId, EpsilonPath)>>,
    /// The positions that others may merge with, by their labels and the edges that enter them.
    known: HashMap<(SymbolSet, Vec<Entry>), PositionId>,
}

/// An edge that enters a position, in a form that can be compared between automata.
#[derive(PartialEq, Eq, Hash)]
struct Entry {
    from: EntrySource,
    looks: u64,
    empties: u32,
}

#[derive(PartialEq, Eq, Hash)]
enum EntrySource {
    Start,
    /// The position that it enters.
    Itself,
    /// A position of the merged automaton.
    Position(PositionId),
}

impl MergedAutomata {
    /// Adds `graph`, all of whose marks report `output`.
    fn add(&mut self, graph: &Glushkov, output: OutputId) {
        let first_new = self.graph.nodes.len();
        let numbers = self.add_positions(graph);
        // A position that was there before has all its entering edges already.
        let new_edges = |edges: &[GlushkovEdge]| {
            let mut edges: Vec<GlushkovEdge> = edges
                .iter()
                .map(|edge| GlushkovEdge { to: edge.to.map(|to| numbers[to.index()]), epsilon: edge.epsilon })
                .filter(|edge| edge.to.is_none_or(|to| to.index() >= first_new))
                .collect();
            join(&mut edges);
            edges
        };
        self.graph.first.extend(new_edges(&graph.first));
        for (node, number) in graph.nodes.iter().zip(&numbers) {
            self.graph.nodes[number.index()].follow.extend(new_edges(&node.follow));
            let marks = node.follow.iter().filter(|edge| edge.to.is_none());
            self.reports[number.index()].extend(marks.map(|edge| (output, edge.epsilon)));
        }
        self.graph.written = self.graph.nodes.len();
        debug_assert_eq!(self.reports.len(), self.graph.nodes.len());
    }

    /// Gives each position of `graph` its number here: that of a known position with the same label and
    /// the same entering edges, or else that of a new one, which has no edges yet.
    fn add_positions(&mut self, graph: &Glushkov) -> Vec<PositionId> {
        // For each position, the edges that enter it. Those from the start have no source.
        let mut entering: Vec<Vec<(Option<usize>, EpsilonPath)>> = vec![Vec::new(); graph.nodes.len()];
        let sources = graph.nodes.iter().enumerate().map(|(index, node)| (Some(index), &node.follow));
        for (source, edges) in [(None, &graph.first)].into_iter().chain(sources) {
            for edge in edges {
                if let Some(to) = edge.to {
                    entering[to.index()].push((source, edge.epsilon));
                }
            }
        }
        // Which groups are needed later differs between patterns, so a pattern with any shares nothing.
        let has_groups = entering.iter().flatten().any(|(_, epsilon)| epsilon.opens != 0);

        let mut numbers: Vec<PositionId> = Vec::new();
        for (index, (node, entering)) in graph.nodes.iter().zip(&entering).enumerate() {
            let new = PositionId::new(self.graph.nodes.len());
            // The end of a loop has no number yet, so the head of that loop cannot be compared.
            let heads_loop = entering.iter().any(|&(source, _)| source > Some(index));
            let number = if has_groups || heads_loop || node.reads != Reads::Label {
                new
            } else {
                let entry = |&(source, epsilon): &(Option<usize>, EpsilonPath)| Entry {
                    from: match source {
                        None => EntrySource::Start,
                        Some(source) if source == index => EntrySource::Itself,
                        Some(source) => EntrySource::Position(numbers[source]),
                    },
                    looks: epsilon.looks.0,
                    empties: epsilon.empties,
                };
                *self.known.entry((node.label, entering.iter().map(entry).collect())).or_insert(new)
            };
            if number == new {
                self.graph.nodes.push(GlushkovNode { follow: Vec::new(), written: new.index(), ..*node });
                self.reports.push(Vec::new());
            }
            numbers.push(number);
        }
        numbers
    }
}
