//! The option `syntax`: each pattern means what it means to its own tool, or is refused with a reason.
//!
//! `fixed.rs` and `spelling.rs` need only Rust. The other tests run Go, `pcre2test` and GNU grep.

mod compare;
mod constructs;
mod fixed;
mod random;
mod rules;
mod spelling;
mod tools;
