//! Packets that take every transition of a core.
//!
//! A packet leads to a transition by the shortest way, takes it, and goes on to the nearest
//! report, so that a wrong transition shows at the output. Copies then try the same in the other
//! lanes, and damaged copies try what must not match.

use std::collections::VecDeque;
use std::iter::successors;

use super::probes::Probes;
use crate::alphabet::{Alphabet, Kind};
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
/// The packets that are also sent in two halves, which must not add up to a match.
const HALVED: usize = 32;
/// The damaged copies: a few for each packet, within these bounds.
const COPIES: std::ops::RangeInclusive<usize> = 64..=256;

/// A transition. The nodes are the flags, then the taps, and last the source that is always set.
#[derive(Clone, Copy)]
struct FlagEdge {
    from: usize,
    to: usize,
    symbols: SymbolSet,
}

/// `None` if they would have more than `limit` bytes.
pub(super) fn packets(
    automata: &[Automaton],
    alphabet: &Alphabet,
    lanes: usize,
    limit: usize,
) -> Option<Vec<Vec<u8>>> {
    let mut maker = Maker::new(alphabet, AMPLE_BEATS * lanes.min(8), limit);
    for automaton in automata {
        maker.cover(automaton)?;
    }
    let originals = maker.packets.len();
    // Each lane has gates of its own. A line break in front leaves most assertions as they were.
    for (shift, original) in
        (1..lanes).flat_map(|shift| (0..originals).map(move |original| (shift, original)))
    {
        if maker.bytes >= maker.ample {
            break;
        }
        maker.push([&vec![b'\n'; shift][..], &maker.packets[original]].concat());
    }
    for _ in 0..(2 * originals).clamp(*COPIES.start(), *COPIES.end()) {
        let copy = maker.damaged(originals);
        maker.packets.push(copy);
    }
    // The bench puts a reset between the halves, and in its other runs a `tlast`.
    let mut packets = Vec::new();
    for _ in 0..HALVED.min(4 * originals) {
        let original = maker.below(originals);
        let cut = maker.below(maker.packets[original].len());
        let (head, tail) = maker.packets[original].split_at(cut);
        packets.extend([[&vec![b'\n'; lanes - cut % lanes][..], head].concat(), tail.into()]);
    }
    packets.append(&mut maker.packets);
    packets.extend([(0..=255).collect(), vec![0], Vec::new()]);
    Some(packets)
}

struct Maker {
    /// Inputs that give each symbol: for a class, the ends of its ranges.
    spellings: Vec<Vec<Vec<u8>>>,
    spelled: SymbolSet,
    packets: Vec<Vec<u8>>,
    /// The bytes so far, the most that are worth it once all transitions are taken, and the limit.
    bytes: usize,
    ample: usize,
    limit: usize,
    seed: u64,
}

impl Maker {
    fn new(alphabet: &Alphabet, ample: usize, limit: usize) -> Self {
        let spellings = |symbol: u8| match &alphabet.kind {
            Kind::Chars(classes) if symbol > 128 => {
                let ends = classes.ranges(symbol).into_iter().flat_map(|(first, last)| [first, last]);
                ends.map(|c| c.to_string().into_bytes()).collect()
            }
            _ => Vec::from_iter(alphabet.example(symbol)),
        };
        let spellings: Vec<_> = (0..=255).map(spellings).collect();
        let spelled = (0..=255).filter(|&symbol| !spellings[usize::from(symbol)].is_empty()).collect();
        Self { spellings, spelled, packets: Vec::new(), bytes: 0, ample, limit, seed: 1 }
    }

