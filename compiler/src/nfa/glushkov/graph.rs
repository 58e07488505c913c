//! The Glushkov automaton: one node for each symbol of a pattern, and no edge that reads nothing.
//!
//! An edge takes an epsilon path, and then reads the label of its target. An edge without a target
//! leads to the *mark*, the place where the output is reported. The end of a pattern is a mark, and
//! so is a `(?@name)` inside it. No edge leaves a mark: the edges to what comes after it pass it by.

use super::path::EpsilonPath;
use crate::ids::PositionId;
use crate::symbols::SymbolSet;
use crate::syntax::expr::Expr;

/// The automaton of the patterns of one output. Its nodes are in the order of the patterns.
#[derive(Default)]
pub(crate) struct Glushkov {
    pub(crate) nodes: Vec<GlushkovNode>,
    /// The edges from the start of a match.
    pub(crate) first: Vec<GlushkovEdge>,
    /// How many classes the patterns have once their repeats are written out.
    pub(crate) written: usize,
    /// The nodes that only stand in for a leaf which a later step deals with, such as a look-around.
    pub(crate) stand_ins: Vec<(PositionId, Expr)>,
}

/// One position: a class, one byte of a class in UTF-8, a variable or a back-reference.
pub(crate) struct GlushkovNode {
    /// The symbols that it reads. A variable or a back-reference has all of them.
    pub(crate) label: SymbolSet,
    /// The edges that leave it.
    pub(crate) follow: Vec<GlushkovEdge>,
    /// The number of its class among those. The nodes of the UTF-8 sequences of a class share it.
    pub(crate) written: usize,
    pub(crate) reads: Reads,
    /// The registers of the groups that it is inside of, one bit each.
    pub(crate) records: u8,
}

/// What a node reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reads {
    /// One symbol of the node's label.
    Label,
    /// A value of this variable that is not empty.
    Variable(usize),
    /// The text in the register `slot`, if that is not empty.
    Group { slot: usize, any_case: bool },
}

impl Reads {
    /// The bit of the register that the node reads, or 0 if it reads none.
    pub(crate) fn group_bit(self) -> u8 {
        if let Self::Group { slot, .. } = self { 1 << slot } else { 0 }
    }
}

/// An edge. Several may have the same ends.
#[derive(Clone, Copy)]
pub(crate) struct GlushkovEdge {
    /// The position, or `None` for the mark.
    pub(crate) to: Option<PositionId>,
    /// What the edge passes before it gets there.
    pub(crate) epsilon: EpsilonPath,
}

/// Sorts `edges` by target, and makes one edge of those with the same target and the same effect on
/// registers.
pub(crate) fn join(edges: &mut Vec<GlushkovEdge>) {
    if edges.len() > 1 {
        edges.sort_by_key(|edge| (edge.to, edge.epsilon.effect()));
        edges.dedup_by(|edge, kept| {
            let is_alike = edge.to == kept.to && edge.epsilon.effect() == kept.epsilon.effect();
            if is_alike {
                kept.epsilon = kept.epsilon.or(edge.epsilon);
            }
            is_alike
        });
    }
}

impl Glushkov {
    /// Adds the nodes and the start edges of `other`, which gives the union of the two automata.
    pub(crate) fn append(&mut self, mut other: Self) {
        debug_assert!(other.stand_ins.is_empty());
        let edges = other.nodes.iter_mut().flat_map(|node| &mut node.follow).chain(&mut other.first);
        for to in edges.filter_map(|edge| edge.to.as_mut()) {
            to.0 += self.nodes.len() as u32;
        }
        self.nodes.extend(
            other.nodes.into_iter().map(|node| GlushkovNode { written: node.written + self.written, ..node }),
        );
        self.first.append(&mut other.first);
        self.written += other.written;
    }

    /// The automaton that reads its matches from their ends. It must have no registers.
    pub(crate) fn reversed(self) -> Self {
        debug_assert!(self.nodes.iter().all(|node| node.reads == Reads::Label) && self.stand_ins.is_empty());
        let count = self.nodes.len();
        let mirrored = |index: usize| PositionId::new(count - 1 - index);
        let without_edges = |node: &GlushkovNode| GlushkovNode { follow: Vec::new(), ..*node };
        let mut nodes: Vec<GlushkovNode> = self.nodes.iter().rev().map(without_edges).collect();
        let mut first = Vec::new();
        // The start and the mark swap roles, and both are written `None`.
        let sources =
            self.nodes.iter().enumerate().map(|(index, node)| (Some(mirrored(index)), &node.follow));
        for (source, edges) in sources.chain([(None, &self.first)]) {
            for edge in edges {
                let epsilon = EpsilonPath { looks: edge.epsilon.looks.mirrored(), ..edge.epsilon };
                let leaving = match edge.to {
                    Some(to) => &mut nodes[mirrored(to.index()).index()].follow,
                    None => &mut first,
                };
                leaving.push(GlushkovEdge { to: source, epsilon });
            }
        }
        Self { nodes, first, ..self }
    }
}
