//! Warnings stay warnings. The only error is the one at the end, without which no output is compared.

#![deny(warnings, unfulfilled_lint_expectations)]
#![forbid(deprecated, unused, future_incompatible)]
#![no_implicit_prelude]

#[derive(::remealy::Patterns, ::core::clone::Clone, ::core::marker::Copy)]
#[pattern(r#"[a&&b]\{x\}""#)]
pub struct Never;

#[derive(::remealy::Patterns, ::core::clone::Clone, ::core::marker::Copy)]
#[remealy(no_warnings)]
#[pattern("[a&&b]")]
pub struct Quiet;

#[derive(::remealy::Captures)]
#[pattern("[a&&b]")]
pub struct Record;

#[derive(::remealy::Captures)]
#[remealy(stream)]
#[pattern(r"T=(\d+)")]
pub struct CutShort(pub u8);

::remealy::transducer! { pub Rewrite = replace { "[a&&b]" => "x", "a" => "b" }; }

fn main() {
    let NotSnakeCase = (Never, Quiet, Record, Rewrite);
    let _ = NotSnakeCase;
}
