//! Packets that take every transition of a core.
//!
//! A packet leads to a transition by a shortest path, takes it, and goes on to the nearest report, so
//! that a wrong transition shows at the output. Shifted copies then try the same in the other lanes, and
//! damaged copies try what must not match.

use super::dice::Dice;
use super::graph::{FlagEdge, FlagGraph};
use super::probes::Probes;
use crate::alphabet::{Alphabet, INVALID, Kind};
use crate::backend::verilog::automaton::Automaton;
use crate::nfa::positions::When;
use crate::symbols::SymbolSet;

/// Bytes that are not UTF-8, to put into the copies.
const MALFORMED: [&[u8]; 8] = [
    b"\x80",
    b"\xC3",
    b"\xE2\x82",
    b"\xF0\x9F\x98",
    b"\xC0\x80",
    b"\xE0\x9F\xBF",
    b"\xED\xA0\x80",
    b"\xF4\x90\x80\x80",
];
/// Beyond about this many beats, a bench gets only what takes a new transition, and damaged copies.
const AMPLE_BEATS: usize = 4096;
/// How many packets are also sent in two halves, which must not add up to a match.
const HALVED: usize = 32;
/// Bounds on the number of damaged copies, which is otherwise two for each packet.
const COPIES: std::ops::RangeInclusive<usize> = 64..=256;

/// The packets of a bench. `None` if taking every transition needs more than `limit` bytes.
pub(super) fn packets(
    automata: &[Automaton],
    alphabet: &Alphabet,
    lanes: usize,
    limit: usize,
) -> Option<Vec<Vec<u8>>> {
    let mut maker = PacketMaker::new(alphabet, AMPLE_BEATS * lanes.min(8), limit);
    for automaton in automata {
        let graph = FlagGraph::new(automaton, maker.possible);
        maker.cover(automaton, &graph)?;
        maker.probe(automaton, &graph);
    }
    let originals = maker.packets.len();
    maker.shift(originals, lanes);
    for _ in 0..(2 * originals).clamp(*COPIES.start(), *COPIES.end()) {
        let copy = maker.damaged(originals);
        maker.packets.push(copy);
    }
    // The halves come first. The bench puts a reset between them, and in its other runs a `tlast`.
    let mut packets = Vec::new();
    for _ in 0..HALVED.min(4 * originals) {
        packets.extend(maker.halves(originals, lanes));
    }
    packets.append(&mut maker.packets);
    packets.extend([(0..=255).collect(), vec![0], Vec::new()]);
    Some(packets)
}

struct PacketMaker {
    /// For each symbol, some inputs that give it. For a class they are the two ends of each of its
    /// ranges.
    examples: Vec<Vec<Vec<u8>>>,
    /// The symbols that have an example.
    possible: SymbolSet,
    packets: Vec<Vec<u8>>,
    /// The bytes in the packets so far, without the damaged copies.
    bytes: usize,
    /// From this many bytes on, packets that take no new transition are left out.
    ample: usize,
    /// The most bytes that taking every transition may need.
    limit: usize,
    dice: Dice,
}

impl PacketMaker {
    fn new(alphabet: &Alphabet, ample: usize, limit: usize) -> Self {
        let examples = |symbol: u8| match &alphabet.kind {
            Kind::Chars(classes) if symbol > INVALID => {
                let ends = classes.ranges(symbol).into_iter().flat_map(|(first, last)| [first, last]);
                ends.map(|c| c.to_string().into_bytes()).collect()
            }
            _ => Vec::from_iter(alphabet.example(symbol)),
        };
        let examples: Vec<_> = (0..=255).map(examples).collect();
        let possible = (0..=255).filter(|&symbol| !examples[usize::from(symbol)].is_empty()).collect();
        Self { examples, possible, packets: Vec::new(), bytes: 0, ample, limit, dice: Dice::new() }
    }

    /// Appends an input that gives one of `symbols`, if there is any.
    fn append_one_of(&mut self, symbols: SymbolSet, packet: &mut Vec<u8>) {
        let symbols = symbols & self.possible;
        if let Some(symbol) = symbols.iter().nth(self.dice.below(symbols.len().max(1))) {
            let choice = self.dice.below(self.examples[usize::from(symbol)].len());
            packet.extend(&self.examples[usize::from(symbol)][choice]);
        }
    }

