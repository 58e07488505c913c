//! The parts that read every symbol: Mealy machines where those fit, and otherwise position bits.

use super::kernels::Determinized;
use super::planner::{Item, Planner};
use super::{circuit, kernels};
use crate::dfa::mealy::Mealy;
use crate::dfa::subset::Subsets;
use crate::error::Diagnostic;
use crate::ids::PositionId;
use crate::ir::{Part, Reason};
use crate::limits;
use crate::nfa::positions::{Position, Positions};
use crate::syntax::Syntax;

/// The default budget of one Mealy machine, beyond a state for each letter of its literals.
pub(super) const SPARE_STATES: usize = 4096;
/// The most states that literals may add to the default budget. It leaves room for output rows.
const LITERAL_STATES: usize = 50_000;
/// How many subsets a large pattern may have on the way to its minimal machine.
const LARGE_SUBSETS: usize = 50_000;
/// Sharing prefixes never saves so much that more positions than this fit one machine.
pub(super) const HOPELESS_POSITIONS: usize = 3 * limits::TABLE_ROWS;

impl Planner<'_> {
    /// The most states that a machine of `positions` may have, and the most subsets on the way.
    pub(super) fn limits(&self, positions: &Positions) -> (usize, usize) {
        let letters = positions.0.iter().filter(|position| position.label.is_narrow()).count();
        let states = self.options.max_states.unwrap_or(SPARE_STATES + letters.min(LITERAL_STATES));
        // Someone who asks for a budget or for one machine wants us to try harder.
        let insists = self.options.single || self.options.max_states.is_some();
        (states, if insists { 4 * states + 64 } else { states })
    }

    /// The minimal Mealy machine of `positions`, if it fits the budget.
    pub(super) fn determinize(&self, positions: &Positions) -> Option<Determinized> {
        self.determinize_within(positions, self.limits(positions))
    }

    fn determinize_within(
        &self,
        positions: &Positions,
        (max_states, max_subsets): (usize, usize),
    ) -> Option<Determinized> {
        let subsets = Subsets::build(positions, max_subsets)?;
        let (mealy, state_of) = Mealy::minimal(positions, &subsets);
        // A table has a row for each state, and one more for each way to enter it with outputs.
        let fits = mealy.states() <= max_states
            && mealy.states() + mealy.emitting_pairs().values.len() <= limits::TABLE_ROWS;
        fits.then_some(Determinized { mealy, subsets, state_of })
    }

    /// Adds the part of `items`, whose union is `positions`. Without a `machine` it runs as position bits.
    fn add_part(
        &mut self,
        items: &[Item],
        positions: Positions,
        machine: Option<Determinized>,
        reason: Reason,
    ) {
        let kernels = kernels::choose(&positions, machine.as_ref(), &self.frequencies, self.options);
        let mealy = machine.map(|machine| machine.mealy);
        self.parts.push(Part {
            positions,
            mealy,
            outputs: items.iter().flat_map(|item| &item.outputs).copied().collect(),
            prefixes: items.iter().flat_map(|item| &item.prefixes).copied().collect(),
            reason,
            kernels,
        });
    }

    /// Adds `items` as one Mealy machine, if they fit.
    pub(super) fn try_mealy(&mut self, items: &[Item], reason: Reason) -> bool {
        if items.len() > 1 && size(items) > HOPELESS_POSITIONS && !self.options.single {
            return false;
        }
        let positions = union(items);
        let (max_states, max_subsets) = self.limits(&positions);
        // One large pattern has no halves to fall back on, and its subsets may be far more than
        // its states: each word of a list has its own, but words that end alike share states.
        let is_large = items.len() == 1 && positions.len() > circuit::MAX_POSITIONS;
        let max_subsets = if is_large { max_subsets.max(LARGE_SUBSETS) } else { max_subsets };
        let Some(machine) = self.determinize_within(&positions, (max_states, max_subsets)) else {
            return false;
        };
        self.add_part(items, positions, Some(machine), reason);
        true
    }

    /// Adds `items` as one part of position bits, if they fit one circuit.
    pub(super) fn try_circuit(&mut self, items: &[Item]) -> bool {
        let all = union(items);
        let fits = circuit::build(&all).is_some();
        if fits {
            self.add_part(items, all, None, Reason::OverBudget);
        }
        fits
    }

    /// Adds `items` in as few parts as will hold them. Literals and patterns with classes are kept apart,
    /// because each state of the second kind would multiply the states of the first.
    pub(super) fn add_parts(&mut self, items: Vec<Item>) {
        let (mut literals, mut classes, mut bits) = (Vec::new(), Vec::new(), Vec::new());
        for item in items {
            match is_literal(&item.positions) {
                _ if item.explosive => bits.push(item),
                true => literals.push(item),
                false => classes.push(item),
            }
        }
        for group in groups(&literals, LITERAL_STATES) {
            self.add_halving(group, Reason::Literals);
        }
        for group in groups(&classes, circuit::MAX_POSITIONS) {
            // A group that is the whole set has failed as one machine already.
            let was_tried = group.len() == self.outputs && group.iter().all(|item| item.prefixes.is_empty());
            if was_tried || !self.try_mealy(group, Reason::Classes) {
                self.add_halves(group, Reason::Classes);
            }
        }
        for group in groups(&bits, circuit::MAX_POSITIONS) {
            self.add_part(group, union(group), None, Reason::Predicted);
        }
    }

    /// Adds `items` as one Mealy machine, or else each half of them in the same way.
    pub(super) fn add_halving(&mut self, items: &[Item], reason: Reason) {
        if !items.is_empty() && !self.try_mealy(items, reason) {
            self.add_halves(items, reason);
        }
    }

    /// Adds `items`, which do not fit one Mealy machine: as two halves, or if there is only one, as
    /// position bits. The recursion halves, so it is shallow.
    fn add_halves(&mut self, items: &[Item], reason: Reason) {
        // Beside the literal scan of a large set, one circuit does as well as several machines, and
        // each try at those takes long.
        if items.len() == 1 {
            return self.add_part(items, union(items), None, Reason::OverBudget);
        } else if reason == Reason::Classes && !self.suffixes.factors.is_empty() && self.try_circuit(items) {
            return;
        }
        let (left, right) = items.split_at(items.len() / 2);
        self.add_halving(left, reason);
        self.add_halving(right, reason);
    }

    /// Says why there is no single machine, on the pattern that is most to blame.
    pub(super) fn refuse_split(&self, syntax: &Syntax, items: &[Item]) -> Diagnostic {
        let budget = self.limits(&union(items)).0;
        let hint = "raise `max_states`, or drop `single` to let the machine have several parts";
        let mut suspects: Vec<&Item> = items.iter().collect();
        suspects.sort_by_key(|item| (!item.explosive, std::cmp::Reverse(item.positions.len())));
        let culprit = suspects
            .into_iter()
            .take(8)
            .find(|item| items.len() == 1 || self.determinize(&item.positions).is_none());
        match culprit.and_then(|item| {
            syntax.patterns.iter().find(|pattern| pattern.outputs.contains(&item.outputs[0]))
        }) {
            Some(pattern) => {
                let message = format!("this pattern alone is over the budget of {budget} states: {hint}");
                pattern.text.diagnostic_at(0..pattern.text.text.len(), message, "")
            }
            None => Diagnostic::general(format!(
                "together these patterns are over the budget of {budget} states: {hint}"
            )),
        }
    }
}

/// How many positions `items` have together.
pub(super) fn size(items: &[Item]) -> usize {
    items.iter().map(|item| item.positions.len()).sum()
}

fn union(items: &[Item]) -> Positions {
    Positions::union(items.iter().map(|item| &item.positions))
}

/// Runs of `items` with at most `limit` positions, unless one alone has more.
fn groups(items: &[Item], limit: usize) -> Vec<&[Item]> {
    let (mut groups, mut start, mut positions) = (Vec::new(), 0, 0);
    for (index, item) in items.iter().enumerate() {
        positions += item.positions.len();
        if positions > limit && index > start {
            groups.push(&items[start..index]);
            (start, positions) = (index, item.positions.len());
        }
    }
    groups.extend((start < items.len()).then(|| &items[start..]));
    groups
}

/// Whether an automaton is letters with no loop, after at most one class. A Mealy machine of such
/// patterns has about one state for each letter.
fn is_literal(positions: &Positions) -> bool {
    let plain = |id: PositionId, position: &Position| position.follow.iter().all(|&next| next > id);
    positions
        .iter()
        .all(|(id, position)| (position.label.is_narrow() || position.anywhere) && plain(id, position))
}
