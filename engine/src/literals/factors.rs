//! Finds which literal factors end at a place where a group's filter has stopped.
//!
//! An index first narrows them down. A bit matrix has, for each distance and symbol, a bit for each
//! distinct *ending* of a factor, so the intersection of a few rows leaves the endings that fit. A hashed
//! trie serves thousands of literals. What is left is then compared in full.

use remealy_format::filter::piece;
use remealy_format::is_in;
use remealy_format::literals::{BitMatrix, Factor, Index, LiteralScan, Member, Node, Trie};

use super::history::PaddedBlock;
use crate::automata::events::{Event, Events};
use crate::counters::{Counter, count};

/// A search for the factors of one group.
pub(super) struct FactorSearch<'a> {
    pub(super) scan: &'a LiteralScan<'a>,
    pub(super) index: &'a Index<'a>,
    pub(super) text: &'a PaddedBlock<'a>,
    /// Whether the input ends with the text.
    pub(super) is_last: bool,
    /// Where the sorted run of events that it adds to begins.
    pub(super) floor: usize,
    pub(super) events: &'a mut Events,
}

impl FactorSearch<'_> {
    /// Reports the factors that end at each of `ends`, with no filter.
    #[inline(never)]
    pub(super) fn at_each(&mut self, ends: core::ops::RangeInclusive<usize>) {
        ends.for_each(|end| self.at(end));
    }

    /// Reports the factors that end before the symbol at `end`.
    #[inline(always)]
    pub(super) fn at(&mut self, end: usize) {
        match self.index {
            Index::BitMatrix(matrix) => {
                let rows = self.rows(matrix, end, matrix.words);
                for word in 0..matrix.words {
                    self.compare_each(
                        matrix,
                        rows.iter().fold(!0, |allowed, row| allowed & matrix.rows.get(row + word)),
                        64 * word,
                        end,
                    );
                }
            }
            Index::Trie(trie) => self.descend(trie, end),
        }
    }

    /// For each of the last symbols before `end`, where its row of the matrix starts, in units of which a
    /// row has `len`.
    #[inline(always)]
    pub(super) fn rows(&self, matrix: &BitMatrix<'_>, end: usize, len: usize) -> [usize; BitMatrix::COLUMNS] {
        count(Counter::BitMatrix);
        let last: &[u8; BitMatrix::COLUMNS] =
            self.text.symbols[..end].last_chunk().expect("the text has a margin");
        let classes: &[u8; 256] = matrix.classes.first_chunk().expect("every symbol has a class");
        let (last, column) = (u64::from_be_bytes(*last), matrix.class_count * len);
        core::array::from_fn(|distance| {
            distance * column + usize::from(classes[(last >> (8 * distance)) as u8 as usize]) * len
        })
    }

    /// Compares the factors that have the ending `first + i`, for each set bit `i`.
    #[inline(always)]
    pub(super) fn compare_each(&mut self, matrix: &BitMatrix<'_>, mut bits: u64, first: usize, end: usize) {
        while bits != 0 {
            let ending = first + bits.trailing_zeros() as usize;
            for factor in matrix.first_factors.get(ending)..matrix.first_factors.get(ending + 1) {
                self.compare(factor, BitMatrix::COLUMNS, end);
            }
            bits &= bits - 1;
        }
    }

    /// Walks down the trie, by hashing the symbols before `end` a few at a time from the last one back.
    /// Each node on the way lists the literals that may end here.
    #[inline(always)]
    fn descend(&mut self, trie: &Trie<'_>, end: usize) {
        count(Counter::Trie);
        let last = self.text.symbols[..end].last_chunk().map_or(0, |&last| u128::from_le_bytes(last));
        let (mut index, mut unread) = (0, end);
        loop {
            let node = Node::read(&trie.nodes[index]);
            let members = &trie.members[node.first_member..Node::read(&trie.nodes[index + 1]).first_member];
            for member in members.iter().map(Member::read).filter(|member| member.ends(last)) {
                // A short plain word stands whole in its member, and its number is its output.
                if !member.is_whole {
                    self.compare(member.number as usize, 0, end);
                } else if end > self.text.start {
                    self.events.insert(self.floor, Event::ends(member.number).at(end - self.text.start - 1));
                }
            }
            if node.step == 0 {
                return;
            }
            index = node.first_child + node.pick(piece(self.text.symbols, unread, node.step));
            unread -= node.step;
        }
    }

    /// Reports a factor if it ends at `end`. The index has proved its last `known` symbols already. The
    /// symbols that must follow it are compared too, as far as the block has them.
    #[inline(never)]
    fn compare(&mut self, factor: usize, known: usize, end: usize) {
        let (scan, text) = (self.scan, self.text);
        let factor = Factor::read(&scan.factors[factor]);
        let allows = |column: usize, symbol: u8| is_in(scan.set(factor.first_column + column), symbol);
        let (behind, ahead) = (&text.symbols[end - factor.behind..end], &text.symbols[end..text.end]);
        let is_there = (factor.behind..)
            .zip(ahead)
            .take(factor.ahead)
            .all(|(column, &symbol)| allows(column, symbol))
            && behind.iter().rev().enumerate().skip(known).all(|(column, &symbol)| allows(column, symbol));
        if !is_there {
            return;
        }
        let (read, at) = (text.read_before(end), end - text.start);
        // The history has zeros before the input, which must not count as part of a match.
        let lies_in_input = match factor.has(Factor::AT_START) {
            true => read == factor.behind,
            false => read + usize::from(factor.has(Factor::AFTER_CONTEXT)) >= factor.behind,
        };
        // A factor with an assertion after it is reported once the next symbol, or the end, is known.
        let (is_due, event) = match factor.has(Factor::WAITS) {
            true => {
                (!ahead.is_empty() || self.is_last && factor.has(Factor::AT_END), Event::ended(factor.output))
            }
            // One that ends where the block starts was reported with the block before.
            false => (at > 0, Event::ends(factor.output).with_end(0)),
        };
        if lies_in_input && is_due {
            count(if factor.has(Factor::WAITS) { Counter::WaitingFactor } else { Counter::Factor });
            self.events.insert(self.floor, event.at(at));
        }
    }
}
