//! Builds a [`Glushkov`] automaton by a walk over a pattern, within the size limits.
//!
//! Repeats are written out, so `a{3}` has three positions. [`Form`] chooses among the equivalent
//! automata that a repeat or an alternation can have.

use super::graph::{Glushkov, GlushkovEdge, GlushkovNode, Reads};
use super::path::{EpsilonPath, FIRST_VARIABLE_BIT};
use crate::alphabet::{Alphabet, Utf8Trie};
use crate::budget::Exceeded;
use crate::ids::{OutputId, PositionId};
use crate::limits;
use crate::nfa::fragment::{Fragment, Linker};
use crate::nfa::positions::Positions;
use crate::symbols::SymbolSet;
use crate::syntax::expr::Expr;
use crate::syntax::look::LookSet;

/// The fewest copies of a repeat that are worth a counter.
const LONG_REPEAT: u32 = 17;

/// Which of the equivalent automata of a pattern is built, and for which output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// One position for each class that the user wrote, and no marks.
    AsWritten,
    /// Only the marks of this output, and the forms that give the fewest threads.
    Threads(OutputId),
    /// Only the marks of this output, and the forms that give the fewest subsets.
    Compact(OutputId),
    /// As `Threads`, with a stand-in for each class, however many symbols that has.
    Unspelled(OutputId),
}

/// What is left of the size limits of a set of patterns.
pub(crate) struct SizeBudget {
    positions: usize,
    edges: usize,
}

impl SizeBudget {
    /// The limits of a whole set.
    pub(crate) fn new() -> Self {
        Self { positions: limits::SET_POSITIONS, edges: limits::SET_EDGES }
    }

    /// Whether the set has reached a limit, so that every further pattern would be refused.
    pub(crate) fn is_spent(&self) -> bool {
        self.positions == 0 || self.edges == 0
    }

    /// Pays for an automaton that was not built here, or says which limit the set then passes.
    pub(crate) fn spend(&mut self, positions: &Positions) -> Result<(), String> {
        self.positions = self.positions.saturating_sub(positions.len());
        self.edges =
            self.edges.saturating_sub(positions.0.iter().map(|position| position.follow.len()).sum());
        self.check()
    }

    fn check(&self) -> Result<(), String> {
        match self {
            Self { edges: 0, .. } => Err(over_limit("with this pattern the set", limits::SET_EDGES, EDGES)),
            Self { positions: 0, .. } => {
                Err(over_limit("with this pattern the set", limits::SET_POSITIONS, "positions"))
            }
            _ => Ok(()),
        }
    }
}

const EDGES: &str = "edges between positions";

fn over_limit(what: &str, limit: usize, unit: &str) -> String {
    format!("{what} is over the size limit of {limit} {unit}")
}

impl Glushkov {
    /// Adds a pattern, or says which limit it passes.
    pub(crate) fn add(
        &mut self,
        expr: &Expr,
        form: Form,
        alphabet: &Alphabet,
        budget: &mut SizeBudget,
    ) -> Result<(), String> {
        self.add_with(form, alphabet, budget, |builder| {
            // The compact form is only for patterns without registers.
            if !matches!(form, Form::Compact(_)) {
                builder.registers = group_registers(expr);
            }
            builder.fragment(expr)
        })
    }

    /// The same for the pattern that `build` makes.
    pub(super) fn add_with(
        &mut self,
        form: Form,
        alphabet: &Alphabet,
        budget: &mut SizeBudget,
        build: impl FnOnce(&mut ExprBuilder<'_>) -> Built,
    ) -> Result<(), String> {
        let nodes_before = self.nodes.len();
        let mut builder = ExprBuilder {
            graph: self,
            form,
            alphabet,
            registers: Vec::new(),
            records: 0,
            max_nodes: nodes_before + limits::PATTERN_POSITIONS,
            edges: 0,
        };
        let fragment = build(&mut builder);
        budget.edges = budget.edges.saturating_sub(builder.edges);
        let has_too_many_edges = builder.edges > limits::PATTERN_EDGES;
        budget.positions = budget.positions.saturating_sub(self.nodes.len() - nodes_before);

        let fragment = fragment.map_err(|_| match has_too_many_edges {
            true => over_limit("this pattern", limits::PATTERN_EDGES, EDGES),
            false => over_limit("spelled in UTF-8, this pattern", limits::PATTERN_POSITIONS, "positions"),
        })?;
        budget.check()?;
        // An edge from the start straight to the mark is an empty match, which is never reported.
        self.first.extend(edges(fragment.first).filter(|edge| edge.to.is_some()));
        Ok(())
    }
}

/// A group that is referred back to, and the register that holds its text.
struct GroupRegister {
    group: usize,
    slot: usize,
}

/// The register of each back-reference in `expr`.
fn group_registers(expr: &Expr) -> Vec<GroupRegister> {
    let mut registers = Vec::new();
    expr.visit(&mut |expr| {
        if let Expr::Reference { group, slot, .. } = *expr {
            registers.push(GroupRegister { group, slot });
        }
    });
    registers
}

/// The paths to the first symbols of a fragment.
type Entries = Vec<(EpsilonPath, Option<PositionId>)>;

/// A fragment, unless the pattern has too many positions or edges.
pub(super) type Built = Result<Fragment<EpsilonPath>, Exceeded>;

fn edges(entries: Entries) -> impl Iterator<Item = GlushkovEdge> {
    entries.into_iter().map(|(epsilon, to)| GlushkovEdge { to, epsilon })
}

/// The walk over one pattern.
pub(super) struct ExprBuilder<'a> {
    graph: &'a mut Glushkov,
    form: Form,
    alphabet: &'a Alphabet,
    registers: Vec<GroupRegister>,
    /// The registers of the groups that the walk is inside of, one bit each.
    records: u8,
    /// The number of nodes of `graph` at which this pattern reaches its limit.
    max_nodes: usize,
    /// The pairs of epsilon paths combined so far, which is at least the edges that were linked.
    edges: usize,
}

