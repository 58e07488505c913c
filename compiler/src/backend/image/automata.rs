//! The images of a Mealy machine and of a position automaton.

use super::{Writer, ended, ends};
use crate::automata::mealy::Mealy;
use crate::automata::positions::{Position, Positions, When};
use crate::ids::PositionId;
use crate::lean::{Iterate, List};

/// Writes the table, and returns the state that each of its copied rows stands for.
pub(super) fn mealy(image: &mut Writer, machine: &Mealy) -> Vec<usize> {
    let (states, width, mut pairs) = (machine.states(), machine.width(), machine.emitting_pairs());
    let originals: Vec<usize> = pairs.values.iter().map(|&(target, _)| target as usize).gather();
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
        events.push_all(
            emission.ended.iter().copied().map(ended).chain(emission.ends.iter().copied().map(ends)),
        );
        starts.push(events.len());
    }
    image.number(states).number(machine.dead_state().unwrap_or(rows));
    image.u32s(machine.partition.class_of.iter().map(|&class| usize::from(class) * rows));
    image.bytes(&table).u16s(originals.iter().copied()).u32s(starts).u64s(events);
    originals
}

/// The length of a set of positions.
pub(super) fn words(positions: &Positions) -> usize {
    positions.len().div_ceil(64).max(1)
}

pub(super) fn bits(words: usize, members: impl IntoIterator<Item = PositionId>) -> Vec<u64> {
    let mut bits = vec![0; words];
    members.into_iter().each(|member| bits[member.index() / 64] |= 1 << (member.index() % 64));
    bits
}

/// The edges of a position that neither a shift nor a loop follows.
fn jumps(id: PositionId, position: &Position) -> impl Iterator<Item = PositionId> {
    position.follow.iter().copied().filter(move |next| *next != id && next.0 != id.0 + 1)
}

pub(super) fn positions(image: &mut Writer, positions: &Positions) {
    let (words, partition) = (words(positions), positions.partition());
    let having = |test: &dyn Fn(PositionId, &Position) -> bool| {
        bits(words, positions.iter().filter(|(id, position)| test(*id, position)).map(|(id, _)| id))
    };
    image.number(words).0.push_all(partition.class_of);
    image.u64s(
        partition
            .examples()
            .into_iter()
            .flat_map(|symbol| having(&|_, position| position.label.contains(symbol))),
    );
    let masks = [
        having(&|_, position| position.initial),
        having(&|_, position| position.anywhere),
        having(&|id, position| position.follow.binary_search(&PositionId(id.0 + 1)).is_ok()),
        having(&|id, position| position.follow.binary_search(&id).is_ok()),
        having(&|id, position| jumps(id, position).next().is_some()),
        having(&|_, position| position.reports.iter().any(|report| report.when == When::Now)),
        having(&|_, position| position.reports.iter().any(|report| report.when != When::Now)),
        having(&|_, _| true),
    ];
    image.u64s(masks.concat());

    let (mut starts, mut records) = (Vec::new(), Vec::new());
    for (id, position) in positions.iter() {
        let Some((first, last)) = jumps(id, position).next().zip(jumps(id, position).last()) else {
            continue;
        };
        let (first, len) = if words <= 4 {
            (0, words)
        } else {
            (first.index() / 64, last.index() / 64 - first.index() / 64 + 1)
        };
        starts.resize(id.index() + 1, records.len());
        records.push(first as u64 | (len as u64) << 32);
        records.push_all(bits(
            len,
            jumps(id, position).map(|target| PositionId::new(target.index() - 64 * first)),
        ));
    }
    image.u32s(starts).u64s(records);

    let mut reports = Vec::new();
    for reporters in positions.reporters() {
        reports.push(u64::from(reporters.output.0) | (reporters.waits.len() as u64) << 32);
        reports.push_all([bits(words, reporters.now), bits(words, reporters.at_end)].concat());
        for (symbols, waiting) in reporters.waits {
            reports.push_all(symbols.0.into_iter().chain(bits(words, waiting)));
        }
    }
    image.u64s(reports);
}
