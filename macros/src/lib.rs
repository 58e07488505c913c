//! The macros of [remealy](https://docs.rs/remealy). Use them through that crate.

#![forbid(unsafe_code)]

use proc_macro::TokenStream;
use remealy_compiler::__private as compiler;

/// The attributes of `#[derive(Patterns)]`:
///
/// | On | Attribute | Meaning |
/// |---|---|---|
/// | a variant or a unit struct | `#[pattern("...")]` | It matches this pattern. There may be several. |
/// | a variant | `#[mark]` | It is reported where `(?@Name)` stands in a pattern. |
/// | the type | `#[remealy(...)]` | Options. |
#[proc_macro_derive(Patterns, attributes(remealy, pattern, mark))]
pub fn derive_patterns(input: TokenStream) -> TokenStream {
    compiler::derive_patterns(input.into(), compiler::toml_parser!()).into()
}

/// The attributes of `#[derive(Captures)]`:
///
/// | On | Attribute | Meaning |
/// |---|---|---|
/// | a struct or a variant | `#[pattern("...")]` | It is read from this pattern. Of several, the first that matches wins. |
/// | a field | `#[remealy(group = "name")]`, `#[remealy(group = 0)]` | Its group, if not the one of its own name or place. Group 0 is the whole match. |
/// | the type | `#[remealy(...)]` | Options. |
///
/// A field is a `&str`, a `&[u8]`, a `Range<usize>` or any type with `FromStr`. If its group can be
/// absent, it must be an `Option` of one.
///
/// The option `stream` lets a `Parser` read the type from a stream, and `tokens` makes a lexer of it.
#[proc_macro_derive(Captures, attributes(remealy, pattern))]
pub fn derive_captures(input: TokenStream) -> TokenStream {
    compiler::derive_captures(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn matcher(input: TokenStream) -> TokenStream {
    compiler::matcher(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn compile_regex(input: TokenStream) -> TokenStream {
    compiler::regex(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn compile_transducers(input: TokenStream) -> TokenStream {
    compiler::transducer(input.into()).into()
}
