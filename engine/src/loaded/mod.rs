//! Machines whose tables were built at run time, for `RuleSet`.
//!
//! In reading order: `machine` is what the searches of a derive need, but on the heap. `scanner`, `spans`
//! and `findings` read a stream with it. `load` makes them all from serialized tables.

mod findings;
mod load;
mod machine;
mod scanner;
mod spans;

pub use findings::{LoadedFinding, LoadedFindings};
pub use load::{Loaded, OwnedTables, with_finder, with_scanner, with_span_scanner};
pub use machine::LoadedMachine;
pub use scanner::LoadedScanner;
pub use spans::{LoadedSpans, LoadedTracks};
