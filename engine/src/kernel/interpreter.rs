//! Runs a circuit from its description, for machines that are built at run time.
//!
//! The code is a list of `u32`: an operation, then its operands. A list operand has its length
//! first. The compiler's `plan/circuit.rs` says what the operations mean.

use super::circuit::{Block, Circuit, MAX_POSITIONS};
use crate::simd::Bits;
use remealy_format::image::Reader;

const START: usize = 0;
const STEP: usize = 1;
const REPEAT: usize = 2;
const LOOP: usize = 3;
const END_LOOP: usize = 4;
const REPORT_NOW: usize = 5;

pub(crate) struct Interpreter;

/// The union of the streams that a list operand names.
#[inline(always)]
fn union<B: Bits>(code: &mut Reader<'_>, streams: &[B], mut union: B) -> B {
    for _ in 0..code.number() {
        union = union.or(streams[code.number()]);
    }
    union
}

impl Circuit for Interpreter {
    #[inline(always)]
    fn clock<'a, B: Block<'a>>(block: &mut B) -> bool {
        let none = block.none();
        let (mut active, mut after) = ([none; MAX_POSITIONS], [none; MAX_POSITIONS]);
        let mut code = Reader(block.code());
        // Inside a loop: its positions, where its body starts, and whether this round grew.
        let (mut members, mut body, mut grew) = (None, code.0, false);
        while !code.is_empty() {
            match code.number() {
                operation @ (START | STEP | REPEAT) => {
                    let (position, class) = (code.number(), block.class(code.number()));
                    let entries = union(&mut code, &after, none);
                    let stream = match operation {
                        START => class,
                        STEP => entries.and(class),
                        _ => block.repeat(position, entries, class),
                    };
                    if members.is_some() {
                        grew |= stream.without(active[position]).any();
                        after[position] = block.after(position, stream);
                    } else {
                        after[position] = block.latch(position, stream);
                    }
                    active[position] = stream;
                }
                LOOP => {
                    let positions = code.u32s();
                    for index in 0..positions.0.len() {
                        after[positions.get(index)] = block.after(positions.get(index), none);
                    }
                    (members, body, grew) = (Some(positions), code.0, false);
                }
                END_LOOP => {
                    let Some(positions) = members else { return false };
                    if core::mem::take(&mut grew) {
                        if !block.spend(positions.0.len()) {
                            return false;
                        }
                        code = Reader(body);
                        continue;
                    }
                    for index in 0..positions.0.len() {
                        block.latch(positions.get(index), active[positions.get(index)]);
                    }
                    members = None;
                }
                REPORT_NOW => block.report(union(&mut code, &active, none)),
                _ => {
                    let reported = union(&mut code, &after, none);
                    let mut settled = none;
                    for _ in 0..code.number() {
                        let class = block.class(code.number());
                        settled = settled.or(union(&mut code, &after, none).and(class));
                    }
                    block.report(settled.without(reported));
                }
            }
        }
        true
    }
}
