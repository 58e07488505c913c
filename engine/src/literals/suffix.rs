//! Runs each suffix engine from its triggers until its last thread dies.
//!
//! An engine reads a symbol at most once with its own threads, and about once more to look back,
//! however often it is triggered. So it never costs much more than if it read every symbol.

use remealy_format::is_in;
use remealy_format::positions::{Mask, Positions};
use remealy_format::suffixes::{LOOK_BACK, Suffix, Suffixes};

use super::history::PaddedBlock;
use super::packing;
use crate::automata::events::Events;
use crate::automata::positions::reports::{self, Moment};
use crate::automata::positions::{self, Mode, Until};
use crate::counters::{Counter, count};

/// How many symbols ahead a new engine looks for its next trigger, before it reads on. Most engines
/// are dead by then, and need not go through the other events of the block.
const HORIZON: usize = 48;

/// The first engine from `index` on that has a thread.
#[inline(always)]
pub(super) fn next_running(table: &Suffixes<'_>, state: &[u8], mut index: usize) -> Option<usize> {
    while index < table.count() {
        let flags = &state[table.running_at + index / 8..];
        let (word, len) =
            flags.first_chunk().map_or((flags[0].into(), 8), |&word| (u64::from_le_bytes(word), 64));
        match word >> (index % 8) {
            0 => index += len - index % 8,
            // The word may run past the flags into other state, whose bits are no engines.
            flags => {
                return Some(index + flags.trailing_zeros() as usize).filter(|&index| index < table.count());
            }
        }
    }
    None
}

/// Runs the engines on a block: first those that were alive at its start, and then those that are
/// triggered in it. The triggers among the sorted events from `first` on are replaced with their matches.
#[inline(always)]
pub(super) fn run_all(
    table: &Suffixes<'_>,
    text: &PaddedBlock<'_>,
    state: &mut [u8],
    scratch: &mut [u64],
    first: usize,
    events: &mut Events,
) {
    let (last, mut next) = (events.len(), 0);
    while let Some(index) = next_running(table, state, next) {
        count(Counter::Resumed);
        visit(table, index, text, (state, scratch), (first, last), true, events);
        next = index + 1;
    }
    for event in first..last {
        // A trigger that an engine has taken on its way is void by now.
        if let Some((index, _)) = table.trigger(events.as_slice()[event].output() as usize)
            && !events.overflowed()
        {
            visit(table, index, text, (state, scratch), (event, last), false, events);
        }
    }
    if events.len() > first {
        let found = events.len() - last;
        events.keep_below(first, table.first_trigger as u32);
        events.merge(first, events.len() - found, events.len());
        // Two factors of one pattern may end together.
        events.dedup(first);
    }
}

/// Runs the engine `index` until it is dead or the block ends, and takes its triggers among the events
/// `next..last` on the way. Its matches join the sorted events from `last` on.
///
/// If it `is_running`, it goes on from its stored state at the start of the block. Otherwise it starts
/// at the event `next`, which is one of its triggers.
#[inline(never)]
fn visit(
    table: &Suffixes<'_>,
    index: usize,
    text: &PaddedBlock<'_>,
    (state, scratch): (&mut [u8], &mut [u64]),
    (mut next, last): (usize, usize),
    is_running: bool,
    events: &mut Events,
) {
    let (engine, block, floor) = (&table.engine(index), text.block(), events.len());
    let (active, spare) = scratch.split_at_mut(scratch.len() / 2);
    let (words, mut look_back) = (engine.positions.words, LookBack { active: spare, at: None });
    clear(active, words);
    if is_running {
        packing::unpack(engine, state, active);
    }
    count(if words > Positions::NARROW { Counter::WideSuffix } else { Counter::NarrowSuffix });
    if engine.positions.gap_count() > 0 {
        count(Counter::Gap);
    }
    let mode = Mode { starts: false, reports_from: Some(floor), until: Until::Dead };
    let mut at = if is_running { 0 } else { events.as_slice()[next].end() as usize };
    let (start, mut is_alive) = (at, is_running);
    loop {
        // Each round reads up to the next trigger or the horizon, which is as far ahead as the engine has
        // already come, so the rounds of a long-lived engine double. A trigger within the reach of a look
        // back is taken even if the engine has died, which saves reading the same symbols again.
        let horizon = block.len().min(at + (at - start).max(HORIZON).max(engine.reach));
        let trigger = take_trigger(engine, &mut next, last, horizon, events);
        let stop = trigger.map_or(horizon, |(_, end)| end);
        if is_alive {
            positions::run(&engine.positions, active, &block[..stop], at, mode, events);
        }
        at = stop;
        if let Some((_, entry)) = trigger.and_then(|(output, _)| table.trigger(output)) {
            match entry {
                LOOK_BACK => look_back.enter(engine, text, text.start + at, active, events),
                entry => active[entry / 64] |= 1 << (entry % 64),
            }
            // An entry state may itself end a match.
            if engine.positions.mask(Mask::Reports).meets(&active[..words]) {
                reports::report(&engine.positions, active, Moment::After, at - 1, floor, events);
            }
        }
        is_alive = active[..words].iter().any(|&word| word != 0);
        if trigger.is_none() && (!is_alive || at == block.len()) {
            break;
        }
    }
    if is_alive {
        packing::pack(engine, active, state);
    }
    let flags = &mut state[table.running_at + index / 8];
    *flags = *flags & !(1 << (index % 8)) | u8::from(is_alive) << (index % 8);
    events.merge(last, floor, events.len());
}

