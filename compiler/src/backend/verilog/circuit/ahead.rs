//! Questions about the next symbol, for assertions that look ahead.

use super::lanes::Lanes;
use super::utf8::MAX_CHAR_BYTES;
use crate::alphabet::INVALID;
use crate::backend::verilog::netlist::{Bit, Netlist};
use crate::symbols::SymbolSet;

/// The most bytes that the next symbol can have.
pub(super) fn longest_symbol(lanes: &Lanes<'_>) -> usize {
    if lanes.utf8.is_some() { MAX_CHAR_BYTES } else { 1 }
}

/// The bytes that are asked about, which are called *slots*.
#[derive(Clone, Copy)]
pub(super) enum Sight {
    /// The lanes. A beat waits for the next ones, to look into them.
    Waiting,
    /// This many bytes before the beat, and then the lanes. No beat waits, and each is taken for the last.
    /// What it cannot settle is asked again in the next.
    Behind(usize),
}

/// What a question about the next symbol gives.
struct Answers {
    /// For each slot, if the symbol ends there.
    whole: Vec<Bit>,
    /// For each slot, if its byte shows the symbol to be a broken character.
    broken: Vec<Bit>,
    /// If there is no next byte.
    nothing: Bit,
    /// If there are only the first bytes of a character.
    cut_short: Bit,
}

impl Sight {
    /// The value in each slot of a signal of the lanes.
    pub(super) fn slots(self, netlist: &mut Netlist, signal: &[Bit]) -> Vec<Bit> {
        netlist.with_history(signal, self.behind())
    }

    /// A signal of the lanes, with `bit` in the slots before them.
    pub(super) fn padded(self, bit: Bit, signal: &[Bit]) -> Vec<Bit> {
        [&vec![bit; self.behind()], signal].concat()
    }

    fn behind(self) -> usize {
        match self {
            Self::Waiting => 0,
            Self::Behind(bytes) => bytes,
        }
    }

    /// For each slot, whether the next symbol is one of `symbols`. At the end of the input the answer is
    /// `end`.
    pub(super) fn followed_by(self, lanes: &mut Lanes<'_>, symbols: SymbolSet, end: bool) -> Vec<Bit> {
        let among = lanes.among(symbols).to_vec();
        let whole = self.slots(&mut lanes.netlist, &among);
        let invalid = Bit::constant(symbols.contains(INVALID));
        let broken = vec![invalid; whole.len()];
        self.ask(lanes, &Answers { whole, broken, nothing: Bit::constant(end), cut_short: invalid })
    }

    /// For each slot, whether it is this beat that tells what follows. `fresh` has the slots whose bytes are
    /// new in it, and `closes` says that it ends the input.
    pub(super) fn settled(self, lanes: &mut Lanes<'_>, fresh: &[Bit], closes: Bit) -> Vec<Bit> {
        let (whole, broken) = (fresh.to_vec(), fresh.to_vec());
        self.ask(lanes, &Answers { whole, broken, nothing: closes, cut_short: closes })
    }

    /// The next symbol shows only on its last byte, so the answer is passed back one byte in each round.
    /// `place` is the byte's place in that character. A pending byte takes the answer of the byte after it.
    fn ask(self, lanes: &mut Lanes<'_>, answers: &Answers) -> Vec<Bit> {
        let (pending, broken): (Vec<Bit>, Vec<Bit>) =
            (0..lanes.count()).map(|lane| lanes.pending_and_broken(lane)).unzip();
        let (places, present) = (0..longest_symbol(lanes), self.padded(Bit::ONE, &lanes.present));
        let netlist = &mut lanes.netlist;
        let (pending, broken) = (self.slots(netlist, &pending), self.slots(netlist, &broken));
        let mut answer = answers.whole.clone();
        for place in places.rev() {
            let absent = if place == 0 { answers.nothing } else { answers.cut_short };
            for slot in 0..answer.len() {
                let mut bit = netlist.choose(pending[slot], answer[slot], answers.whole[slot]);
                if place > 0 {
                    bit = netlist.choose(broken[slot], answers.broken[slot], bit);
                }
                answer[slot] = netlist.choose(present[slot], bit, absent);
            }
            answer = self.moved_back(netlist, answer, 1, absent);
        }
        answer
    }

    /// For each slot, the value of `signal` so many `bytes` later. It is `absent` where those cannot be seen, which for
    /// [`Waiting`](Self::Waiting) must be a constant.
    pub(super) fn moved_back(
        self,
        netlist: &mut Netlist,
        signal: Vec<Bit>,
        bytes: usize,
        absent: Bit,
    ) -> Vec<Bit> {
        (0..bytes).fold(signal, |signal, _| match self {
            Self::Waiting => netlist.later(&signal, absent == Bit::ONE),
            Self::Behind(_) => [&signal[1..], &[absent]].concat(),
        })
    }
}
