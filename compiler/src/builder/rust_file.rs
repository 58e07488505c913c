//! A builder that starts from a derive in a Rust file.

use std::path::Path;

use super::Builder;
use crate::source::rust_file;

impl Builder {
    /// Starts from the type in a Rust file that derives `Patterns`, with its patterns and options.
    /// `type_name` picks one if there are several.
    pub fn from_rust_file(path: impl AsRef<Path>, type_name: Option<&str>) -> Self {
        let mut builder = Self::new();
        builder.files.push(path.as_ref().into());
        match rust_file::load(path.as_ref(), type_name) {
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
