//! Glushkov's construction: each subexpression gives its first and last positions, and sequences
//! and loops link those.

use super::{EpsilonPath, Form, Glushkov, GlushkovEdge, GlushkovNode, Reads, SizeBudget};
use crate::alphabet::{Alphabet, Utf8Trie};
use crate::ids::PositionId;
use crate::limits;
use crate::symbols::SymbolSet;
use crate::syntax::expr::Expr;
use crate::syntax::look::LookSet;

/// The fewest copies of a repeat that are worth a counter.
const LONG_REPEAT: u32 = 17;

impl Glushkov {
    /// Adds a pattern, or says which limit it passes.
    pub(crate) fn add(
        &mut self,
        expr: &Expr,
        form: Form,
        alphabet: &Alphabet,
        budget: &mut SizeBudget,
    ) -> Result<(), String> {
        let before = self.nodes.len();
        let mut referenced = Vec::new();
        if !matches!(form, Form::Compact(_)) {
            expr.visit(&mut |expr| {
                referenced.extend(if let Expr::Reference { group, slot, .. } = expr {
                    Some((*group, *slot))
                } else {
                    None
                })
            });
        }
        let mut builder = ExprBuilder {
            referenced,
            records: 0,
            max_nodes: before + limits::PATTERN_POSITIONS,
            graph: self,
            form,
            alphabet,
            edges: 0,
        };
        let (piece, edges) = (builder.piece(expr), builder.edges);
        budget.positions = budget.positions.saturating_sub(self.nodes.len() - before);
        budget.edges = budget.edges.saturating_sub(edges);
        let (what, limit, unit) = match piece {
            Some(piece) if !budget.is_spent() => {
                // An empty match is never reported.
                self.first.extend(piece.first.into_iter().filter(|edge| edge.to.is_some()));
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
#[derive(Default)]
struct Fragment {
    first: Vec<GlushkovEdge>,
    last: Vec<(PositionId, EpsilonPath)>,
    /// The ways through it. Without registers there is at most one.
    empty: Vec<EpsilonPath>,
}

impl Fragment {
    fn passing(empty: EpsilonPath) -> Self {
        Self { empty: vec![empty], ..Self::default() }
    }

    fn or(mut self, other: Self) -> Self {
        self.first.extend(other.first);
        self.last.extend(other.last);
        other.empty.into_iter().for_each(|epsilon| epsilon.add_to(&mut self.empty));
        self
    }

    fn optional(self) -> Self {
        self.or(Self::passing(EpsilonPath::FREE))
    }
}

/// Every method gives `None` once a limit is passed.
struct ExprBuilder<'a> {
    graph: &'a mut Glushkov,
    form: Form,
    alphabet: &'a Alphabet,
    /// The number and the slot of each group that is referred back to.
    referenced: Vec<(usize, usize)>,
    /// Those being built.
    records: u8,
    max_nodes: usize,
    edges: usize,
}

impl ExprBuilder<'_> {
    fn piece(&mut self, expr: &Expr) -> Option<Fragment> {
        match expr {
            Expr::Mark(output) if [Form::Compact(*output), Form::Threads(*output)].contains(&self.form) => {
                Some(Fragment {
                    first: vec![GlushkovEdge { to: None, epsilon: EpsilonPath::FREE }],
                    ..Fragment::passing(EpsilonPath::FREE)
                })
            }
            Expr::Empty | Expr::Mark(_) => Some(Fragment::passing(EpsilonPath::FREE)),
            Expr::Assert(looks) => {
                Some(Fragment::passing(EpsilonPath { looks: *looks, ..EpsilonPath::FREE }))
            }
            Expr::Class(class) => self.class(&self.alphabet.sequences[class.index()]),
            Expr::Concat(items) => {
                let mut piece = Fragment::passing(EpsilonPath::FREE);
                for item in items {
                    let next = self.after(&piece, item)?;
                    piece = self.concat(piece, next)?;
                }
                Some(piece)
            }
            Expr::Alt(items) => self.alternation(items),
            Expr::Repeat { body, min, max, .. } => self.repeat(body, *min, *max),
            Expr::Group { index, body } => self.group(*index, body),
            Expr::Variable(variable) => self.register(Reads::Variable(*variable), 8 + variable),
            Expr::Reference { slot, any_case, .. } => {
                self.register(Reads::Group { slot: *slot, any_case: *any_case }, *slot)
            }
        }
    }

    /// The piece of `expr`, which comes after `before`.
    fn after(&mut self, before: &Fragment, expr: &Expr) -> Option<Fragment> {
        let has_looks = || before.last.iter().any(|(_, epsilon)| epsilon.looks != LookSet::OPEN);
        match (expr, self.form) {
            // A guard splits each position that it leads to, and every copy in `\b.{0,200}` is one.
            // As `\b(?:.{1,200})?` only the first is, so the others can still become a counter.
            (Expr::Repeat { body, min: 0, max: max @ Some(LONG_REPEAT..), .. }, Form::Compact(_))
                if has_looks() =>
            {
                Some(self.repeat(body, 1, *max)?.optional())
            }
            _ => self.piece(expr),
        }
    }

    fn class(&mut self, sequences: &Utf8Trie) -> Option<Fragment> {
        let mut piece = Fragment::default();
        piece.first = self.add_sequences(sequences, &mut piece.last);
        self.graph.written += 1;
        (self.graph.nodes.len() <= self.max_nodes).then_some(piece)
    }

    /// `bit` stands for it among the things that a way needs to be empty.
    fn register(&mut self, reads: Reads, bit: usize) -> Option<Fragment> {
        let piece = self.class(&Utf8Trie::symbol(SymbolSet::ALL))?;
        self.graph.nodes.last_mut()?.reads = reads;
        Some(piece.or(Fragment::passing(EpsilonPath { empties: 1 << bit, ..EpsilonPath::FREE })))
    }

    fn group(&mut self, index: usize, body: &Expr) -> Option<Fragment> {
        let Some(&(_, slot)) = self.referenced.iter().find(|&&(group, _)| group == index) else {
            return self.piece(body);
        };
        self.records |= 1 << slot;
        let piece = self.piece(body)?;
        self.records &= !(1 << slot);
        self.concat(Fragment::passing(EpsilonPath { opens: 1 << slot, ..EpsilonPath::FREE }), piece)
    }

    /// Returns the edges into `sequences`, and adds its ends to `last`.
    fn add_sequences(
        &mut self,
        sequences: &Utf8Trie,
        last: &mut Vec<(PositionId, EpsilonPath)>,
    ) -> Vec<GlushkovEdge> {
        let mut first = Vec::new();
        for (label, rest) in &sequences.0 {
            let id = PositionId::new(self.graph.nodes.len());
            self.graph.nodes.push(GlushkovNode {
                label: *label,
                follow: Vec::new(),
                written: self.graph.written,
                reads: Reads::Label,
                records: self.records,
            });
            if rest.0.is_empty() {
                last.push((id, EpsilonPath::FREE));
            } else {
                self.graph.nodes[id.index()].follow = self.add_sequences(rest, last);
            }
            first.push(GlushkovEdge { to: Some(id), epsilon: EpsilonPath::FREE });
        }
        first
    }

    fn alternation(&mut self, items: &[Expr]) -> Option<Fragment> {
        let (mut piece, mut symbols) = (Fragment::default(), SymbolSet::EMPTY);
        for item in items {
            if let (Expr::Class(class), Form::Compact(_) | Form::Threads(_)) = (item, self.form)
                && let Some(label) = self.alphabet.sequences[class.index()].as_symbol()
            {
                symbols |= label;
            } else {
                piece = piece.or(self.piece(item)?);
            }
        }
        if symbols.is_empty() { Some(piece) } else { Some(piece.or(self.class(&Utf8Trie::symbol(symbols))?)) }
    }

    fn link(&mut self, from: &[(PositionId, EpsilonPath)], to: &[GlushkovEdge]) -> Option<()> {
        self.edges = self.edges.saturating_add(from.len().saturating_mul(to.len()));
        if self.edges > limits::PATTERN_EDGES {
            return None;
        }
        for &(position, epsilon) in from {
            extend(&mut self.graph.nodes[position.index()].follow, epsilon, to);
        }
        Some(())
    }

    fn concat(&mut self, left: Fragment, right: Fragment) -> Option<Fragment> {
        self.link(&left.last, &right.first)?;
        let (mut first, mut last, mut empty) = (left.first, Vec::new(), Vec::new());
        for &epsilon in &left.empty {
            extend(&mut first, epsilon, &right.first);
            right.empty.iter().for_each(|&next| epsilon.then(next).add_to(&mut empty));
            self.edges += right.first.len() + right.empty.len() * empty.len();
        }
        match right.empty[..] {
            [EpsilonPath { looks: LookSet::OPEN, routes: 1, opens: 0, empties: 0 }] => last = left.last,
            _ => {
                self.edges += left.last.len() * right.empty.len();
                right.empty.iter().for_each(|&next| {
                    last.extend(left.last.iter().map(|&(position, epsilon)| (position, epsilon.then(next))))
                });
            }
        }
        last.extend(right.last);
        Some(Fragment { first, last, empty })
    }

    fn looped(&mut self, body: &Expr) -> Option<Fragment> {
        let mut piece = self.piece(body)?;
        // An empty round only adds conditions, unless it empties a register.
        let rounds: Vec<EpsilonPath> =
            piece.empty.iter().copied().filter(|epsilon| epsilon.opens != 0).collect();
        for _ in 0..rounds.iter().fold(0, |opened, epsilon| opened | epsilon.opens).count_ones() {
            let round = || Fragment { empty: rounds.clone(), ..Fragment::default() }.optional();
            piece = self.concat(round(), piece).and_then(|piece| self.concat(piece, round()))?;
        }
        self.link(&piece.last, &piece.first)?;
        Some(piece)
    }

    /// The compact forms keep the active copies of a class together at one end. With a loop on
    /// the first copy only the oldest thread counts, and with a way into every optional copy only
    /// the youngest does. So `x.{0,50}y` has 50 subsets instead of 2^50, and packs into a counter.
    fn repeat(&mut self, body: &Expr, min: u32, max: Option<u32>) -> Option<Fragment> {
        let compact = matches!(self.form, Form::Compact(_));
        let mut piece = Fragment::passing(EpsilonPath::FREE);
        for copy in 0..min {
            let loops = max.is_none() && copy == if compact { 0 } else { min - 1 };
            let next = if loops { self.looped(body)? } else { self.piece(body)? };
            piece = self.concat(piece, next)?;
        }
        let mut rest = Fragment::passing(EpsilonPath::FREE);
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

/// Adds `edges`, each taken after `epsilon`.
fn extend(list: &mut Vec<GlushkovEdge>, epsilon: EpsilonPath, edges: &[GlushkovEdge]) {
    if epsilon.is_open() {
        for edge in edges {
            let epsilon = epsilon.then(edge.epsilon);
            if epsilon.is_open() {
                list.push(GlushkovEdge { to: edge.to, epsilon });
            }
        }
    }
}
