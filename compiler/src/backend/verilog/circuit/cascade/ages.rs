//! How long ago a signal was last set, at any number of lanes.
//!
//! The age has two digits: the beats since the last beat that had the signal, and the last lane that had it
//! there. The lane is kept as a thermometer code, so each lane's comparison reads one bit of it. A signal has
//! one such counter, however many lengths are asked about.

use std::collections::{BTreeMap, HashMap};

use crate::backend::verilog::circuit::bytes::{Signal, both, inverse};
use crate::backend::verilog::circuit::counter::{self, MAX_LEN, MIN_LEN};
use crate::backend::verilog::circuit::prefix::so_far;
use crate::backend::verilog::netlist::{Bit, Feed, Netlist};

pub(super) struct Ages {
    /// The shortest repeat that is counted.
    counted: usize,
    counters: HashMap<Signal, AgeCounter>,
}

struct AgeCounter {
    /// Whether the signal is set in this beat, on each lane or an earlier one.
    so_far: Signal,
    /// Whether it was set on each lane or a later one, in the last beat before this that had it.
    from_lane: Signal,
    /// For some numbers of beats, whether one of that many before this had it.
    recent: BTreeMap<usize, Bit>,
}

impl Ages {
    pub(super) fn new(counted: usize) -> Self {
        Self { counted, counters: HashMap::new() }
    }

    /// Whether a repeat of `len` bytes is worth a counter.
    pub(super) fn counts(&self, len: usize) -> bool {
        len >= self.counted
    }

    pub(super) fn counters(&self) -> usize {
        self.counters.len()
    }

    /// Whether `signal` was set on one of the last `len` bytes, up to each lane. `len` is more than a beat.
    pub(super) fn within(&mut self, netlist: &mut Netlist, signal: &[Bit], len: usize) -> Signal {
        let counter =
            self.counters.entry(signal.to_vec()).or_insert_with(|| AgeCounter::new(netlist, signal));
        let lanes = signal.len();
        // The last lane comes first, as it looks back the fewest beats and the others can go on from there.
        let mut within = vec![Bit::ZERO; lanes];
        for lane in (0..lanes).rev() {
            // The oldest byte that counts is this far before the beat.
            let distance = len - 1 - lane;
            let beats = distance.div_ceil(lanes);
            let (younger, as_young) = (counter.recent(netlist, beats - 1), counter.recent(netlist, beats));
            let at_the_edge = netlist.and(as_young, counter.from_lane[beats * lanes - distance]);
            within[lane] = netlist.any(vec![counter.so_far[lane], younger, at_the_edge]);
        }
        within
    }

    /// Whether `signal` was last set exactly `age` bytes before each lane.
    pub(super) fn exactly(&mut self, netlist: &mut Netlist, signal: &[Bit], age: usize) -> Signal {
        let younger = self.within(netlist, signal, age);
        let as_young = self.within(netlist, signal, age + 1);
        both(netlist, &as_young, &inverse(&younger))
    }
}

impl AgeCounter {
    fn new(netlist: &mut Netlist, signal: &[Bit]) -> Self {
        let backwards: Signal = signal.iter().rev().copied().collect();
        let (so_far, from_end) = (so_far(netlist, signal), so_far(netlist, &backwards));
        let is_set = so_far[signal.len() - 1];
        netlist.begin_loop();
        // From lane 0 on, a beat that had the signal always had it.
        let mut from_lane = vec![Bit::ONE];
        for &now in from_end.iter().rev().skip(1) {
            let register = netlist.state();
            let kept = netlist.and(register, !is_set);
            let next = netlist.or(now, kept);
            netlist.feed(register, Feed::Bit(next));
            from_lane.push(register);
        }
        Self { so_far, from_lane, recent: BTreeMap::from([(0, Bit::ZERO)]) }
    }

    /// Whether the signal was set in one of the `beats` before this one. It goes on from the nearest answer
    /// so far with a flip-flop for each beat, unless a timer is smaller.
    fn recent(&mut self, netlist: &mut Netlist, beats: usize) -> Bit {
        let is_set = self.so_far[self.so_far.len() - 1];
        let (&(mut known), &(mut recent)) = self.recent.range(..=beats).next_back().expect("0 is known");
        if beats.min(MAX_LEN).saturating_sub(known) >= MIN_LEN {
            known = beats.min(MAX_LEN);
            recent = counter::timer(netlist, is_set, known);
        }
        for _ in known..beats {
            let with_this = netlist.or(recent, is_set);
            recent = netlist.previous(with_this);
        }
        self.recent.insert(beats, recent);
        recent
    }
}
