//! The second stage: from the text of patterns to [`Expr`] trees. Every product parses its patterns here.
//!
//! `regex-syntax` parses, and gives each class and assertion its meaning. We walk its syntax tree
//! ourselves, because its own translation would merge the positions that `bounds` counts, lose
//! the spans that errors need, and fold the case of `\w` again at every use.
//!
//! In reading order:
//!
//! | File | Holds |
//! |---|---|
//! | `expr.rs`, `look.rs`, `pattern.rs` | The result: trees, their assertions, and the whole [`Syntax`]. |
//! | `parse.rs`, `late.rs` | The way in, [`parse()`], with the checks on a set as a whole, and the rules that it can do without. |
//! | `plain.rs`, `dialect/` | A pattern in the plain `regex` syntax, and how those of other tools get there. |
//! | `extensions.rs` | Gets marks, fragments, variables, back-references and look-around past `regex-syntax`. |
//! | `advice.rs`, `spelling.rs` | Errors and warnings for what was written for another tool. |
//! | `translate.rs`, `leaves.rs` | The walk over one pattern, and the meaning of its classes and assertions. |
//! | `registers.rs`, `extent.rs` | Checks variables and back-references, and measures what an expression matches. |
//! | `lines.rs`, `dollar.rs`, `unmatchable.rs` | The option `lines`, PCRE's `$`, and the warning for a pattern that can never match. |
//! | `around.rs`, `near.rs`, `ignore.rs` | Look-around, `mismatches` and `edits`, and `ignore`: their checks, and the outlines of their patterns. |
//! | `relax.rs` | Makes regular patterns of those with variables and back-references. |
//! | `words.rs` | Lets the words of a long alternation share their beginnings. |

mod advice;
mod around;
mod dialect;
mod dollar;
pub(crate) mod expr;
mod extensions;
pub(crate) mod extent;
mod ignore;
mod late;
mod leaves;
mod lines;
pub(crate) mod look;
mod near;
mod parse;
mod pattern;
mod plain;
mod registers;
mod relax;
mod spelling;
mod translate;
mod unmatchable;
#[cfg(feature = "macros")]
pub(crate) mod words;

#[cfg(feature = "rules")]
pub(crate) use parse::warnings;
pub(crate) use parse::{parse, parse_with_registers};
pub(crate) use pattern::{Empty, Exact, Near, Pattern, Reference, Syntax};
