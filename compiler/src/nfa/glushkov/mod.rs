//! The position automaton of an expression, with its assertions as guards on the edges.
//!
//! A mark is a place that edges can lead to but not from, and the end of a pattern is a mark.

mod build;

use crate::ids::{OutputId, PositionId};
use crate::limits;
use crate::symbols::SymbolSet;
use crate::syntax::look::LookSet;

#[derive(Default)]
pub(crate) struct Glushkov {
    pub(crate) nodes: Vec<GlushkovNode>,
    /// The edges from the start of a match.
    pub(crate) first: Vec<GlushkovEdge>,
    /// How many classes have been written out.
    pub(crate) written: usize,
}

pub(crate) struct GlushkovNode {
    pub(crate) label: SymbolSet,
    pub(crate) follow: Vec<GlushkovEdge>,
    /// Which written class it spells a part of.
    pub(crate) written: usize,
    pub(crate) reads: Reads,
    /// The registers of the groups that it is inside of, one bit each.
    pub(crate) records: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reads {
    /// One symbol of the label. The others have every symbol in theirs.
    Label,
    /// A value that is not empty.
    Variable(usize),
    /// The text in a register, if that is not empty.
    Group { slot: usize, any_case: bool },
}

impl Reads {
    pub(crate) fn group_bit(self) -> u8 {
        if let Self::Group { slot, .. } = self { 1 << slot } else { 0 }
    }
}

/// An edge. Several may have the same ends.
#[derive(Clone, Copy)]
pub(crate) struct GlushkovEdge {
    /// The position, or `None` for the mark.
    pub(crate) to: Option<PositionId>,
    pub(crate) epsilon: EpsilonPath,
}

/// The ways through a piece of pattern that read nothing.
#[derive(Clone, Copy)]
pub(crate) struct EpsilonPath {
    pub(crate) looks: LookSet,
    /// How many there are, for the count of copies.
    pub(crate) routes: u64,
    /// The registers that it empties and starts to fill, one bit each.
    pub(crate) opens: u8,
    /// The registers, and from bit 8 on the variables, that must be empty beforehand.
    pub(crate) empties: u32,
}

impl EpsilonPath {
    pub(crate) const FREE: Self = Self { looks: LookSet::OPEN, routes: 1, opens: 0, empties: 0 };

    fn then(self, next: Self) -> Self {
        Self {
            looks: LookSet(self.looks.0 & next.looks.0),
            routes: self.routes.saturating_mul(next.routes),
            opens: self.opens | next.opens,
            empties: self.empties | next.empties & !u32::from(self.opens),
        }
    }

    /// Ways with the same effect can be joined.
    fn effect(self) -> (u8, u32) {
        (self.opens, self.empties)
    }

    fn or(self, other: Self) -> Self {
        let exclusive = self.looks.0 & other.looks.0 == 0;
        let routes =
            if exclusive { self.routes.max(other.routes) } else { self.routes.saturating_add(other.routes) };
        Self { looks: LookSet(self.looks.0 | other.looks.0), routes, ..self }
    }

    fn is_open(self) -> bool {
        self.looks.0 != 0
    }

    fn add_to(self, epsilons: &mut Vec<Self>) {
        match epsilons.iter_mut().find(|known| known.effect() == self.effect()) {
            Some(known) => *known = known.or(self),
            None if self.is_open() => epsilons.push(self),
            None => {}
        }
    }
}

/// Makes one edge of those with the same target and effect.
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// One position for each class that the user wrote, and no marks.
    AsWritten,
    /// Only the marks of this output, and the forms that give the fewest threads.
    Threads(OutputId),
    /// Only the marks of this output, and the forms that give the fewest subsets.
    Compact(OutputId),
}

/// What is left of the size limits of a set.
pub(crate) struct SizeBudget {
    positions: usize,
    edges: usize,
}

impl SizeBudget {
    pub(crate) fn new() -> Self {
        Self { positions: limits::SET_POSITIONS, edges: limits::SET_EDGES }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.positions == 0 || self.edges == 0
    }
}

impl Glushkov {
    /// Puts `other` beside it.
    pub(crate) fn append(&mut self, mut other: Self) {
        let edges = other.nodes.iter_mut().flat_map(|node| &mut node.follow).chain(&mut other.first);
        edges.filter_map(|edge| edge.to.as_mut()).for_each(|to| to.0 += self.nodes.len() as u32);
        self.nodes.extend(
            other.nodes.into_iter().map(|node| GlushkovNode { written: node.written + self.written, ..node }),
        );
        self.first.append(&mut other.first);
        self.written += other.written;
    }

    /// The automaton that reads its matches from their ends. It must have no registers.
    pub(crate) fn reversed(self) -> Self {
        let count = self.nodes.len();
        let mirrored = |index: usize| PositionId::new(count - 1 - index);
        let (mut nodes, mut first): (Vec<GlushkovNode>, _) = (
            self.nodes.iter().rev().map(|node| GlushkovNode { follow: Vec::new(), ..*node }).collect(),
            Vec::new(),
        );
        let sources =
            self.nodes.iter().enumerate().map(|(index, node)| (Some(mirrored(index)), &node.follow));
        for (source, edges) in sources.chain([(None, &self.first)]) {
            for edge in edges {
                let back = GlushkovEdge {
                    to: source,
                    epsilon: EpsilonPath { looks: edge.epsilon.looks.mirrored(), ..edge.epsilon },
                };
                edge.to.map_or(&mut first, |to| &mut nodes[mirrored(to.index()).index()].follow).push(back);
            }
        }
        Self { nodes, first, written: self.written }
    }
}
