//! What a builder gives, and the backends that write it out.

use remealy_format::set::SetTables;

use super::Builder;
use crate::analysis::bounds::{self, Bounds};
use crate::backend::dot::Edges;
use crate::backend::dot::patterns::{View, draw};
use crate::backend::explain::Explanation;
use crate::backend::rust::target::Target;
use crate::backend::{explain, rust, tables};
use crate::error::{Diagnostic, Error, printable};
use crate::ir::PatternsIr;
use crate::source::derive::Shape;
use crate::syntax::Empty;
use crate::{pipeline, syntax};

impl Builder {
    /// Compiles the patterns.
    ///
    /// # Errors
    /// Every error in the patterns, the files and the options.
    pub fn build(&self) -> Result<Machine, Error> {
        let name = self.type_name.clone().unwrap_or_else(|| "Pattern".into());
        if !is_identifier(&name) {
            return Err(Diagnostic::general(format!(
                "`{}` cannot be the name of a Rust type",
                printable(&name)
            ))
            .into());
        }
        if !self
            .runtime
            .split("::")
            .skip(self.runtime.starts_with("::").into())
            .all(|segment| is_identifier(segment) || matches!(segment, "crate" | "self" | "super"))
        {
            return Err(
                Diagnostic::general(format!("`{}` is not a Rust path", printable(&self.runtime))).into()
            );
        }
        let ir = pipeline::patterns(&self.source)?;
        let shape = match &self.shape {
            Some(Shape::Enum(variants)) if variants.len() == ir.outputs.len() => {
                Shape::Enum(variants.clone())
            }
            Some(Shape::Unit) if ir.outputs.len() == 1 => Shape::Unit,
            None if self.is_enum(&ir) => {
                Shape::Enum(ir.outputs.iter().map(|output| output.name.clone()).collect())
            }
            _ => Shape::Index,
        };
        Ok(Machine {
            tables: tables::of_set(&ir),
            ir,
            target: Target { name, visibility: "pub".into(), shape, runtime: self.runtime.clone() },
        })
    }

    /// A rule file always gives a struct, so that editing it cannot change the kind of type.
    fn is_enum(&self, ir: &PatternsIr) -> bool {
        let is_variant =
            |name: &str| is_identifier(name) && name.starts_with(char::is_uppercase) && !name.contains('_');
        self.files.is_empty()
            && self.source.outputs.iter().all(|output| output.named)
            && ir.outputs.iter().all(|output| is_variant(&output.name))
    }

    /// Finds the most threads that the patterns can have at once. They may match the empty string.
    ///
    /// # Errors
    /// Every error in the patterns and the files.
    pub fn bounds(&self) -> Result<Bounds, Error> {
        let syntax = syntax::parse_with_registers(&self.source, Empty::Allowed)?;
        bounds::bounds(&syntax, self.source.options.starts_at_origin(), true)
    }
}

fn is_identifier(name: &str) -> bool {
    syn::parse_str::<syn::Ident>(name).is_ok_and(|ident| ident == name)
}

/// A compiled set of patterns.
pub struct Machine {
    pub(crate) ir: PatternsIr,
    pub(crate) tables: SetTables,
    pub(super) target: Target,
}

impl Machine {
    /// The name of each pattern and mark, by index.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.ir.outputs.iter().map(|output| output.name.as_str())
    }

    /// The variables that are still to be bound.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.ir.registers.iter().flat_map(|track| &track.threads.variables).map(|(name, _)| name.as_str())
    }

    /// Rust source for a type that implements `Patterns`, to `include!`.
    ///
    /// It is an enum if every pattern was given a name in the style of a variant, and otherwise a
    /// struct around the index. It needs the `remealy` crate of the same version as this one.
    #[must_use]
    pub fn rust(&self) -> String {
        rust::file::text(&self.ir, &self.tables, &self.target)
    }

    /// A Graphviz drawing of its parts.
    ///
    /// A Mealy machine of more than three states is drawn without the edges that only restart: those
    /// that report nothing, and do what the machine does when no match is under way. The caption says
    /// so. [`dot_all_edges`](Self::dot_all_edges) keeps them.
    #[must_use]
    pub fn dot(&self) -> String {
        draw(&self.ir, View::Mealy(Edges::WithoutRestarts))
    }

    /// A Graphviz drawing of its parts, with the edges that [`dot`](Self::dot) leaves out.
    ///
    /// ```
    /// let machine = remealy_compiler::Builder::new().pattern(r"\r\nOK\r\n").build()?;
    /// let edges = |drawing: String| drawing.matches(" -> ").count();
    /// assert!(edges(machine.dot_all_edges()) > 2 * edges(machine.dot()));
    /// # Ok::<(), remealy_compiler::Error>(())
    /// ```
    #[must_use]
    pub fn dot_all_edges(&self) -> String {
        draw(&self.ir, View::Mealy(Edges::All))
    }

    /// A Graphviz drawing of the position automata that its parts were made from.
    #[must_use]
    pub fn dot_positions(&self) -> String {
        draw(&self.ir, View::Positions)
    }

    /// Its parts, sizes and kernels.
    #[must_use]
    pub fn explain(&self) -> Explanation {
        explain::explain(&self.ir, &self.tables)
    }
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Machine").field("type_name", &self.target.name).finish_non_exhaustive()
    }
}

/// The tables that the engine loads.
#[must_use]
pub fn tables_of(machine: &Machine) -> &SetTables {
    &machine.tables
}
