//! Counters in place of long repeats, at one byte per clock.
//!
//! A repeat is a shift register of flags. Where one number says all that matters about its
//! threads, that number is stored instead. It counts as a linear-feedback shift register, which
//! has no carry chain to slow the loop.

use std::ops::RangeInclusive;

use super::lanes::Lanes;
use super::utf8::INVALID;
use crate::backend::verilog::automaton::{Automaton, Terms};
use crate::backend::verilog::netlist::{Bit, Feed, Netlist, width};
use crate::symbols::SymbolSet;

/// A shorter repeat is smaller as it is.
const MIN_LEN: usize = 14;

/// For each width from 4, feedback bits that give the longest period.
const FEEDBACK: [u32; 13] =
    [0xC, 0x14, 0x30, 0x60, 0xB8, 0x110, 0x240, 0x500, 0x829, 0x100D, 0x2015, 0x6000, 0xD008];
const MAX_LEN: usize = (1 << (FEEDBACK.len() + 3)) - 1;

/// The thread whose age is counted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Thread {
    /// There is never a second, as in `_[a-z]{30}`.
    Only,
    /// The first flag loops, so all younger threads follow from it: `[a-z]{30,}`.
    Oldest,
    /// A thread enters at every flag, so it covers all older ones: `.{0,30}`.
    Youngest,
}

/// Flags that each pass a thread to the next. Nothing else reads any but the last.
struct Repeat {
    flags: RangeInclusive<usize>,
    symbols: SymbolSet,
    thread: Thread,
}

/// A counter for each repeat that can have one. `lasting` flags outlive a character's first bytes.
pub(super) fn counters(lanes: &mut Lanes<'_>, automaton: &Automaton, lasting: &[bool]) -> Vec<Counter> {
    let repeats = repeats(automaton, lanes.utf8.is_some());
    repeats
        .into_iter()
        .map(|repeat| Counter::new(lanes, lasting[repeat.flags.clone()].contains(&true), repeat))
        .collect()
}

fn repeats(automaton: &Automaton, decoded: bool) -> Vec<Repeat> {
    let mut readers = vec![0; automaton.flags.len()];
    automaton
        .rows()
        .flat_map(|terms| terms.iter())
        .filter_map(|(source, _)| *source)
        .for_each(|source| readers[source] += 1);
    let (mut repeats, mut head) = (Vec::new(), 0);
    while head + MIN_LEN <= automaton.flags.len() {
        // A broken character sets such a flag and moves on from it within one byte.
        let recovers = decoded && automaton.flags[head].iter().any(|(_, symbols)| symbols.contains(INVALID));
        let found = repeat_at(automaton, &readers, head).filter(|_| !recovers && !automaton.initial[head]);
        head = found.as_ref().map_or(head, |repeat| *repeat.flags.end()) + 1;
        repeats.extend(found);
    }
    repeats
}

fn repeat_at(automaton: &Automaton, readers: &[usize], head: usize) -> Option<Repeat> {
    let (entries, second) = (&automaton.flags[head], &automaton.flags[head + 1]);
    let symbols = *second.get(&Some(head))?;
    let thread = match entries.get(&Some(head)) {
        Some(&looping) if looping == symbols => Thread::Oldest,
        Some(_) => return None,
        None if second.len() == 1 => Thread::Only,
        None => Thread::Youngest,
    };
    let continues = |&flag: &usize| {
        let mut expected = if thread == Thread::Youngest { entries.clone() } else { Terms::default() };
        let loops = thread == Thread::Oldest && flag == head + 1;
        std::mem::replace(expected.entry(Some(flag - 1)).or_default(), symbols).is_empty()
            && automaton.flags[flag] == expected
            && readers[flag - 1] == 1 + usize::from(loops)
            && !automaton.initial[flag]
            && (thread != Thread::Only
                || automaton.alone[head].is_some_and(|run| automaton.alone[flag] == Some(run)))
    };
    let len = 1 + (head + 1..automaton.flags.len()).take(MAX_LEN - 1).take_while(continues).count();
    (len >= MIN_LEN).then_some(Repeat { flags: head..=head + len - 1, symbols, thread })
}

