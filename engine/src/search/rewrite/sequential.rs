//! Runs a sequential transducer. A step that passes input on unchanged is one look-up and no more.

use core::ops::Range;

use remealy_format::transducer::{EditPiece, REJECT, RewritePrefilter, Sequential};

use super::output::{RewriteOutput, Stop};
#[cfg(kernels)]
use super::prefilter::ChunkPrefilter;
use crate::tier::Tier;

/// Reads the input of `output` from `state`, and with `is_last` the end of input. Returns the next state.
#[cfg_attr(not(kernels), expect(unused_variables, reason = "the prefilter needs vectors"))]
pub(super) fn read(
    machine: &Sequential<'_>,
    prefilter: Option<&RewritePrefilter<'_>>,
    tier: Tier,
    mut state: usize,
    is_last: bool,
    output: &mut RewriteOutput<'_>,
) -> Result<usize, Stop> {
    let (input, mut at) = (output.input, 0);
    output.run = -(machine.held(state) as isize);
    #[cfg(kernels)]
    if let Some(mut prefilter) = ChunkPrefilter::new(prefilter, tier, input) {
        while at < input.len() {
            if prefilter.is_due(at) && prefilter.is_idle(state) {
                (state, at) = prefilter.jump(state, at);
            }
            let (limit, floor) = prefilter.run_until(at);
            (state, at) = run(machine, state, &input[..limit], at, floor, output)?;
        }
    }
    // Without a prefilter, this reads the whole chunk.
    (state, at) = run(machine, state, input, at, 0, output)?;
    if is_last {
        state = step(machine, state, machine.end, at as isize, at as isize, output)?;
    }
    output.close(at as isize - machine.held(state) as isize).map(|()| state)
}

/// Reads some places as a whole input of their own. What it passes on unchanged joins the current run.
pub(super) fn read_part(
    machine: &Sequential<'_>,
    mut places: Range<isize>,
    output: &mut RewriteOutput<'_>,
) -> Result<(), Stop> {
    let end = places.end;
    let state = places.try_fold(machine.start, |state, at| {
        step(machine, state, machine.classes[usize::from(output.byte(at))].into(), at, at + 1, output)
    })?;
    step(machine, state, machine.end, end, end, output).map(drop)
}

/// Reads `input` from `at` to its end, or up to a state below `floor`. Returns the state and the place.
#[inline(always)]
fn run(
    machine: &Sequential<'_>,
    mut state: usize,
    input: &[u8],
    mut at: usize,
    floor: usize,
    output: &mut RewriteOutput<'_>,
) -> Result<(usize, usize), Stop> {
    let (classes, full_entries) = (machine.classes, machine.full_entries().0);
    let mut class;
    while at < input.len() {
        // This loop calls nothing, so all that it needs stays in registers.
        let entry = loop {
            class = usize::from(classes[usize::from(input[at])]);
            at += 1;
            // A sparse state has no entry here. It takes the slow path, as a rejected byte does.
            let entry =
                full_entries.get(state + class).map_or(REJECT, |&entry| u32::from_le_bytes(entry) as usize);
            // One comparison finds an edit, a rejection, and a state below the floor.
            if entry.wrapping_sub(floor) >= machine.edits - floor || at == input.len() {
                break entry;
            }
            state = entry;
        };
        state = match entry {
            REJECT => step(machine, state, class, at as isize - 1, at as isize, output)?,
            _ => take(machine, entry, at as isize, output)?,
        };
        if state < floor {
            break;
        }
    }
    Ok((state, at))
}

/// The slow path: reads the `class` that lies between the places `at` and `after`, in any kind of state.
#[inline(never)]
fn step(
    machine: &Sequential<'_>,
    mut state: usize,
    class: usize,
    at: isize,
    after: isize,
    output: &mut RewriteOutput<'_>,
) -> Result<usize, Stop> {
    while state >= machine.sparse {
        match machine.sparse_entry(state, class) {
            Some(entry) => return take(machine, entry, after, output),
            None => state = take(machine, machine.fallback(state), at, output)?,
        }
    }
    match machine.full_entry(state, class) {
        next if next < machine.edits => Ok(next),
        REJECT => output.close(at - machine.held(state) as isize).and(Err(Stop::Rejected(at as usize))),
        edit => take(machine, edit, after, output),
    }
}

/// Takes an entry, with the input read up to `at`, and returns the next state.
#[cfg_attr(kernels, inline(always))]
fn take(
    machine: &Sequential<'_>,
    entry: usize,
    at: isize,
    output: &mut RewriteOutput<'_>,
) -> Result<usize, Stop> {
    if entry < machine.edits {
        return Ok(entry);
    }
    let edit = machine.edit(entry);
    let place = |back: usize| at - back as isize;
    output.copy(output.run, place(edit.run_end()))?;
    for piece in edit.pieces() {
        match piece {
            EditPiece::Text { start, len } => output.text(start, len)?,
            EditPiece::Input { back, len } => output.copy(place(back), place(back - len))?,
        }
    }
    output.run = place(edit.next_run());
    Ok(edit.next_state())
}
