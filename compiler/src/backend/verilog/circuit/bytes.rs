//! Decoders for classes of bytes, and gates on whole *signals*, which have one bit for each lane.

use std::collections::BTreeMap;

use crate::backend::verilog::netlist::{Bit, Net, Netlist};
use crate::symbols::SymbolSet;

/// A bit for each lane.
pub(super) type Signal = Vec<Bit>;

/// A byte in each lane, as a signal for each of its eight bits.
#[derive(Clone)]
pub(super) struct Bytes([Signal; 8]);

impl Bytes {
    /// The bytes at the core's input.
    pub(super) fn of_beat(netlist: &mut Netlist, lanes: usize) -> Self {
        Self(std::array::from_fn(|bit| {
            (0..lanes).map(|lane| netlist.add(Net::Data(8 * lane + bit))).collect()
        }))
    }

    /// For each lane, the byte before its own. That is 0 before the packet.
    pub(super) fn earlier(&self, netlist: &mut Netlist) -> Self {
        Self(std::array::from_fn(|bit| netlist.earlier(&self.0[bit])))
    }

    /// Whether each lane's byte is in `set`. The set is a union of blocks, each a set of high nibbles
    /// times a set of low ones: `[A-Oa-o]` is `{4, 6}` times `1..=15`. A test of a nibble is one look-up
    /// table, which many sets share.
    pub(super) fn among(&self, netlist: &mut Netlist, set: SymbolSet) -> Vec<Bit> {
        // A set and its complement share their gates.
        let invert = set.len() > 128 || set.len() == 128 && set.contains(0);
        let set = if invert { !set } else { set };
        // For each set of low nibbles, the high nibbles that go with exactly that set.
        let mut highs_of = BTreeMap::<u16, u16>::new();
        for high in 0..16 {
            let lows = (set.0[high / 4] >> (high % 4 * 16)) as u16;
            *highs_of.entry(lows).or_default() |= 1 << high;
        }
        let lane = |lane: usize| {
            let nibble = |first: usize| std::array::from_fn(|bit| self.0[first + bit][lane]);
            let blocks = highs_of.iter().filter(|&(&lows, _)| lows != 0).map(|(&lows, &highs)| {
                let (low, high) = (netlist.nibble(lows, nibble(0)), netlist.nibble(highs, nibble(4)));
                netlist.and(low, high)
            });
            let blocks = blocks.collect();
            netlist.any(blocks).inverted_if(invert)
        };
        (0..self.0[0].len()).map(lane).collect()
    }
}

/// The AND of two signals.
pub(super) fn both(netlist: &mut Netlist, left: &[Bit], right: &[Bit]) -> Vec<Bit> {
    debug_assert_eq!(left.len(), right.len());
    left.iter().zip(right).map(|(&left, &right)| netlist.and(left, right)).collect()
}

/// The OR of at least one signal.
pub(super) fn either(netlist: &mut Netlist, signals: &[impl AsRef<[Bit]>]) -> Vec<Bit> {
    let lanes = 0..signals[0].as_ref().len();
    lanes.map(|lane| netlist.any(signals.iter().map(|signal| signal.as_ref()[lane]).collect())).collect()
}

pub(super) fn inverse(signal: &[Bit]) -> Vec<Bit> {
    signal.iter().map(|&bit| !bit).collect()
}
