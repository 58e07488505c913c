//! Bounds how many threads the register VM must have room for.
//!
//! The VM never allocates and cannot cope with more, so every bound here must be safe. Several are worked
//! out, from cheap and rough to dear and exact, and the least is taken.

use remealy_format::suffixes::Shape;

use super::packing;
use super::waiting::WaitingSearch;
use crate::alphabet::Alphabet;
use crate::ids::PositionId;
use crate::limits;
use crate::nfa::glushkov::{EpsilonPath, Glushkov, GlushkovEdge, GlushkovNode, Reads};
use crate::nfa::positions::{Position, Positions};
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::{Reference, Syntax};

/// The search is worth a few hundredths of a second here, as it can only save memory.
const WORK: usize = 300_000;

/// The bound for threads that are only a position, so that each position holds at most one. The budget
/// of the exact search is shared `among` so many calls.
pub(crate) fn without_registers(graph: Glushkov, alphabet: &Alphabet, among: usize) -> usize {
    // The rough bound ignores assertions. Without them there are only more ways for threads to meet.
    let position = |node: &GlushkovNode| {
        let mut follow: Vec<PositionId> = node.follow.iter().filter_map(|edge| edge.to).collect();
        follow.sort_unstable();
        follow.dedup();
        Position { label: node.label, follow, ..Position::default() }
    };
    let mut positions = Positions(graph.nodes.iter().map(position).collect());
    for first in graph.first.iter().filter_map(|edge| edge.to) {
        positions.0[first.index()].anywhere = true;
    }

    // After a symbol, only positions that accept it are active, and of a field of `Shape::One` only
    // one. So such a field counts as one position, with the union of its labels.
    let mut labels: Vec<SymbolSet> = Vec::new();
    let (all, mut rest) = (positions.iter().map(|(id, _)| id).collect::<Vec<_>>(), &positions.0[..]);
    for field in packing::fields(&positions, &all) {
        let members = rest[..field.len].iter().map(|position| position.label);
        match field.shape {
            Shape::One => labels.extend(members.reduce(|union, label| union | label)),
            _ => labels.extend(members),
        }
        rest = &rest[field.len..];
    }
    labels.sort_unstable();
    let kinds: Vec<(SymbolSet, usize)> =
        labels.chunk_by(|left, right| left == right).map(|run| (run[0], run.len())).collect();
    let symbols =
        Partition::respecting(&kinds.iter().map(|&(label, _)| label).collect::<Vec<_>>()).examples();
    let holding = |symbol: u8| {
        kinds.iter().filter(|(label, _)| label.contains(symbol)).map(|(_, count)| count).sum::<usize>()
    };
    let bound = symbols.into_iter().map(holding).max().unwrap_or(0);

    let found = WaitingSearch::new(graph, alphabet, false).most(&|_| 1, WORK / among, bound as u64);
    if found.complete { bound.min(found.count as usize) } else { bound }
}

/// For each position, a bit for each group whose text may still be needed after it. This is the
/// liveness analysis of a compiler: a back-reference uses a register, and opening a group kills it.
pub(crate) fn liveness(graph: &Glushkov) -> Vec<u8> {
    let (mut live, mut changed) = (vec![0u8; graph.nodes.len()], true);
    while std::mem::take(&mut changed) {
        for (index, node) in graph.nodes.iter().enumerate().rev() {
            let on_entry = |to: PositionId| live[to.index()] | graph.nodes[to.index()].reads.group_bit();
            let needed = node.follow.iter().fold(0, |needed, edge| {
                needed | edge.epsilon.empties as u8 | edge.to.map_or(0, on_entry) & !edge.epsilon.opens
            });
            changed |= std::mem::replace(&mut live[index], needed) != needed;
        }
    }
    live
}

