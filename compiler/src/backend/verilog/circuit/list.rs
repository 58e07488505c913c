//! How a list takes a beat's results apart, and the gates that it needs beside them.
//!
//! Finding the lowest set bit of hundreds is too slow for one clock. So the number of a bit is found digit by
//! digit, first those of the slot and then those of the output. Each digit has a *level*, which divides the
//! bits that it gets into groups, and hands on each group that has a match, one at each clock.
//!
//! Most rules are done long before the deepest. Their results go into block RAM in their own stages, a *bank*
//! at a time, and only one bit for each group goes on down the pipeline.

use super::lanes::Lanes;
use crate::backend::verilog::netlist::{Bit, Netlist, width};
use crate::backend::verilog::schedule::{ResultReader, Schedule};

/// The groups of a level below the top one. As a power of two, it lets the digits make a binary number.
const RADIX: usize = 8;
/// The most groups of the top level.
const MAX_GROUPS: usize = 12;
/// The results in a bank, which is the width of most block RAMs.
const BANK_BITS: usize = 36;

/// Results that are written to block RAM together.
pub(in crate::backend::verilog) struct ResultBank {
    pub(in crate::backend::verilog) stage: usize,
    /// Their indices.
    pub(in crate::backend::verilog) results: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(in crate::backend::verilog) struct ListLevel {
    pub(in crate::backend::verilog) groups: usize,
    /// The bits in a group.
    pub(in crate::backend::verilog) width: usize,
}

pub(in crate::backend::verilog) struct MatchList {
    /// How many slots come before lane 0.
    pub(in crate::backend::verilog) behind: usize,
    /// At least one. In the last, a group is one bit.
    pub(in crate::backend::verilog) levels: Vec<ListLevel>,
    /// The bits of the digits that number the slot, and of those that number the output.
    pub(in crate::backend::verilog) digits: [usize; 2],
    /// The banks of all results that can be set. There are none if the first level is also the last.
    pub(in crate::backend::verilog) banks: Vec<ResultBank>,
    /// Whether each group of the first level has a match.
    pub(in crate::backend::verilog) groups: Vec<Bit>,
    /// Whether any has.
    pub(in crate::backend::verilog) any: Bit,
    /// How many bytes the beat has, low bit first.
    pub(in crate::backend::verilog) length: Vec<Bit>,
}

impl MatchList {
    /// `results` has a bit for each slot and output.
    pub(super) fn new(lanes: &mut Lanes<'_>, results: &[Bit], outputs: usize) -> Self {
        let slots = results.len() / outputs;
        let (of_slot, mut of_output) = (levels(slots, outputs), levels(outputs, 1));
        if results.len() == 1 {
            of_output.push(ListLevel { groups: 1, width: 1 });
        }
        let digits = [&of_slot, &of_output].map(|levels| levels.iter().map(|level| level.digit()).sum());
        let levels = [of_slot, of_output].concat();
        let Lanes { netlist, present, .. } = lanes;
        let finished = Schedule::pipelined(netlist, results, ResultReader::Memory).finished;
        let banks = if levels.len() > 1 { banks(results, &finished, outputs) } else { Vec::new() };
        let timed: Vec<(usize, Bit)> = finished.into_iter().zip(results.iter().copied()).collect();
        let groups: Vec<Bit> =
            timed.chunks(levels[0].width).map(|group| any_in_turn(netlist, group)).collect();
        let any = netlist.any(groups.clone());

        let mut length = vec![Bit::ZERO; width(present.len() + 1)];
        for (place, bit) in length.iter_mut().enumerate() {
            // The lengths that have this bit come in ranges. Only low lanes are present, so two tell a range.
            let has_length = |len: usize| present.get(len - 1).copied().unwrap_or(Bit::ZERO);
            let ranges = (1 << place..=present.len()).step_by(2 << place);
            let ranges =
                ranges.map(|len| netlist.and(has_length(len), !has_length(len + (1 << place)))).collect();
            *bit = netlist.any(ranges);
        }
        Self { behind: slots - present.len(), levels, digits, banks, groups, any, length }
    }

    /// `groups`, `any` and `length`, in a row.
    pub(in crate::backend::verilog) fn bits(&self) -> Vec<Bit> {
        [&self.groups[..], &[self.any], &self.length].concat()
    }
}

impl ListLevel {
    /// The bits in the number of a group.
    pub(in crate::backend::verilog) fn digit(self) -> usize {
        width(self.groups).max(1)
    }
}

/// The levels that choose one of `count` things of `width` bits each, from the top down.
fn levels(mut count: usize, mut width: usize) -> Vec<ListLevel> {
    let mut levels = Vec::new();
    while count > 1 {
        let groups = if count <= MAX_GROUPS { count } else { RADIX };
        levels.insert(0, ListLevel { groups, width });
        (count, width) = (count.div_ceil(groups), width * groups);
    }
    levels
}

/// Divides the `results` into banks, by the stage in which each is `finished`. The slots of an output stay
/// together, so that the multiplexer that chooses among them can lie next to its block RAM.
fn banks(results: &[Bit], finished: &[usize], outputs: usize) -> Vec<ResultBank> {
    let mut output_finished = vec![0; outputs];
    for (index, &stage) in finished.iter().enumerate() {
        output_finished[index % outputs] = output_finished[index % outputs].max(stage);
    }
    let mut order: Vec<usize> = (0..results.len()).filter(|&index| results[index] != Bit::ZERO).collect();
    order.sort_by_key(|index| (output_finished[index % outputs], index % outputs));
    let bank = |results: &[usize]| {
        let stage = results.iter().map(|&index| finished[index]).max().unwrap_or(0);
        ResultBank { stage, results: results.into() }
    };
    order.chunks(BANK_BITS).map(bank).collect()
}

/// The OR of some bits, each given with its stage. Those of a stage are joined at once, and do not each wait
/// for the latest.
fn any_in_turn(netlist: &mut Netlist, timed: &[(usize, Bit)]) -> Bit {
    let mut timed = timed.to_vec();
    timed.sort_unstable();
    timed.chunk_by(|one, next| one.0 == next.0).fold(Bit::ZERO, |earlier, bits| {
        let now = netlist.any(bits.iter().map(|&(_, bit)| bit).collect());
        netlist.or(earlier, now)
    })
}
