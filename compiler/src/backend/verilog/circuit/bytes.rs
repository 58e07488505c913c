//! Decoders for classes of bytes.

use std::collections::BTreeMap;

use crate::backend::verilog::netlist::{Bit, Net, Netlist};
use crate::symbols::SymbolSet;

/// A byte in each lane, as the lanes of each of its bits.
#[derive(Clone)]
pub(super) struct Bytes([Vec<Bit>; 8]);

impl Bytes {
    pub(super) fn of_beat(netlist: &mut Netlist, lanes: usize) -> Self {
        Self(std::array::from_fn(|bit| {
            (0..lanes).map(|lane| netlist.add(Net::Data(8 * lane + bit))).collect()
        }))
    }

    /// The byte before each, which is 0 before the packet.
    pub(super) fn earlier(&self, netlist: &mut Netlist) -> Self {
        Self(std::array::from_fn(|bit| netlist.earlier(&self.0[bit])))
    }

    /// Whether each is in `set`. A test of a nibble is one look-up table, which many sets share.
    pub(super) fn among(&self, netlist: &mut Netlist, set: SymbolSet) -> Vec<Bit> {
        let mut highs_of = BTreeMap::<u16, u16>::new();
        let invert = set.len() > 128 || set.len() == 128 && set.contains(0);
        let set = if invert { !set } else { set };
        for high in 0..16 {
            *highs_of.entry((set.0[high / 4] >> (high % 4 * 16)) as u16).or_default() |= 1 << high;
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

pub(super) fn both(netlist: &mut Netlist, left: &[Bit], right: &[Bit]) -> Vec<Bit> {
    left.iter().zip(right).map(|(&left, &right)| netlist.and(left, right)).collect()
}

/// The union, lane by lane, of at least one signal.
pub(super) fn either(netlist: &mut Netlist, signals: &[impl AsRef<[Bit]>]) -> Vec<Bit> {
    let lanes = 0..signals[0].as_ref().len();
    lanes.map(|lane| netlist.any(signals.iter().map(|signal| signal.as_ref()[lane]).collect())).collect()
}

pub(super) fn inverse(signal: &[Bit]) -> Vec<Bit> {
    signal.iter().map(|&bit| !bit).collect()
}
