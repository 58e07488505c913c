//! How a position automaton is run, and when it stops.

use remealy_format::table::U64s;

use crate::automata::events::Events;

/// How an automaton is run.
#[derive(Clone, Copy)]
pub(crate) struct Mode<'a> {
    /// Whether new threads start at every symbol.
    pub(crate) starts: bool,
    /// Where the sorted run of events that it adds to begins, or `None` to report nothing.
    pub(crate) reports_from: Option<usize>,
    pub(crate) until: Until<'a>,
}

/// When a run stops before the end of its symbols.
#[derive(Clone, Copy)]
pub(crate) enum Until<'a> {
    /// It does not.
    End,
    /// No position is active.
    Dead,
    /// None of these positions is active.
    #[cfg_attr(not(kernels), expect(dead_code, reason = "only the prefilter kernel uses it"))]
    NoneOf(U64s<'a>),
}

impl<'a> Mode<'a> {
    /// For an automaton that is a whole part: it starts threads everywhere, and begins a new run of events.
    pub(crate) const fn searching(until: Until<'a>, events: &Events) -> Self {
        Self { starts: true, reports_from: Some(events.len()), until }
    }
}
