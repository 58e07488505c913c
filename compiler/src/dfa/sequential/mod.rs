//! Sequential transducers: deterministic machines that emit output as they read.

pub(crate) mod determinize;
pub(crate) mod dictionary;
pub(crate) mod machine;
