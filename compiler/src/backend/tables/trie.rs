//! The trie of a group of literals.

use std::collections::VecDeque;

use remealy_format::filter::piece;
use remealy_format::literals::{IndexDraft, Member, Node, TrieDraft};

use super::factors::Records;
use crate::analysis::cuts::{literal_len, strings};
use crate::ir::{Origin, ScanFactor};
use crate::nfa::positions::When;

/// So many members are compared sooner than another node is read.
const LEAF: usize = 4;

/// One string of a factor.
struct Literal {
    /// Without case, and after as many zeros as a [`Member`] has symbols.
    padded: Vec<u8>,
    record: [u8; Member::BYTES],
}

/// Its symbols, if it is nothing but those and a [`Member`] can hold them. A zero at its start
/// could be mistaken for the history before the input.
fn as_whole(factor: &ScanFactor) -> Option<[u8; Member::SYMBOLS]> {
    let is_plain = factor.when == When::Now && factor.origin == Origin::Anywhere && factor.ahead.is_empty();
    if !is_plain || factor.symbols.len() > Member::SYMBOLS || factor.symbols.last()?.contains(0) {
        return None;
    }
    let mut symbols = [0; Member::SYMBOLS];
    for (distance, set) in factor.symbols.iter().enumerate() {
        symbols[Member::SYMBOLS - 1 - distance] = set.as_single()?;
    }
    Some(symbols)
}

fn literals(factors: &[ScanFactor], records: &mut Records) -> Vec<Literal> {
    let mut literals = Vec::new();
    for factor in factors {
        let (whole, len) = (as_whole(factor), literal_len(&factor.symbols));
        let number = if whole.is_some() { factor.output.0 } else { records.add(factor) as u32 };
        for string in strings(&factor.symbols[..len]) {
            let padded = [&[0; Member::SYMBOLS][..], &string].concat();
            let symbols = u128::from_le_bytes(whole.or(padded.last_chunk().copied()).unwrap_or_default());
            let member =
                Member { symbols, len: len.min(Member::SYMBOLS) as u32, is_whole: whole.is_some(), number };
            literals.push(Literal { padded, record: member.write() });
        }
    }
    literals
}

/// The trie, and the most factors that can end at once.
pub(super) fn draft(factors: &[ScanFactor], records: &mut Records) -> (IndexDraft, usize) {
    let (literals, mut trie, mut most) =
        (literals(factors, records), TrieDraft { nodes: Vec::new(), members: Vec::new() }, 0);
    // Each has its literals, how many of their symbols have been read, and the members above it.
    let mut waiting = VecDeque::from([(literals.iter().collect::<Vec<_>>(), 0, 0)]);
    while let Some((own, depth, above)) = waiting.pop_front() {
        let (mut node, mut longer) =
            (Node { first_member: trie.members.len(), ..Node::default() }, Vec::new());
        let unread = |literal: &Literal| literal.padded.len() - Member::SYMBOLS - depth;
        for &literal in &own {
            if own.len() > LEAF && unread(literal) > 0 {
                longer.push(literal)
            } else {
                trie.members.push(literal.record)
            }
        }
        let passed = above + trie.members.len() - node.first_member;
        most = most.max(passed);
        if let Some(step) = longer.iter().map(|literal| unread(literal)).min() {
            (node.step, node.first_child) = (step.min(8), trie.nodes.len() + 1 + waiting.len());
            node.bits = (longer.len() / 2).next_power_of_two().ilog2().max(1);
            let mut children = vec![Vec::new(); 1 << node.bits];
            for literal in longer {
                children[node.pick(piece(&literal.padded, literal.padded.len() - depth, node.step))]
                    .push(literal);
            }
            waiting.extend(children.into_iter().map(|child| (child, depth + node.step, passed)));
        }
        trie.nodes.push(node.write());
    }
    trie.nodes.push(Node { first_member: trie.members.len(), ..Node::default() }.write());
    (IndexDraft::Trie(trie), most)
}
