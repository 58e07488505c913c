//! What the searches for starts are asked, and what they answer.

/// Which of the matches with the leftmost start to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefer {
    /// The longest.
    Longest,
    /// The shortest.
    Shortest,
}

/// The leftmost start of the matches that have a given output and end.
#[derive(Clone, Copy)]
pub enum Start {
    /// At this offset.
    At(u64),
    /// Every match with this end starts before the *floor*, the first offset that the caller still
    /// wants.
    Never,
    /// It depends on the next symbol, which has not come yet.
    Unknown,
}

/// What reading backwards has found.
#[derive(Clone, Copy)]
pub(super) struct Walked {
    /// The index of the leftmost start so far.
    pub(super) start: Option<usize>,
    /// The index back to which the input has been read.
    pub(super) reached: usize,
    /// Whether the reversed automaton is still alive there, so that there may be a start further back.
    pub(super) is_alive: bool,
}

/// An output, and where one of its matches starts and ends.
#[derive(Clone, Copy)]
pub struct Spanned {
    /// The index of the pattern or mark.
    pub output: u32,
    /// The offset of the match's first byte.
    pub start: u64,
    /// The offset just after its last byte.
    pub end: u64,
}
