//! The position automaton of an expression, with its assertions as guards on the edges.
//!
//! A mark is a place that edges can lead to but not from, and the end of a pattern is a mark.

use crate::alphabet::{Alphabet, Spelling};
use crate::ids::{OutputId, PositionId};
use crate::limits;
use crate::symbols::SymbolSet;
use crate::syntax::expr::Expr;
use crate::syntax::guard::Guard;

#[derive(Default)]
pub(crate) struct Glushkov {
    pub(crate) nodes: Vec<Node>,
    /// The edges from the start of a match.
    pub(crate) first: Vec<Edge>,
    /// How many classes have been written out.
    pub(crate) written: usize,
}

pub(crate) struct Node {
    pub(crate) label: SymbolSet,
    pub(crate) follow: Vec<Edge>,
    /// Which written class it spells a part of.
    pub(crate) written: usize,
}

/// An edge. Several may have the same ends.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// The position, or `None` for the mark.
    pub(crate) to: Option<PositionId>,
    pub(crate) way: Way,
}

/// The ways through a piece of pattern that read nothing.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub(crate) guard: Guard,
    /// How many there are, for the count of copies.
    pub(crate) routes: u64,
}

impl Way {
    const FREE: Self = Self { guard: Guard::OPEN, routes: 1 };
    const NONE: Self = Self { guard: Guard(0), routes: 0 };

    fn then(self, next: Self) -> Self {
        Self { guard: Guard(self.guard.0 & next.guard.0), routes: self.routes.saturating_mul(next.routes) }
    }

    fn or(self, other: Self) -> Self {
        let exclusive = self.guard.0 & other.guard.0 == 0;
        let routes =
            if exclusive { self.routes.max(other.routes) } else { self.routes.saturating_add(other.routes) };
        Self { guard: Guard(self.guard.0 | other.guard.0), routes }
    }

    fn is_open(self) -> bool {
        self.guard.0 != 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// One position for each class that the user wrote, and no marks.
    AsWritten,
    /// Only the marks of this output, and the forms that give the fewest subsets.
    Compact(OutputId),
}

/// What is left of the size limits of a set.
pub(crate) struct Budget {
    positions: usize,
    edges: usize,
}

impl Budget {
    pub(crate) fn new() -> Self {
        Self { positions: limits::SET_POSITIONS, edges: limits::SET_EDGES }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.positions == 0 || self.edges == 0
    }
}

impl Glushkov {
    /// Adds a pattern, or says which limit it passes.
    pub(crate) fn add(
        &mut self,
        expr: &Expr,
        style: Style,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<(), String> {
        let before = self.nodes.len();
        let mut builder =
            Builder { max_nodes: before + limits::PATTERN_POSITIONS, graph: self, style, alphabet, edges: 0 };
        let (piece, edges) = (builder.piece(expr), builder.edges);
        budget.positions = budget.positions.saturating_sub(self.nodes.len() - before);
        budget.edges = budget.edges.saturating_sub(edges);
        let (what, limit, unit) = match piece {
            Some(piece) if !budget.is_spent() => {
                self.first.extend(piece.first);
                return Ok(());
            }
            None if edges > limits::PATTERN_EDGES => {
                ("this pattern", limits::PATTERN_EDGES, "edges between positions")
            }
            None => ("spelled in UTF-8, this pattern", limits::PATTERN_POSITIONS, "positions"),
            _ if budget.edges == 0 => {
                ("with this pattern the set", limits::SET_EDGES, "edges between positions")
            }
            _ => ("with this pattern the set", limits::SET_POSITIONS, "positions"),
        };
        Err(format!("{what} is over the size limit of {limit} {unit}"))
    }
}

/// How a subexpression is entered and left.
struct Piece {
    first: Vec<Edge>,
    last: Vec<(PositionId, Way)>,
    empty: Way,
}

impl Piece {
    fn passing(empty: Way) -> Self {
        Self { first: Vec::new(), last: Vec::new(), empty }
    }

    fn or(mut self, other: Self) -> Self {
        self.first.extend(other.first);
        self.last.extend(other.last);
        Self { empty: self.empty.or(other.empty), ..self }
    }

    fn optional(self) -> Self {
        self.or(Self::passing(Way::FREE))
    }
}

/// Every method gives `None` once a limit is passed.
struct Builder<'a> {
    graph: &'a mut Glushkov,
    style: Style,
    alphabet: &'a Alphabet,
    max_nodes: usize,
    edges: usize,
}

impl Builder<'_> {
    fn piece(&mut self, expr: &Expr) -> Option<Piece> {
        match expr {
            Expr::Mark(output) if self.style == Style::Compact(*output) => {
                Some(Piece { first: vec![Edge { to: None, way: Way::FREE }], ..Piece::passing(Way::FREE) })
            }
            Expr::Empty | Expr::Mark(_) => Some(Piece::passing(Way::FREE)),
            Expr::Assert(guard) => Some(Piece::passing(Way { guard: *guard, routes: 1 })),
            Expr::Class(class) => self.class(&self.alphabet.spellings[class.index()]),
            Expr::Concat(items) => {
                let mut piece = Piece::passing(Way::FREE);
                for item in items {
                    let next = self.piece(item)?;
                    piece = self.concat(piece, next)?;
                }
                Some(piece)
            }
            Expr::Alt(items) => self.alternation(items),
            Expr::Repeat { body, min, max, .. } => self.repeat(body, *min, *max),
            Expr::Group { body, .. } => self.piece(body),
        }
    }

