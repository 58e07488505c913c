//! What every search for a shortest input shares: the way back from its goal, the choice of
//! symbols that people can read, and how a message shows the result.
//!
//! The searches themselves differ in what a node is: the runs that wait, for the thread bounds;
//! ordered threads with offsets, for captures; and pairs of paths, for transducers.

use crate::symbols::SymbolSet;

/// How a search came to each of its nodes. Node 0 is its root.
pub(crate) struct Trail<T>(Vec<(usize, T)>);

impl<T: Copy> Trail<T> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    /// Notes `step` from `parent` as the way to `node`, unless that has one. Says if it was new.
    pub(crate) fn reach(&mut self, node: usize, parent: usize, step: T) -> bool {
        let is_new = node > self.0.len();
        if is_new {
            self.0.push((parent, step));
        }
        is_new
    }

    /// Replaces the way to `node` with a shorter one.
    pub(crate) fn reroute(&mut self, node: usize, parent: usize, step: T) {
        self.0[node - 1] = (parent, step);
    }

    /// Each step from `node` back to the root, with the node that it starts from.
    pub(crate) fn back_from(&self, node: usize) -> impl Iterator<Item = (usize, T)> {
        let step = |node: usize| Some(self.0[node.checked_sub(1)?]);
        std::iter::successors(step(node), move |&(parent, _)| step(parent))
    }

    pub(crate) fn steps_to(&self, node: usize) -> Vec<T> {
        let mut steps: Vec<T> = self.back_from(node).map(|(_, step)| step).collect();
        steps.reverse();
        steps
    }
}

/// The symbols by how well they read: small letters, digits and capitals, signs, the space, the rest.
const PLAINEST_FIRST: [SymbolSet; 5] = {
    let (small, capitals, digits) = (0x07FF_FFFE << 32, 0x07FF_FFFE, 0x03FF << 48);
    [
        SymbolSet([0, small, 0, 0]),
        SymbolSet([digits, capitals, 0, 0]),
        SymbolSet([!0 << 33 & !digits, !0 >> 1 & !small & !capitals, 0, 0]),
        SymbolSet([1 << 32, 0, 0, 0]),
        SymbolSet([!0 >> 32, 1 << 63, !0, !0]),
    ]
};

/// The symbols of `label`, from those that are easiest to read.
pub(crate) fn examples(label: SymbolSet) -> impl Iterator<Item = u8> {
    PLAINEST_FIRST.iter().flat_map(move |&group| (label & group).iter())
}

/// A key that sorts symbols as [`examples`] does.
pub(crate) fn plainness(symbol: u8) -> (usize, u8) {
    (PLAINEST_FIRST.iter().take_while(|group| !group.contains(symbol)).count(), symbol)
}

/// Bytes in quotes, with all escaped that is not plain text.
#[must_use]
pub fn quoted(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() + 2) + "\"";
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            // As in the `Debug` form of a string, which leaves a single quote alone.
            let is_plain = matches!(c, ' '..='~') && !matches!(c, '"' | '\\');
            if is_plain { text.push(c) } else { text.extend(c.escape_debug()) }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text + "\""
}

/// The same for a message, which has no room for a very long input.
pub(crate) fn quoted_start(bytes: &[u8]) -> String {
    const SHOWN: usize = 500;
    quoted(&bytes[..bytes.len().min(SHOWN)]) + if bytes.len() > SHOWN { "..." } else { "" }
}
