//! The algebra of Glushkov's construction, for patterns and for transducers.
//!
//! Each symbol of an expression becomes one state. A subexpression is summed up by a [`Fragment`]:
//! the states that can read its *first* symbol, those that can read its *last*, and whether it can
//! be *empty*. Concatenation adds an edge from each last state on the left to each first state on
//! the right, and a loop adds one from each last state to each first state of its body. In `a?b*c`,
//! the fragment of `a?b*` has first = last = {a, b} and can be empty, so `c` gets edges from `a` and
//! `b`, and is itself a first state of the whole.
//!
//! In the textbook nothing happens between two symbols. Here an *epsilon path* may pass assertions,
//! reset registers, gain weight or emit output, so every member of the three sets has a
//! [`PathLabel`] that says what lies on its path.
//!
//! An expression of n symbols can have n² edges, so a [`Linker`] pays for the work and may give up.

use crate::budget::Exceeded;

/// What lies on the epsilon paths between two places of an expression.
pub(super) trait PathLabel: Sized {
    /// The state that an edge leaves.
    type Source: Copy;
    /// Where an edge leads, and what it reads on arrival.
    type Target: Copy;

    /// The label of a path on which nothing happens.
    fn free() -> Self;

    /// Whether no input can take the path, as in `\b\B`.
    fn is_blocked(&self) -> bool;

    /// Whether [`Linker::then`] can be skipped when this label comes second.
    fn changes_nothing(&self) -> bool;

    /// Adds the label to `parallel`, the labels of other paths with the same two ends. It joins
    /// those that one label can stand for, and leaves out a blocked path.
    fn add_to(self, parallel: &mut Vec<Self>);
}

/// The automaton that is being built, with the limit on its size.
pub(super) trait Linker<L: PathLabel> {
    /// The label of the path that takes `first` and then `second`.
    fn then(&mut self, first: &L, second: &L) -> Result<L, Exceeded>;

    /// Adds an edge whose label is not blocked.
    fn add_edge(&mut self, from: L::Source, label: L, to: L::Target);

    /// Notes that `pairs` pairs of labels are combined. A linker that pays in [`then`](Self::then)
    /// has no use for this.
    fn charge(&mut self, _pairs: usize) {}

    /// Fails if too much has been charged. It is called before each batch of edges is added.
    fn check_charges(&self) -> Result<(), Exceeded> {
        Ok(())
    }
}

/// How a subexpression is entered and left. The edges inside it are in the automaton already.
pub(super) struct Fragment<L: PathLabel> {
    /// The paths from its start to a first symbol.
    pub(super) first: Vec<(L, L::Target)>,
    /// The paths from a last symbol to its end.
    pub(super) last: Vec<(L::Source, L)>,
    /// The paths from its start to its end that read nothing.
    pub(super) empty: Vec<L>,
}

impl<L: PathLabel> Fragment<L> {
    /// The fragment that matches nothing, from which an alternation starts.
    pub(super) fn never() -> Self {
        Self { first: Vec::new(), last: Vec::new(), empty: Vec::new() }
    }

    /// The fragment of the empty string, from which a concatenation starts.
    pub(super) fn epsilon() -> Self {
        Self::passing(L::free())
    }

    /// The fragment that reads nothing, and has `label` on its one path.
    pub(super) fn passing(label: L) -> Self {
        Self { first: Vec::new(), last: Vec::new(), empty: vec![label] }
    }

    /// `self|other`.
    pub(super) fn or(mut self, mut other: Self) -> Self {
        self.first.append(&mut other.first);
        self.last.append(&mut other.last);
        for label in other.empty {
            label.add_to(&mut self.empty);
        }
        self
    }

    /// `self?`.
    pub(super) fn optional(self) -> Self {
        self.or(Self::epsilon())
    }

    /// `self+`. It adds no turn of the loop that reads nothing.
    pub(super) fn looped(self, linker: &mut impl Linker<L>) -> Result<Self, Exceeded> {
        link(&self.last, &self.first, linker)?;
        Ok(self)
    }

    /// `self`, and then `right`.
    pub(super) fn concat(self, mut right: Self, linker: &mut impl Linker<L>) -> Result<Self, Exceeded> {
        link(&self.last, &right.first, linker)?;

        // Where the left side can be empty, the whole can begin as the right side does.
        let mut first = self.first;
        let mut empty = Vec::new();
        for skipping in &self.empty {
            for (entering, to) in &right.first {
                let label = linker.then(skipping, entering)?;
                if !label.is_blocked() {
                    first.push((label, *to));
                }
            }
            for skipping_right in &right.empty {
                linker.then(skipping, skipping_right)?.add_to(&mut empty);
            }
            linker.charge(right.first.len() + right.empty.len() * empty.len());
        }

        // Where the right side can be empty, the whole can end as the left side does.
        let mut last = extend_through(self.last, &right.empty, linker)?;
        last.append(&mut right.last);
        Ok(Self { first, last, empty })
    }
}

/// Adds an edge from each of `last` to each of `first`, unless its path is blocked.
pub(super) fn link<L: PathLabel>(
    last: &[(L::Source, L)],
    first: &[(L, L::Target)],
    linker: &mut impl Linker<L>,
) -> Result<(), Exceeded> {
    linker.charge(last.len().saturating_mul(first.len()));
    linker.check_charges()?;
    for (from, leaving) in last {
        for (entering, to) in first {
            let label = linker.then(leaving, entering)?;
            if !label.is_blocked() {
                linker.add_edge(*from, label, *to);
            }
        }
    }
    Ok(())
}

/// Each path of `last`, continued along each path of `empty`.
fn extend_through<L: PathLabel>(
    last: Vec<(L::Source, L)>,
    empty: &[L],
    linker: &mut impl Linker<L>,
) -> Result<Vec<(L::Source, L)>, Exceeded> {
    if matches!(empty, [only] if only.changes_nothing()) {
        return Ok(last);
    }
    linker.charge(last.len() * empty.len());
    let mut extended = Vec::new();
    for skipping in empty {
        for (from, leaving) in &last {
            let label = linker.then(leaving, skipping)?;
            if !label.is_blocked() {
                extended.push((*from, label));
            }
        }
    }
    Ok(extended)
}
