//! Gates and memories that say what one beat computes, before any pipelining.
//!
//! Nodes are hash-consed: equal gates are one gate, which is how lanes and patterns come to share their
//! decoders. Gates that no result needs cost nothing, as [`schedule`](super::schedule) leaves them out.
//!
//! The graph is acyclic. A feedback *loop* closes through registers: a [`Net::State`] has no operands, and
//! its [`Feed`] says what it holds in the next beat. A loop may read those that were begun before it.

use std::collections::HashMap;
use std::ops::Not;

use crate::ids::Interner;

/// A node's number. A node's operands have lower numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub(super) usize);

/// The value of a node, or its inverse: twice the node's number, plus 1 if inverted. Node 0 is the
/// constant 0, so the two constants sort before every other bit.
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

/// What a node computes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Net {
    Zero,
    /// A bit of the beat's data.
    Data(usize),
    /// Whether a lane has a byte.
    Keep(usize),
    /// Whether a lane has a byte that no earlier beat had. With flows, some bytes come twice.
    Fresh(usize),
    /// Whether the input ends with this beat.
    Closes,
    And([Bit; 2]),
    Or([Bit; 2]),
    /// Whether a number of four bits, low bit first, is in a set. The set has a bit for each number.
    Nibble(u16, [Bit; 4]),
    /// The value in the packet's previous beat, or 0.
    Previous(Bit),
    /// The same, but anything at all in the packet's first beat. So nothing has to clear its register.
    Stale(Bit),
    /// The value in the packet's next beat, or 0.
    Next(Bit),
    /// The word of the table with this number, at an address that is given low bit first.
    Read(usize, Vec<Bit>),
    /// A register of a feedback loop, with its index in [`Netlist::feeds`].
    State(usize),
    /// One bit of a `Read`, or of a `State` that a table feeds.
    Slice(Bit, usize),
}

/// What a register of a loop takes at each beat.
#[derive(Clone)]
pub(super) enum Feed {
    /// The register is 0 at the start of a packet.
    Bit(Bit),
    /// The register is that of a block RAM, which nothing clears.
    Read(usize, Vec<Bit>),
}

/// The contents of a read-only memory.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Table {
    /// The bits in a word.
    pub(super) width: usize,
    /// One for every address.
    pub(super) words: Vec<u32>,
}

pub(super) struct Netlist {
    nodes: Interner<Net>,
    pub(super) feeds: Vec<Feed>,
    /// The number of the loop that each register belongs to.
    pub(super) loop_of: Vec<usize>,
    /// How many loops have been begun.
    pub(super) loops: usize,
    pub(super) tables: Interner<Table>,
    /// What some nodes mean, for those who read the Verilog.
    pub(super) notes: HashMap<NodeId, String>,
}

