//! What the automata with groups give back.

/// The slot of a group that took no part.
pub const UNSET: usize = usize::MAX;

/// Why an engine stopped.
pub enum Outcome {
    /// It found a match of this pattern.
    Matched(usize),
    /// It read up to this offset, and found none.
    Failed(usize),
    /// No match is under way at this offset.
    Idle(usize),
    /// More input has to say whether a match starts at this offset. None starts before it.
    Unsettled(usize),
}