/// Clears a set, and the counters after it. Most have one word, for which a call of `memset` is slow.
#[inline(always)]
fn clear(set: &mut [u64], words: usize) {
    set[..1 + Positions::MAX_GAPS].fill(0);
    if words > 1 {
        set[..words + Positions::MAX_GAPS].fill(0);
    }
}

/// Voids the first of the events `next..last` that triggers `engine`, unless it ends after
/// `horizon`. Returns its output and its end, and moves `next` past what it has looked at.
#[inline(always)]
fn take_trigger(
    engine: &Suffix<'_>,
    next: &mut usize,
    last: usize,
    horizon: usize,
    events: &mut Events,
) -> Option<(usize, usize)> {
    for event in &mut events.as_mut_slice()[*next..last] {
        let (output, end) = (event.output() as usize, event.end() as usize);
        if end > horizon {
            break;
        }
        *next += 1;
        if output.wrapping_sub(engine.first_trigger) < engine.triggers {
            event.void();
            return Some((output, end));
        }
    }
    None
}

/// The threads before the cut, which an engine finds by reading the history again. They are kept from
/// one trigger to the next, so that no symbol is read back over twice.
struct LookBack<'a> {
    active: &'a mut [u64],
    /// The offset in the text up to which they have read.
    at: Option<usize>,
}

impl LookBack<'_> {
    /// Adds to `entered` the entry states that a thread has reached at the offset `end` of the text.
    #[inline(always)]
    fn enter(
        &mut self,
        engine: &Suffix<'_>,
        text: &PaddedBlock<'_>,
        end: usize,
        entered: &mut [u64],
        events: &mut Events,
    ) {
        count(Counter::LookBack);
        let (table, read) = (&engine.positions, text.read_before(end));
        if read > engine.reach && table.mask(Mask::Anywhere).iter().all(|word| word == 0) {
            // All its threads start with the input, and that is out of reach.
            return;
        }
        let earliest = (end - engine.reach.min(read)).max(self.at.unwrap_or(0));
        // A symbol that no thread can go on with may start one, but ends all that are older.
        let ends_all = |&symbol: &u8| !is_in(&engine.accepted[0], symbol);
        let from = earliest + text.symbols[earliest..end].iter().rposition(ends_all).unwrap_or(0);
        // Unless the last look back ended just there, this one starts afresh.
        if self.at != Some(from) {
            clear(self.active, table.words);
            if end - from == read {
                self.active
                    .iter_mut()
                    .zip(table.mask(Mask::Initial).iter())
                    .for_each(|(word, initial)| *word = initial);
            }
        }
        let mode = Mode { starts: true, reports_from: None, until: Until::End };
        self.at = Some(positions::run(table, self.active, &text.symbols[..end], from, mode, events));
        for ((word, found), entries) in entered.iter_mut().zip(&*self.active).zip(engine.entries.iter()) {
            *word |= found & entries;
        }
    }
}

/// Adds the outputs that the end of input settles to the sorted events from `floor` on.
pub(super) fn finish_all(
    table: &Suffixes<'_>,
    state: &[u8],
    scratch: &mut [u64],
    floor: usize,
    events: &mut Events,
) {
    let mut next = 0;
    while let Some(index) = next_running(table, state, next) {
        let engine = table.engine(index);
        // Only an engine with a report that waits for the next symbol has sets of symbols.
        if !engine.positions.sets.is_empty() {
            clear(scratch, engine.positions.words);
            packing::unpack(&engine, state, scratch);
            reports::report(&engine.positions, scratch, Moment::End, 0, floor, events);
        }
        next = index + 1;
    }
}
