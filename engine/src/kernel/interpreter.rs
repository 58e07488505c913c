//! Runs a circuit from its [`Code`](remealy_format::circuit::Code), for machines that are built at run time,
//! and for those with too many circuits to compile.

use remealy_format::circuit::{GateKind, MAX_POSITIONS, Op};
use remealy_format::table::U32s;

use super::circuit::{Block, Circuit};
use crate::simd::Bits;

/// The circuit that does what its block's code says.
pub struct Interpreter;

/// `union` with the streams of `positions` added.
#[inline(always)]
fn union<B: Bits>(positions: U32s<'_>, streams: &[B], mut union: B) -> B {
    // A closure might not be inlined, and would then lack the tier's target features.
    for position in positions.iter() {
        union = union.or(streams[position]);
    }
    union
}

impl Circuit for Interpreter {
    #[inline(always)]
    fn clock<'a, B: Block<'a>>(block: &mut B) -> bool {
        let none = block.none();
        // For each position its stream, and that stream moved on by one symbol.
        let (mut active, mut after) = ([none; MAX_POSITIONS], [none; MAX_POSITIONS]);
        let mut code = block.code();
        // Inside a loop: its positions, where its body starts, and whether this round grew.
        let (mut members, mut body, mut grew) = (None, code, false);
        while let Some(op) = code.next_op() {
            match op {
                Op::Gate { kind, position, class, inputs } => {
                    let (class, entries) = (block.class(class), union(inputs, &after, none));
                    let stream = match kind {
                        GateKind::Start => class,
                        GateKind::Step => entries.and(class),
                        GateKind::Repeat => block.repeat(position, entries, class),
                    };
                    if members.is_some() {
                        // The stream may grow yet, so it is latched only when the loop ends.
                        grew |= stream.without(active[position]).any();
                        after[position] = block.after(position, stream);
                    } else {
                        after[position] = block.latch(position, stream);
                    }
                    active[position] = stream;
                }
                Op::Loop(positions) => {
                    // The first round sees only what the block before has left active.
                    for position in positions.iter() {
                        after[position] = block.after(position, none);
                    }
                    (members, body, grew) = (Some(positions), code, false);
                }
                Op::EndLoop => {
                    let Some(positions) = members else { return false };
                    if core::mem::take(&mut grew) {
                        if !block.spend(positions.len()) {
                            return false;
                        }
                        code = body;
                        continue;
                    }
                    for position in positions.iter() {
                        block.latch(position, active[position]);
                    }
                    members = None;
                }
                Op::ReportNow(now) => block.report(union(now, &active, none)),
                Op::ReportSettled { now, waits } => {
                    let reported = union(now, &after, none);
                    let mut settled = none;
                    for (class, waiting) in waits {
                        settled = settled.or(union(waiting, &after, none).and(block.class(class)));
                    }
                    block.report(settled.without(reported));
                }
            }
        }
        true
    }
}
