//! What a builder gives, and the backends that write it out.

use remealy_format::set::SetTables;

use crate::backend::dot::Edges;
use crate::backend::dot::patterns::{View, draw};
use crate::backend::explain::Explanation;
use crate::backend::rust::target::Target;
use crate::backend::{explain, rust};
use crate::ir::PatternsIr;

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
