//! Orders a position automaton into a circuit on bit streams.
//!
//! Each position is a gate, whose stream has a bit for each symbol after which the position is active. A
//! gate comes after those that feed it. Gates that feed each other form a loop, which is computed again
//! until nothing changes.

pub(super) use remealy_format::circuit::MAX_POSITIONS;
use remealy_format::circuit::{MAX_CLASSES, MAX_OUTPUTS};

use crate::ids::{Interner, PositionId};
use crate::ir::{Circuit, Gate, GateKind, Stage, Stream};
use crate::nfa::positions::Positions;
use crate::symbols::SymbolSet;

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
    let stage = |members: Vec<PositionId>| match members[..] {
        [only] => Stage::Gate(gate(only)),
        _ => Stage::Loop(members.into_iter().map(&mut gate).collect()),
    };
    let stages = components(&before).into_iter().map(stage).collect();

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

/// The strongly connected components, each after all that lead to it. They come level by level,
/// so that neighbours in the code are independent, and the processor can overlap them.
fn components(before: &[Vec<PositionId>]) -> Vec<Vec<PositionId>> {
    // For each position, all that lead to it, itself included. A circuit has so few positions that a
    // set of symbols can hold a set of them.
    debug_assert!(before.len() <= MAX_POSITIONS);
    let mut ancestors: Vec<SymbolSet> =
        (0..before.len()).map(|index| SymbolSet::single(index as u8)).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, entries) in before.iter().enumerate() {
            let all = entries.iter().fold(ancestors[index], |all, entry| all | ancestors[entry.index()]);
            changed |= std::mem::replace(&mut ancestors[index], all) != all;
        }
    }
    let component = |index: usize| {
        ancestors[index].iter().filter(|&other| ancestors[usize::from(other)].contains(index as u8)).collect()
    };
    // Each round takes the components whose other ancestors were all done in earlier rounds.
    let mut waiting: Vec<(SymbolSet, SymbolSet)> =
        (0..before.len()).map(|index| (component(index), ancestors[index])).collect();
    let (mut order, mut done) = (Vec::new(), SymbolSet::EMPTY);
    while !waiting.is_empty() {
        let ready_after = done;
        for (members, ancestors) in std::mem::take(&mut waiting) {
            if !(ready_after | members).includes(&ancestors) {
                waiting.push((members, ancestors));
            } else if !done.meets(&members) {
                done |= members;
                order.push(members.iter().map(|member| PositionId(member.into())).collect());
            }
        }
    }
    order
}
