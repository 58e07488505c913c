//! What a builder gives, and the backends that write it out.

use crate::backend::explain::Explanation;
use crate::backend::rust::target::Target;
use crate::backend::tables::Tables;
use crate::backend::{dot, explain, rust};
use crate::ir::Ir;

/// A compiled set of patterns.
pub struct Machine {
    pub(crate) ir: Ir,
    pub(crate) tables: Tables,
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
    #[must_use]
    pub fn dot(&self) -> String {
        dot::draw(&self.ir, false)
    }

    /// A Graphviz drawing of the position automata that its parts were made from.
    #[must_use]
    pub fn dot_positions(&self) -> String {
        dot::draw(&self.ir, true)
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

/// The tables that the runtime loads.
#[must_use]
pub fn images(machine: &Machine) -> &Tables {
    &machine.tables
}
