//! The automaton for the runtime's threads, and how many of them it needs room for.

use std::collections::HashMap;

use super::reach::{Reaches, RelaxedRule};
use crate::alphabet::{Alphabet, Kind};
use crate::analysis::capacity;
use crate::error::{Diagnostic, Error};
use crate::ids::{OutputId, PositionId};
use crate::ir::{ThreadNode, Threads, Track, WideLoop};
use crate::limits;
use crate::nfa::glushkov::{
    EpsilonPath, Form, Glushkov, GlushkovEdge, GlushkovNode, Reads, SizeBudget, join,
};
use crate::symbols::SymbolSet;
use crate::syntax::Syntax;
use crate::syntax::expr::Expr;
use crate::syntax::look::LookSet;

/// What one track is for.
pub(super) struct TrackRequest<'a> {
    /// The numbers of all patterns that report one of the outputs.
    pub(super) patterns: &'a [usize],
    /// They are in order.
    pub(super) outputs: Vec<OutputId>,
    pub(super) keeps_starts: bool,
    /// How many tracks share the time that bounding their threads may take.
    pub(super) among: usize,
}

pub(super) fn track(
    wanted: TrackRequest<'_>,
    syntax: &Syntax,
    alphabet: &Alphabet,
    reaches: &Reaches<'_>,
) -> Result<Track, Error> {
    let rule = RelaxedRule::new(wanted.patterns, syntax, reaches.relaxed);
    let threads = threads(&wanted, syntax, alphabet, reaches.options.anchored)?;
    let class = reaches.measure.only_wide_loop(&rule.expr).filter(|_| rule.is_regular && wanted.keeps_starts);
    let label = class.and_then(|class| alphabet.sequences[class.index()].as_symbol());
    let wide_loop = label.and_then(|label| {
        let loops = |&(id, position): &(PositionId, &ThreadNode)| {
            let is_loop = |edge: &GlushkovEdge| edge.to == Some(id) && edge.epsilon.looks == LookSet::OPEN;
            position.node.label == label && position.node.follow.iter().any(is_loop)
        };
        let [(id, _)] = (0..).map(PositionId).zip(&threads.nodes).filter(loops).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let bytes = if matches!(alphabet.kind, Kind::Bytes) { label } else { label & SymbolSet::ASCII };
        let outside = reaches.measure.bound(&reaches.measure.outside_wide_loops(&rule.expr), None);
        Some(WideLoop { position: id, bytes, outside })
    });
    Ok(Track { outputs: wanted.outputs, threads, reach: reaches.reach(&rule), wide_loop })
}

/// Refuses tracks that together need too much memory.
pub(super) fn check_capacity(tracks: &[Track]) -> Result<(), Error> {
    let (capacity, limit) =
        (tracks.iter().map(|track| track.threads.capacity).sum::<usize>(), limits::THREADS);
    let message = || format!("this set needs {capacity} threads, which is over the limit of {limit}");
    Error::check((capacity > limit).then(|| Diagnostic::general(message())).into_iter().collect())
}

