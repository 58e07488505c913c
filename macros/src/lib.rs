//! The macros of [remealy](https://docs.rs/remealy). Use them through that crate.

#![forbid(unsafe_code)]

use proc_macro::TokenStream;
use remealy_compiler::__private as compiler;

/// Compiles patterns into a machine, and implements the trait `Patterns`. The type must be `Copy`.
///
/// | On | Attribute | Meaning |
/// |---|---|---|
/// | a variant or a unit struct | `#[pattern("...")]` | It matches this pattern. There may be several. |
/// | a variant | `#[mark]` | It is reported where `(?@Name)` stands in a pattern. |
/// | the type | `#[remealy(...)]` | The options below. |
///
/// | Option | Meaning |
/// |---|---|
/// | `ascii` | `(?-u)` for every pattern. |
/// | `case_insensitive` | `(?i)` for every pattern. |
/// | `anchored` | Only matches that start at offset 0. |
/// | `define(name = "...")` | Fragments, used as `(?&name)`. |
/// | `file = "rules.toml"` | A rule file, for `struct Name(u32);`. The path is from the crate's manifest. |
/// | `single` | Fail unless the patterns fit one Mealy machine. |
/// | `max_states = 1000` | The budget of one Mealy machine. |
/// | `max_threads = 10` | Fail if more threads than this can be alive at once. |
/// | `small` | Prefer small code to fast code. |
/// | `verilog` | A constant `VERILOG`. Also `verilog(name = "...", bytes_per_clock = 8, style = "...", bare)`. |
/// | `crate = "path"` | Where to find `remealy` if it is renamed or re-exported. |
#[proc_macro_derive(Patterns, attributes(remealy, pattern, mark))]
pub fn derive_patterns(input: TokenStream) -> TokenStream {
    compiler::derive_patterns(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn matcher(input: TokenStream) -> TokenStream {
    compiler::matcher(input.into()).into()
}
