//! What `remealy` offers beyond the ends of matches: [`starts`], [`findings`], [`captures`], a
//! [`parser`] for a stream, and the evaluators that [`rewrite`] input.

pub(crate) mod captures;
pub(crate) mod findings;
pub(crate) mod parser;
pub(crate) mod rewrite;
pub(crate) mod starts;
