//! Counters in place of long repeats. They take one step at each clock.
//!
//! A repeat such as `[a-z]{30}` is a shift register of flags, and each set flag is a thread. Where the
//! age of one thread says all that matters, that age is stored instead: 7 flip-flops in place of 30. It
//! counts as a linear-feedback shift register (LFSR), which has no carry chain to slow the loop.

use std::ops::RangeInclusive;

use super::lanes::Lanes;
use crate::alphabet::INVALID;
use crate::backend::verilog::automaton::{Automaton, Terms};
use crate::backend::verilog::netlist::{Bit, Feed, Netlist, width};
use crate::symbols::SymbolSet;

/// A repeat with fewer flags is smaller as a shift register than as a counter.
pub(super) const MIN_LEN: usize = 14;

/// The bits of the narrowest counter.
const MIN_WIDTH: usize = 4;
/// For each width from [`MIN_WIDTH`] on, the taps that give an LFSR its longest period.
const FEEDBACK: [u32; 13] =
    [0xC, 0x14, 0x30, 0x60, 0xB8, 0x110, 0x240, 0x500, 0x829, 0x100D, 0x2015, 0x6000, 0xD008];
/// The period of the widest counter.
pub(super) const MAX_LEN: usize = (1 << (MIN_WIDTH + FEEDBACK.len() - 1)) - 1;

/// The thread whose age is counted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CountedThread {
    /// There is never a second thread, as in `_[a-z]{30}`.
    Only,
    /// The first flag loops, so every flag before the oldest thread's is set too: `[a-z]{30,}`.
    Oldest,
    /// The repeat can be left at any age, so the youngest thread can do all that older ones can:
    /// `.{0,30}`.
    Youngest,
}

/// A run of flags, each of which passes a thread to the next on `symbols`. The rest of the automaton
/// reads only the last.
struct Repeat {
    flags: RangeInclusive<usize>,
    symbols: SymbolSet,
    thread: CountedThread,
}

/// A counter for each repeat that can have one. `lasting` says which flags must keep their value through
/// the first bytes of a character.
pub(super) fn counters(lanes: &mut Lanes<'_>, automaton: &Automaton, lasting: &[bool]) -> Vec<Counter> {
    let repeats = repeats(automaton, lanes.utf8.is_some());
    let counter = |repeat: Repeat| {
        let is_lasting = lasting[repeat.flags.clone()].contains(&true);
        let (pending, broken) = if is_lasting { lanes.pending_and_broken(0) } else { (Bit::ZERO, Bit::ZERO) };
        Counter::new(&mut lanes.netlist, repeat, pending, broken)
    };
    repeats.into_iter().map(counter).collect()
}

/// Whether `bit` was set in one of the `beats` before this one, from [`MIN_LEN`] to [`MAX_LEN`] of them.
pub(super) fn timer(netlist: &mut Netlist, bit: Bit, beats: usize) -> Bit {
    netlist.begin_loop();
    let repeat = Repeat { flags: 1..=beats, symbols: SymbolSet::ALL, thread: CountedThread::Youngest };
    let counter = Counter::new(netlist, repeat, Bit::ZERO, Bit::ZERO);
    counter.count(netlist, bit, Bit::ONE);
    counter.exit()
}

/// The repeats that can be counted, which do not overlap. `decoded` says that there is a UTF-8 stage.
fn repeats(automaton: &Automaton, decoded: bool) -> Vec<Repeat> {
    let mut readers = vec![0; automaton.flags.len()];
    for (source, _) in automaton.rows().flatten() {
        if let Some(source) = *source {
            readers[source] += 1;
        }
    }
    let mut repeats = Vec::new();
    let mut head = 0;
    while head + MIN_LEN <= automaton.flags.len() {
        // If an invalid symbol sets the head, then after a broken character a thread can enter and move
        // on within one byte. A counter takes only one step.
        let recovers = decoded && automaton.flags[head].iter().any(|(_, symbols)| symbols.contains(INVALID));
        let found = repeat_at(automaton, &readers, head).filter(|_| !recovers && !automaton.initial[head]);
        head = found.as_ref().map_or(head, |repeat| *repeat.flags.end()) + 1;
        repeats.extend(found);
    }
    repeats
}

/// The longest repeat whose first flag is `head`, if it is worth a counter. `readers` has the number of
/// terms that read each flag.
fn repeat_at(automaton: &Automaton, readers: &[usize], head: usize) -> Option<Repeat> {
    let entries = &automaton.flags[head];
    let second = &automaton.flags[head + 1];
    let symbols = *second.get(&Some(head))?;
    let thread = match entries.get(&Some(head)) {
        Some(&looping) if looping == symbols => CountedThread::Oldest,
        Some(_) => return None,
        None if second.len() == 1 => CountedThread::Only,
        None => CountedThread::Youngest,
    };
    let continues = |&flag: &usize| {
        // The terms that the flag must have: one from the flag before it, and for `Youngest` also all
        // those that enter the head.
        let mut expected = if thread == CountedThread::Youngest { entries.clone() } else { Terms::default() };
        let already_read = expected.insert(Some(flag - 1), symbols).is_some();
        let has_only_those_terms = !already_read && automaton.flags[flag] == expected;
        // Only this flag reads the one before it, apart from a head that loops and so reads itself.
        let loops = thread == CountedThread::Oldest && flag == head + 1;
        let is_only_reader = readers[flag - 1] == 1 + usize::from(loops);
        let excludes_head = automaton.alone[head].is_some() && automaton.alone[flag] == automaton.alone[head];
        has_only_those_terms
            && is_only_reader
            && !automaton.initial[flag]
            && (thread != CountedThread::Only || excludes_head)
    };
    let len = 1 + (head + 1..automaton.flags.len()).take(MAX_LEN - 1).take_while(continues).count();
    (len >= MIN_LEN).then_some(Repeat { flags: head..=head + len - 1, symbols, thread })
}