/// `graph` with a chain of plain positions for each variable and back-reference, as long as the longest
/// text that it can read. The chain can be left anywhere, so the result accepts more.
///
/// Also gives, for each new position, the one that it came from and its place in the chain, from 1.
pub(crate) fn unrolled(
    graph: &Glushkov,
    references: &[Reference],
    syntax: &Syntax,
    alphabet: &Alphabet,
) -> (Glushkov, Vec<(usize, usize)>) {
    // A paired decoder gives two symbols for a byte beyond ASCII.
    let per_byte = if alphabet.symbols_per_byte() > 4 { 2 } else { 1 };
    let chain = |node: &GlushkovNode| match node.reads {
        Reads::Label => (1, node.label),
        Reads::Variable(variable) => (per_byte * syntax.variables[variable].capacity, SymbolSet::ALL),
        Reads::Group { slot, any_case } => {
            let inside = graph.nodes.iter().filter(|node| node.records >> slot & 1 != 0);
            let label = inside.fold(SymbolSet::EMPTY, |symbols, node| symbols | node.label);
            let other_case = label
                .iter()
                .filter(|symbol| any_case && symbol.is_ascii_alphabetic())
                .map(|letter| letter ^ 0x20);
            (per_byte * references[slot].longest, label | other_case.collect())
        }
    };
    let chains: Vec<(usize, SymbolSet)> =
        graph.nodes.iter().map(chain).map(|(len, label)| (len.max(1), label)).collect();
    let firsts: Vec<usize> =
        chains.iter().scan(0, |next, (len, _)| Some(std::mem::replace(next, *next + len))).collect();
    let moved = |edges: &[GlushkovEdge]| -> Vec<GlushkovEdge> {
        edges
            .iter()
            .map(|edge| GlushkovEdge { to: edge.to.map(|to| PositionId::new(firsts[to.index()])), ..*edge })
            .collect()
    };
    let (mut nodes, mut origins) = (Vec::new(), Vec::new());
    for (index, (node, &(len, label))) in graph.nodes.iter().zip(&chains).enumerate() {
        for place in 1..=len {
            let mut follow = moved(&node.follow);
            follow.extend((place < len).then(|| GlushkovEdge {
                to: Some(PositionId::new(nodes.len() + 1)),
                epsilon: EpsilonPath::FREE,
            }));
            nodes.push(GlushkovNode {
                label,
                follow,
                written: nodes.len(),
                reads: Reads::Label,
                records: node.records,
            });
            origins.push((index, place));
        }
    }
    (Glushkov { first: moved(&graph.first), written: nodes.len(), nodes, stand_ins: Vec::new() }, origins)
}

