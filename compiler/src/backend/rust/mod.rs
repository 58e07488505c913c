//! The Rust backend: the IR of any product as tokens, for the macros, and as formatted text, for build
//! scripts and the command line.
//!
//! The machine comes from the IR and its serialized tables. A *target* says only what the user declared:
//! names, visibility, field types, and the path of the `remealy` crate.
//!
//! | Product | Entry | Written as code, not as a table |
//! |---|---|---|
//! | A set of patterns | [`patterns`], [`is_match`], or [`stand_in`] after an error | [`direct`], [`circuit`] |
//! | Captures | [`captures`], with [`fields`], [`parser`] and [`lexer`], or [`regex`] | [`tagged`], by way of [`matcher`] |
//! | A transducer | [`transducer`] | |
//!
//! [`warnings`] has what any of them adds for a warning.
//!
//! Generated code must compile in any crate: without `std`, with `unsafe` forbidden, under pedantic lints,
//! and with the prelude's names shadowed. `tests/strict` is such a crate. So the code stands in an
//! anonymous constant, which imports the runtime's private items as `__remealy`, and it names everything
//! else by a full path. The text of a pattern or a rule appears only in literals and comments.

mod arms;
pub(crate) mod captures;
mod circuit;
mod conversions;
mod direct;
mod fields;
#[cfg(feature = "builder")]
pub(crate) mod file;
pub(crate) mod is_match;
mod lexer;
mod matcher;
mod parser;
pub(crate) mod patterns;
pub(crate) mod regex;
pub(crate) mod stand_in;
mod statics;
mod tagged;
pub(crate) mod target;
mod tokens;
pub(crate) mod transducer;
mod variables;
pub(crate) mod warnings;
