//! What `scan`, `find` and `capture` share: the search of many files, on all cores, in a fixed order.
//!
//! | File | Job |
//! |---|---|
//! | `args.rs` | The flags. |
//! | `walk.rs` | Turns the paths into jobs, in the order of a sorted walk. |
//! | `queue.rs` | Deals the jobs out, each with its *turn*: its place in that order. |
//! | `worker.rs` | One thread, which reads an input and lets the command search it. |
//! | `lines.rs` | What that thread prints about the input. |
//! | `order.rs` | Writes what the threads print, turn by turn. |
//!
//! No thread only walks or only prints. Each does so when it is needed, so `-j 1` means one core, and
//! the threads seldom have to wake one another.

mod args;
mod lines;
mod order;
mod queue;
mod walk;
mod worker;

pub(crate) use args::{Report, SearchArgs};
pub(crate) use lines::Lines;
pub(crate) use worker::{Search, Task, Worker};
