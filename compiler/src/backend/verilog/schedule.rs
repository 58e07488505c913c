//! Cuts a netlist into pipeline stages.
//!
//! Each gate goes into the earliest stage in which it is at most [`LEVELS`] look-up tables deep. Only the
//! gates of a feedback loop, between its registers and their own inputs, cannot be cut. They share one
//! stage, and all else that they read is registered first.
//!
//! An assertion that looks ahead reads from the next beat, which may be late. That needs a *waiting*
//! stage, which keeps its beat until the next one of the packet is in the stage right before it.

use super::netlist::{Bit, Net, Netlist, NodeId};

/// The most look-up tables between two registers, outside a loop.
const LEVELS: usize = 2;
/// The inputs of a look-up table on the smallest FPGAs.
const LUT_INPUTS: usize = 4;

pub(super) struct Schedule {
    /// The stage in which each node has its value, if it is needed.
    pub(super) stages: Vec<Option<usize>>,
    /// The first stage in which each result can be read.
    pub(super) finished: Vec<usize>,
    /// The latest of those.
    pub(super) last: usize,
    /// The waiting stages, in order. No two are neighbours, and none has a state.
    pub(super) waiting: Vec<usize>,
}

/// What takes the results.
#[derive(Clone, Copy)]
pub(super) enum ResultReader {
    /// The output buffer, which adds a level of its own.
    Buffer,
    /// Block RAM, which may lie far away, so it takes them from registers.
    Memory,
}

/// When a node's value is there.
#[derive(Clone, Default)]
struct Time {
    stage: usize,
    /// The look-up tables since the last register.
    level: usize,
    /// The inputs of the look-up table that computes the value.
    inputs: Vec<NodeId>,
    /// How many beats the value looks ahead, which is how many waiting stages it has passed.
    ahead: usize,
}

impl Time {
    fn at(stage: usize) -> Self {
        Self { stage, ..Self::default() }
    }

    /// The first stage in which the value comes straight from a register.
    fn registered(&self) -> usize {
        self.stage + usize::from(self.level > 0)
    }
}

impl Schedule {
    /// Everything in one stage, for a bare core.
    pub(super) fn flat(netlist: &Netlist, results: &[Bit]) -> Self {
        let needed = netlist.cone(results.iter().copied(), true);
        let stages = needed.iter().map(|needed| needed.then_some(0)).collect();
        Self { stages, finished: vec![0; results.len()], last: 0, waiting: vec![] }
    }

    /// As many stages as it takes to keep each shallow.
    pub(super) fn pipelined(netlist: &Netlist, results: &[Bit], reader: ResultReader) -> Self {
        let needed = netlist.cone(results.iter().copied(), true);
        let Feedback { loop_of, inputs } = Feedback::find(netlist, &needed);
        let loops = vec![0; netlist.loops];
        let mut timer = Timer { netlist, needed, loop_of, times: Vec::new(), loops, waiting: vec![] };
        timer.settle(&inputs);
        debug_assert!(timer.waiting.is_sorted_by(|one, next| one + 1 < *next), "waiting stages are apart");
        debug_assert!(timer.loops.iter().all(|stage| !timer.waiting.contains(stage)), "no loop waits");

        let done = |time: &Time| match reader {
            ResultReader::Buffer => time.stage + usize::from(time.level >= LEVELS),
            ResultReader::Memory => time.registered(),
        };
        let finished: Vec<usize> = results.iter().map(|bit| done(&timer.times[bit.node().0])).collect();
        let last = finished.iter().copied().max().unwrap_or(0);
        let stages = timer.times.iter().zip(timer.needed).map(|(time, needed)| needed.then_some(time.stage));
        Self { stages: stages.collect(), finished, last, waiting: timer.waiting }
    }
}

/// The gates that no pipeline register may cut.
struct Feedback {
    /// For each node, the loop that has it as a register, or on a path from a register to a feed.
    loop_of: Vec<Option<usize>>,
    /// What each loop reads from outside itself.
    inputs: Vec<Vec<Bit>>,
}

impl Feedback {
    /// A loop reads only earlier ones. So a node is in a loop if that is both the last loop that it depends
    /// on and the first that it feeds.
    fn find(netlist: &Netlist, needed: &[bool]) -> Self {
        let nodes = netlist.nodes();
        let mut inputs = vec![Vec::new(); netlist.loops];
        let mut first_fed = vec![usize::MAX; nodes.len()];
        for (node, _) in nodes.iter().zip(needed).filter(|(_, needed)| **needed) {
            if let Net::State(number) = *node {
                let owner = netlist.loop_of[number];
                for &bit in netlist.feeds[number].operands() {
                    inputs[owner].push(bit);
                    first_fed[bit.node().0] = first_fed[bit.node().0].min(owner);
                }
            }
        }
        // Operands come before their readers, so one pass in each direction is enough.
        for (index, node) in nodes.iter().enumerate().rev() {
            for bit in node.operands() {
                first_fed[bit.node().0] = first_fed[bit.node().0].min(first_fed[index]);
            }
        }
        let (mut last_read, mut loop_of) = (vec![None; nodes.len()], vec![None; nodes.len()]);
        for (index, node) in nodes.iter().enumerate() {
            if let Net::State(number) = *node {
                last_read[index] = Some(netlist.loop_of[number]);
                loop_of[index] = last_read[index];
                continue;
            }
            last_read[index] = node.operands().iter().filter_map(|bit| last_read[bit.node().0]).max();
            if last_read[index] == Some(first_fed[index]) {
                loop_of[index] = last_read[index];
                inputs[first_fed[index]].extend_from_slice(node.operands());
            }
        }
        for (owner, inputs) in inputs.iter_mut().enumerate() {
            inputs.retain(|bit| loop_of[bit.node().0] != Some(owner));
        }
        Self { loop_of, inputs }
    }
}

