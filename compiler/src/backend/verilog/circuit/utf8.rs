//! The UTF-8 stage, which gives the same symbols as the engine's decoder.
//!
//! UTF-8 synchronises itself, so each lane needs only the three bytes before it, and there is no feedback
//! loop. A character's symbol is on the lane of its last byte. Every signal here has one bit for each
//! lane.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::bytes::{Bytes, both, either, inverse};
use crate::alphabet::chars::{CharClasses, FIRST_CLASS};
use crate::alphabet::{INVALID, Utf8Trie};
use crate::backend::verilog::netlist::{Bit, Netlist};
use crate::symbols::SymbolSet;
use crate::syntax::expr::Class;

/// The bytes of the longest character.
pub(in crate::backend::verilog) const MAX_CHAR_BYTES: usize = 4;

pub(super) struct Utf8<'a> {
    classes: &'a CharClasses,
    /// Each lane's byte, and the three before it.
    history: [Bytes; MAX_CHAR_BYTES],
    /// The byte begins or continues a character, and gives no symbol yet.
    pub(super) pending: Vec<Bit>,
    /// The pending bytes before this one turn out to be invalid.
    pub(super) broken: Vec<Bit>,
    /// The byte completes a character of two, three or four bytes.
    ends: [Vec<Bit>; 3],
    /// The byte is from 0x80 to 0xBF.
    continuation: Vec<Bit>,
    /// The byte can neither begin a character nor continue the pending one.
    invalid: Vec<Bit>,
    /// For each class that has been asked for, whether the byte completes one of its characters.
    decoded: HashMap<u8, Vec<Bit>>,
}

impl<'a> Utf8<'a> {
    pub(super) fn new(netlist: &mut Netlist, classes: &'a CharClasses, bytes: &Bytes) -> Self {
        let mut among = |range: RangeInclusive<u8>| bytes.among(netlist, range.collect());
        let (continuation, high, lead) = (among(0x80..=0xBF), among(0x80..=0xFF), among(0xC2..=0xF4));
        // Whether a byte and the one before it lie in one of these pairs of ranges. The range of the
        // second byte rules out overlong forms, surrogates and all past U+10FFFF.
        let mut second = |pairs: &[(RangeInclusive<u8>, RangeInclusive<u8>)]| {
            let pairs = pairs.iter().cloned().map(|(first, second)| {
                let (first, second) =
                    (bytes.among(netlist, first.collect()), bytes.among(netlist, second.collect()));
                after(netlist, &first, &second)
            });
            let pairs: Vec<_> = pairs.collect();
            either(netlist, &pairs)
        };
        // `two_of_three` is the second byte of a valid character of three bytes, and so on.
        let two_of_two = second(&[(0xC2..=0xDF, 0x80..=0xBF)]);
        let two_of_three =
            second(&[(0xE1..=0xED, 0x80..=0x9F), (0xE0..=0xEC, 0xA0..=0xBF), (0xEE..=0xEF, 0x80..=0xBF)]);
        let two_of_four = second(&[(0xF1..=0xF4, 0x80..=0x8F), (0xF0..=0xF3, 0x90..=0xBF)]);
        let three_of_three = after(netlist, &two_of_three, &continuation);
        let three_of_four = after(netlist, &two_of_four, &continuation);
        let four_of_four = after(netlist, &three_of_four, &continuation);

        let inner = either(netlist, &[two_of_three, two_of_four, three_of_four]);
        // The byte does not continue a character.
        let fresh = inverse(&either(netlist, &[&inner, &two_of_two, &three_of_three, &four_of_four]));
        let pending = either(netlist, &[&lead, &inner]);
        let cannot_begin = both(netlist, &high, &inverse(&lead));
        let mut history = [(); MAX_CHAR_BYTES].map(|()| bytes.clone());
        for age in 1..MAX_CHAR_BYTES {
            history[age] = history[age - 1].earlier(netlist);
        }
        Self {
            classes,
            history,
            broken: after(netlist, &pending, &fresh),
            pending,
            ends: [two_of_two, three_of_three, four_of_four],
            continuation,
            invalid: both(netlist, &cannot_begin, &fresh),
            decoded: HashMap::new(),
        }
    }

