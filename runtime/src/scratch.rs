//! The working memory of captures and findings, whose size a derive chooses.

/// The words that one search works in.
pub trait Scratch: AsMut<[usize]> {
    /// A fresh one.
    const ZEROED: Self;
}

impl<const WORDS: usize> Scratch for [usize; WORDS] {
    const ZEROED: Self = [0; WORDS];
}

/// Lends at least so many `words` on the stack. Most calls need far less than the `Largest`, and need not clear
/// as much.
pub fn lend<Largest: Scratch>(words: usize, work: &mut dyn FnMut(&mut [usize])) {
    #[inline(never)]
    fn lend_all<Words: Scratch>(work: &mut dyn FnMut(&mut [usize])) {
        work({ Words::ZEROED }.as_mut());
    }
    const FEWEST: usize = 128;
    const FEW: usize = 2048;
    let suits = |tier: usize| words <= tier && tier < size_of::<Largest>() / size_of::<usize>();
    if suits(FEWEST) {
        lend_all::<[usize; FEWEST]>(work);
    } else if suits(FEW) {
        lend_all::<[usize; FEW]>(work);
    } else {
        lend_all::<Largest>(work);
    }
}
