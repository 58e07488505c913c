//! Proves that a transducer is a function, and that it has the type that its definition declares.
//!
//! Start at [`definition`], which runs the proofs for one definition. [`ambiguity`] looks for an
//! input with two outputs, [`function`] is what is known once there is none, and [`types`] looks for
//! an input or an output outside a language. A proof that fails gives a shortest input.

mod ambiguity;
pub(crate) mod definition;
pub(crate) mod function;
mod types;
