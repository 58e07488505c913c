//! Cuts a netlist into pipeline stages.
//!
//! Each gate goes into the earliest stage in which it is at most [`LEVELS`] look-up tables deep.
//! Only the gates between the loop's registers and their own inputs cannot be cut. They share one
//! stage, and all else that they read is registered first.
//!
//! Look-ahead needs *waiting* stages. Such a stage keeps its beat until the next one of the packet
//! is right behind it, and so can read from it.

use super::netlist::{Bit, Net, Netlist, NodeId};

/// The look-up tables between two registers, outside the loop.
const LEVELS: usize = 2;
/// The inputs of a look-up table on the smallest parts.
const LUT_INPUTS: usize = 4;

pub(super) struct Schedule {
    /// The stage in which each node has its value, if it is needed.
    pub(super) stages: Vec<Option<usize>>,
    /// The stage that gives the results.
    pub(super) last: usize,
    /// The waiting stages, in order. No two are neighbours, and none has a state.
    pub(super) waiting: Vec<usize>,
}

/// When a node's value is there.
#[derive(Clone, Default)]
struct Time {
    stage: usize,
    /// The look-up tables since the last register.
    level: usize,
    /// The inputs of the last of those.
    inputs: Vec<NodeId>,
    /// The beats of look-ahead in it.
    ahead: usize,
}

impl Time {
    fn at(stage: usize) -> Self {
        Self { stage, ..Self::default() }
    }

    /// The first stage in which it comes straight from a register.
    fn registered(&self) -> usize {
        self.stage + usize::from(self.level > 0)
    }
}

impl Schedule {
    /// Everything in one clock.
    pub(super) fn flat(netlist: &Netlist, results: &[Bit]) -> Self {
        let needed = netlist.cone(results.iter().copied(), true);
        Self { stages: needed.iter().map(|needed| needed.then_some(0)).collect(), last: 0, waiting: vec![] }
    }

    pub(super) fn pipelined(netlist: &Netlist, results: &[Bit]) -> Self {
        let needed = netlist.cone(results.iter().copied(), true);
        let feeds = netlist.nodes().iter().zip(&needed).flat_map(|(node, &needed)| match node {
            Net::State(number) if needed => netlist.feeds[*number].operands(),
            _ => &[],
        });
        let feeds: Vec<Bit> = feeds.copied().collect();
        let mut in_loop = netlist.cone(feeds.iter().copied(), false);
        let mut loop_inputs = feeds;
        for (index, node) in netlist.nodes().iter().enumerate() {
            let reads_state = node.operands().iter().any(|bit| in_loop[bit.node().0]);
            in_loop[index] = matches!(node, Net::State(_)) || in_loop[index] && reads_state;
            loop_inputs.extend(if in_loop[index] { node.operands() } else { &[] });
        }
        loop_inputs.retain(|bit| !in_loop[bit.node().0]);

        // A pass may find that the loop or a waiting stage is too early. They only ever move on,
        // and each settles one pass after those before it.
        let mut timer = Timer { netlist, needed, in_loop, times: Vec::new(), feedback: 0, waiting: vec![] };
        loop {
            let before = (timer.feedback, timer.waiting.clone());
            timer.pass();
            let ready = loop_inputs.iter().map(|bit| timer.times[bit.node().0].registered()).max();
            timer.feedback = timer.moving(timer.feedback.max(ready.unwrap_or(0)));
            if before == (timer.feedback, timer.waiting.clone()) {
                break;
            }
        }
        // The output buffer adds a level of its own.
        let done = |time: &Time| time.stage + usize::from(time.level >= LEVELS);
        let last = results.iter().map(|bit| done(&timer.times[bit.node().0])).max().unwrap_or(0);
        let stages = timer.times.iter().zip(timer.needed).map(|(time, needed)| needed.then_some(time.stage));
        Self { stages: stages.collect(), last, waiting: timer.waiting }
    }
}

struct Timer<'a> {
    netlist: &'a Netlist,
    needed: Vec<bool>,
    in_loop: Vec<bool>,
    times: Vec<Time>,
    /// The stage of the loop.
    feedback: usize,
    waiting: Vec<usize>,
}

impl Timer<'_> {
    /// The first stage from `stage` on that does not wait.
    fn moving(&self, stage: usize) -> usize {
        stage + usize::from(self.waiting.contains(&stage))
    }

    fn pass(&mut self) {
        self.times.clear();
        for (index, node) in self.netlist.nodes().iter().enumerate() {
            let time = if self.needed[index] { self.time(node, self.in_loop[index]) } else { Time::at(0) };
            self.times.push(time);
        }
    }

    fn time(&mut self, node: &Net, in_loop: bool) -> Time {
        let operands = || node.operands().iter().map(|bit| &self.times[bit.node().0]);
        let stage = operands().map(|time| time.stage).max().unwrap_or(0);
        let ahead = operands().map(|time| time.ahead).max().unwrap_or(0);
        let time = match node {
            Net::Zero | Net::Data(_) | Net::Keep(_) | Net::Slice(..) => Time::at(stage),
            Net::State(_) => Time::at(self.feedback),
            Net::Previous(_) => Time::at(self.moving(stage)),
            Net::Read(..) => Time::at(stage + 1),
            Net::Next(bit) => {
                let earliest = self.times[bit.node().0].registered() + 1;
                self.waiting.resize(self.waiting.len().max(ahead + 1), 0);
                self.waiting[ahead] = self.waiting[ahead].max(earliest);
                let inputs = vec![NodeId(0), bit.node()];
                return Time { stage: self.waiting[ahead], level: 1, inputs, ahead: ahead + 1 };
            }
            Net::And(_) | Net::Or(_) | Net::Nibble(..) => self.gate(node.operands(), stage, in_loop),
        };
        Time { ahead, ..time }
    }

    /// Joins the gate to the deepest tables before it if their inputs fit one, as a mapper would.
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