    /// A fixed sequence, so that the same patterns give the same bench.
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        (self.seed >> 33) as usize % bound
    }

    /// Appends one of `symbols`, if any can be spelled.
    fn spell(&mut self, symbols: SymbolSet, packet: &mut Vec<u8>) {
        let symbols = symbols & self.spelled;
        if let Some(symbol) = symbols.iter().nth(self.below(symbols.len().max(1))) {
            let choice = self.below(self.spellings[usize::from(symbol)].len());
            packet.extend(&self.spellings[usize::from(symbol)][choice]);
        }
    }

    fn cover(&mut self, automaton: &Automaton) -> Option<()> {
        let (flags, always) = (automaton.flags.len(), automaton.flags.len() + automaton.taps.len());
        let mut edges = Vec::new();
        for (to, terms) in automaton.rows().enumerate() {
            for (&from, &symbols) in terms {
                let classes = automaton.classes.as_deref().unwrap_or(&[SymbolSet::ALL]).iter();
                let shares =
                    classes.map(|&class| class & symbols & self.spelled).filter(|share| !share.is_empty());
                edges.extend(shares.map(|symbols| FlagEdge { from: from.unwrap_or(always), to, symbols }));
            }
        }
        let starts = (0..flags).filter(|&flag| automaton.initial[flag]).chain([always]);
        let ways_in = shortest(&edges, always + 1, starts, |edge| (edge.from, edge.to));
        let ways_out = shortest(&edges, always + 1, flags..always, |edge| (edge.to, edge.from));

        let way_in = |last: usize| {
            let mut path: Vec<usize> =
                successors(Some(last), |&edge| ways_in[edges[edge].from].flatten()).collect();
            path.reverse();
            path
        };

        // A symbol takes all the transitions of a position that accept it. First they all count as
        // taken. Then, while there is room, each gets a packet in which it leads to the report.
        let mut leaving = vec![Vec::new(); always + 1];
        edges.iter().enumerate().for_each(|(index, edge)| leaving[edge.from].push(index));
        let (mut taken, mut shown) = (vec![false; edges.len()], vec![false; edges.len()]);
        for (needed, index) in
            [true, false].into_iter().flat_map(|needed| (0..edges.len()).map(move |index| (needed, index)))
        {
            let wanted = if needed { !taken[index] } else { !shown[index] && self.bytes < self.ample };
            if !wanted || ways_in[edges[index].from].is_none() {
                continue;
            }
            let mut path = way_in(index);
            path.extend(successors(ways_out[edges[index].to].flatten(), |&edge| {
                ways_out[edges[edge].to].flatten()
            }));
            for &edge in &path {
                if !std::mem::replace(&mut shown[edge], true) {
                    let FlagEdge { from, symbols, .. } = edges[edge];
                    leaving[from]
                        .iter()
                        .for_each(|&other| taken[other] |= edges[other].symbols.includes(&symbols));
                }
            }
            let tap = edges[path[path.len() - 1]].to.checked_sub(flags);
            self.add(automaton, path.iter().map(|&edge| edges[edge].symbols), tap);
            if self.bytes > self.limit {
                return None;
            }
        }
        let Some(probes) = Probes::new(automaton) else { return Some(()) };
        for (index, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.to < flags) {
            for (word, tap) in probes.of(edge.to) {
                if self.bytes < self.ample {
                    let way_in = way_in(index).into_iter().map(|edge| edges[edge].symbols);
                    self.add(automaton, way_in.chain(word), Some(tap));
                }
            }
        }
        Some(())
    }

    /// Adds a packet that spells `word`, and then whatever its tap waits for.
    fn add(&mut self, automaton: &Automaton, word: impl Iterator<Item = SymbolSet>, tap: Option<usize>) {
        let mut packet = Vec::new();
        word.for_each(|symbols| self.spell(symbols, &mut packet));
        if let Some(When::Before { symbols, end }) = tap.map(|tap| automaton.taps[tap].0.when)
            && (!end || self.below(2) == 0)
        {
            self.spell(symbols, &mut packet);
        }
        self.push(packet);
    }

    fn push(&mut self, packet: Vec<u8>) {
        self.bytes += packet.len();
        self.packets.push(packet);
    }

    /// One or two of the first `originals` packets after some noise, with a byte changed.
    fn damaged(&mut self, originals: usize) -> Vec<u8> {
        let mut packet = Vec::new();
        for _ in 0..self.below(8) {
            self.spell(SymbolSet::ALL, &mut packet);
        }
        for _ in 0..(1 + self.below(2)).min(originals) {
            let original = self.below(originals);
            packet.extend(&self.packets[original]);
        }
        let place = self.below(packet.len() + 1);
        match self.below(6) {
            0 => packet.truncate(place),
            1 => drop(packet.splice(place..place, MALFORMED[self.below(MALFORMED.len())].iter().copied())),
            2 if place < packet.len() => packet[place] ^= 1 << self.below(8),
            3 if place < packet.len() => drop(packet.remove(place)),
            _ => {}
        }
        packet
    }
}

/// For each node that `roots` reach, the edge by which they reach it first. A root has none.
fn shortest(
    edges: &[FlagEdge],
    nodes: usize,
    roots: impl Iterator<Item = usize>,
    ends: fn(&FlagEdge) -> (usize, usize),
) -> Vec<Option<Option<usize>>> {
    let mut leaving = vec![Vec::new(); nodes];
    edges.iter().enumerate().for_each(|(index, edge)| leaving[ends(edge).0].push(index));
    let (mut ways, mut queue) = (vec![None; nodes], VecDeque::from_iter(roots));
    queue.iter().for_each(|&root| ways[root] = Some(None));
    while let Some(node) = queue.pop_front() {
        for &index in &leaving[node] {
            let (_, next) = ends(&edges[index]);
            if ways[next].is_none() {
                ways[next] = Some(Some(index));
                queue.push_back(next);
            }
        }
    }
    ways
}
