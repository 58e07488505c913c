//! Finds what lets a `replace` in two passes leave most of its input unread.

use crate::analysis::frequency::Frequencies;
use crate::dfa::sequential::machine;
use crate::ir::Pieces;
use crate::nfa::weighted::graph::WeightedNfa;
use crate::nfa::weighted::patterns;
use crate::symbols::SymbolSet;

/// The search takes a pass over the edges for each class, so with more it is left out.
const MAX_EDGES: usize = 20_000;

impl Pieces {
    /// For the patterns of a `replace`.
    pub(crate) fn of(left: &WeightedNfa) -> Self {
        let (mut needed, mut edges) = (SymbolSet::EMPTY, 0);
        for state in &left.0 {
            edges += state.edges.len();
            for edge in &state.edges {
                needed |= edge.label;
            }
        }
        let cuts = SymbolSet::ASCII & !needed;
        if edges <= MAX_EDGES {
            let frequencies = Frequencies::new(&patterns::alphabet(&[]));
            let mut classes = machine::partition(left, &[]).classes;
            classes.sort_by(|one, other| frequencies.of(other).total_cmp(&frequencies.of(one)));
            for class in classes {
                if !matches_without(left, needed & !class) {
                    needed = needed & !class;
                }
            }
        }
        Self { cuts, needed }
    }
}

/// Whether a match can have none of `bytes`, were all its assertions to hold.
fn matches_without(left: &WeightedNfa, bytes: SymbolSet) -> bool {
    let (mut seen, mut open) = (vec![false; left.0.len()], vec![0]);
    while let Some(state) = open.pop() {
        if !left.0[state].exits.is_empty() {
            return true;
        }
        for edge in &left.0[state].edges {
            if !seen[edge.to] && !bytes.includes(&edge.label) {
                seen[edge.to] = true;
                open.push(edge.to);
            }
        }
    }
    false
}