    fn class(&mut self, spelling: &Spelling) -> Option<Piece> {
        let mut piece = Piece::passing(Way::NONE);
        piece.first = self.spell(spelling, &mut piece.last);
        self.graph.written += 1;
        (self.graph.nodes.len() <= self.max_nodes).then_some(piece)
    }

    /// Returns the edges into `spelling`, and adds its ends to `last`.
    fn spell(&mut self, spelling: &Spelling, last: &mut Vec<(PositionId, Way)>) -> Vec<Edge> {
        let mut first = Vec::new();
        for (label, rest) in &spelling.0 {
            let id = PositionId::new(self.graph.nodes.len());
            self.graph.nodes.push(Node { label: *label, follow: Vec::new(), written: self.graph.written });
            if rest.0.is_empty() {
                last.push((id, Way::FREE));
            } else {
                self.graph.nodes[id.index()].follow = self.spell(rest, last);
            }
            first.push(Edge { to: Some(id), way: Way::FREE });
        }
        first
    }

    fn alternation(&mut self, items: &[Expr]) -> Option<Piece> {
        let (mut piece, mut symbols) = (Piece::passing(Way::NONE), SymbolSet::EMPTY);
        for item in items {
            if let (Expr::Class(class), Style::Compact(_)) = (item, self.style)
                && let Some(label) = self.alphabet.spellings[class.index()].as_symbol()
            {
                symbols |= label;
            } else {
                piece = piece.or(self.piece(item)?);
            }
        }
        if symbols.is_empty() { Some(piece) } else { Some(piece.or(self.class(&Spelling::symbol(symbols))?)) }
    }

    fn link(&mut self, from: &[(PositionId, Way)], to: &[Edge]) -> Option<()> {
        self.edges = self.edges.saturating_add(from.len().saturating_mul(to.len()));
        if self.edges > limits::PATTERN_EDGES {
            return None;
        }
        for &(position, way) in from {
            extend(&mut self.graph.nodes[position.index()].follow, way, to);
        }
        Some(())
    }

    fn concat(&mut self, mut left: Piece, right: Piece) -> Option<Piece> {
        self.link(&left.last, &right.first)?;
        extend(&mut left.first, left.empty, &right.first);
        let mut last = if right.empty.is_open() { left.last } else { Vec::new() };
        if right.empty.guard != Guard::OPEN || right.empty.routes != 1 {
            self.edges += last.len();
            last.iter_mut().for_each(|(_, way)| *way = way.then(right.empty));
        }
        last.extend(right.last);
        Some(Piece { first: left.first, last, empty: left.empty.then(right.empty) })
    }

    fn looped(&mut self, body: &Expr) -> Option<Piece> {
        let piece = self.piece(body)?;
        self.link(&piece.last, &piece.first)?;
        Some(piece)
    }

    /// The compact forms keep the active copies of a class together at one end. With a loop on
    /// the first copy only the oldest thread counts, and with a way into every optional copy only
    /// the youngest does. So `x.{0,50}y` has 50 subsets instead of 2^50, and packs into a counter.
    fn repeat(&mut self, body: &Expr, min: u32, max: Option<u32>) -> Option<Piece> {
        let compact = self.style != Style::AsWritten;
        let mut piece = Piece::passing(Way::FREE);
        for copy in 0..min {
            let loops = max.is_none() && copy == if compact { 0 } else { min - 1 };
            let next = if loops { self.looped(body)? } else { self.piece(body)? };
            piece = self.concat(piece, next)?;
        }
        let mut rest = Piece::passing(Way::FREE);
        match max {
            None if min == 0 => rest = self.looped(body)?.optional(),
            None => {}
            Some(max) => {
                for copy in 0..max - min {
                    let next = self.piece(body)?;
                    rest = match (copy, compact) {
                        (0, _) => next,
                        (_, true) => self.concat(rest, next)?,
                        (_, false) => self.concat(next, rest)?,
                    }
                    .optional();
                }
            }
        }
        self.concat(piece, rest)
    }
}

/// Adds `edges`, each taken after `way`.
fn extend(list: &mut Vec<Edge>, way: Way, edges: &[Edge]) {
    if way.is_open() {
        for edge in edges {
            let way = way.then(edge.way);
            if way.is_open() {
                list.push(Edge { to: edge.to, way });
            }
        }
    }
}
