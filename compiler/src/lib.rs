//! The compiler behind [remealy](https://docs.rs/remealy)'s macros.
//!
//! Most programs need only the `remealy` crate and its derive. This crate is for build scripts,
//! which get the same code from a [`Builder`]:
//!
//! ```no_run
//! let builder = remealy_compiler::Builder::new().type_name("Rule").rule_file("rules.toml");
//! for file in builder.files() {
//!     println!("cargo::rerun-if-changed={}", file.display());
//! }
//! let out = std::path::PathBuf::from(std::env::var("OUT_DIR")?);
//! std::fs::write(out.join("rules.rs"), builder.build()?.rust())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! - `builder` (default): all that is public here.
//! - `macros` and `rules`: the shares of it that remealy's macros and its `RuleSet` need, so that their
//!   users compile no more. `rules` has no parser of Rust.

#![forbid(unsafe_code)]
#![cfg_attr(not(feature = "builder"), allow(dead_code, unused_imports, unreachable_pub))]

mod alphabet;
mod analysis;
mod backend;
mod budget;
#[cfg(feature = "rules")]
mod builder;
mod dfa;
mod error;
#[cfg(feature = "macros")]
mod expand;
mod ids;
mod ir;
mod limits;
mod nfa;
mod pipeline;
mod plan;
mod source;
mod symbols;
mod syntax;
mod witness;
mod worklist;

#[cfg(feature = "builder")]
pub use {
    analysis::bounds::Bounds,
    backend::explain::{Explanation, PartExplanation, RuleCost},
    backend::verilog::Core,
    builder::{Comparison, Difference, Equivalence, Machine},
    nfa::thompson::EmptyLoops,
    source::verilog::{MatchFormat, Style},
};

#[cfg(feature = "rules")]
pub use {builder::Builder, error::Error};

/// What the macros, `RuleSet`, the command line and the tests need. Any release may change it.
#[doc(hidden)]
pub mod __private {
    pub use crate::__remealy_toml_parser as toml_parser;
    #[cfg(feature = "rules")]
    pub use crate::builder::{CompiledRules, compile, gitleaks_without_re2, rule_text};
    #[cfg(feature = "macros")]
    pub use crate::expand::{derive_captures, derive_patterns, matcher, regex, transducer};
    pub use crate::source::toml::{Toml, TomlParser};
    #[cfg(feature = "builder")]
    pub use crate::{
        backend::explain::transducer::TransducerExplanation,
        backend::verilog::testbench_on,
        builder::{Capturer, Transducer, defines_only_transducers, force, made_by, tables_of},
        builder::{expects_utf8, is_by_lines},
        error::printable,
        expand::parser_tables,
        limits::FILE_BYTES,
        nfa::prioritized::{Bracket, Mode},
        plan::transducer::Route,
        source::{FilterKind, Kernel},
        witness::quoted,
    };
}
