//! The table of a Mealy machine.

use remealy_format::event::Event;
use remealy_format::mealy::MealyDraft;
use remealy_format::table::narrow;

use crate::dfa::mealy::Mealy;
use crate::ids::Interner;

/// The table of `machine`. Its copied rows are in the order of [`Mealy::emitting_pairs`].
pub(crate) fn draft(machine: &Mealy) -> MealyDraft {
    let (states, mut copies) = (machine.states(), machine.emitting_pairs());
    let rows = states + copies.values.len();
    let originals: Vec<u16> = copies.values.iter().map(|&(target, _)| narrow(target as usize)).collect();
    let cells = cells(machine, &originals, &mut copies);

    let (mut event_starts, mut events) = (vec![0], Vec::new());
    for &emission in machine.emits_at_end.iter().chain(copies.values.iter().map(|(_, emission)| emission)) {
        let emission = &machine.emissions[emission as usize];
        events.extend(emission.ended.iter().map(|output| Event::ended(output.0).0));
        events.extend(emission.ends.iter().map(|output| Event::ends(output.0).0));
        event_starts.push(events.len());
    }
    MealyDraft {
        states,
        dead: machine.dead_state().unwrap_or(rows),
        columns: machine.partition.class_of.map(|class| narrow(usize::from(class) * rows)),
        cells,
        originals,
        only_event: only_event(&event_starts[states..], &events).into_iter().collect(),
        event_starts,
        events,
    }
}

/// The next row for each column and row. A transition with outputs leads to one of the `copies`.
fn cells(machine: &Mealy, originals: &[u16], copies: &mut Interner<(u32, u32)>) -> Vec<u16> {
    let (states, width) = (machine.states(), machine.width());
    let rows = states + originals.len();
    let mut table = vec![0; rows * width];
    // A derive runs this unoptimised on every cell, where slices and `while` are much the faster.
    let (cells, next, emits) = (table.as_mut_slice(), machine.next.as_slice(), machine.emits.as_slice());
    for (row, state) in (0..states).chain(originals.iter().map(|&state| state.into())).enumerate() {
        let mut class = 0;
        while class < width {
            let index = state * width + class;
            cells[class * rows + row] = narrow(match emits[index] {
                0 => next[index] as usize,
                emission => states + copies.intern(&(next[index], emission)),
            });
            class += 1;
        }
    }
    table
}

/// The event of the rows whose events begin at `starts`, if each has just that one.
fn only_event(starts: &[usize], events: &[u64]) -> Option<u64> {
    let events = &events[starts[0]..];
    let have_one_each = starts.windows(2).all(|row| row[1] - row[0] == 1);
    events.first().copied().filter(|first| have_one_each && events.iter().all(|event| event == first))
}
