//! What the searches for starts are asked, and what they answer.

/// Which of the matches with the leftmost start to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefer {
    /// The longest.
    Longest,
    /// The shortest.
    Shortest,
}

/// The leftmost start that an end has.
#[derive(Clone, Copy)]
pub enum Start {
    /// At this offset.
    At(u64),
    /// All its matches start before the floor.
    Never,
    /// It depends on the next symbol, which has not come yet.
    Unknown,
}

/// What reading backwards has found.
#[derive(Clone, Copy)]
pub(super) struct Walked {
    /// The leftmost start so far.
    pub(super) start: Option<usize>,
    /// How far back it has read.
    pub(super) reached: usize,
    /// Whether there may be a start further back.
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