pub(super) struct Counter {
    repeat: Repeat,
    /// Whether there is a thread, and whether it is at the last flag.
    registers: [Bit; 2],
    /// The same, unless a broken character has just ended the thread.
    alive: Bit,
    full: Bit,
    age: Vec<Bit>,
    /// Whether it keeps its value through this byte.
    pending: Bit,
}

impl Counter {
    fn new(lanes: &mut Lanes<'_>, lasting: bool, repeat: Repeat) -> Self {
        let (pending, broken) = if lasting { lanes.pending_and_broken(0) } else { (Bit::ZERO, Bit::ZERO) };
        let netlist = &mut lanes.netlist;
        let registers = [netlist.state(), netlist.state()];
        let [alive, full] = registers.map(|register| netlist.and(register, !broken));
        let age = (0..width(repeat.flags.clone().count())).map(|_| netlist.state()).collect();
        Self { repeat, registers, alive, full, age, pending }
    }

    /// The flags that it replaces.
    pub(super) fn flags(&self) -> RangeInclusive<usize> {
        self.repeat.flags.clone()
    }

    /// The value of the last of them.
    pub(super) fn exit(&self) -> Bit {
        if self.repeat.thread == Thread::Youngest { self.alive } else { self.full }
    }

    /// `enter` is whether a new thread takes the first flag.
    pub(super) fn feed(&self, lanes: &mut Lanes<'_>, enter: Bit) {
        let accepted = lanes.among(self.repeat.symbols)[0];
        let netlist = &mut lanes.netlist;
        let almost = (2..self.flags().count()).fold(0, |age, _| older(age, self.age.len()));
        let (almost, moves) = (netlist.equals(&self.age, almost as usize), netlist.and(self.alive, accepted));
        let (goes_on, restarts, arrives) = match self.repeat.thread {
            Thread::Oldest => (moves, !moves, netlist.or(almost, self.full)),
            _ => (netlist.and(moves, !self.full), enter, almost),
        };
        let mut next = vec![netlist.or(enter, goes_on), netlist.all(vec![goes_on, !restarts, arrives])];
        let aged = [&[feedback(netlist, &self.age)], &self.age[..self.age.len() - 1]].concat();
        next.extend(aged.into_iter().map(|bit| netlist.and(bit, !restarts)));
        let kept = [self.alive, self.full].into_iter().chain(self.age.iter().copied());
        for ((&register, next), kept) in self.registers.iter().chain(&self.age).zip(next).zip(kept) {
            let next = netlist.choose(self.pending, kept, next);
            netlist.feed(register, Feed::Bit(next));
        }
    }
}

/// The feedback is inverted, so that 0 is in the sequence.
fn older(age: u32, width: usize) -> u32 {
    (age << 1 | !(age & FEEDBACK[width - 4]).count_ones() & 1) & ((1 << width) - 1)
}

/// The bit that [`older`] shifts in.
fn feedback(netlist: &mut Netlist, age: &[Bit]) -> Bit {
    let taps = age.iter().enumerate().filter(|(place, _)| FEEDBACK[age.len() - 4] >> place & 1 != 0);
    taps.fold(Bit::ONE, |parity, (_, &bit)| netlist.choose(bit, !parity, parity))
}

#[cfg(test)]
mod tests {
    use super::{FEEDBACK, older};

    #[test]
    fn every_width_counts_through_all_values_but_one() {
        for width in 4..4 + FEEDBACK.len() {
            let ages = std::iter::successors(Some(older(0, width)), |&age| Some(older(age, width)));
            assert_eq!(ages.take(1 << width).position(|age| age == 0), Some((1 << width) - 2), "{width}");
        }
    }
}
