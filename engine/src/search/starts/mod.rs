//! Where matches start.
//!
//! The scan finds only where matches end. All else is done near those ends, and only for the rule that
//! matched:
//!
//! - A start is found by reading [`backward`] from the end, with the rule's reversed automaton.
//! - Where that would read too far, as in a long run of `\w+`, the rule's threads run forwards in the
//!   register VM instead. Each such rule has one of the [`tracks`] for that.
//! - A rule with look-around has a track of a kind of its own: see [`around`]. It is read backwards only if
//!   that look-around just guards its ends.
//! - A [`stream`] of spans keeps enough history for both.
//! - The search for [`leftmost`] matches that do not overlap builds on the same two.

mod alphabet;
mod anchored;
mod around;
pub(crate) mod backward;
mod backward_bits;
pub(crate) mod cursor;
pub(crate) mod leftmost;
pub(crate) mod lexer;
mod masks;
pub(crate) mod stream;
mod tables;
pub(crate) mod tracks;
mod types;

pub use tables::Starts;
pub use types::{Prefer, Spanned, Start};
