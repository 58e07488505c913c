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

#![forbid(unsafe_code)]

mod alphabet;
mod analysis;
mod automata;
mod backend;
mod builder;
mod captures;
mod error;
mod expand;
mod ids;
mod ir;
mod limits;
mod pipeline;
mod plan;
mod source;
mod symbols;
mod syntax;
mod transducer;
mod witness;

pub use analysis::bounds::Bounds;
pub use backend::explain::{Explanation, PartExplanation};
pub use backend::verilog::Core;
pub use builder::{Builder, Machine};
pub use captures::EmptyLoops;
pub use captures::equiv::{Comparison, Difference, Equivalence};
pub use error::Error;
pub use source::verilog::Style;

/// What the macros, the command line and the tests need. Any release may change it.
#[doc(hidden)]
pub mod __private {
    pub use crate::backend::image::Images;
    pub use crate::backend::verilog::testbench_on;
    pub use crate::builder::made_by;
    pub use crate::captures::{Bracket, Capturer, Mode, derive::derive_captures};
    pub use crate::error::printable;
    pub use crate::expand::{derive_patterns, matcher};
    pub use crate::source::Kernel;
    pub use crate::transducer::{
        Route, Transducer, TransducerExplanation, defines_only_transducers, transducer,
    };
    pub use crate::witness::quoted;

    /// The tables that the runtime loads.
    #[must_use]
    pub fn images(machine: &crate::Machine) -> &Images {
        &machine.images
    }

    /// Uses `kernel` wherever it can be used, whatever it costs.
    pub fn force(mut builder: crate::Builder, kernel: Kernel) -> crate::Builder {
        builder.source.options.force = Some(kernel);
        builder
    }
}