impl Net {
    pub(super) fn operands(&self) -> &[Bit] {
        match self {
            Self::Zero | Self::Data(_) | Self::Keep(_) | Self::Fresh(_) | Self::Closes | Self::State(_) => {
                &[]
            }
            Self::And(bits) | Self::Or(bits) => bits,
            Self::Nibble(_, bits) => bits,
            Self::Previous(bit) | Self::Stale(bit) | Self::Next(bit) | Self::Slice(bit, _) => {
                std::slice::from_ref(bit)
            }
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
        let (tables, notes) = Default::default();
        Self { nodes, feeds: Vec::new(), loop_of: Vec::new(), loops: 0, tables, notes }
    }

    pub(super) fn nodes(&self) -> &[Net] {
        &self.nodes.values
    }

    /// The value of `node`, which is added unless an equal node exists.
    pub(super) fn add(&mut self, node: Net) -> Bit {
        debug_assert!(node.operands().iter().all(|bit| bit.node().0 < self.nodes().len()));
        Bit(2 * self.nodes.intern(&node) as u32)
    }

    pub(super) fn and(&mut self, left: Bit, right: Bit) -> Bit {
        self.gate(left, right, Bit::ONE, Net::And)
    }

    pub(super) fn or(&mut self, left: Bit, right: Bit) -> Bit {
        self.gate(left, right, Bit::ZERO, Net::Or)
    }

    /// An AND or an OR, unless the operands decide it. `neutral` is the constant that leaves the other
    /// operand as it is.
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

    /// The AND of any number of bits.
    pub(super) fn all(&mut self, bits: Vec<Bit>) -> Bit {
        self.tree(bits, Bit::ONE, Self::and)
    }

    /// The OR of any number of bits.
    pub(super) fn any(&mut self, bits: Vec<Bit>) -> Bit {
        self.tree(bits, Bit::ZERO, Self::or)
    }

    /// A balanced tree of `join`. The bits are sorted first, so that equal sets give the same gates.
    fn tree(&mut self, mut bits: Vec<Bit>, neutral: Bit, join: fn(&mut Self, Bit, Bit) -> Bit) -> Bit {
        bits.retain(|&bit| bit != neutral);
        bits.sort_unstable();
        bits.dedup();
        while bits.len() > 1 {
            bits = bits.chunks(2).map(|pair| join(self, pair[0], pair[pair.len() - 1])).collect();
        }
        bits.pop().unwrap_or(neutral)
    }

    /// A multiplexer.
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

    /// Whether `bits`, low bit first, are the binary digits of `number`.
    pub(super) fn equals(&mut self, bits: &[Bit], number: usize) -> Bit {
        let agrees = |(place, bit): (usize, &Bit)| bit.inverted_if(number >> place & 1 == 0);
        let agreeing: Vec<Bit> = bits.iter().enumerate().map(agrees).collect();
        // Comparing nibble by nibble lets the tests for different numbers share gates.
        let nibbles = agreeing.chunks(4).map(|nibble| self.all(nibble.to_vec())).collect();
        self.all(nibbles)
    }

    /// Whether the number in `bits` is in `set`. See [`Net::Nibble`].
    pub(super) fn nibble(&mut self, set: u16, bits: [Bit; 4]) -> Bit {
        // A set and its complement are one node.
        let invert = set.count_ones() > 8 || set.count_ones() == 8 && set & 1 != 0;
        let set = if invert { !set } else { set };
        let bit = if set == 0 { Bit::ZERO } else { self.add(Net::Nibble(set, bits)) };
        bit.inverted_if(invert)
    }

    /// Shifts a signal with one bit for each lane: each lane gets the value at the byte before it. That
    /// is 0 before the packet.
    pub(super) fn earlier(&mut self, lanes: &[Bit]) -> Vec<Bit> {
        self.with_history(lanes, 1)[..lanes.len()].into()
    }

    /// Shifts a signal by any number of `bytes`. The registers are shared with every other delay of the signal.
    /// What comes from before the packet is [stale](Net::Stale), and must be masked by [`past`](Self::past).
    pub(super) fn delayed(&mut self, lanes: &[Bit], bytes: usize) -> Vec<Bit> {
        self.history(lanes, bytes, Net::Stale)[..lanes.len()].into()
    }

    /// For each of `lanes` lanes, whether the packet has had at least `bytes` bytes before it.
    pub(super) fn past(&mut self, lanes: usize, bytes: usize) -> Vec<Bit> {
        self.with_history(&vec![Bit::ONE; lanes], bytes)[..lanes].into()
    }

    /// A signal with its values at the `bytes` bytes before the beat put in front. They are 0 before the
    /// packet.
    pub(super) fn with_history(&mut self, lanes: &[Bit], bytes: usize) -> Vec<Bit> {
        self.history(lanes, bytes, Net::Previous)
    }

    fn history(&mut self, lanes: &[Bit], bytes: usize, register: fn(Bit) -> Net) -> Vec<Bit> {
        let mut backwards: Vec<Bit> = lanes.iter().rev().copied().collect();
        for index in 0..bytes {
            let bit = backwards[index];
            backwards.push(if bit == Bit::ZERO { bit } else { self.add(register(bit)) });
        }
        backwards.reverse();
        backwards
    }

    /// See [`Net::Previous`].
    pub(super) fn previous(&mut self, bit: Bit) -> Bit {
        self.earlier(&[bit])[0]
    }

    /// Shifts a signal the other way: each lane gets the value at the byte after it. That is `beyond`
    /// after the last beat.
    pub(super) fn later(&mut self, lanes: &[Bit], beyond: bool) -> Vec<Bit> {
        // `Next` gives 0 after the last beat. Inverting on both sides of it gives 1 instead.
        let first = lanes[0].inverted_if(beyond);
        let last = if first == Bit::ZERO { first } else { self.add(Net::Next(first)) };
        [&lanes[1..], &[last.inverted_if(beyond)]].concat()
    }

    /// Begins a feedback loop, which may lie in a pipeline stage of its own.
    pub(super) fn begin_loop(&mut self) {
        self.loops += 1;
    }

    /// A register of the loop that was begun last. It stays 0 unless it is [fed](Self::feed).
    pub(super) fn state(&mut self) -> Bit {
        self.loop_of.push(self.loops - 1);
        self.feeds.push(Feed::Bit(Bit::ZERO));
        self.add(Net::State(self.feeds.len() - 1))
    }

    /// Sets what a register from [`state`](Self::state) holds in the next beat.
    pub(super) fn feed(&mut self, state: Bit, feed: Feed) {
        let Net::State(number) = self.nodes()[state.node().0] else { unreachable!("only states are fed") };
        debug_assert!(matches!(self.feeds[number], Feed::Bit(Bit::ZERO)), "a register is fed only once");
        self.feeds[number] = feed;
    }

    /// The bits of a node that is a whole word, low bit first.
    pub(super) fn slices(&mut self, word: Bit, width: usize) -> Vec<Bit> {
        (0..width).map(|place| self.add(Net::Slice(word, place))).collect()
    }

    /// The bits of the word at `address`, low bit first.
    pub(super) fn read(&mut self, table: &Table, address: Vec<Bit>) -> Vec<Bit> {
        debug_assert_eq!(table.words.len(), 1 << address.len());
        if address.is_empty() {
            return (0..table.width).map(|place| Bit::constant(table.words[0] >> place & 1 != 0)).collect();
        }
        let number = self.tables.intern(table);
        let word = self.add(Net::Read(number, address));
        self.slices(word, table.width)
    }

    /// For each node, whether `roots` depend on it. With `through_registers`, that includes what feeds
    /// the loops' registers, and so earlier beats.
    pub(super) fn cone(&self, roots: impl IntoIterator<Item = Bit>, through_registers: bool) -> Vec<bool> {
        let mut marked = vec![false; self.nodes().len()];
        let mut stack = Vec::from_iter(roots);
        while let Some(bit) = stack.pop() {
            if !std::mem::replace(&mut marked[bit.node().0], true) {
                stack.extend(match &self.nodes()[bit.node().0] {
                    Net::State(number) if through_registers => self.feeds[*number].operands(),
                    node => node.operands(),
                });
            }
        }
        marked
    }
}

/// How many bits it takes to number `count` things.
pub(super) fn width(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}
