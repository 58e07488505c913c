//! One matcher for captures, as a derive and a `regex!` both write it. It needs `__remealy` in scope.

use proc_macro2::TokenStream;
use quote::quote;

use super::tagged;
use super::tokens::{option, table};
use crate::backend::tables;
use crate::ir::{CapturesIr, Matcher};

/// A matcher's serialized table, and the closure of the machine that it has as code, if it has one.
pub(super) struct MatcherCode {
    table: Vec<u8>,
    closure: Option<TokenStream>,
}

impl MatcherCode {
    pub(super) fn new(captures: &CapturesIr, matcher: &Matcher) -> Self {
        let closure = matcher.code().map(|machine| tagged::closure(machine, matcher.idles));
        Self { table: tables::captures::matcher(captures, matcher), closure }
    }

    /// An expression for the `Matcher`. `decoder` is one for the table of its decoder.
    pub(super) fn load(self, decoder: &TokenStream) -> TokenStream {
        let (table, closure) = (table(&self.table), option(self.closure));
        quote!(__remealy::Matcher::load(#table, #decoder, #closure))
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        // Tokens can be compared only as text.
        let text = |code: &Self| code.closure.as_ref().map(ToString::to_string);
        self.table == other.table && text(self) == text(other)
    }
}

/// A slice with the name of each group from 0, given those from 1. A group without a name has `""`.
pub(super) fn group_names(groups: &[Option<String>]) -> TokenStream {
    let names = groups.iter().map(|name| name.as_deref().unwrap_or_default());
    quote!(&["", #(#names),*])
}
