//! A builder that starts from a derive in a Rust file.

use std::path::Path;

use super::Builder;
use crate::error::Diagnostic;
use crate::source::cfg::Cfg;
use crate::source::rust_file;

impl Builder {
    /// Starts from the type in a Rust file that derives `Patterns`, with its patterns and options.
    /// `type_name` picks one if there are several.
    ///
    /// It is an error if the result depends on a `cfg` or a `cfg_attr`: see
    /// [`from_rust_file_with_cfg`](Self::from_rust_file_with_cfg).
    pub fn from_rust_file(path: impl AsRef<Path>, type_name: Option<&str>) -> Self {
        Self::from_rust_file_with_cfg(path, type_name, &[] as &[&str])
    }

    /// Like [`from_rust_file`](Self::from_rust_file), with values for the options in `cfg` and `cfg_attr`.
    ///
    /// Each entry of `cfg` is `name` or `name="value"`, as for rustc, but the quotes may be left out. That
    /// makes the option true, and the same after `!` makes it false. Any other option is undecided, which
    /// is an error only if the patterns, the options, the variants or the choice of type depend on it.
    ///
    /// ```no_run
    /// let cfg = ["feature=gps", "!debug_assertions"];
    /// let core = remealy_compiler::Builder::from_rust_file_with_cfg("src/lib.rs", None, &cfg).verilog()?;
    /// # Ok::<(), remealy_compiler::Error>(())
    /// ```
    pub fn from_rust_file_with_cfg(
        path: impl AsRef<Path>,
        type_name: Option<&str>,
        cfg: &[impl AsRef<str>],
    ) -> Self {
        let mut builder = Self::new();
        builder.files.push(path.as_ref().into());
        let cfg = Cfg::new(cfg).map_err(Diagnostic::general);
        match cfg.and_then(|cfg| rust_file::load(path.as_ref(), type_name, cfg)) {
            Ok(derive) => {
                builder.files.extend(derive.rule_file);
                Self {
                    source: derive.source,
                    type_name: Some(derive.name),
                    shape: Some(derive.shape),
                    runtime: derive.runtime,
                    ..builder
                }
            }
            Err(diagnostic) => {
                builder.source.diagnostics.push(diagnostic);
                builder
            }
        }
    }
}
