//! What the parts may ask about the symbols of a beat. Each answer is built once and shared.

use std::collections::HashMap;

use super::bytes::Bytes;
use super::utf8::Utf8;
use crate::alphabet::{Alphabet, Kind};
use crate::backend::labels;
use crate::backend::verilog::netlist::{Bit, Net, Netlist};
use crate::symbols::SymbolSet;

/// The netlist that is being built, with the decoders of its input.
pub(super) struct Lanes<'a> {
    pub(super) netlist: Netlist,
    alphabet: &'a Alphabet,
    /// Whether each lane has a byte.
    pub(super) present: Vec<Bit>,
    bytes: Bytes,
    /// The UTF-8 stage, if symbols are characters and not bytes.
    pub(super) utf8: Option<Utf8<'a>>,
    /// The answers of [`among`](Self::among) so far.
    classes: HashMap<SymbolSet, Vec<Bit>>,
}

impl<'a> Lanes<'a> {
    pub(super) fn new(alphabet: &'a Alphabet, count: usize) -> Self {
        let mut netlist = Netlist::new();
        let present = (0..count).map(|lane| netlist.add(Net::Keep(lane))).collect();
        let bytes = Bytes::of_beat(&mut netlist, count);
        let utf8 = match &alphabet.kind {
            Kind::Chars(classes) => Some(Utf8::new(&mut netlist, classes, &bytes)),
            _ => None,
        };
        Self { netlist, alphabet, present, bytes, utf8, classes: HashMap::new() }
    }

    pub(super) fn count(&self) -> usize {
        self.present.len()
    }

    /// The lane's bits of [`Utf8::pending`] and [`Utf8::broken`]. Both are 0 if symbols are bytes.
    pub(super) fn pending_and_broken(&self, lane: usize) -> (Bit, Bit) {
        self.utf8.as_ref().map_or((Bit::ZERO, Bit::ZERO), |utf8| (utf8.pending[lane], utf8.broken[lane]))
    }

    /// Whether each lane gives one of `symbols`.
    pub(super) fn among(&mut self, symbols: SymbolSet) -> &[Bit] {
        self.classes.entry(symbols).or_insert_with(|| {
            let bits = match &mut self.utf8 {
                Some(utf8) => utf8.among(&mut self.netlist, symbols),
                None => self.bytes.among(&mut self.netlist, symbols),
            };
            let class = labels::describe(symbols, self.alphabet);
            for (lane, bit) in bits.iter().enumerate() {
                let verb = if bit.is_inverted() { "is not" } else { "is" };
                self.netlist.notes.entry(bit.node()).or_insert_with(|| format!("lane {lane} {verb} {class}"));
            }
            bits
        })
    }
}
