//! `RuleSet`, and the options and warnings that came with it.

mod dollar;
mod interface;
#[cfg(target_os = "linux")]
mod limits;
mod lines;
mod searches;
mod warnings;
