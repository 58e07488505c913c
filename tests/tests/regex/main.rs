//! `regex!`, `bytes_regex!` and `is_match!`, through real expansions and against the `regex` crate.

mod compare;
mod data;
mod engines;
mod methods;
