//! The literal factors that trigger a suffix engine, for each position of its cut.
//!
//! If few paths lead to a position, each is one *exact* factor: finding it proves that a thread is there.
//! Otherwise the factors are only the ends of the paths, and the engine must look back.

use super::cuts::{Cut, CutFinder, Factor, literal_len};
use crate::ids::{OutputId, PositionId};
use crate::ir::{Origin, ScanFactor};
use crate::nfa::positions::{Positions, When};
use crate::symbols::SymbolSet;

/// With more paths than this to a position, they are not listed, and its engine looks back.
pub(crate) const MAX_PATHS: usize = 8;
/// The length of a factor that is not a whole path.
const PARTIAL_LEN: usize = 16;
/// So many letters are rare enough on their own.
const GOOD_LITERAL: usize = 4;
/// How many symbols after a factor are checked before an engine is started.
const AHEAD: usize = 12;

/// The factors that lead to one position of a cut.
pub(crate) struct Arrival {
    pub(crate) position: PositionId,
    /// Their outputs are still to be set.
    pub(crate) factors: Vec<ScanFactor>,
    /// Whether each factor is a whole path from a start, so that finding one proves the position active.
    pub(crate) is_exact: bool,
}

/// The arrivals at each position of `cut`, which has no loop before it. The initial position has none.
pub(crate) fn arrivals(finder: &CutFinder<'_>, cut: &Cut) -> Vec<Arrival> {
    let arrival = |&position: &PositionId| {
        let (paths, ahead) = (paths(finder, cut, position), ahead(finder.positions, position));
        let is_exact = paths.is_some();
        let paths = paths.unwrap_or_else(|| {
            let mut partial = finder.factors_at(position, PARTIAL_LEN);
            // What lies behind a gap after a good literal would only multiply the factors.
            for symbols in partial.iter_mut().filter(|symbols| literal_len(symbols) >= GOOD_LITERAL) {
                symbols.truncate(symbols.iter().position(SymbolSet::is_nearly_all).unwrap_or(PARTIAL_LEN));
            }
            partial.sort_unstable();
            partial.dedup();
            partial.into_iter().map(|symbols| (symbols, Origin::Anywhere)).collect()
        });
        let factor = |(symbols, origin)| ScanFactor {
            output: OutputId(0),
            symbols,
            origin,
            ahead: ahead.clone(),
            when: When::Now,
        };
        Arrival { position, factors: paths.into_iter().map(factor).collect(), is_exact }
    };
    cut.positions.iter().filter(|&&position| !finder.positions[position].initial).map(arrival).collect()
}

/// Each path from a start to `end` that passes no other position of the cut, unless they are many.
fn paths(finder: &CutFinder<'_>, cut: &Cut, end: PositionId) -> Option<Vec<(Factor, Origin)>> {
    let positions = finder.positions;
    let (mut done, mut open) = (Vec::new(), vec![(Factor::new(), end, Origin::Anywhere)]);
    while let Some((mut symbols, id, origin)) = open.pop() {
        symbols.push(positions[id].label);
        if positions[id].anywhere {
            done.push((symbols, origin));
            continue;
        }
        let mut entries: Vec<PositionId> =
            finder.before[id.index()].iter().copied().filter(|entry| cut.shallow[entry.index()]).collect();
        let is_at_start = entries.iter().any(|&entry| positions[entry].initial);
        entries.retain(|&entry| !positions[entry].initial);
        // `\bword` is entered at the start of input, or after a symbol that is in no word. The history
        // has zeros before the input, so if that symbol may be zero, one factor serves for both.
        let takes_zero =
            |&entry: &PositionId| positions[entry].anywhere && positions[entry].label.contains(0);
        let context = entries.iter().copied().find(takes_zero).filter(|_| is_at_start);
        done.extend((is_at_start && context.is_none()).then(|| (symbols.clone(), Origin::Start)));
        let origin = |entry| if Some(entry) == context { Origin::AfterContext } else { Origin::Anywhere };
        match entries[..] {
            [only] => open.push((symbols, only, origin(only))),
            _ => open.extend(entries.into_iter().map(|entry| (symbols.clone(), entry, origin(entry)))),
        }
        if done.len() + open.len() > MAX_PATHS {
            return None;
        }
    }
    Some(done)
}

/// What each of the next symbols must be for a thread at `from` to live until it can report. Checking
/// these saves starting the engine at most false hits.
fn ahead(positions: &Positions, from: PositionId) -> Vec<SymbolSet> {
    const MAX_THREADS: usize = 16;
    let (mut columns, mut threads) = (Vec::new(), vec![from]);
    while columns.len() < AHEAD
        && threads.len() <= MAX_THREADS
        && threads.iter().all(|&thread| positions[thread].reports.is_empty())
    {
        threads = threads.iter().flat_map(|&thread| &positions[thread].follow).copied().collect();
        threads.sort_unstable();
        threads.dedup();
        columns.push(
            threads.iter().fold(SymbolSet::EMPTY, |symbols, &thread| symbols | positions[thread].label),
        );
    }
    // Columns that nearly anything passes would only cost time.
    while columns.last().is_some_and(SymbolSet::is_nearly_all) {
        columns.pop();
    }
    columns
}
