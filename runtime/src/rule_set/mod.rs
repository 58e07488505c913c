//! Patterns that are compiled at run time: the types around [`RuleSet`].

mod builder;
mod finding;
mod iterators;
mod scanner;
mod set;
mod windows;

pub use builder::Builder;
pub use finding::RuleFinding;
pub use iterators::{RuleFindings, RuleLeftmost, RuleMatches, RuleSpans};
/// Every error that was found in the patterns, the files and the options of a [`RuleSet`].
pub use remealy_compiler::Error;
pub use scanner::RuleScanner;
pub use set::RuleSet;
pub use windows::{FindingSearch, SpanSearch, Window};
