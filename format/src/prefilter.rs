//! The prefilter of a scan, of a rule's head, of captures and of a transducer.
//!
//! Every match has one of a few *literal factors*, such as `@example` in `[a-z]+@example`. A
//! [`Filter`] finds the *candidates*: the places where a factor may end. The other fields say how far
//! before a candidate an automaton has to start, to meet every thread that gets there.

#[cfg(feature = "write")]
use crate::filter::FilterDraft;
use crate::filter::{Filter, MAX_LEAD_IN};

table! {
    /// A filter on literal factors, and how far before a factor a match can start.
    Prefilter, PrefilterDraft {
        /// Finds the candidates.
        filter: (Filter, FilterDraft),
        /// How many symbols the filter looks at before the last of a factor. It finds no candidate
        /// among so many first symbols of its input.
        lead_in: number,
        /// A factor that begins this far into the input ends after the lead-in, so the filter sees it.
        sure_from: number,
        /// Whether it is worth running on an instruction set that has no byte shuffle. The kernel of a scan has its own,
        /// finer answer.
        portable: flag,
        /// The most symbols that a match has outside loops, up to and with the last of its factor.
        reach: number,
        /// Whether no match loops before the end of its factor, so that `reach` counts all symbols.
        bounded: flag,
        /// How much of `reach` each symbol uses: [`LOOPS`](Prefilter::LOOPS), [`COUNTS`](Prefilter::COUNTS) or
        /// [`KILLS`](Prefilter::KILLS). Without this table every symbol counts.
        costs: {&[u8; 256]},
    }
}

impl Prefilter<'_> {
    /// The cost of a symbol that a loop before the end of a factor accepts.
    pub const LOOPS: u8 = 0;
    /// The cost of a symbol that only positions outside loops accept there.
    pub const COUNTS: u8 = 1;
    /// The cost of a symbol that no match has before the end of its factor.
    pub const KILLS: u8 = 2;

    /// Whether its filter is sound, and every cost is one of the three.
    #[must_use]
    pub fn check(&self) -> bool {
        self.filter.check()
            && self.lead_in <= MAX_LEAD_IN
            && self.sure_from <= self.lead_in + 1
            && self.costs.is_none_or(|costs| costs.iter().all(|&cost| cost <= Self::KILLS))
    }
}
