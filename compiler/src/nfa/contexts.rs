//! Takes the assertions off the edges of a [`Glushkov`] automaton, so that no later stage knows of them.
//!
//! An assertion asks for the [`Context`] behind it and the one ahead, and on an edge those come from
//! the symbols of the edge's two ends. So each node next to an assertion is split into *shares*, the
//! parts of its label that the assertions treat alike. Between two shares, an edge is either always
//! open or always shut. For `a\b[b!]`, the second node is split into `b` and `!`, and only the edge
//! to `!` is kept.
//!
//! An assertion at the start of a match gets a node for the symbol before the match. One at the end
//! becomes a report that waits for the next symbol.
//!
//! Transducers use [`weighted::contexts`](super::weighted::contexts) instead. Splitting needs each
//! symbol to tell its contexts, which the scanner's decoder sees to, and a transducer reads raw bytes.

use std::ops::Range;

use super::glushkov::{Glushkov, GlushkovEdge, GlushkovNode, Reads, join};
use super::positions::{Position, Positions, Report, When};
use crate::alphabet::Alphabet;
use crate::ids::{OutputId, PositionId};
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};

/// Where a match may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    /// At any symbol.
    Anywhere,
    /// At offset 0.
    Origin,
    /// At one place in the middle of the input. The automaton first reads a *selector*: a symbol
    /// that is not input, but the number of the [`Context`] behind that place.
    Forward,
    /// As [`Forward`](Self::Forward), but reading from the end of the match to its start.
    Backward,
}

/// Some contexts, one bit each, as [`LookSet::after`] and [`LookSet::before`] give them.
type ContextBits = u8;

/// The start or the end of input.
const EDGE: ContextBits = 1 << Context::Edge as u8;

/// For each context, the symbols that give it.
type SymbolsByContext = [SymbolSet; Context::ALL.len()];

fn has(contexts: ContextBits, context: Context) -> bool {
    contexts >> context as u8 & 1 != 0
}

/// The contexts that the symbols of `label` give.
fn contexts_of(label: SymbolSet, symbols: &SymbolsByContext) -> ContextBits {
    let mut contexts = 0;
    for (context, symbols) in symbols.iter().enumerate() {
        contexts |= u8::from(label.meets(symbols)) << context;
    }
    contexts
}

/// What symbols show to an assertion on either side of them, in the direction of reading.
struct Sides<'a> {
    /// For an assertion that has the symbol behind it.
    behind: &'a SymbolsByContext,
    /// For an assertion that has the symbol ahead.
    ahead: &'a SymbolsByContext,
}

/// A part of a node's label that all the assertions next to the node treat alike.
struct Share {
    label: SymbolSet,
    /// A context that stands for its symbols on the edges that leave the node.
    behind: Context,
    /// A context that stands for its symbols on the edges that enter the node.
    ahead: Context,
}

/// The position automaton that reports `output` wherever `graph` reaches its mark.
///
/// Before pruning, its positions are: the initial one, the selectors if `start` has any, the shares
/// of the symbol before a match, and the shares of each node of `graph`.
pub(crate) fn resolve(graph: Glushkov, output: OutputId, alphabet: &Alphabet, start: Start) -> Positions {
    let sides = match start {
        Start::Backward => Sides { behind: &alphabet.ahead, ahead: &alphabet.behind },
        _ => Sides { behind: &alphabet.behind, ahead: &alphabet.ahead },
    };
    let Glushkov { mut nodes, mut first, .. } = graph;
    join(&mut first);
    for node in &mut nodes {
        join(&mut node.follow);
    }

    // A start edge without an assertion only makes its target `anywhere`. The others leave from one
    // more node, which reads the symbol before the match.
    let (unconditional, follow): (Vec<GlushkovEdge>, Vec<GlushkovEdge>) =
        first.iter().partition(|edge| start == Start::Anywhere && edge.epsilon.looks == LookSet::OPEN);
    let label = if start == Start::Origin || follow.is_empty() { SymbolSet::EMPTY } else { SymbolSet::ALL };
    let before_match = nodes.len();
    nodes.push(GlushkovNode { label, follow, written: 0, reads: Reads::Label, records: 0 });

    let selectors = if matches!(start, Start::Forward | Start::Backward) { &Context::ALL[..] } else { &[] };
    let order = std::iter::once(before_match).chain(0..before_match);
    let shares = split(&nodes, &sides);
    let numbers = number_shares(&shares, order.clone(), 1 + selectors.len());
    let graph = SplitGraph { nodes, shares, numbers, sides, output };

    let initial = Position { initial: true, ..graph.position(before_match, SymbolSet::EMPTY, Context::Edge) };
    let mut positions = vec![initial];
    if !selectors.is_empty() {
        positions[0].follow = (1..=selectors.len()).map(PositionId::new).collect();
    }
    for &context in selectors {
        positions.push(graph.position(before_match, SymbolSet::single(context as u8), context));
    }
    for node in order {
        debug_assert_eq!(positions.len(), graph.numbers[node].start);
        let anywhere = node == before_match && start == Start::Anywhere;
        for share in &graph.shares[node] {
            positions.push(Position { anywhere, ..graph.position(node, share.label, share.behind) });
        }
    }
    for to in unconditional.iter().filter_map(|edge| edge.to) {
        for share in &mut positions[graph.numbers[to.index()].clone()] {
            share.anywhere = true;
        }
    }
    Positions(positions).pruned()
}