fn threads(
    wanted: &TrackRequest<'_>,
    syntax: &Syntax,
    alphabet: &Alphabet,
    anchored: bool,
) -> Result<Threads, Error> {
    let (mut shared, mut budget, mut diagnostics) =
        (SharedRegisters::default(), SizeBudget::new(), Vec::new());
    // Threads with registers are bounded pattern by pattern, and the rest all together.
    let (mut plain, mut capacity, mut groups) = (SharedRegisters::default(), 0, Vec::<usize>::new());
    let patterns = wanted.patterns.iter().map(|&index| &syntax.patterns[index]);
    for pattern in patterns.clone() {
        for &output in pattern.outputs.iter().filter(|output| wanted.outputs.binary_search(output).is_ok()) {
            let anchor = anchored.then(|| Expr::Assert(LookSet::of(regex_syntax::hir::Look::Start)));
            let expr = Expr::Concat(anchor.into_iter().chain([pattern.expr.clone()]).collect());
            let mut graph = Glushkov::default();
            graph
                .add(&expr, Form::Threads(output), alphabet, &mut budget)
                .map_err(|message| pattern.text.diagnostic(message))?;
            join(&mut graph.first);
            graph.nodes.iter_mut().for_each(|node| join(&mut node.follow));
            shared.add(&graph, output);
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
        groups.resize(groups.len().max(pattern.references.len()), 0);
        groups
            .iter_mut()
            .zip(&pattern.references)
            .for_each(|(len, reference)| *len = reference.longest.max(*len));
    }
    Error::check(diagnostics)?;
    capacity += capacity::without_registers(plain.graph, alphabet, wanted.among);
    let live = capacity::liveness(&shared.graph);
    let nodes = shared
        .graph
        .nodes
        .into_iter()
        .zip(shared.reports)
        .zip(live)
        .map(|((node, reports), live)| ThreadNode { node, reports, live });
    let has_registers = patterns.clone().any(|pattern| pattern.has_registers);
    let variables = syntax.variables.iter().filter(|_| has_registers);
    let variables = variables.map(|variable| (variable.name.clone(), variable.capacity)).collect();
    Ok(Threads {
        nodes: nodes.collect(),
        first: shared.graph.first,
        capacity,
        groups,
        variables,
        keeps_starts: wanted.keeps_starts,
    })
}

/// Automata side by side. Plain positions with the same ways in become one, so a list of words
/// becomes a trie.
#[derive(Default)]
struct SharedRegisters {
    /// Its edges to marks are kept, but `reports` says which outputs they are for.
    graph: Glushkov,
    reports: Vec<Vec<(OutputId, EpsilonPath)>>,
    known: HashMap<Vec<u64>, PositionId>,
}

impl SharedRegisters {
    fn add(&mut self, graph: &Glushkov, output: OutputId) {
        let mut entries = vec![Vec::new(); graph.nodes.len()];
        let sources = graph.nodes.iter().enumerate().map(|(index, node)| (Some(index), &node.follow));
        for (source, edges) in [(None, &graph.first)].into_iter().chain(sources) {
            edges.iter().for_each(|edge| {
                edge.to.into_iter().for_each(|to| entries[to.index()].push((source, edge.epsilon)))
            });
        }
        // Which groups are needed later differs between patterns, so those with any stay apart.
        let has_groups = entries.iter().flatten().any(|(_, epsilon)| epsilon.opens != 0);
        let (mut numbers, first_fresh) = (Vec::<PositionId>::new(), self.graph.nodes.len());
        for (index, (node, entries)) in graph.nodes.iter().zip(&entries).enumerate() {
            let fresh = PositionId::new(self.graph.nodes.len());
            let stays_apart = has_groups
                || node.reads != Reads::Label
                || entries.iter().any(|&(source, _)| source > Some(index));
            let number = if stays_apart {
                fresh
            } else {
                let source = |source: Option<usize>| {
                    source
                        .map_or(u64::MAX, |source| numbers.get(source).map_or(u64::MAX - 1, |id| id.0.into()))
                };
                let epsilons = entries
                    .iter()
                    .flat_map(|&(from, epsilon)| [source(from), epsilon.looks.0, epsilon.empties.into()]);
                *self.known.entry(epsilons.chain(node.label.0).collect()).or_insert(fresh)
            };
            if number == fresh {
                self.graph.nodes.push(GlushkovNode { follow: Vec::new(), written: fresh.index(), ..*node });
                self.reports.push(Vec::new());
            }
            numbers.push(number);
        }
        // A position that was there before has all its ways in already.
        let renumbered = |edges: &[GlushkovEdge]| {
            let edges = edges.iter().map(|edge| GlushkovEdge {
                to: edge.to.map(|to| numbers[to.index()]),
                epsilon: edge.epsilon,
            });
            let mut edges: Vec<GlushkovEdge> =
                edges.filter(|edge| edge.to.is_none_or(|to| to.index() >= first_fresh)).collect();
            join(&mut edges);
            edges
        };
        self.graph.first.extend(renumbered(&graph.first));
        for (node, number) in graph.nodes.iter().zip(&numbers) {
            self.graph.nodes[number.index()].follow.extend(renumbered(&node.follow));
            self.reports[number.index()].extend(
                node.follow.iter().filter(|edge| edge.to.is_none()).map(|edge| (output, edge.epsilon)),
            );
        }
        self.graph.written = self.graph.nodes.len();
    }
}
