//! Proves that a transducer is a function, and that it has the type that its definition declares.

mod ambiguity;
pub(crate) mod definition;
pub(crate) mod function;
mod types;
