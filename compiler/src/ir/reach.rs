//! How far back the threads of a rule can have started.

use super::prefilter::Prefilter;
use crate::symbols::SymbolSet;

/// How far back the threads of one rule can have started. `remealy-format` explains the fields.
pub(crate) struct Reach {
    pub(crate) whole: Bound,
    pub(crate) head: Option<Head>,
}

/// What holds for all the text that one thread has read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bound {
    pub(crate) bytes: Option<usize>,
    /// It has at most `count` bytes of `counted`.
    pub(crate) count: usize,
    pub(crate) counted: SymbolSet,
    pub(crate) refused: SymbolSet,
}

/// That of no rule at all.
impl Default for Bound {
    fn default() -> Self {
        Self { bytes: Some(0), count: 0, counted: SymbolSet::ALL, refused: SymbolSet::ALL }
    }
}

impl Bound {
    /// What holds for the threads of both.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.zip(other.bytes).map(|(one, other)| one.max(other)),
            count: self.count.max(other.count),
            counted: self.counted & other.counted,
            refused: self.refused & other.refused,
        }
    }
}

pub(crate) struct Head {
    pub(crate) bound: Bound,
    pub(crate) prefilter: Prefilter,
}
