//! Takes the guards off the edges, so that nothing downstream knows of assertions.
//!
//! A position next to a guard is split by what the guard can tell about its symbols. Then each
//! edge is either always open or always shut. A guard at the start of a match gets a position
//! for the symbol before, and one at the end becomes a report that waits for the next symbol.

use super::Start;
use super::glushkov::{Glushkov, GlushkovEdge, GlushkovNode, Reads, join};
use super::positions::{Position, Positions, Report, When};
use crate::alphabet::Alphabet;
use crate::ids::{OutputId, PositionId};
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};

/// A part of a position's label that every guard treats alike, with a context that stands for it.
struct Share {
    label: SymbolSet,
    behind: Context,
    ahead: Context,
}

/// For each context, the symbols that give it on either side, in the direction of reading.
struct Sides<'a> {
    behind: &'a [SymbolSet; 8],
    ahead: &'a [SymbolSet; 8],
}

pub(crate) fn resolve(graph: Glushkov, output: OutputId, alphabet: &Alphabet, start: Start) -> Positions {
    let (behind, ahead) = (&alphabet.behind, &alphabet.ahead);
    let sides = &if start == Start::Backward {
        Sides { behind: ahead, ahead: behind }
    } else {
        Sides { behind, ahead }
    };
    let Glushkov { mut nodes, mut first, .. } = graph;
    join(&mut first);
    nodes.iter_mut().for_each(|node| join(&mut node.follow));
    let (free, guarded): (Vec<GlushkovEdge>, Vec<GlushkovEdge>) =
        first.iter().partition(|edge| start == Start::Anywhere && edge.epsilon.looks == LookSet::OPEN);

    // The symbol before a match is one more node. Its shares are numbered first.
    let before = nodes.len();
    let label = if start == Start::Origin || guarded.is_empty() { SymbolSet::EMPTY } else { SymbolSet::ALL };
    nodes.push(GlushkovNode { label, follow: guarded, written: 0, reads: Reads::Label, records: 0 });
    let order = || std::iter::once(before).chain(0..before);
    let shares = split(&nodes, sides);
    let selectors = if matches!(start, Start::Forward | Start::Backward) { &Context::ALL[..] } else { &[] };
    let (mut first_share, mut count) = (vec![0; nodes.len()], 1 + selectors.len());
    for node in order() {
        first_share[node] = count;
        count += shares[node].len();
    }

    let position = |node: &GlushkovNode, label: SymbolSet, behind: Context| {
        let mut position = Position { label, ..Position::default() };
        for edge in &node.follow {
            let open = edge.epsilon.looks.after(behind);
            let Some(to) = edge.to else {
                position.reports.extend(when(open, sides).map(|when| Report { output, when }));
                continue;
            };
            for (index, share) in shares[to.index()].iter().enumerate() {
                if open >> share.ahead as u8 & 1 != 0 {
                    position.follow.push(PositionId::new(first_share[to.index()] + index));
                }
            }
        }
        position
    };
    let mut positions =
        vec![Position { initial: true, ..position(&nodes[before], SymbolSet::EMPTY, Context::Edge) }];
    if !selectors.is_empty() {
        positions[0].follow = (1..=selectors.len()).map(PositionId::new).collect();
        positions.extend(
            selectors
                .iter()
                .map(|&context| position(&nodes[before], SymbolSet::single(context as u8), context)),
        );
    }
    for node in order() {
        for share in &shares[node] {
            positions.push(Position {
                anywhere: node == before && start == Start::Anywhere,
                ..position(&nodes[node], share.label, share.behind)
            });
        }
    }
    for to in free.iter().filter_map(|edge| edge.to) {
        let shares = &mut positions[first_share[to.index()]..][..shares[to.index()].len()];
        shares.iter_mut().for_each(|share| share.anywhere = true);
    }
    Positions(positions).pruned()
}

fn when(open: u8, sides: &Sides<'_>) -> Option<When> {
    let contexts = Context::ALL.into_iter().filter(|&context| open >> context as u8 & 1 != 0);
    let symbols = contexts.fold(SymbolSet::EMPTY, |symbols, context| symbols | sides.ahead[context as usize]);
    match (symbols, open >> Context::Edge as u8 & 1 != 0) {
        (SymbolSet::ALL, true) => Some(When::Now),
        (SymbolSet::EMPTY, false) => None,
        (symbols, end) => Some(When::Before { symbols, end }),
    }
}

/// The shares of each node. The last node is the symbol before a match.
fn split(nodes: &[GlushkovNode], sides: &Sides<'_>) -> Vec<Vec<Share>> {
    let contexts_of = |label: &SymbolSet, sets: &[SymbolSet; 8]| {
        (0..8).fold(0u8, |bits, index| bits | u8::from(label.meets(&sets[index])) << index)
    };
    // Each guard with the contexts that can be on its far side. Others must not cause a split.
    let (mut leaving, mut entering) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
    for (index, node) in nodes.iter().enumerate() {
        for edge in node.follow.iter().filter(|edge| edge.epsilon.looks != LookSet::OPEN) {
            let edge_of_input = 1 << Context::Edge as u8;
            let ahead = edge.to.map_or(SymbolSet::ALL, |to| nodes[to.index()].label);
            let at_end = if edge.to.is_none() { edge_of_input } else { 0 };
            leaving[index].push((edge.epsilon.looks, contexts_of(&ahead, sides.ahead) | at_end));
            if let Some(to) = edge.to {
                let at_start = if index + 1 == nodes.len() { edge_of_input } else { 0 };
                entering[to.index()]
                    .push((edge.epsilon.looks, contexts_of(&node.label, sides.behind) | at_start));
            }
        }
    }
    let mut shares = Vec::with_capacity(nodes.len());
    for (index, node) in nodes.iter().enumerate() {
        let mut own = Vec::new();
        for (outer, behind) in group(node.label, sides.behind, &leaving[index], LookSet::after) {
            let groups = group(outer, sides.ahead, &entering[index], LookSet::before);
            own.extend(groups.into_iter().map(|(label, ahead)| Share { label, behind, ahead }));
        }
        shares.push(own);
    }
    shares
}

/// Splits `label` into the groups of contexts for which all `look_sets` give the same `view`.
fn group(
    label: SymbolSet,
    sets: &[SymbolSet; 8],
    look_sets: &[(LookSet, u8)],
    view: fn(LookSet, Context) -> u8,
) -> Vec<(SymbolSet, Context)> {
    if look_sets.is_empty() {
        return if label.is_empty() { Vec::new() } else { vec![(label, Context::Invalid)] };
    }
    let mut groups: Vec<(SymbolSet, Context)> = Vec::new();
    for context in Context::ALL {
        let symbols = label & sets[context as usize];
        let alike = |other| {
            look_sets
                .iter()
                .all(|&(looks, possible)| (view(looks, context) ^ view(looks, other)) & possible == 0)
        };
        if !symbols.is_empty() {
            match groups.iter_mut().find(|(_, other)| alike(*other)) {
                Some((known, _)) => *known |= symbols,
                None => groups.push((symbols, context)),
            }
        }
    }
    groups
}
