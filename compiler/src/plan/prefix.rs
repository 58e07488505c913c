//! Cuts a pattern into a rare prefix, which stays awake, and a rest, which sleeps.

use crate::analysis::frequency::Frequencies;
use crate::analysis::packing;
use crate::automata::positions::{Position, Positions, Report, When, renumbering};
use crate::ids::{Interner, OutputId, PositionId};
use crate::ir::Field;
use crate::lean::{Iterate, List};

/// Letters beyond this depth add states to the shared machine and little to its filter.
const MAX_DEPTH: usize = 10;
/// Each class in a prefix multiplies the states of the machine that it joins.
const MAX_CLASSES: usize = 2;
/// A class joins the prefix only if what comes before it is more frequent than this.
const FREQUENT: f64 = 2e-3;
/// With more calls for each symbol than this, the pattern is better off awake.
const MAX_CALL_RATE: f64 = 4e-3;

pub(super) struct Cut {
    /// Its reports are calls, numbered from the first that was given.
    pub(super) prefix: Positions,
    pub(super) rest: Positions,
    /// For each call, the position of `rest` that it sets.
    pub(super) doors: Vec<PositionId>,
    pub(super) fields: Vec<Field>,
}

/// Whether it is letters with no loop, after at most one class. A machine of such patterns has
/// about one state for each letter.
pub(super) fn is_literal(positions: &Positions) -> bool {
    let plain = |id: PositionId, position: &Position| position.follow.iter().all(|&next| next > id);
    positions
        .iter()
        .all(|(id, position)| (position.label.is_narrow() || position.anywhere) && plain(id, position))
}

/// `None` if it has no rare prefix.
pub(super) fn cut(positions: &Positions, first_call: OutputId, frequencies: &Frequencies) -> Option<Cut> {
    let (in_prefix, rates) = choose_prefix(positions, frequencies)?;
    let in_rest: Vec<bool> = in_prefix.iter().map(|inside| !inside).gather();
    let numbers = renumbering(&in_rest);
    let (mut prefix, mut targets, mut call_rate) = (positions.clone(), Interner::default(), 0.0);
    let mut callers = Vec::new();
    for (index, position) in prefix.0.iter_mut().enumerate().filter(|(index, _)| in_prefix[*index]) {
        let leaving: Vec<PositionId> = position
            .follow
            .iter()
            .filter(|next| in_rest[next.index()])
            .map(|next| numbers[next.index()])
            .gather();
        if leaving.is_empty() {
            continue;
        }
        // A call is an output, and there is none before the first symbol.
        if position.initial {
            return None;
        }
        call_rate += rates[index];
        callers.push(PositionId::new(index));
        position.reports.push(Report {
            output: OutputId::new(first_call.index() + targets.intern(&leaving)),
            when: When::Now,
        });
    }
    let doors = targets.values.len();
    if doors == 0 || call_rate > MAX_CALL_RATE {
        return None;
    }
    let mut rest: Vec<Position> =
        targets.values.into_iter().map(|follow| Position { follow, ..Position::default() }).gather();
    rest.push_all(positions.clone().restricted(&in_rest).0);
    rest.iter_mut().flat_map(|position| &mut position.follow).each(|next| next.0 += doors as u32);
    // A door with one caller is active exactly when that is, so the same facts hold for it.
    let unknown = if callers.len() == doors { 0 } else { doors };
    let mut stored = if unknown == 0 { callers } else { Vec::new() };
    stored.push_all(positions.iter().map(|(id, _)| id).filter(|id| in_rest[id.index()]));
    Some(Cut {
        prefix: prefix.restricted(&in_prefix),
        rest: Positions(rest),
        doors: (0..doors).map(PositionId::new).gather(),
        fields: packing::fields(positions, unknown, &stored),
    })
}

/// Marks the prefix, and estimates how often each of its positions is active. No edge may lead
/// back into it, it must hold every start, and it may report nothing.
fn choose_prefix(positions: &Positions, frequencies: &Frequencies) -> Option<(Vec<bool>, Vec<f64>)> {
    let before = positions.predecessors();
    let (mut inside, mut rates) = (vec![false; positions.len()], vec![0.0; positions.len()]);
    let (mut depths, mut classes) = (vec![0; positions.len()], vec![0; positions.len()]);
    for (id, position) in positions.iter() {
        let entries = before[id.index()].iter().filter(|&&entry| entry != id).map(|entry| entry.index());
        let (index, loops) = (id.index(), position.follow.contains(&id));
        let is_letter = position.label.is_narrow() && !loops;
        let entry_rate = if position.anywhere {
            1.0
        } else {
            entries.clone().map(|entry| rates[entry]).sum::<f64>().min(1.0)
        };
        depths[index] = 1 + entries.clone().map(|entry| depths[entry]).max().unwrap_or(0);
        classes[index] = usize::from(!is_letter && !position.is_start())
            + entries.clone().map(|entry| classes[entry]).max().unwrap_or(0);
        let opens = position.is_start() || entries.clone().any(|entry| positions.0[entry].initial);
        let is_wanted = opens
            || (is_letter && depths[index] <= MAX_DEPTH)
            || (entry_rate > FREQUENT && classes[index] <= MAX_CLASSES);
        inside[index] =
            is_wanted && position.reports.is_empty() && entries.clone().all(|entry| inside[entry]);
        if inside[index] {
            rates[index] = entry_rate * frequencies.of(&position.label) * if loops { 4.0 } else { 1.0 };
        } else if position.is_start() {
            return None;
        }
    }
    Some((inside, rates))
}
