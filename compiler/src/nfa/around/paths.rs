//! The automata of some patterns and of all their look-arounds, as one list of nodes.
//!
//! Glushkov's and Thompson's constructions give each look-around a position that stands in for it. Here those are
//! passed through, so that each edge is a [`WholePath`] from one symbol to the next.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use crate::alphabet::Alphabet;
use crate::budget::{Budget, Exceeded};
use crate::ids::{AroundId, OutputId, PositionId};
use crate::nfa::glushkov::{Form, Glushkov, GlushkovEdge, SizeBudget, join};
use crate::nfa::prioritized::{PrioritizedEdge, PrioritizedPosition, Slot};
use crate::symbols::SymbolSet;
use crate::syntax::Syntax;
use crate::syntax::expr::Expr;
use crate::syntax::look::LookSet;

/// An automaton with stand-ins. Its positions are numbered as those of a prioritized one: the start, then one
/// that accepts for each pattern, and then the others.
pub(super) struct Unresolved {
    pub(super) positions: Vec<PrioritizedPosition>,
    pub(super) patterns: usize,
    pub(super) stand_ins: HashMap<PositionId, AroundId>,
}

impl Unresolved {
    /// `graph`, with its mark as the one pattern.
    pub(super) fn of_glushkov(Glushkov { nodes, first, stand_ins, .. }: Glushkov) -> Self {
        const MARK: PositionId = PositionId(1);
        let moved = |node: PositionId| PositionId(node.0 + 2);
        let position = |label, mut edges: Vec<GlushkovEdge>| {
            join(&mut edges);
            let edge = |edge: &GlushkovEdge| PrioritizedEdge {
                looks: edge.epsilon.looks,
                to: edge.to.map_or(MARK, moved),
                tags: Vec::new(),
            };
            PrioritizedPosition { label, edges: edges.iter().map(edge).collect() }
        };
        let mut positions = vec![position(SymbolSet::EMPTY, first), position(SymbolSet::EMPTY, Vec::new())];
        positions.extend(nodes.into_iter().map(|node| position(node.label, node.follow)));
        let around = |(node, leaf)| if let Expr::Around(id) = leaf { Some((moved(node), id)) } else { None };
        Self { positions, patterns: 1, stand_ins: stand_ins.into_iter().filter_map(around).collect() }
    }
}

/// All that lies between two symbols.
#[derive(Clone)]
pub(super) struct WholePath {
    pub(super) looks: LookSet,
    /// The look-arounds that must all hold.
    pub(super) arounds: Vec<AroundId>,
    pub(super) tags: Vec<Slot>,
    pub(super) to: PathEnd,
}

#[derive(Clone, Copy)]
pub(super) enum PathEnd {
    Node(usize),
    /// The end of the pattern with this index, or of a look-around's body.
    Accept(usize),
}

pub(super) struct PathNode {
    pub(super) label: SymbolSet,
    /// From the highest priority down.
    pub(super) paths: Vec<WholePath>,
}

/// One look-around.
pub(super) struct Body {
    pub(super) is_behind: bool,
    pub(super) is_negated: bool,
    /// Its nodes, of which the first is its start.
    pub(super) nodes: Range<usize>,
}

/// The nodes of the patterns, from their start at index 0, and then those of each body.
pub(super) struct PathGraph {
    pub(super) nodes: Vec<PathNode>,
    pub(super) bodies: BTreeMap<AroundId, Body>,
}

impl PathGraph {
    pub(super) fn new(
        patterns: &Unresolved,
        syntax: &Syntax,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        let mut graph = Self { nodes: Vec::new(), bodies: BTreeMap::new() };
        let (mut open, mut size) = (graph.append(patterns, budget)?, SizeBudget::new());
        while let Some(id) = open.pop() {
            if graph.bodies.contains_key(&id) {
                continue;
            }
            let (around, end) = (&syntax.arounds[id.index()], OutputId::default());
            // A look-behind has a thread from every start, and a look-ahead from only one.
            let (body, form) = match around.is_behind {
                true => (around.body.clone().trim_start(end), Form::Compact(end)),
                false => (around.body.clone(), Form::Threads(end)),
            };
            // Glushkov's automaton leaves out an empty match, so a stand-in comes first and lends its edges.
            let mut own = Glushkov::default();
            let expr = Expr::Concat(vec![Expr::Around(id), body, Expr::Mark(end)]);
            own.add(&expr, form, alphabet, &mut size).map_err(|_| Exceeded::Work)?;
            own.first = std::mem::take(&mut own.nodes[0].follow);
            let first = graph.nodes.len();
            open.extend(graph.append(&Unresolved::of_glushkov(own), budget)?);
            let nodes = first..graph.nodes.len();
            graph
                .bodies
                .insert(id, Body { is_behind: around.is_behind, is_negated: around.is_negated, nodes });
        }
        Ok(graph)
    }

    /// Adds a node for each position of `automaton`, and returns the look-arounds that it has.
    fn append(&mut self, automaton: &Unresolved, budget: &mut Budget) -> Result<Vec<AroundId>, Exceeded> {
        let first = self.nodes.len();
        for (id, position) in (0..).map(PositionId).zip(&automaton.positions) {
            let is_stand_in = automaton.stand_ins.contains_key(&id);
            let paths = if is_stand_in { Vec::new() } else { paths(automaton, id, first, budget)? };
            self.nodes.push(PathNode { label: position.label, paths });
        }
        let mut arounds: Vec<AroundId> = automaton.stand_ins.values().copied().collect();
        arounds.sort_unstable();
        Ok(arounds)
    }
}

/// The paths that leave the position `from`, by priority. The nodes of `automaton` begin at `first`.
fn paths(
    automaton: &Unresolved,
    from: PositionId,
    first: usize,
    budget: &mut Budget,
) -> Result<Vec<WholePath>, Exceeded> {
    let mut paths = Vec::new();
    // Each entry is a path that has come to a position, with the stand-ins before that.
    let free =
        WholePath { looks: LookSet::OPEN, arounds: Vec::new(), tags: Vec::new(), to: PathEnd::Node(0) };
    let mut stack = vec![(None, free, Vec::new())];
    while let Some((arrived, mut path, mut passed)) = stack.pop() {
        budget.spend(1 + passed.len() + path.tags.len())?;
        if let Some(to) = arrived {
            let Some(&around) = automaton.stand_ins.get(&to) else {
                let accepts = to.index() <= automaton.patterns;
                let to =
                    if accepts { PathEnd::Accept(to.index() - 1) } else { PathEnd::Node(first + to.index()) };
                paths.push(WholePath { to, ..path });
                continue;
            };
            // A second turn of a loop that reads nothing would only add conditions.
            if passed.contains(&to) {
                continue;
            }
            passed.push(to);
            path.arounds.push(around);
        }
        for edge in automaton.positions[arrived.unwrap_or(from).index()].edges.iter().rev() {
            let (looks, tags) = (LookSet(path.looks.0 & edge.looks.0), [&path.tags[..], &edge.tags].concat());
            if looks.0 != 0 {
                stack.push((Some(edge.to), WholePath { looks, tags, ..path.clone() }, passed.clone()));
            }
        }
    }
    Ok(paths)
}
