//! Deterministic automata.

pub(crate) mod columns;
pub(crate) mod longest_match;
pub(crate) mod mealy;
mod minimize;
pub(crate) mod sequential;
pub(crate) mod subset;
pub(crate) mod tagged;
#[cfg(test)]
mod tests;