/// The registers that stand for one repeat.
pub(super) struct Counter {
    repeat: Repeat,
    /// Whether there is a thread, and whether it is at the last flag.
    registers: [Bit; 2],
    /// The first register, unless a broken character has just ended the thread.
    alive: Bit,
    /// The second register, unless a broken character has just ended the thread.
    full: Bit,
    /// The LFSR, low bit first. It is 0 while the thread is at the first flag.
    age: Vec<Bit>,
    /// Whether this byte is inside a character, so that the counter keeps its value.
    pending: Bit,
}

impl Counter {
    fn new(netlist: &mut Netlist, repeat: Repeat, pending: Bit, broken: Bit) -> Self {
        debug_assert!((MIN_LEN..=MAX_LEN).contains(&repeat.flags.clone().count()));
        let registers = [netlist.state(), netlist.state()];
        let [alive, full] = registers.map(|register| netlist.and(register, !broken));
        let age = (0..width(repeat.flags.clone().count())).map(|_| netlist.state()).collect();
        Self { repeat, registers, alive, full, age, pending }
    }

    /// The flags that the counter replaces.
    pub(super) fn flags(&self) -> RangeInclusive<usize> {
        self.repeat.flags.clone()
    }

    /// The value that the repeat's last flag would have.
    pub(super) fn exit(&self) -> Bit {
        if self.repeat.thread == CountedThread::Youngest { self.alive } else { self.full }
    }

    /// Builds the next value of every register. `enter` says that a new thread takes the first flag.
    pub(super) fn feed(&self, lanes: &mut Lanes<'_>, enter: Bit) {
        let accepted = lanes.among(self.repeat.symbols)[0];
        self.count(&mut lanes.netlist, enter, accepted);
    }

    /// The same, where `accepted` says that the threads may move on.
    fn count(&self, netlist: &mut Netlist, enter: Bit, accepted: Bit) {
        // The age of a thread that is one flag short of the last.
        let age_before_last = (2..self.flags().count()).fold(0, |age, _| older(age, self.age.len()));
        let almost = netlist.equals(&self.age, age_before_last as usize);
        let moves = netlist.and(self.alive, accepted);
        // Whether the counted thread survives this byte, whether the age goes back to 0, and whether a thread
        // that survives is then at the last flag. The oldest thread stays there, as the next takes its place.
        let (goes_on, restarts, arrives) = match self.repeat.thread {
            CountedThread::Oldest => (moves, !moves, netlist.or(almost, self.full)),
            CountedThread::Only | CountedThread::Youngest => (netlist.and(moves, !self.full), enter, almost),
        };
        let alive = netlist.or(enter, goes_on);
        let full = netlist.all(vec![goes_on, !restarts, arrives]);
        let aged = [&[feedback(netlist, &self.age)], &self.age[..self.age.len() - 1]].concat();
        let mut next = vec![alive, full];
        next.extend(aged.into_iter().map(|bit| netlist.and(bit, !restarts)));

        // Inside a character every register keeps its value.
        let kept = [self.alive, self.full].into_iter().chain(self.age.iter().copied());
        for ((&register, next), kept) in self.registers.iter().chain(&self.age).zip(next).zip(kept) {
            let next = netlist.choose(self.pending, kept, next);
            netlist.feed(register, Feed::Bit(next));
        }
    }
}

/// One step of the LFSR of `width` bits. The feedback is inverted, so that 0 is in the sequence.
fn older(age: u32, width: usize) -> u32 {
    (age << 1 | !(age & FEEDBACK[width - MIN_WIDTH]).count_ones() & 1) & ((1 << width) - 1)
}

/// Gates for the bit that [`older`] shifts in.
fn feedback(netlist: &mut Netlist, age: &[Bit]) -> Bit {
    let taps = age.iter().enumerate().filter(|(place, _)| FEEDBACK[age.len() - MIN_WIDTH] >> place & 1 != 0);
    taps.fold(Bit::ONE, |parity, (_, &bit)| netlist.choose(bit, !parity, parity))
}

#[cfg(test)]
mod tests {
    use super::{FEEDBACK, MIN_WIDTH, older};

    #[test]
    fn every_width_counts_through_all_values_but_one() {
        for width in MIN_WIDTH..MIN_WIDTH + FEEDBACK.len() {
            let ages = std::iter::successors(Some(older(0, width)), |&age| Some(older(age, width)));
            assert_eq!(ages.take(1 << width).position(|age| age == 0), Some((1 << width) - 2), "{width}");
        }
    }
}
