//! Where matches start.
//!
//! The scan finds the ends, and all else is done only near those, and only for the rule that
//! matched. A start is found by reading [`backward`]. Where that would go too far, the rule's own
//! threads take over, on their [`tracks`]. A [`stream`] keeps some history for both. The search
//! for [`leftmost`] matches that do not overlap builds on the same two.

mod alphabet;
mod anchored;
pub(crate) mod backward;
mod backward_bits;
pub(crate) mod cursor;
pub(crate) mod leftmost;
pub(crate) mod lexer;
pub(crate) mod stream;
mod tables;
pub(crate) mod tracks;
mod types;

pub use tables::Starts;
pub use types::{Prefer, Spanned, Start};
