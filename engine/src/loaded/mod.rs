//! Scanners for tables that were built at run time. The command line and the tests use them.

mod findings;
mod scanner;
mod spans;
mod tables;

pub use findings::{LoadedFinding, LoadedFindings};
pub use scanner::LoadedScanner;
pub use spans::LoadedSpans;
pub use tables::Tables;
