//! Finds one leftmost-first match with its groups.
//!
//! A machine is [`tagged`](crate::automata::tagged) where that fits the budget, and otherwise a
//! [Pike VM](crate::automata::pike_vm). A derive writes a small tagged machine as code, which calls
//! [`tagged_code`](crate::automata::tagged_code). All leave the *slots* of a match, the start and the end of
//! each group, at the front of their scratch.
//!
//! A `matcher` has those engines and a `prefilter`. A `regex` also has a `scan`, which that prefilter may `lead`, and
//! a lexer. `paced` chooses between them.

#[cfg(kernels)]
mod lead;
mod matcher;
#[cfg(kernels)]
mod paced;
#[cfg(kernels)]
mod prefilter;
mod regex;
#[cfg(kernels)]
mod scan;
mod wanted;

pub use matcher::Matcher;
pub use regex::{RegexCursor, RegexSearch};
#[cfg(kernels)]
pub use scan::Scan;
pub use wanted::Wanted;