/// For each node, the positions of its shares, if the nodes are laid out in `order` from `first` on.
fn number_shares(
    shares: &[Vec<Share>],
    order: impl Iterator<Item = usize>,
    first: usize,
) -> Vec<Range<usize>> {
    let mut numbers = vec![0..0; shares.len()];
    let mut next = first;
    for node in order {
        numbers[node] = next..next + shares[node].len();
        next = numbers[node].end;
    }
    numbers
}

/// A Glushkov automaton whose nodes have been split.
struct SplitGraph<'a> {
    nodes: Vec<GlushkovNode>,
    /// The shares of each node.
    shares: Vec<Vec<Share>>,
    /// The positions of the shares of each node.
    numbers: Vec<Range<usize>>,
    sides: Sides<'a>,
    output: OutputId,
}

impl SplitGraph<'_> {
    /// A position that reads `label`, and has the edges of `node` that are open after `behind`.
    fn position(&self, node: usize, label: SymbolSet, behind: Context) -> Position {
        let mut position = Position { label, ..Position::default() };
        for edge in &self.nodes[node].follow {
            let open = edge.epsilon.looks.after(behind);
            let Some(to) = edge.to else {
                position.reports.extend(self.when(open).map(|when| Report { output: self.output, when }));
                continue;
            };
            for (index, share) in self.shares[to.index()].iter().enumerate() {
                if has(open, share.ahead) {
                    position.follow.push(PositionId::new(self.numbers[to.index()].start + index));
                }
            }
        }
        position
    }

    /// When an edge to the mark reports, if it is `open` before those contexts. `None` if never.
    fn when(&self, open: ContextBits) -> Option<When> {
        let contexts = Context::ALL.into_iter().filter(|&context| has(open, context));
        let symbols =
            contexts.fold(SymbolSet::EMPTY, |symbols, context| symbols | self.sides.ahead[context as usize]);
        match (symbols, has(open, Context::Edge)) {
            // The edge is open whatever comes next, so the report need not wait.
            (SymbolSet::ALL, true) => Some(When::Now),
            (SymbolSet::EMPTY, false) => None,
            (symbols, end) => Some(When::Before { symbols, end }),
        }
    }
}

/// The assertions of an edge, as one of its two nodes sees them.
#[derive(Clone, Copy)]
struct AdjacentLooks {
    looks: LookSet,
    /// The contexts that the other node can give. No other context is a reason to split.
    far_side: ContextBits,
}

/// The shares of each node. The last node is the symbol before a match.
fn split(nodes: &[GlushkovNode], sides: &Sides<'_>) -> Vec<Vec<Share>> {
    let mut leaving = vec![Vec::new(); nodes.len()];
    let mut entering = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        for edge in node.follow.iter().filter(|edge| edge.epsilon.looks != LookSet::OPEN) {
            let looks = edge.epsilon.looks;
            let Some(to) = edge.to else {
                // After the mark comes any symbol, or the end of input.
                let far_side = contexts_of(SymbolSet::ALL, sides.ahead) | EDGE;
                leaving[index].push(AdjacentLooks { looks, far_side });
                continue;
            };
            let ahead = contexts_of(nodes[to.index()].label, sides.ahead);
            leaving[index].push(AdjacentLooks { looks, far_side: ahead });
            // Before a match, there may be the start of input instead of a symbol.
            let at_start = if index + 1 == nodes.len() { EDGE } else { 0 };
            let behind = contexts_of(node.label, sides.behind) | at_start;
            entering[to.index()].push(AdjacentLooks { looks, far_side: behind });
        }
    }
    let mut shares = Vec::with_capacity(nodes.len());
    for (index, node) in nodes.iter().enumerate() {
        let mut own = Vec::new();
        for (part, behind) in split_label(node.label, sides.behind, &leaving[index], LookSet::after) {
            let parts = split_label(part, sides.ahead, &entering[index], LookSet::before);
            own.extend(parts.into_iter().map(|(label, ahead)| Share { label, behind, ahead }));
        }
        shares.push(own);
    }
    shares
}

/// Splits `label` into the parts that the assertions on one side of its node treat alike, each with
/// a context that stands for it.
///
/// `open_to` gives the contexts on the far side for which a look set is open, given the context on
/// the node's side. Two contexts are alike if that is the same for each of `adjacent`.
fn split_label(
    label: SymbolSet,
    symbols: &SymbolsByContext,
    adjacent: &[AdjacentLooks],
    open_to: fn(LookSet, Context) -> ContextBits,
) -> Vec<(SymbolSet, Context)> {
    if adjacent.is_empty() {
        // No assertion will ask, so any context can stand for the label.
        return if label.is_empty() { Vec::new() } else { vec![(label, Context::Invalid)] };
    }
    let are_alike = |one, other| {
        adjacent
            .iter()
            .all(|edge| (open_to(edge.looks, one) ^ open_to(edge.looks, other)) & edge.far_side == 0)
    };
    let mut parts: Vec<(SymbolSet, Context)> = Vec::new();
    for context in Context::ALL {
        let giving = label & symbols[context as usize];
        if !giving.is_empty() {
            match parts.iter_mut().find(|(_, other)| are_alike(context, *other)) {
                Some((part, _)) => *part |= giving,
                None => parts.push((giving, context)),
            }
        }
    }
    parts
}
