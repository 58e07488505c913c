//! Places the states of an evaluator in its code.

/// States of one kind lie together, so that the engine tells the kind of a state by comparing its offset.
pub(super) struct CodeLayout<const KINDS: usize> {
    /// The offset of each state.
    pub(super) offsets: Vec<usize>,
    /// Where the states of each kind end.
    pub(super) ends: [usize; KINDS],
}

impl<const KINDS: usize> CodeLayout<KINDS> {
    /// `shapes` has the kind of each state and its number of words. The kinds are placed in `order`.
    pub(super) fn new<Kind: PartialEq>(order: [Kind; KINDS], shapes: &[(Kind, usize)]) -> Self {
        debug_assert!(shapes.iter().all(|(kind, _)| order.contains(kind)));
        let mut offsets = vec![0; shapes.len()];
        let mut end = 0;
        let ends = order.map(|wanted| {
            for (offset, (kind, len)) in offsets.iter_mut().zip(shapes) {
                if *kind == wanted {
                    *offset = end;
                    end += len;
                }
            }
            end
        });
        Self { offsets, ends }
    }
}
