//! The working memory of captures and findings, whose size a derive chooses.

/// The words that one search works in.
pub trait Scratch: AsMut<[usize]> {
    /// A fresh one.
    const ZEROED: Self;
}

impl<const WORDS: usize> Scratch for [usize; WORDS] {
    const ZEROED: Self = [0; WORDS];
}
