//! The UTF-8 stage, which gives the symbols of the runtime's `engine/decoder.rs`.
//!
//! UTF-8 synchronises itself, so each lane needs only the three bytes before it and there is no
//! loop. A character's symbol is on the lane of its last byte.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::bytes::{Bytes, both, either, inverse};
use crate::alphabet::Utf8Trie;
use crate::alphabet::chars::{CharClasses, FIRST_CLASS};
use crate::backend::verilog::netlist::{Bit, Netlist};
use crate::symbols::SymbolSet;
use crate::syntax::expr::Class;

/// The symbol of a byte that is not UTF-8. The two after it are for a stray continuation byte
/// after a character that is no word character, and after one that is.
pub(super) const INVALID: u8 = 128;

pub(super) struct Utf8<'a> {
    classes: &'a CharClasses,
    /// Each lane's byte, and the three before it.
    history: [Bytes; 4],
    /// The byte begins or continues a character, and gives no symbol yet.
    pub(super) pending: Vec<Bit>,
    /// The pending bytes before this one turn out to be invalid.
    pub(super) broken: Vec<Bit>,
    /// The byte completes a character of two, three or four bytes.
    ends: [Vec<Bit>; 3],
    continuation: Vec<Bit>,
    invalid: Vec<Bit>,
    decoded: HashMap<u8, Vec<Bit>>,
}

impl<'a> Utf8<'a> {
    pub(super) fn new(netlist: &mut Netlist, classes: &'a CharClasses, bytes: &Bytes) -> Self {
        let mut among = |range: RangeInclusive<u8>| bytes.among(netlist, range.collect());
        let (continuation, high, lead) = (among(0x80..=0xBF), among(0x80..=0xFF), among(0xC2..=0xF4));
        // The range of the second byte rules out long forms, surrogates and all past U+10FFFF.
        let mut second = |pairs: &[(RangeInclusive<u8>, RangeInclusive<u8>)]| {
            let pairs = pairs.iter().cloned().map(|(first, second)| {
                let (first, second) =
                    (bytes.among(netlist, first.collect()), bytes.among(netlist, second.collect()));
                after(netlist, &first, &second)
            });
            let pairs: Vec<_> = pairs.collect();
            either(netlist, &pairs)
        };
        let two_of_two = second(&[(0xC2..=0xDF, 0x80..=0xBF)]);
        let two_of_three =
            second(&[(0xE1..=0xED, 0x80..=0x9F), (0xE0..=0xEC, 0xA0..=0xBF), (0xEE..=0xEF, 0x80..=0xBF)]);
        let two_of_four = second(&[(0xF1..=0xF4, 0x80..=0x8F), (0xF0..=0xF3, 0x90..=0xBF)]);
        let three_of_three = after(netlist, &two_of_three, &continuation);
        let three_of_four = after(netlist, &two_of_four, &continuation);
        let four_of_four = after(netlist, &three_of_four, &continuation);

        let inner = either(netlist, &[two_of_three, two_of_four, three_of_four]);
        let fresh = inverse(&either(netlist, &[&inner, &two_of_two, &three_of_three, &four_of_four]));
        let pending = either(netlist, &[&lead, &inner]);
        let cannot_begin = both(netlist, &high, &inverse(&lead));
        let mut history = [(); 4].map(|()| bytes.clone());
        (1..4).for_each(|age| history[age] = history[age - 1].earlier(netlist));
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
        let (characters, invalid) = (self.characters(netlist, symbols), self.invalid(netlist, symbols));
        either(netlist, &[ascii, characters, invalid])
    }

    fn nowhere(&self) -> Vec<Bit> {
        vec![Bit::ZERO; self.pending.len()]
    }

    /// The class of the last code point is all that no pattern names. It is never spelled out.
    fn characters(&mut self, netlist: &mut Netlist, symbols: SymbolSet) -> Vec<Bit> {
        let has_rest = self.classes.symbol_of.last().is_some_and(|&rest| symbols.contains(rest));
        let mut named = vec![self.nowhere()];
        for symbol in (FIRST_CLASS..).take(self.classes.count) {
            if symbols.contains(symbol) == has_rest {
                continue;
            }
            if !self.decoded.contains_key(&symbol) {
                let spelling = Utf8Trie::utf8(&Class::Chars(self.classes.ranges(symbol)));
                self.decoded.insert(symbol, self.spelled(netlist, &spelling));
            }
            named.push(self.decoded[&symbol].clone());
        }
        let named = either(netlist, &named);
        if !has_rest {
            return named;
        }
        let any = either(netlist, &self.ends);
        both(netlist, &any, &inverse(&named))
    }

    /// Whether `spelling` ends at each lane. It is at most four deep.
    fn spelled(&self, netlist: &mut Netlist, spelling: &Utf8Trie) -> Vec<Bit> {
        let mut ways = vec![self.nowhere()];
        for (bytes, rest) in &spelling.0 {
            let age = std::iter::successors(rest.0.first(), |(_, rest)| rest.0.first()).count();
            let mut way = self.history[age].among(netlist, *bytes);
            if age > 0 {
                let rest = self.spelled(netlist, rest);
                way = both(netlist, &way, &rest);
            }
            ways.push(way);
        }
        either(netlist, &ways)
    }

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

    /// The continuation bytes that have only others between them and a character among `symbols`
    /// that began at most three bytes earlier. That is what the `regex` crate sees behind them.
    fn strays_after(&mut self, netlist: &mut Netlist, symbols: SymbolSet) -> Vec<Bit> {
        let characters = self.characters(netlist, symbols);
        let mut reach = self.history[0].among(netlist, symbols & SymbolSet::ASCII);
        let mut strays = self.nowhere();
        // After each round, `reach` is a byte further from where its character began.
        for ends in &self.ends {
            let stray = after(netlist, &reach, &self.continuation);
            let complete = both(netlist, ends, &characters);
            (strays, reach) = (either(netlist, &[&strays, &stray]), either(netlist, &[stray, complete]));
        }
        strays
    }
}

/// The lanes of `then` that come straight after one of `first`.
fn after(netlist: &mut Netlist, first: &[Bit], then: &[Bit]) -> Vec<Bit> {
    let first = netlist.earlier(first);
    both(netlist, &first, then)
}