/// Gives each node its [`Time`].
struct Timer<'a> {
    netlist: &'a Netlist,
    needed: Vec<bool>,
    loop_of: Vec<Option<usize>>,
    times: Vec<Time>,
    /// The stage of each loop.
    loops: Vec<usize>,
    waiting: Vec<usize>,
}

impl Timer<'_> {
    /// Repeats [`pass`](Self::pass) until the loops and the waiting stages are late enough for what they
    /// read. Their stages only grow, and each settles one pass after those that it depends on.
    fn settle(&mut self, loop_inputs: &[Vec<Bit>]) {
        loop {
            let before = (self.loops.clone(), self.waiting.clone());
            self.pass();
            for (number, inputs) in loop_inputs.iter().enumerate() {
                let ready = inputs.iter().map(|bit| self.times[bit.node().0].registered());
                self.loops[number] = self.moving(ready.fold(self.loops[number], usize::max));
            }
            if before == (self.loops.clone(), self.waiting.clone()) {
                return;
            }
        }
    }

    /// The first stage from `stage` on that does not wait.
    fn moving(&self, stage: usize) -> usize {
        stage + usize::from(self.waiting.contains(&stage))
    }

    /// Times every node, operands first, given the current stages of the loops and of those that wait.
    fn pass(&mut self) {
        self.times.clear();
        for (index, node) in self.netlist.nodes().iter().enumerate() {
            let in_loop = self.loop_of[index].is_some();
            let time = if self.needed[index] { self.time(node, in_loop) } else { Time::at(0) };
            self.times.push(time);
        }
    }

    /// The time of a node whose operands have theirs. A `Next` may add a waiting stage, or make one
    /// later.
    fn time(&mut self, node: &Net, in_loop: bool) -> Time {
        let operands = || node.operands().iter().map(|bit| &self.times[bit.node().0]);
        let stage = operands().map(|time| time.stage).max().unwrap_or(0);
        let ahead = operands().map(|time| time.ahead).max().unwrap_or(0);
        let time = match node {
            Net::Zero | Net::Data(_) | Net::Keep(_) | Net::Fresh(_) | Net::Closes | Net::Slice(..) => {
                Time::at(stage)
            }
            Net::State(number) => Time::at(self.loops[self.netlist.loop_of[*number]]),
            Net::Previous(_) | Net::Stale(_) => Time::at(self.moving(stage)),
            // A block RAM gives its word a clock after it gets the address.
            Net::Read(..) => Time::at(stage + 1),
            Net::Next(bit) => {
                let earliest = self.times[bit.node().0].registered() + 1;
                self.waiting.resize(self.waiting.len().max(ahead + 1), 0);
                self.waiting[ahead] = self.waiting[ahead].max(earliest);
                // The gate also reads whether its beat is the last. Node 0 stands for that input.
                let inputs = vec![NodeId(0), bit.node()];
                return Time { stage: self.waiting[ahead], level: 1, inputs, ahead: ahead + 1 };
            }
            Net::And(_) | Net::Or(_) | Net::Nibble(..) => self.gate(node.operands(), stage, in_loop),
        };
        Time { ahead, ..time }
    }

    /// The time of a gate whose latest operand is in `stage`. As a technology mapper would, it merges the
    /// gate with the deepest look-up tables before it if all their inputs fit one table. Otherwise the
    /// gate adds a level, or starts the next stage if this one is full.
    fn gate(&self, operands: &[Bit], stage: usize, in_loop: bool) -> Time {
        let level_of = |node: NodeId| {
            Some(&self.times[node.0]).filter(|time| time.stage == stage).map_or(0, |time| time.level)
        };
        let direct: Vec<NodeId> = operands.iter().map(|bit| bit.node()).collect();
        let level = direct.iter().map(|&node| level_of(node)).fold(1, usize::max);
        let mut inputs = Vec::new();
        for &node in &direct {
            if level_of(node) == level {
                inputs.extend_from_slice(&self.times[node.0].inputs);
            } else {
                inputs.push(node);
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.len() <= LUT_INPUTS {
            Time { level, inputs, ..Time::at(stage) }
        } else if level < LEVELS || in_loop {
            Time { level: level + 1, inputs: direct, ..Time::at(stage) }
        } else {
            Time { level: 1, inputs: direct, ..Time::at(stage + 1) }
        }
    }
}
