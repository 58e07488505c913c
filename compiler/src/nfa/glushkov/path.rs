//! What a pattern can do between two symbols: pass assertions, and use registers.
//!
//! A register holds the text of a group that is referred back to. In `(a*)b\1c`, the edge from `b`
//! straight to `c` passes `\1` without reading, so it may be taken only if that register is empty.

use crate::ids::PositionId;
use crate::limits;
use crate::nfa::fragment::PathLabel;
use crate::syntax::look::LookSet;

/// The bit of [`EpsilonPath::empties`] for variable 0. The bits below it are the registers.
pub(super) const FIRST_VARIABLE_BIT: usize = limits::REFERENCED_GROUPS;

/// One or more paths through a piece of pattern that read nothing, and do the same to registers.
#[derive(Clone, Copy)]
pub(crate) struct EpsilonPath {
    /// The contexts in which its assertions hold.
    pub(crate) looks: LookSet,
    /// A bound on how many of the paths can be taken at one place, for counting copies of threads.
    pub(crate) routes: u64,
    /// The registers that it empties and starts to fill, one bit each.
    pub(crate) opens: u8,
    /// The registers that must be empty beforehand, and from [`FIRST_VARIABLE_BIT`] on, the
    /// variables that must have an empty value.
    pub(crate) empties: u32,
}

impl EpsilonPath {
    /// The path on which nothing happens.
    pub(crate) const FREE: Self = Self { looks: LookSet::OPEN, routes: 1, opens: 0, empties: 0 };

    /// The path that takes `self` and then `next`.
    pub(super) fn then(self, next: Self) -> Self {
        Self {
            looks: LookSet(self.looks.0 & next.looks.0),
            routes: self.routes.saturating_mul(next.routes),
            opens: self.opens | next.opens,
            // A register that `self` has just opened is sure to be empty for `next`.
            empties: self.empties | (next.empties & !u32::from(self.opens)),
        }
    }

    /// What it does to registers and asks of them. Only paths with one effect can be joined.
    pub(super) fn effect(self) -> (u8, u32) {
        (self.opens, self.empties)
    }

    /// The choice between two paths with the same effect.
    pub(super) fn or(self, other: Self) -> Self {
        debug_assert!(self.effect() == other.effect());
        // Paths whose assertions exclude each other, as in `\b|\B`, never both copy a thread.
        let exclusive = self.looks.0 & other.looks.0 == 0;
        let routes =
            if exclusive { self.routes.max(other.routes) } else { self.routes.saturating_add(other.routes) };
        Self { looks: LookSet(self.looks.0 | other.looks.0), routes, ..self }
    }
}

impl PathLabel for EpsilonPath {
    type Source = PositionId;
    /// A position, or `None` for the mark.
    type Target = Option<PositionId>;

    fn free() -> Self {
        Self::FREE
    }

    #[inline(always)]
    fn is_blocked(&self) -> bool {
        self.looks.0 == 0
    }

    fn changes_nothing(&self) -> bool {
        matches!(self, Self { looks: LookSet::OPEN, routes: 1, opens: 0, empties: 0 })
    }

    fn add_to(self, parallel: &mut Vec<Self>) {
        match parallel.iter_mut().find(|known| known.effect() == self.effect()) {
            Some(known) => *known = known.or(self),
            None if self.is_blocked() => {}
            None => parallel.push(self),
        }
    }
}