    /// Adds packets that take every reachable edge. `None` if they pass the limit.
    ///
    /// An edge is *shown* by a packet whose path has it, and so goes on from it to a report. It is also
    /// *taken* by a packet that reads its symbols at its source on the way to somewhere else. Every edge
    /// must be taken. Then, while there is room, every edge is shown.
    fn cover(&mut self, automaton: &Automaton, graph: &FlagGraph) -> Option<()> {
        let edges = &graph.edges;
        let mut taken = vec![false; edges.len()];
        let mut shown = vec![false; edges.len()];
        for is_required in [true, false] {
            for index in (0..edges.len()).filter(|&index| graph.is_reachable(index)) {
                let wanted =
                    if is_required { !taken[index] } else { !shown[index] && self.bytes < self.ample };
                if !wanted {
                    continue;
                }
                let path = graph.path_through(index);
                for &edge in &path {
                    if !std::mem::replace(&mut shown[edge], true) {
                        let FlagEdge { from, symbols, .. } = edges[edge];
                        for &other in &graph.leaving[from] {
                            taken[other] |= edges[other].symbols.includes(&symbols);
                        }
                    }
                }
                debug_assert!(taken[index]);
                let tap = edges[path[path.len() - 1]].to.checked_sub(automaton.flags.len());
                self.add(automaton, &graph.word(&path), tap);
                if self.bytes > self.limit {
                    return None;
                }
            }
        }
        Some(())
    }

    /// For a small Mealy machine, and while there is room: follows each transition with each word that tells
    /// its target from another state.
    fn probe(&mut self, automaton: &Automaton, graph: &FlagGraph) {
        let Some(probes) = Probes::new(automaton) else { return };
        for (index, edge) in
            graph.edges.iter().enumerate().filter(|(_, edge)| edge.to < automaton.flags.len())
        {
            for (probe, tap) in probes.of(edge.to) {
                if self.bytes < self.ample {
                    let word = [graph.word(&graph.path_ending_with(index)), probe].concat();
                    self.add(automaton, &word, Some(tap));
                }
            }
        }
    }

    /// While there is room, repeats the first `originals` packets in each other lane, as each lane has gates
    /// of its own. The padding is line feeds, which leave most assertions as they were.
    fn shift(&mut self, originals: usize, lanes: usize) {
        for shift in 1..lanes {
            for original in 0..originals {
                if self.bytes >= self.ample {
                    return;
                }
                self.push([&vec![b'\n'; shift][..], &self.packets[original]].concat());
            }
        }
    }

    /// One of the first `originals` packets, cut in two. The first half is padded in front to whole beats.
    fn halves(&mut self, originals: usize, lanes: usize) -> [Vec<u8>; 2] {
        let original = self.dice.below(originals);
        let cut = self.dice.below(self.packets[original].len());
        let (head, tail) = self.packets[original].split_at(cut);
        [[&vec![b'\n'; lanes - cut % lanes][..], head].concat(), tail.into()]
    }

    /// Adds a packet with a symbol from each set of `word`. If that ends at a `tap` that looks ahead, the
    /// packet goes on with a symbol that the tap waits for, or ends there if the tap accepts that.
    fn add(&mut self, automaton: &Automaton, word: &[SymbolSet], tap: Option<usize>) {
        let mut packet = Vec::new();
        for &symbols in word {
            self.append_one_of(symbols, &mut packet);
        }
        if let Some(When::Before { symbols, end }) = tap.map(|tap| automaton.taps[tap].0.when)
            && (!end || self.dice.below(2) == 0)
        {
            self.append_one_of(symbols, &mut packet);
        }
        self.push(packet);
    }

    fn push(&mut self, packet: Vec<u8>) {
        self.bytes += packet.len();
        self.packets.push(packet);
    }

    /// Some noise and then one or two of the first `originals` packets. Most are then cut short, or have
    /// malformed UTF-8 put in, a bit flipped or a byte dropped.
    fn damaged(&mut self, originals: usize) -> Vec<u8> {
        let mut packet = Vec::new();
        for _ in 0..self.dice.below(8) {
            self.append_one_of(SymbolSet::ALL, &mut packet);
        }
        for _ in 0..(1 + self.dice.below(2)).min(originals) {
            let original = self.dice.below(originals);
            packet.extend(&self.packets[original]);
        }
        let place = self.dice.below(packet.len() + 1);
        match self.dice.below(6) {
            0 => packet.truncate(place),
            1 => {
                drop(packet.splice(place..place, MALFORMED[self.dice.below(MALFORMED.len())].iter().copied()))
            }
            2 if place < packet.len() => packet[place] ^= 1 << self.dice.below(8),
            3 if place < packet.len() => drop(packet.remove(place)),
            _ => {}
        }
        packet
    }
}
