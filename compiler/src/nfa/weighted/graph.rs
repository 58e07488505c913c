//! The nondeterministic transducer that every later stage reads, and the tools that those share.
//!
//! An edge takes an epsilon path, which may assert, weigh and emit, and then reads one byte. Weights
//! do not add up along a path. They decide where paths *meet*: of the edges that enter one state on
//! one byte of the input, only the heaviest survive, and at the end only the heaviest exits do.

use crate::ids::SpanId;
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};

/// State 0 is the start, and no edge leads to it.
#[derive(Clone)]
pub(crate) struct WeightedNfa(pub(crate) Vec<WeightedState>);

/// The edges that leave a state, and how it accepts.
#[derive(Clone, Default)]
pub(crate) struct WeightedState {
    pub(crate) edges: Vec<WeightedEdge>,
    /// The epsilon paths on which the input may end here.
    pub(crate) exits: Vec<WeightedEpsilon>,
}

/// Takes its epsilon path, and then reads one byte of its label.
#[derive(Clone)]
pub(crate) struct WeightedEdge {
    pub(crate) epsilon: WeightedEpsilon,
    pub(crate) label: SymbolSet,
    /// Whether it emits the byte, after the output of its epsilon path.
    pub(crate) copies: bool,
    pub(crate) to: usize,
    /// The rule that reads the byte.
    pub(crate) rule: SpanId,
}

/// What happens between two bytes.
#[derive(Clone)]
pub(crate) struct WeightedEpsilon {
    pub(crate) looks: LookSet,
    pub(crate) weight: i64,
    pub(crate) output: Vec<u8>,
    /// The first rule with an `=>` on the path, for diagnostics.
    pub(crate) emitter: Option<SpanId>,
}

impl WeightedEpsilon {
    /// The path on which nothing happens.
    pub(crate) const FREE: Self = Self { looks: LookSet::OPEN, weight: 0, output: Vec::new(), emitter: None };

    /// The path that only emits `output`.
    pub(crate) fn emitting(output: Vec<u8>) -> Self {
        Self { output, ..Self::FREE }
    }

    /// Whether its assertions hold between these contexts.
    pub(crate) fn is_open(&self, behind: Context, ahead: Context) -> bool {
        self.looks.after(behind) >> ahead as u8 & 1 != 0
    }

    /// The path with only its output, for when its assertions and its weight have been dealt with.
    pub(crate) fn settled(&self) -> Self {
        Self { looks: LookSet::OPEN, weight: 0, ..self.clone() }
    }
}

impl WeightedNfa {
    /// The epsilon path of every edge, and every exit.
    pub(crate) fn epsilons(&self) -> impl Iterator<Item = &WeightedEpsilon> {
        self.0.iter().flat_map(|state| state.edges.iter().map(|edge| &edge.epsilon).chain(&state.exits))
    }

    /// Whether any path can beat another.
    pub(crate) fn has_weights(&self) -> bool {
        self.epsilons().any(|epsilon| epsilon.weight != 0)
    }

    /// The automaton without the states from which nothing is accepted. The start always stays.
    pub(crate) fn trimmed(self) -> Self {
        let mut before = vec![Vec::new(); self.0.len()];
        for (from, state) in self.0.iter().enumerate() {
            for edge in &state.edges {
                before[edge.to].push(from);
            }
        }
        let mut useful = vec![false; self.0.len()];
        let mut open: Vec<usize> =
            (0..self.0.len()).filter(|&state| !self.0[state].exits.is_empty()).collect();
        while let Some(state) = open.pop() {
            useful[state] = true;
            // This empties the list, so no edge is followed twice.
            open.append(&mut before[state]);
        }
        useful[0] = true;
        let numbers = crate::nfa::positions::renumbering(&useful);
        let mut states = Vec::new();
        for (mut state, _) in self.0.into_iter().zip(&useful).filter(|(_, useful)| **useful) {
            state.edges.retain(|edge| useful[edge.to]);
            for edge in &mut state.edges {
                edge.to = numbers[edge.to].index();
            }
            states.push(state);
        }
        Self(states)
    }
}

/// Disjoint sets of bytes, each with the items that read it.
pub(crate) type ByteGroups<T> = Vec<(SymbolSet, Vec<T>)>;

/// Groups the bytes by the items whose labels have them, and leaves out the bytes that none has. The
/// items of a group stay in order.
///
/// For example, `[a-c]` with `x` and `[cd]` with `y` give `c` with `[x, y]`, `[ab]` with `[x]`, and `d`
/// with `[y]`.
pub(crate) fn split<T: Copy>(items: impl IntoIterator<Item = (SymbolSet, T)>) -> ByteGroups<T> {
    let mut groups: ByteGroups<T> = Vec::new();
    // The groups are disjoint, and this is their union.
    let mut covered = SymbolSet::EMPTY;
    for (label, item) in items {
        let fresh = label & !covered;
        // The bytes of the label whose group is still to be found. Each such group is cut in two.
        let mut shared = label & covered;
        let mut index = 0;
        while !shared.is_empty() {
            let (bytes, members) = &mut groups[index];
            let inside = *bytes & shared;
            if !inside.is_empty() {
                shared = shared & !inside;
                let outside = std::mem::replace(bytes, inside) & !inside;
                let rest = (!outside.is_empty()).then(|| (outside, members.clone()));
                members.push(item);
                groups.extend(rest);
            }
            index += 1;
        }
        if !fresh.is_empty() {
            covered |= fresh;
            groups.push((fresh, vec![item]));
        }
    }
    groups
}

/// An input, and the edges and the exit of one path that accepts it.
pub(crate) struct Path<'a> {
    pub(crate) steps: Vec<(u8, &'a WeightedEdge)>,
    pub(crate) exit: &'a WeightedEpsilon,
}

impl Path<'_> {
    /// The bytes that the path reads.
    pub(crate) fn input(&self) -> Vec<u8> {
        self.steps.iter().map(|&(byte, _)| byte).collect()
    }

    /// The bytes that the path emits.
    pub(crate) fn output(&self) -> Vec<u8> {
        let mut output = Vec::new();
        for &(byte, edge) in &self.steps {
            output.extend_from_slice(&edge.epsilon.output);
            output.extend(edge.copies.then_some(byte));
        }
        output.extend_from_slice(&self.exit.output);
        output
    }

    /// Whether no heavier path of `graph` meets this one, on any byte or at the exit.
    pub(crate) fn survives(&self, graph: &WeightedNfa) -> bool {
        let mut active = vec![0];
        for &(byte, taken) in &self.steps {
            let edges = active.iter().flat_map(|&state: &usize| &graph.0[state].edges);
            let edges: Vec<&WeightedEdge> = edges.filter(|edge| edge.label.contains(byte)).collect();
            if edges.iter().any(|edge| edge.to == taken.to && edge.epsilon.weight > taken.epsilon.weight) {
                return false;
            }
            active = set(edges.iter().map(|edge| edge.to));
        }
        active.iter().flat_map(|&state| &graph.0[state].exits).all(|exit| exit.weight <= self.exit.weight)
    }
}

/// The states, sorted and each once.
pub(crate) fn set(states: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut states: Vec<usize> = states.collect();
    states.sort_unstable();
    states.dedup();
    states
}