    /// Whether each lane gives one of `symbols`.
    pub(super) fn among(&mut self, netlist: &mut Netlist, symbols: SymbolSet) -> Vec<Bit> {
        let ascii = self.history[0].among(netlist, symbols & SymbolSet::ASCII);
        let characters = self.characters(netlist, symbols);
        let invalid = self.invalid(netlist, symbols);
        either(netlist, &[ascii, characters, invalid])
    }

    fn nowhere(&self) -> Vec<Bit> {
        vec![Bit::ZERO; self.pending.len()]
    }

    /// Whether each lane completes a character beyond ASCII whose class is among `symbols`.
    ///
    /// The class of the last code point is the default: it usually has all that no pattern lists, and
    /// would need a large decoder. So a set that has the default class is built as the complement of the
    /// other classes.
    fn characters(&mut self, netlist: &mut Netlist, symbols: SymbolSet) -> Vec<Bit> {
        let has_default = self.classes.symbol_of.last().is_some_and(|&default| symbols.contains(default));
        let mut listed = vec![self.nowhere()];
        for symbol in (FIRST_CLASS..).take(self.classes.count) {
            if symbols.contains(symbol) == has_default {
                continue;
            }
            if !self.decoded.contains_key(&symbol) {
                let trie = Utf8Trie::utf8(&Class::Chars(self.classes.ranges(symbol)));
                self.decoded.insert(symbol, self.ending_with(netlist, &trie));
            }
            listed.push(self.decoded[&symbol].clone());
        }
        let listed = either(netlist, &listed);
        if !has_default {
            return listed;
        }
        let any = either(netlist, &self.ends);
        both(netlist, &any, &inverse(&listed))
    }

    /// Whether a byte sequence of `trie` ends at each lane. It recurses at most four deep.
    fn ending_with(&self, netlist: &mut Netlist, trie: &Utf8Trie) -> Vec<Bit> {
        let mut branches = vec![self.nowhere()];
        for (bytes, rest) in &trie.0 {
            // The bytes that follow this one, which are equally many on every path.
            let age = std::iter::successors(rest.0.first(), |(_, rest)| rest.0.first()).count();
            let mut branch = self.history[age].among(netlist, *bytes);
            if age > 0 {
                let rest = self.ending_with(netlist, rest);
                branch = both(netlist, &branch, &rest);
            }
            branches.push(branch);
        }
        either(netlist, &branches)
    }

    /// Whether each lane has an invalid byte whose symbol is among `symbols`. That symbol is [`INVALID`],
    /// except for a stray continuation byte shortly after a character: it gets one of the next two
    /// symbols, by whether that character is a word character.
    fn invalid(&mut self, netlist: &mut Netlist, symbols: SymbolSet) -> Vec<Bit> {
        let word: SymbolSet = (0..=255u8)
            .filter(|&symbol| {
                symbol >= self.classes.first_word || symbol == b'_' || symbol.is_ascii_alphanumeric()
            })
            .collect();
        let mut exceptions = vec![self.nowhere()];
        for (symbol, before) in [(INVALID + 1, !word), (INVALID + 2, word)] {
            if symbols.contains(symbol) != symbols.contains(INVALID) {
                exceptions.push(self.strays_after(netlist, before));
            }
        }
        let exceptions = either(netlist, &exceptions);
        both(
            netlist,
            &self.invalid,
            &if symbols.contains(INVALID) { inverse(&exceptions) } else { exceptions },
        )
    }

    /// The continuation bytes that follow a whole character among `symbols`, with only continuation bytes
    /// between, where the character began at most three bytes earlier. The `regex` crate sees that
    /// character behind such a byte.
    fn strays_after(&mut self, netlist: &mut Netlist, symbols: SymbolSet) -> Vec<Bit> {
        let characters = self.characters(netlist, symbols);
        let mut reach = self.history[0].among(netlist, symbols & SymbolSet::ASCII);
        let mut strays = self.nowhere();
        // Before round `n`, from 0, `reach` marks the bytes that lie `n` bytes after the start of such a
        // character, and are its last byte or a stray.
        for ends in &self.ends {
            let stray = after(netlist, &reach, &self.continuation);
            let complete = both(netlist, ends, &characters);
            strays = either(netlist, &[&strays, &stray]);
            reach = either(netlist, &[stray, complete]);
        }
        strays
    }
}

/// The lanes of `then` that come straight after one of `first`.
fn after(netlist: &mut Netlist, first: &[Bit], then: &[Bit]) -> Vec<Bit> {
    let first = netlist.earlier(first);
    both(netlist, &first, then)
}
