//! Scanners for tables that were built at run time. The command line and the tests use them.

mod findings;
mod load;
mod scanner;
mod spans;

pub use findings::{LoadedFinding, LoadedFindings};
pub use load::{with_finder, with_scanner, with_span_scanner};
pub use scanner::LoadedScanner;
pub use spans::LoadedSpans;
