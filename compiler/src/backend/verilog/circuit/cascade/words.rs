//! What the last few bytes were, from delayed copies of the class decoders.
//!
//! Equal gates are one gate, so words that begin alike share their first pieces, and all repeats of a class
//! share the tests for a run of 4 and of 16.
//!
//! The delays are most of a core's state, and a new packet does not clear them. On an ECP5 eight flip-flops
//! share one reset, so thousands with a reset, among those without, could not be placed. One gate masks each
//! word instead.

use super::ages::Ages;
use crate::backend::verilog::circuit::bytes::{Signal, both, either, inverse};
use crate::backend::verilog::netlist::{Bit, Netlist};

/// A word is the AND of this many pieces, which is one look-up table.
const PIECES: usize = 4;

/// Whether `classes` held on the last bytes, one after the other, up to each lane.
pub(super) fn spelled(netlist: &mut Netlist, classes: &[Signal]) -> Signal {
    spelled_after(netlist, classes, 0)
}

/// The same, with at least `bytes` bytes of the packet before the word.
fn spelled_after(netlist: &mut Netlist, classes: &[Signal], bytes: usize) -> Signal {
    let word = stale_word(netlist, classes);
    let fits = netlist.past(word.len(), bytes + classes.len() - 1);
    both(netlist, &word, &fits)
}

/// The same, but anything where the word would begin before the packet.
fn stale_word(netlist: &mut Netlist, classes: &[Signal]) -> Signal {
    if let [class] = classes {
        return class.clone();
    }
    let (mut pieces, mut following) = (Vec::new(), classes.len());
    for piece in classes.chunks(PIECES.pow((classes.len() - 1).ilog(PIECES))) {
        following -= piece.len();
        let piece = stale_word(netlist, piece);
        pieces.push(netlist.delayed(&piece, following));
    }
    (0..classes[0].len()).map(|lane| netlist.all(pieces.iter().map(|piece| piece[lane]).collect())).collect()
}

/// Whether `signal` held on all of the last `len` bytes, by a counter that all lengths share.
pub(super) fn run(netlist: &mut Netlist, ages: &mut Ages, signal: &[Bit], len: usize) -> Signal {
    // A pair fails on the first byte of an input too, so no run reaches back past that.
    let pair = spelled(netlist, &[signal.to_vec(), signal.to_vec()]);
    inverse(&ages.within(netlist, &inverse(&pair), len - 1))
}

/// Whether `entering` was set on one of the last `len` bytes, with `class` on all bytes since. Each step
/// joins a window to a delayed copy of itself, which can double its length.
pub(super) fn window(netlist: &mut Netlist, entering: &[Bit], class: &[Bit], len: usize) -> Signal {
    let (mut window, mut reached) = (entering.to_vec(), 1);
    while reached < len {
        let shift = reached.min(len - reached);
        let older = netlist.delayed(&window, shift);
        let survived = spelled_after(netlist, &vec![class.to_vec(); shift], 1);
        let older = both(netlist, &older, &survived);
        window = either(netlist, &[window, older]);
        reached += shift;
    }
    window
}
