//! Takes the look-around out of an automaton, so that no later stage has to evaluate any.
//!
//! Whether a look-behind holds is known from the text so far, as a machine that reports every match knows at each
//! place whether its body has just ended. Whether a look-ahead holds is not known yet. So a thread goes on under a
//! *condition*: a Boolean formula over threads of the look-ahead's body, which each symbol brings closer to true or
//! false. Negation is then free, and so is nesting: a look-behind with a look-ahead inside it gives a formula too.
//!
//! The result is a [`Resolved`] automaton in three parts:
//!
//! | Part | Reads | Knows |
//! |---|---|---|
//! | A deterministic machine | All before a match | The threads of every look-behind, and the last context. Its state picks the edges that start a match. |
//! | States | The match | A position, its condition, and while that still matters the state of the first part. |
//! | A deterministic machine of *verdicts* | What follows the match | The condition that was left at its end. If this has a loop, the pattern is refused. |
//!
//! In reading order: `formula` has the conditions, `paths` the automaton that goes in, `surroundings` what a
//! look-around says at one place, `verdicts` the third part, and `product` all three. Then [`positions`],
//! [`prioritized`] and [`threads`] write the result in the form that the scan, captures and starts read.

mod formula;
mod paths;
pub(crate) mod positions;
pub(crate) mod prioritized;
mod product;
mod surroundings;
pub(crate) mod threads;
mod verdicts;
