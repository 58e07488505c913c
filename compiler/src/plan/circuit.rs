//! Orders a position automaton into a circuit on bit streams.
//!
//! Each position is a gate, whose stream has a bit for each symbol after which the position is active. A
//! gate comes after those that feed it. Gates that feed each other form a loop, which is computed again
//! until nothing changes.

pub(super) use remealy_format::circuit::MAX_POSITIONS;
use remealy_format::circuit::{MAX_CLASSES, MAX_OUTPUTS};

use crate::analysis::components::components;
use crate::ids::{Interner, PositionId};
use crate::ir::{Circuit, Gate, GateKind, Stage, Stream};
use crate::nfa::positions::Positions;

/// The most edges, each of which is an operation in the user's crate.
const MAX_EDGES: usize = 1024;

/// The circuit of `positions`, unless it would be too large.
pub(super) fn build(positions: &Positions) -> Option<Circuit> {
    let edges: usize = positions.0.iter().map(|position| position.follow.len()).sum();
    if positions.len() > MAX_POSITIONS || edges > MAX_EDGES {
        return None;
    }
    let (before, mut classes) = (positions.predecessors(), Interner::default());
    let mut gate = |id: PositionId| {
        let position = &positions[id];
        let kind = match position.follow.contains(&id) {
            _ if position.anywhere => GateKind::Start,
            true => GateKind::Repeat,
            false => GateKind::Step,
        };
        // A position with no label has no inputs either, so any class will do.
        let class = if position.label.is_empty() { 0 } else { classes.intern(&position.label) };
        Gate {
            position: id,
            class,
            inputs: before[id.index()].iter().copied().filter(|&input| input != id).collect(),
            kind,
        }
    };
    let stage = |members: Vec<usize>| match members[..] {
        [only] => Stage::Gate(gate(PositionId::new(only))),
        _ => Stage::Loop(members.into_iter().map(PositionId::new).map(&mut gate).collect()),
    };
    // Neighbours in this order are mostly independent, so the processor can overlap them.
    let graph: Vec<_> = before.iter().map(|ids| ids.iter().map(|id| id.index()).collect()).collect();
    let stages = components(&graph).into_iter().map(stage).collect();

    // At one symbol, matches that have waited for it are reported before those that end with it.
    let (mut outputs, mut at_once) = (Vec::new(), Vec::new());
    for reporters in positions.reporters() {
        let (output, now) = (reporters.output, reporters.now);
        let waits: Vec<_> = reporters
            .waits
            .into_iter()
            .map(|(symbols, waiting)| (classes.intern(&symbols), waiting))
            .collect();
        outputs.extend((!waits.is_empty()).then(|| Stream { output, now: now.clone(), waits }));
        at_once.extend((!now.is_empty()).then_some(Stream { output, now, waits: Vec::new() }));
    }
    outputs.append(&mut at_once);
    let classes = classes.values;
    ((1..=MAX_CLASSES).contains(&classes.len()) && outputs.len() <= MAX_OUTPUTS).then_some(Circuit {
        classes,
        stages,
        outputs,
    })
}
