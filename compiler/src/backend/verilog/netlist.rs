//! Gates and memories that say what one beat computes, with no thought of time.
//!
//! Equal gates are one gate, which is how lanes and patterns come to share their decoders. Gates
//! that nothing needs cost nothing, as [`schedule`](super::schedule) leaves them out.

use std::collections::HashMap;
use std::ops::Not;

use crate::ids::Interner;

/// A node's number. A node's operands have lower numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub(super) usize);

/// The value of a node, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(u32);

impl Bit {
    pub(super) const ZERO: Self = Self(0);
    pub(super) const ONE: Self = Self(1);

    pub(super) fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub(super) fn node(self) -> NodeId {
        NodeId(self.0 as usize / 2)
    }

    pub(super) fn is_inverted(self) -> bool {
        self.0 & 1 != 0
    }

    pub(super) fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Net {
    Zero,
    /// A bit of the beat's data.
    Data(usize),
    /// Whether a lane has a byte.
    Keep(usize),
    And([Bit; 2]),
    Or([Bit; 2]),
    /// Whether a number of four bits, low bit first, is in a set.
    Nibble(u16, [Bit; 4]),
    /// The value in the packet's previous beat, or 0.
    Previous(Bit),
    /// The value in the packet's next beat, or 0.
    Next(Bit),
    /// A word of one of the tables.
    Read(usize, Vec<Bit>),
    /// A register of the feedback loop, with the number of its feed.
    State(usize),
    /// One bit of a `Read`, or of a `State` that a table feeds.
    Slice(Bit, usize),
}

/// What a register of the loop takes at each beat.
#[derive(Clone)]
pub(super) enum Feed {
    /// The register is 0 at the start of a packet.
    Bit(Bit),
    /// The register is that of a block RAM, which nothing clears.
    Read(usize, Vec<Bit>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Table {
    pub(super) width: usize,
    /// One for every address.
    pub(super) words: Vec<u32>,
}

pub(super) struct Netlist {
    nodes: Interner<Net>,
    pub(super) feeds: Vec<Feed>,
    pub(super) tables: Interner<Table>,
    /// What some nodes mean, for those who read the Verilog.
    pub(super) notes: HashMap<NodeId, String>,
}

impl Net {
    pub(super) fn operands(&self) -> &[Bit] {
        match self {
            Self::Zero | Self::Data(_) | Self::Keep(_) | Self::State(_) => &[],
            Self::And(bits) | Self::Or(bits) => bits,
            Self::Nibble(_, bits) => bits,
            Self::Previous(bit) | Self::Next(bit) | Self::Slice(bit, _) => std::slice::from_ref(bit),
            Self::Read(_, address) => address,
        }
    }
}

impl Feed {
    pub(super) fn operands(&self) -> &[Bit] {
        match self {
            Self::Bit(bit) => std::slice::from_ref(bit),
            Self::Read(_, address) => address,
        }
    }
}

impl Netlist {
    pub(super) fn new() -> Self {
        let nodes = Interner::starting_with(Net::Zero);
        Self { nodes, feeds: Vec::new(), tables: Interner::default(), notes: HashMap::new() }
    }

    pub(super) fn nodes(&self) -> &[Net] {
        &self.nodes.values
    }

    pub(super) fn add(&mut self, node: Net) -> Bit {
        Bit(2 * self.nodes.intern(&node) as u32)
    }

    pub(super) fn and(&mut self, left: Bit, right: Bit) -> Bit {
        self.gate(left, right, Bit::ONE, Net::And)
    }

    pub(super) fn or(&mut self, left: Bit, right: Bit) -> Bit {
        self.gate(left, right, Bit::ZERO, Net::Or)
    }

    fn gate(&mut self, left: Bit, right: Bit, neutral: Bit, node: fn([Bit; 2]) -> Net) -> Bit {
        let (low, high) = (left.min(right), left.max(right));
        if low == neutral || low == high {
            high
        } else if low == !neutral || low == !high {
            !neutral
        } else {
            self.add(node([low, high]))
        }
    }

    pub(super) fn all(&mut self, bits: Vec<Bit>) -> Bit {
        self.tree(bits, Bit::ONE, Self::and)
    }

    pub(super) fn any(&mut self, bits: Vec<Bit>) -> Bit {
        self.tree(bits, Bit::ZERO, Self::or)
    }

    fn tree(&mut self, mut bits: Vec<Bit>, neutral: Bit, join: fn(&mut Self, Bit, Bit) -> Bit) -> Bit {
        bits.retain(|&bit| bit != neutral);
        bits.sort_unstable();
        bits.dedup();
        while bits.len() > 1 {
            bits = bits.chunks(2).map(|pair| join(self, pair[0], pair[pair.len() - 1])).collect();
        }
        bits.pop().unwrap_or(neutral)
    }

    pub(super) fn choose(&mut self, condition: Bit, yes: Bit, no: Bit) -> Bit {
        match (yes, no) {
            _ if yes == no => yes,
            (Bit::ONE, _) => self.or(condition, no),
            (_, Bit::ONE) => self.or(!condition, yes),
            _ => {
                let (yes, no) = (self.and(condition, yes), self.and(!condition, no));
                self.or(yes, no)
            }
        }
    }

    /// Whether `bits`, low bit first, spell `number`.
    pub(super) fn equals(&mut self, bits: &[Bit], number: usize) -> Bit {
        let mut bits: Vec<Bit> =
            bits.iter().enumerate().map(|(place, bit)| bit.inverted_if(number >> place & 1 == 0)).collect();
        // Fixed groups let all the numbers share their halves.
        bits = bits.chunks(4).map(|group| self.all(group.to_vec())).collect();
        self.all(bits)
    }

    pub(super) fn nibble(&mut self, set: u16, bits: [Bit; 4]) -> Bit {
        // A set and its complement are one node.
        let invert = set.count_ones() > 8 || set.count_ones() == 8 && set & 1 != 0;
        match if invert { !set } else { set } {
            0 => Bit::ZERO,
            set => self.add(Net::Nibble(set, bits)),
        }
        .inverted_if(invert)
    }

    /// For each lane, the value at the byte before it, which is 0 before the packet.
    pub(super) fn earlier(&mut self, lanes: &[Bit]) -> Vec<Bit> {
        let (&last, rest) = lanes.split_last().expect("there is a lane");
        let first = if last == Bit::ZERO { last } else { self.add(Net::Previous(last)) };
        [&[first], rest].concat()
    }

    /// For each lane, the value at the byte after it, which is `beyond` after the last beat.
    pub(super) fn later(&mut self, lanes: &[Bit], beyond: bool) -> Vec<Bit> {
        let first = lanes[0].inverted_if(beyond);
        let last = if first == Bit::ZERO { first } else { self.add(Net::Next(first)) };
        [&lanes[1..], &[last.inverted_if(beyond)]].concat()
    }

    /// A register of the loop. It stays 0 unless it is [fed](Self::feed).
    pub(super) fn state(&mut self) -> Bit {
        self.feeds.push(Feed::Bit(Bit::ZERO));
        self.add(Net::State(self.feeds.len() - 1))
    }

    pub(super) fn feed(&mut self, state: Bit, feed: Feed) {
        let Net::State(number) = self.nodes()[state.node().0] else { unreachable!("only states are fed") };
        self.feeds[number] = feed;
    }

    pub(super) fn slices(&mut self, word: Bit, width: usize) -> Vec<Bit> {
        (0..width).map(|place| self.add(Net::Slice(word, place))).collect()
    }

    /// The bits of the word at `address`, low bit first.
    pub(super) fn read(&mut self, table: &Table, address: Vec<Bit>) -> Vec<Bit> {
        if address.is_empty() {
            return (0..table.width).map(|place| Bit::constant(table.words[0] >> place & 1 != 0)).collect();
        }
        let number = self.tables.intern(table);
        let word = self.add(Net::Read(number, address));
        self.slices(word, table.width)
    }

    /// Marks the nodes that `roots` need, in this beat or with `ever` in any beat.
    pub(super) fn cone(&self, roots: impl IntoIterator<Item = Bit>, ever: bool) -> Vec<bool> {
        let (mut marked, mut stack) = (vec![false; self.nodes().len()], Vec::from_iter(roots));
        while let Some(bit) = stack.pop() {
            if !std::mem::replace(&mut marked[bit.node().0], true) {
                stack.extend(match &self.nodes()[bit.node().0] {
                    Net::State(number) if ever => self.feeds[*number].operands(),
                    node => node.operands(),
                });
            }
        }
        marked
    }
}

/// The bits that tell `count` things apart.
pub(super) fn width(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}
