//! The builder's way to a `RuleSet`, which runs the tables in the process that built them.

use remealy_format::set::SetTables;

use super::Builder;
use crate::backend::tables;
use crate::error::{Diagnostic, Error};
use crate::pipeline;

/// All that a `RuleSet` keeps.
pub struct CompiledRules {
    /// What the engine loads.
    pub tables: SetTables,
    /// The name of each pattern and mark.
    pub names: Vec<String>,
    /// As [`Builder::warnings`].
    pub warnings: Vec<String>,
}

/// Compiles the patterns of `builder` to run here, where nothing can bind a variable later.
///
/// # Errors
/// Every error in the patterns, the files and the options.
pub fn compile(builder: &Builder) -> Result<CompiledRules, Error> {
    let mut source = builder.source.clone();
    source.options.on_heap = true;
    let unbound = source.variables.iter().filter(|variable| variable.values.is_none());
    source.diagnostics.extend(unbound.map(|variable| {
        let name = &variable.name;
        Diagnostic::general(format!(
            "the variable `{name}` has no value: pass `--var {name}=VALUE`, or call `bind`"
        ))
    }));
    let ir = pipeline::patterns(&source)?;
    Ok(CompiledRules {
        tables: tables::of_set(&ir),
        names: ir.outputs.into_iter().map(|output| output.name).collect(),
        warnings: ir.warnings.into_iter().map(|warning| warning.message).collect(),
    })
}
