//! Leaves the edges that only restart out of the drawing of a deterministic machine.
//!
//! A match may begin at any symbol. So in the machine of `\r\nOK\r\n`, every state has an edge back to
//! the *idle* state, where no match is under way, and one on `\r` to the state after that. Such edges
//! bury those that make progress. An edge only restarts if it reports nothing, and the idle state does
//! just the same on all its symbols. The idle state's edges are drawn, so one sentence stands for the rest.

use crate::symbols::SymbolSet;

/// A machine of up to this many states is easy to read with all its edges.
const FEW_STATES: usize = 3;

/// Which edges of a deterministic machine to draw.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Edges {
    All,
    WithoutRestarts,
}

/// The transitions of one state that have the same target and the same action.
pub(super) struct Arrow {
    pub(super) symbols: SymbolSet,
    pub(super) to: usize,
    /// What it does besides moving, in words. It may be empty.
    pub(super) action: String,
    /// Whether it reports a match.
    pub(super) reports: bool,
}

impl Arrow {
    fn only_moves(&self) -> bool {
        !self.reports && self.action.is_empty()
    }

    /// Whether `self` is a silent copy of `other`, on some or all of its symbols.
    fn repeats(&self, other: &Self) -> bool {
        !self.reports
            && (self.to, &self.action) == (other.to, &other.action)
            && other.symbols.includes(&self.symbols)
    }
}

/// Removes from `states` the arrows that `edges` does not ask for. If there were any, it returns the
/// sentence that stands for them, in which `name` says what the drawing calls a state.
pub(super) fn leave_out(
    states: &mut [Vec<Arrow>],
    start: usize,
    edges: Edges,
    name: impl Fn(usize) -> String,
) -> Option<String> {
    if edges == Edges::All || states.len() <= FEW_STATES {
        return None;
    }
    // Most symbols begin no match, so the widest arrow from the start leads to the idle state. In an
    // anchored machine that is the dead state. A wrong guess hides fewer arrows, but the note stays true.
    let idle =
        states[start].iter().max_by_key(|arrow| arrow.symbols.len()).filter(|arrow| !arrow.reports)?.to;
    let count = |states: &[Vec<Arrow>]| states.iter().map(Vec::len).sum::<usize>();
    let before = count(states);

    let mut from_idle = std::mem::take(&mut states[idle]);
    for arrows in states.iter_mut() {
        arrows.retain(|arrow| !from_idle.iter().any(|other| arrow.repeats(other)));
    }
    from_idle.retain(|arrow| arrow.to != idle || !arrow.only_moves());
    let is_dead = from_idle.is_empty();
    states[idle] = from_idle;

    let idle = name(idle);
    (count(states) < before).then(|| {
        if is_dead {
            format!("A symbol that has no edge leads to {idle}.")
        } else {
            format!(
                "Edges that only restart are left out: a symbol that has no edge does as it does in {idle}.\n\
                 In {idle}, a symbol that has no edge stays there."
            )
        }
    })
}
