//! A transducer that is compiled at run time, for the command line and the tests.

use std::path::Path;

use proc_macro2::TokenStream;

use crate::backend::dot;
use crate::backend::explain::transducer::{TransducerExplanation, explain};
use crate::error::{Diagnostic, Error};
use crate::pipeline::{self, CompiledTransducer};
use crate::plan::transducer::Route;
use crate::source::cfg::Cfg;
use crate::source::rust_file;
use crate::source::transducer::file::{calls, pick};

/// Whether a Rust file has a `transducer!` and no derive of `Patterns`. `cfg` is as for
/// [`Builder::from_rust_file_with_cfg`](super::Builder::from_rust_file_with_cfg).
#[must_use]
pub fn defines_only_transducers(path: &Path, cfg: &[String]) -> bool {
    let (Ok(tokens), Ok(cfg)) = (rust_file::tokens(path), Cfg::new(cfg)) else { return false };
    !calls(tokens.clone(), &cfg).is_empty()
        && rust_file::derives(tokens, &cfg).is_ok_and(|derives| derives.is_empty())
}

/// A compiled transducer.
pub struct Transducer(CompiledTransducer);

impl Transducer {
    /// Compiles the definition called `name`. Without a name it is the only one, or the only public one.
    ///
    /// # Errors
    /// If there is no such definition, or it or one that it uses has errors.
    pub fn from_rust_file(path: &Path, name: Option<&str>, cfg: &[String]) -> Result<Self, Error> {
        let cfg = Cfg::new(cfg).map_err(Diagnostic::general)?;
        Self::compile(rust_file::tokens(path)?, name, &cfg, Route::Best).map_err(|mut error| {
            for diagnostic in &mut error.diagnostics {
                diagnostic.message.insert_str(0, &format!("{}: ", path.display()));
            }
            error
        })
    }

    /// The same for source that is in memory.
    ///
    /// # Errors
    /// As [`from_rust_file`](Self::from_rust_file).
    pub fn from_tokens(file: TokenStream, name: Option<&str>, route: Route) -> Result<Self, Error> {
        Self::compile(file, name, &Cfg::default(), route)
    }

    fn compile(file: TokenStream, name: Option<&str>, cfg: &Cfg, route: Route) -> Result<Self, Error> {
        let calls = calls(file, cfg);
        // What was not understood may be the definition that is wanted.
        Error::check(calls.iter().flat_map(|found| found.call.diagnostics.clone()).collect())?;
        let (call, index) = pick(&calls, name, cfg).map_err(Diagnostic::general)?;
        let mut wanted = vec![false; index + 1];
        wanted[index] = true;
        for user in (0..=index).rev() {
            let uses = if wanted[user] { &call.definitions[user].uses[..] } else { &[] };
            for &used in uses {
                wanted[used] = true;
            }
        }
        let (mut results, mut diagnostics) = (pipeline::transducers(call, &wanted, route), Vec::new());
        for (definition, result) in call.definitions.iter().zip(&results) {
            let own = result.as_ref().err().into_iter().flat_map(|error| &error.diagnostics);
            diagnostics.extend(own.map(|diagnostic| {
                Diagnostic::general(format!("in `{}`, {}", definition.name, diagnostic.message))
            }));
        }
        Error::check(diagnostics).and_then(|()| results.swap_remove(index)).map(Self)
    }

    /// The serialized table, which the runtime loads.
    #[must_use]
    pub fn table(&self) -> &[u8] {
        &self.0.table.bytes
    }

    /// Its figures.
    #[must_use]
    pub fn explain(&self) -> TransducerExplanation {
        explain(&self.0.ir, &self.0.table)
    }

    /// Its deterministic machine, or for two passes its weighted one, in the DOT language.
    #[must_use]
    pub fn dot(&self) -> String {
        dot::transducer::draw(&self.0.ir)
    }
}
