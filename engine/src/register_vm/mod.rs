//! A Pike VM without priorities: a list of the active positions, each a *thread* with registers for
//! what it has to remember.
//!
//! That is where its match started, how far it is through a variable, and the text of the groups
//! that a back-reference still needs. The compiler bounds the number of threads, so the list has
//! a fixed size. It is kept oldest first, and of two threads that are alike but for their start
//! the first stays, which gives the leftmost start.
//!
//! This is far slower than a Mealy machine. It runs only where no table can do the job, and [`leap`]s
//! over the rest.

mod advance;
pub(crate) mod automaton;
pub(crate) mod bindings;
pub(crate) mod leap;
mod report;
pub(crate) mod walk;
