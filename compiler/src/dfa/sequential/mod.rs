//! Sequential transducers: deterministic machines that emit output as they read.
//!
//! Read [`machine`] first, which has the type and its minimisation. Two constructions give one:
//! [`determinize`] from any transducer that can stream, and [`dictionary`], much faster, from the
//! rules of a `replace`.

pub(crate) mod determinize;
pub(crate) mod dictionary;
pub(crate) mod machine;
