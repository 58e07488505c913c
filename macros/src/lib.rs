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
/// | `max_depth = 8` | A fragment may stand inside itself, up to so many levels. |
/// | `variables(name = 32)` | Variables, used as `(?$name)`, each with its capacity in bytes. The type then has `bind` in place of `Patterns`. |
/// | `findings` | Also give each pattern's own matches, with their groups: `findings`. |
/// | `spans` | Also find starts: `spans`, `longest`, `shortest`, `tokens` and `SpanScanner`. |
/// | `once` | Report each pattern only once in an input. |
/// | `single` | Fail unless the patterns fit one Mealy machine. |
/// | `max_states = 1000` | The budget of one Mealy machine. |
/// | `max_threads = 10` | Fail if more threads than this can be alive at once. |
/// | `small` | Prefer small code to fast code. |
/// | `verilog` | A constant `VERILOG`. Also `verilog(name = "...", bytes_per_clock = 8, style = "...", bare)`. |
/// | `crate = "path"` | Where to find `remealy` if it is renamed or re-exported. |
#[proc_macro_derive(Patterns, attributes(remealy, pattern, mark))]
pub fn derive_patterns(input: TokenStream) -> TokenStream {
    compiler::derive_patterns(input.into(), compiler::toml_parser!()).into()
}

/// Compiles a pattern whose groups are the fields of a type, and implements the trait `Captures`.
///
/// | On | Attribute | Meaning |
/// |---|---|---|
/// | a struct or a variant | `#[pattern("...")]` | It is read from this pattern. Of several, the first that matches wins. |
/// | a field | `#[remealy(group = "name")]`, `#[remealy(group = 0)]` | Its group, if not the one of its own name or place. Group 0 is the whole match. |
/// | the type | `#[remealy(...)]` | `ascii`, `case_insensitive`, `define`, `max_states`, `small` and `crate`, as for `Patterns`. |
///
/// A field is a `&str`, a `&[u8]`, a `Range<usize>` or any type with `FromStr`. If its group can be
/// absent, it must be an `Option` of one.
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
pub fn compile_transducers(input: TokenStream) -> TokenStream {
    compiler::transducer(input.into()).into()
}