impl Linker<EpsilonPath> for ExprBuilder<'_> {
    #[inline(always)]
    fn then(&mut self, first: &EpsilonPath, second: &EpsilonPath) -> Result<EpsilonPath, Exceeded> {
        Ok(first.then(*second))
    }

    #[inline(always)]
    fn add_edge(&mut self, from: PositionId, epsilon: EpsilonPath, to: Option<PositionId>) {
        self.graph.nodes[from.index()].follow.push(GlushkovEdge { to, epsilon });
    }

    fn charge(&mut self, pairs: usize) {
        self.edges = self.edges.saturating_add(pairs);
    }

    fn check_charges(&self) -> Result<(), Exceeded> {
        if self.edges > limits::PATTERN_EDGES { Err(Exceeded::Work) } else { Ok(()) }
    }
}

impl ExprBuilder<'_> {
    /// Adds the positions of `expr` and the edges among them.
    pub(super) fn fragment(&mut self, expr: &Expr) -> Built {
        match expr {
            // An edge may end at the mark, and the pattern also goes on past it.
            Expr::Mark(output) if matches!(self.form, Form::Compact(own) | Form::Threads(own) | Form::Unspelled(own) if own == *output) => {
                Ok(Fragment { first: vec![(EpsilonPath::FREE, None)], ..Fragment::epsilon() })
            }
            Expr::Empty | Expr::Mark(_) => Ok(Fragment::epsilon()),
            Expr::Assert(looks) => Ok(Fragment::passing(EpsilonPath { looks: *looks, ..EpsilonPath::FREE })),
            Expr::Around(_) => self.stand_in(expr),
            Expr::Class(_) if matches!(self.form, Form::Unspelled(_)) => self.stand_in(expr),
            Expr::Class(class) => self.class(&self.alphabet.sequences[class.index()]),
            Expr::Concat(items) => {
                let mut sequence = Fragment::epsilon();
                for item in items {
                    let next = self.fragment_after(&sequence, item)?;
                    sequence = sequence.concat(next, self)?;
                }
                Ok(sequence)
            }
            Expr::Alt(items) => self.alternation(items),
            Expr::Repeat { body, min, max, .. } => self.repeat(body, *min, *max),
            Expr::Group { index, body } => self.group(*index, body),
            Expr::Variable(variable) => {
                self.stored_text(Reads::Variable(*variable), FIRST_VARIABLE_BIT + variable)
            }
            Expr::Reference { slot, any_case, .. } => {
                self.stored_text(Reads::Group { slot: *slot, any_case: *any_case }, *slot)
            }
        }
    }

    /// The fragment of `expr`, in the form that suits its place after `before`.
    fn fragment_after(&mut self, before: &Fragment<EpsilonPath>, expr: &Expr) -> Built {
        let follows_an_assertion = || before.last.iter().any(|(_, epsilon)| epsilon.looks != LookSet::OPEN);
        match (expr, self.form) {
            // Removing an assertion splits each position that it leads to, and in `\b.{0,200}` it
            // leads to every copy. In `\b(?:.{1,200})?` the first copy is set apart, so the others
            // can still become a counter.
            (Expr::Repeat { body, min: 0, max: max @ Some(LONG_REPEAT..), .. }, Form::Compact(_))
                if follows_an_assertion() =>
            {
                Ok(self.repeat(body, 1, *max)?.optional())
            }
            _ => self.fragment(expr),
        }
    }

    /// The fragment of one class.
    fn class(&mut self, sequences: &Utf8Trie) -> Built {
        let mut last = Vec::new();
        let first = self.add_sequences(sequences, &mut last);
        self.graph.written += 1;
        if self.graph.nodes.len() > self.max_nodes {
            return Err(Exceeded::States(limits::PATTERN_POSITIONS));
        }
        Ok(Fragment { first, last, empty: Vec::new() })
    }

    /// The fragment of one node that stands in for `leaf`.
    fn stand_in(&mut self, leaf: &Expr) -> Built {
        self.graph.stand_ins.push((PositionId::new(self.graph.nodes.len()), leaf.clone()));
        self.class(&Utf8Trie::symbol(SymbolSet::EMPTY))
    }

    /// Adds a node for each branch of `sequences`. Returns the paths to its roots, and adds its
    /// leaves to `last`.
    fn add_sequences(&mut self, sequences: &Utf8Trie, last: &mut Vec<(PositionId, EpsilonPath)>) -> Entries {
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
                self.graph.nodes[id.index()].follow = edges(self.add_sequences(rest, last)).collect();
            }
            first.push((EpsilonPath::FREE, Some(id)));
        }
        first
    }

    /// The fragment of a variable or a back-reference: one node that reads the text, and an epsilon
    /// path for when the text is empty. `bit` is its bit in [`EpsilonPath::empties`].
    fn stored_text(&mut self, reads: Reads, bit: usize) -> Built {
        let node = self.graph.nodes.len();
        let fragment = self.class(&Utf8Trie::symbol(SymbolSet::ALL))?;
        self.graph.nodes[node].reads = reads;
        Ok(fragment.or(Fragment::passing(EpsilonPath { empties: 1 << bit, ..EpsilonPath::FREE })))
    }

    /// The fragment of a group. One that is referred back to opens its register on entry.
    fn group(&mut self, index: usize, body: &Expr) -> Built {
        let Some(register) = self.registers.iter().find(|register| register.group == index) else {
            return self.fragment(body);
        };
        let bit = 1 << register.slot;
        self.records |= bit;
        let inside = self.fragment(body)?;
        self.records &= !bit;
        Fragment::passing(EpsilonPath { opens: bit, ..EpsilonPath::FREE }).concat(inside, self)
    }

    /// The fragment of an alternation. Except in [`Form::AsWritten`], the alternatives that are one
    /// symbol long share a position, so `a|b|cd` is built as `cd|[ab]`.
    fn alternation(&mut self, items: &[Expr]) -> Built {
        let mut choice = Fragment::never();
        let mut symbols = SymbolSet::EMPTY;
        for item in items {
            if let (Expr::Class(class), Form::Compact(_) | Form::Threads(_)) = (item, self.form)
                && let Some(label) = self.alphabet.sequences[class.index()].as_symbol()
            {
                symbols |= label;
            } else {
                choice = choice.or(self.fragment(item)?);
            }
        }
        if !symbols.is_empty() {
            choice = choice.or(self.class(&Utf8Trie::symbol(symbols))?);
        }
        Ok(choice)
    }

    /// The fragment of `body+`.
    fn one_or_more(&mut self, body: &Expr) -> Built {
        let mut fragment = self.fragment(body)?;
        // A turn of the loop that reads nothing only adds conditions, and can be left out, unless it
        // empties a register. Such turns are written out on both sides of the body, once for each
        // register that they can empty.
        let resets: Vec<EpsilonPath> =
            fragment.empty.iter().copied().filter(|epsilon| epsilon.opens != 0).collect();
        let empty_turn = || Fragment { empty: resets.clone(), ..Fragment::never() }.optional();
        let registers = resets.iter().fold(0, |opened, epsilon| opened | epsilon.opens);
        for _ in 0..registers.count_ones() {
            fragment = empty_turn().concat(fragment, self)?.concat(empty_turn(), self)?;
        }
        fragment.looped(self)
    }

    /// The fragment of `body{min,max}`.
    ///
    /// The compact form of `x{3,}` is `x+xx`, and the others are `xxx+`. With the loop on the first
    /// copy, the active copies are always the first few, so only the oldest thread counts.
    fn repeat(&mut self, body: &Expr, min: u32, max: Option<u32>) -> Built {
        let looping_copy = if matches!(self.form, Form::Compact(_)) { 0 } else { min.saturating_sub(1) };
        let mut required = Fragment::epsilon();
        for copy in 0..min {
            let loops = max.is_none() && copy == looping_copy;
            let next = if loops { self.one_or_more(body)? } else { self.fragment(body)? };
            required = required.concat(next, self)?;
        }
        let rest = match max {
            None if min == 0 => self.one_or_more(body)?.optional(),
            None => Fragment::epsilon(),
            Some(max) => self.up_to(body, max - min)?,
        };
        required.concat(rest, self)
    }

    /// The fragment of `body{0,copies}`.
    ///
    /// The compact form of `x{0,3}` is `((x?x)?x)?`, and the others are `(x(xx?)?)?`. With an edge
    /// into every copy, the active copies are always the last few, so only the youngest thread
    /// counts. Then `x.{0,50}y` has about 50 subsets instead of 2^50, and packs into a counter.
    fn up_to(&mut self, body: &Expr, copies: u32) -> Built {
        let mut nested = Fragment::epsilon();
        for copy in 0..copies {
            let next = self.fragment(body)?;
            let longer = match self.form {
                _ if copy == 0 => next,
                Form::Compact(_) => nested.concat(next, self)?,
                Form::AsWritten | Form::Threads(_) | Form::Unspelled(_) => next.concat(nested, self)?,
            };
            nested = longer.optional();
        }
        Ok(nested)
    }
}
