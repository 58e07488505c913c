//! What the automata with groups give back.

/// The value of a slot whose group took no part in the match. A *slot* holds the offset at which a
/// group starts or ends: group `n` has the slots `2 * n` and `2 * n + 1`.
pub const UNSET: usize = usize::MAX;

/// Why an engine stopped.
pub enum Outcome {
    /// It found a match of the pattern with this index. The slots have its groups.
    Matched(usize),
    /// It read up to this offset and found no match. An engine that tries every start has then ruled
    /// out the rest of the input too.
    Failed(usize),
    /// No match starts before this offset and no thread is alive there, so a prefilter may take over.
    Idle(usize),
    /// More input has to say whether a match starts at this offset. None starts before it.
    Unsettled(usize),
}
