//! Reads a call of `transducer!`.

#[cfg(feature = "builder")]
pub(crate) mod file;
mod options;
mod parse;
pub(crate) mod terms;