/// The bound for one pattern with variables or back-references, or the message that there is none.
///
/// It is the least of three: the threads that can differ at all, the paths that can reach each position
/// at once, and what a search over all inputs finds, if that ends within its budget.
pub(crate) fn with_registers(
    graph: &Glushkov,
    references: &[Reference],
    syntax: &Syntax,
    alphabet: &Alphabet,
) -> Result<usize, String> {
    // Threads at one position differ in their place in it, and in the texts that they hold.
    let places = |node: &GlushkovNode| match node.reads {
        Reads::Label => 1,
        Reads::Variable(variable) => syntax.variables[variable].capacity as u64 + 1,
        Reads::Group { slot, .. } => references[slot].longest as u64 + 1,
    };
    let (live, set) = (liveness(graph), maybe_set(graph));
    let texts = |index: usize| {
        let held = (live[index] | graph.nodes[index].reads.group_bit()) & set[index];
        references
            .iter()
            .enumerate()
            .filter(|(slot, _)| held >> slot & 1 != 0)
            .fold(1u64, |texts, (_, group)| texts.saturating_mul(group.texts))
    };
    let limit = limits::REGISTER_THREADS as u64;
    let by_texts = graph
        .nodes
        .iter()
        .enumerate()
        .fold(0u64, |sum, (index, node)| sum.saturating_add(places(node).saturating_mul(texts(index))));
    if references.is_empty() {
        return Ok(by_texts as usize);
    }
    // The threads at a position are also no more than the runs that reach it at once.
    let (mut plain, origins) = unrolled(graph, references, syntax, alphabet);
    for edge in plain.nodes.iter_mut().flat_map(|node| &mut node.follow).chain(&mut plain.first) {
        edge.epsilon.routes = 1;
    }
    let caps: Vec<u64> = origins.iter().map(|&(index, _)| texts(index)).collect();
    // A run in a variable is one thread for each value that is long enough, and only so many of
    // those fit its capacity.
    let values = |&(index, place): &(usize, usize)| match graph.nodes[index].reads {
        Reads::Variable(variable) => (syntax.variables[variable].capacity / place.div_ceil(2)) as u64,
        _ => 1,
    };
    let by_paths = most_runs(&plain, &caps).and_then(|runs| {
        runs.iter()
            .zip(&origins)
            .try_fold(0u64, |sum, (runs, origin)| sum.checked_add(runs.checked_mul(values(origin))?))
    });
    let search = WaitingSearch::new(plain, alphabet, false).weighted(origins.iter().map(values).collect());
    let found = search.most(&|position| caps[position.index()], 4 * WORK, limit + 1);
    let bound = [Some(by_texts), by_paths, found.complete.then_some(found.count)]
        .into_iter()
        .flatten()
        .min()
        .filter(|&bound| bound <= limit);
    bound.map(|bound| bound as usize).ok_or_else(|| {
        let example = crate::error::excerpt(&String::from_utf8_lossy(&found.witness), 30);
        format!(
            "the texts that this back-reference may need do not fit the limit of {limit} threads: ever more pile up on input like \"{example}\". \
             Bound the repeats between the group and the back-reference, as in `{{0,80}}`, or keep them from matching what starts the group"
        )
    })
}

/// For each position, the groups that may have been opened on the way to it.
fn maybe_set(graph: &Glushkov) -> Vec<u8> {
    let (mut set, mut changed) = (vec![0u8; graph.nodes.len()], true);
    while std::mem::take(&mut changed) {
        let sources = graph.nodes.iter().enumerate().map(|(index, node)| (Some(index), &node.follow));
        for (source, edges) in [(None, &graph.first)].into_iter().chain(sources) {
            for (to, edge) in edges.iter().filter_map(|edge| Some((edge.to?.index(), edge))) {
                let all = set[to] | edge.epsilon.opens | source.map_or(0, |source| set[source]);
                changed |= std::mem::replace(&mut set[to], all) != all;
            }
        }
    }
    set
}

/// For each position, the most runs that can be there at once if every label matched, with no position
/// holding more than its cap. `None` if that has not settled after some rounds of the loops.
fn most_runs(graph: &Glushkov, caps: &[u64]) -> Option<Vec<u64>> {
    let mut runs = vec![0u64; graph.nodes.len()];
    for _ in 0..64 {
        let mut entering = vec![0u64; runs.len()];
        let enter =
            |edges: &[GlushkovEdge], count: u64, entering: &mut [u64], wanted: &dyn Fn(usize) -> bool| {
                for to in edges.iter().filter_map(|edge| edge.to).filter(|to| wanted(to.index())) {
                    entering[to.index()] = entering[to.index()].saturating_add(count);
                }
            };
        enter(&graph.first, 1, &mut entering, &|_| true);
        // Loops bring in the last round's counts, and the other edges this round's.
        for (index, node) in graph.nodes.iter().enumerate() {
            enter(&node.follow, runs[index], &mut entering, &|to| to <= index);
        }
        for (index, node) in graph.nodes.iter().enumerate() {
            entering[index] = entering[index].min(caps[index]);
            enter(&node.follow, entering[index], &mut entering, &|to| to > index);
        }
        if entering == runs {
            return Some(runs);
        }
        runs = entering;
    }
    None
}
