//! The image of a Mealy machine.

use super::{Writer, ended, ends};
use crate::dfa::mealy::Mealy;

/// Writes the table, and returns the state that each of its copied rows stands for.
pub(crate) fn mealy(image: &mut Writer, machine: &Mealy) -> Vec<usize> {
    let (states, width, mut pairs) = (machine.states(), machine.width(), machine.emitting_pairs());
    let originals: Vec<usize> = pairs.values.iter().map(|&(target, _)| target as usize).collect();
    let rows = states + originals.len();
    let mut table = vec![0; 2 * rows * width];
    let (cells, next, emits) = (table.as_mut_slice(), machine.next.as_slice(), machine.emits.as_slice());
    for (row, state) in (0..states).chain(originals.iter().copied()).enumerate() {
        let mut class = 0;
        while class < width {
            let (index, cell) = (state * width + class, 2 * (class * rows + row));
            let target = if emits[index] == 0 {
                next[index] as usize
            } else {
                states + pairs.intern(&(next[index], emits[index]))
            };
            (cells[cell], cells[cell + 1]) = (target as u8, (target >> 8) as u8);
            class += 1;
        }
    }
    let (mut starts, mut events) = (vec![0], Vec::new());
    for emission in machine.emits_at_end.iter().chain(pairs.values.iter().map(|(_, emission)| emission)) {
        let emission = &machine.emissions[*emission as usize];
        events
            .extend(emission.ended.iter().copied().map(ended).chain(emission.ends.iter().copied().map(ends)));
        starts.push(events.len());
    }
    let (mut copied, of_copies) = (starts[states..].windows(2), &events[starts[states]..]);
    let are_alike =
        copied.all(|row| row[1] - row[0] == 1) && of_copies.iter().all(|&event| event == of_copies[0]);
    let only_event = of_copies.first().copied().filter(|_| are_alike);
    image.number(states).number(machine.dead_state().unwrap_or(rows));
    image.u32s(machine.partition.class_of.iter().map(|&class| usize::from(class) * rows));
    image.bytes(&table).u16s(originals.iter().copied()).u32s(starts).u64s(events).u64s(only_event);
    originals
}
