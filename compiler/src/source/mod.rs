//! The first stage: reads what the user wrote, but does not parse the patterns in it.
//!
//! A derive, a rule file and a `Builder` each give a [`Source`]. No reader stops at an error: each
//! collects diagnostics and goes on, so that one build shows them all.
//!
//! In reading order:
//!
//! | File | Holds |
//! |---|---|
//! | `set.rs`, `options.rs`, `dialect.rs`, `verilog.rs` | [`Source`], its [`Options`], and those of a Verilog core. |
//! | `rules.rs`, `file.rs`, `toml.rs`, `rule_tables.rs`, `extend.rs`, `unseen.rs` | Rule files: their two formats, their encodings, a TOML document, its tables, the files that it extends, and characters that cannot be seen. |
//! | `collector.rs` | The spans and diagnostics of one macro call. |
//! | `attributes.rs` | The table of all options in `#[remealy(...)]`, and their one parser. |
//! | `derive.rs`, `record.rs` | The types that derive `Patterns` and `Captures`. |
//! | `tokens.rs`, `transducer/` | Helpers on raw tokens, and the parser of `transducer!`. |
//! | `cfg.rs`, `items.rs`, `rust_file.rs` | The conditions, the items and the derives of a `.rs` file, for the command line and build scripts. |
//!
//! The files of the first two rows use neither `syn` nor `proc-macro2`, so that rules can be read
//! without a parser of Rust.

#[cfg(feature = "macros")]
mod attributes;
#[cfg(feature = "builder")]
pub(crate) mod cfg;
#[cfg(feature = "macros")]
mod collector;
#[cfg(feature = "macros")]
pub(crate) mod derive;
mod dialect;
mod extend;
pub(crate) mod file;
#[cfg(feature = "builder")]
mod items;
mod options;
#[cfg(feature = "macros")]
pub(crate) mod record;
mod rule_tables;
pub(crate) mod rules;
#[cfg(feature = "builder")]
pub(crate) mod rust_file;
mod set;
#[cfg(feature = "macros")]
mod tokens;
pub(crate) mod toml;
#[cfg(feature = "macros")]
pub(crate) mod transducer;
mod unseen;
pub(crate) mod verilog;

pub(crate) use dialect::Dialect;
pub use options::{FilterKind, Kernel};
pub(crate) use options::{Options, Product, Tolerance};
pub(crate) use set::{DeclaredOutput, LateRule, Source, Variable};
