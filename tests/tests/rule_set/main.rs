//! `RuleSet`, and the options and warnings that came with it.

mod interface;
mod lines;
mod searches;
mod warnings;
