//! The table of a position automaton.

use remealy_format::positions::{self as table, Mask, PositionsDraft};

use crate::ids::{Interner, PositionId};
use crate::ir::Gap;
use crate::nfa::positions::{Position, Positions, When};

/// The length of a set of positions.
pub(crate) fn words(positions: &Positions) -> usize {
    positions.len().div_ceil(64).max(1)
}

pub(crate) fn bits(words: usize, members: impl IntoIterator<Item = PositionId>) -> Vec<u64> {
    let mut bits = vec![0; words];
    for member in members {
        bits[member.index() / 64] |= 1 << (member.index() % 64);
    }
    bits
}

/// The edges of a position that neither a shift nor a loop follows.
fn jumps(id: PositionId, position: &Position) -> impl Iterator<Item = PositionId> {
    position.follow.iter().copied().filter(move |next| *next != id && next.0 != id.0 + 1)
}

fn is_in(mask: Mask, positions: &Positions, id: PositionId, gaps: &[Gap]) -> bool {
    let position = &positions[id];
    match mask {
        Mask::Initial => position.initial,
        Mask::Anywhere => position.anywhere,
        Mask::Shifts => position.follow.contains(&PositionId(id.0 + 1)),
        Mask::Loops => position.follow.contains(&id),
        Mask::Jumps => jumps(id, position).next().is_some(),
        Mask::Echoes => (id.0.checked_sub(1).map(PositionId))
            .is_some_and(|before| jumps(id, position).eq(jumps(before, &positions[before]))),
        Mask::Reports => position.reports.iter().any(|report| report.when == When::Now),
        Mask::Waits => position.reports.iter().any(|report| report.when != When::Now),
        Mask::Feeds => gaps.iter().any(|gap| gap.feeders.contains(&id)),
    }
}

/// Appends the number and the bits of each word that has one of the sorted `members`.
fn list_words(members: &[PositionId], list: &mut Vec<u64>) {
    for word in members.chunk_by(|left, right| left.0 / 64 == right.0 / 64) {
        list.extend([
            u64::from(word[0].0 / 64),
            word.iter().fold(0, |bits, member| bits | 1 << (member.0 % 64)),
        ]);
    }
}

pub(crate) fn draft(positions: &Positions, gaps: &[Gap]) -> PositionsDraft {
    let (words, partition) = (words(positions), positions.partition());
    let (examples, is_narrow) = (partition.examples(), words <= table::Positions::NARROW);
    let mut draft = PositionsDraft {
        words,
        masks: vec![0; Mask::ALL.len() * words],
        classes: partition.class_of.to_vec(),
        labels: vec![0; examples.len() * words],
        jump_starts: vec![0],
        jumps: Vec::new(),
        anywhere_starts: vec![0],
        anywhere: Vec::new(),
        report_starts: vec![0],
        reports: Vec::new(),
        sets: Vec::new(),
        gaps: gaps.iter().flat_map(|gap| [gap.position.index(), gap.len]).collect(),
        feeders: gaps.iter().flat_map(|gap| bits(words, gap.feeders.iter().copied())).collect(),
    };
    let mut sets = Interner::default();
    for (id, position) in positions.iter() {
        let (word, bit) = (id.index() / 64, 1 << (id.index() % 64));
        for mask in Mask::ALL {
            draft.masks[mask as usize * words + word] |=
                if is_in(mask, positions, id, gaps) { bit } else { 0 };
        }
        // This loop sees every class of every position, unoptimised.
        let (labels, mut class) = (draft.labels.as_mut_slice(), 0);
        while class < examples.len() {
            if position.label.contains(examples[class]) {
                labels[class * words + word] |= bit;
            }
            class += 1;
        }
        match &jumps(id, position).collect::<Vec<_>>()[..] {
            [] => {}
            targets if is_narrow => draft.jumps.append(&mut bits(words, targets.iter().copied())),
            targets => list_words(targets, &mut draft.jumps),
        }
        for report in &position.reports {
            let (waits, at_end) = match report.when {
                When::Now => (None, false),
                When::Before { symbols, end } => (Some(sets.intern(&symbols)), end),
            };
            draft.reports.push(table::Report { output: report.output.0, waits, at_end }.write());
        }
        draft.jump_starts.push(draft.jumps.len());
        draft.report_starts.push(draft.reports.len());
    }
    draft.sets = sets.values.iter().map(|symbols| symbols.table()).collect();
    let anywhere: Vec<_> = positions.iter().filter(|(_, position)| position.anywhere).collect();
    for &symbol in examples.iter().filter(|_| !is_narrow) {
        let accepting = anywhere.iter().filter(|(_, position)| position.label.contains(symbol));
        list_words(&accepting.map(|&(id, _)| id).collect::<Vec<_>>(), &mut draft.anywhere);
        draft.anywhere_starts.push(draft.anywhere.len());
    }
    draft
}
