//! How far before a candidate an automaton has to start.

use remealy_format::prefilter::Prefilter;

/// The last place from `floor` on that no thread alive at `candidate` began before, if that thread
/// has not passed a factor yet.
///
/// Such a thread has read at most the prefilter's `reach` of symbols outside loops. Its `costs` say how
/// much of that each symbol uses: 0 if a loop before the factor accepts it, 1 if only other positions
/// there do, and otherwise [`Prefilter::KILLS`]. Without `costs`, every symbol uses 1.
///
/// For `[a-z]+@example`, letters cost 0 and a space kills, so the walk back ends at the space before
/// the word.
#[inline(always)]
pub(crate) fn restart_for(
    prefilter: &Prefilter<'_>,
    symbols: &[u8],
    floor: usize,
    candidate: usize,
) -> usize {
    let reach = prefilter.reach;
    let Some(costs) = prefilter.costs else {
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
