//! The Rust types that code is generated for.

use proc_macro2::{Ident, TokenStream};
use syn::DeriveInput;

use super::tokens::{declared, identifier};
use crate::source::Options;
use crate::source::derive::Shape;
use crate::source::record::Variant;

/// The type that stands for the patterns, and the path of the `remealy` crate.
///
/// It holds text, because a `Machine` keeps one and may be sent between threads, which tokens cannot be.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    /// As Rust spells it, so perhaps with `r#`.
    pub(crate) name: String,
    pub(crate) visibility: String,
    pub(crate) shape: Shape,
    pub(crate) runtime: String,
}

impl Target {
    pub(super) fn name(&self) -> Ident {
        identifier(&self.name)
    }

    pub(super) fn visibility(&self) -> TokenStream {
        declared(&self.visibility)
    }

    pub(super) fn runtime(&self) -> TokenStream {
        declared(&self.runtime)
    }
}

/// The type that derives `Captures`, and the path of the `remealy` crate.
pub(crate) struct CapturesTarget<'a> {
    pub(crate) input: &'a DeriveInput,
    /// A struct has one.
    pub(crate) variants: &'a [Variant<'a>],
    pub(crate) runtime: &'a str,
    /// They say what to stand in for after an error.
    pub(crate) options: &'a Options,
}
