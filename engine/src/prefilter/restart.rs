//! How far before a candidate an automaton has to start.

use remealy_format::prefilter::Prefilter;

/// [`restart_before`], with the costs and the reach of `prefilter`.
#[inline(always)]
pub(crate) fn restart_for(
    prefilter: &Prefilter<'_>,
    symbols: &[u8],
    floor: usize,
    candidate: usize,
) -> usize {
    restart_before(prefilter.costs.map_or(&[], |costs| costs), prefilter.reach, symbols, floor, candidate)
}

/// The last place from `floor` on that no thread alive at `candidate` began before, if that thread
/// has not passed a factor yet.
///
/// Such a thread has read at most `reach` symbols outside loops. `costs` says for each symbol how
/// much of that it uses: 0 if a loop before the factor accepts it, 1 if only other positions there
/// do, and otherwise [`Prefilter::KILLS`]. If `costs` is empty, every symbol uses 1.
///
/// For `[a-z]+@example`, letters cost 0 and a space kills, so the walk back ends at the space before
/// the word.
#[inline(always)]
pub(crate) fn restart_before(
    costs: &[u8],
    reach: usize,
    symbols: &[u8],
    floor: usize,
    candidate: usize,
) -> usize {
    let Some(costs) = costs.first_chunk::<256>() else {
        return candidate.saturating_sub(reach).max(floor);
    };
    let mut left = reach;
    for (index, &symbol) in symbols[floor..candidate].iter().enumerate().rev() {
        let cost = costs[usize::from(symbol)];
        left -= usize::from(cost & Prefilter::COUNTS);
        if cost == Prefilter::KILLS || left == 0 {
            return floor + index;
        }
    }
    floor
}
