//! Divides the outputs among parts, and gives each part its kernels.
//!
//! If one Mealy machine fits the budget, that is the plan. Otherwise each pattern that begins
//! with something rare is cut in two: its prefix joins a shared Mealy machine, and the rest
//! sleeps. So the work for each byte does not grow with the number of rules. The others stay
//! awake, as further Mealy machines where those fit and as position bits where they do not.

mod circuit;
pub(crate) mod filter;
pub(crate) mod kernels;
mod prefix;
mod starts;
mod threads;

use crate::alphabet::Alphabet;
use crate::analysis::frequency::Frequencies;
use crate::analysis::growth;
use crate::automata::mealy::Mealy;
use crate::automata::positions::Positions;
use crate::automata::subset::Subsets;
use crate::automata::{self, Start};
use crate::error::{Error, Mistake};
use crate::ids::OutputId;
use crate::ir::{Call, Ir, Output, Part, Reason, Sleeper};
use crate::lean::{Iterate, List};
use crate::limits;
use crate::source::Options;
use crate::syntax::Syntax;
use kernels::Determinized;

/// The default budget of one Mealy machine, beyond a state for each letter of its literals.
const SPARE_STATES: usize = 4096;
/// The most states that literals may add to the default budget. It leaves room for output rows.
const LITERAL_STATES: usize = 50_000;

/// The whole automaton of an output, or its prefix.
struct Item {
    output: OutputId,
    positions: Positions,
    is_prefix: bool,
}

struct Planner<'a> {
    options: &'a Options,
    frequencies: Frequencies,
    parts: Vec<Part>,
    sleepers: Vec<Sleeper>,
    calls: Vec<Call>,
}

pub(crate) fn plan(syntax: &Syntax, alphabet: Alphabet, options: &Options) -> Result<Ir, Error> {
    let (frequencies, has_registers) = (Frequencies::new(&alphabet), syntax.has_registers());
    let mut planner =
        Planner { options, frequencies, parts: Vec::new(), sleepers: Vec::new(), calls: Vec::new() };
    if !has_registers {
        let start = if options.anchored { Start::Origin } else { Start::Anywhere };
        planner.add_parts(syntax, automata::per_output(syntax, &alphabet, start)?)?;
    }
    let threads =
        (has_registers || options.spans).then(|| threads::plan(syntax, &alphabet, options)).transpose()?;
    let starts = options.spans.then(|| planner.starts(syntax, &alphabet)).transpose()?;
    let mut outputs: Vec<Output> = syntax
        .outputs
        .iter()
        .map(|output| Output { name: output.name.clone(), patterns: Vec::new() })
        .gather();
    for pattern in &syntax.patterns {
        pattern
            .outputs
            .iter()
            .each(|output| outputs[output.index()].patterns.push(pattern.text.text.clone()));
    }
    let Planner { parts, sleepers, calls, .. } = planner;
    Ok(Ir {
        outputs,
        alphabet,
        parts,
        sleepers,
        calls,
        bulk: !options.small && !has_registers,
        once: options.once,
        threads,
        starts,
    })
}

impl Planner<'_> {
    fn add_parts(&mut self, syntax: &Syntax, automata: Vec<Positions>) -> Result<(), Mistake> {
        let items: Vec<Item> = (0..)
            .map(OutputId)
            .zip(automata)
            .map(|(output, positions)| Item { output, positions, is_prefix: false })
            .gather();
        let explosive: Vec<bool> = items
            .iter()
            .map(|item| growth::will_explode(&item.positions, self.limits(&item.positions).1))
            .gather();
        let is_worth_trying = self.options.single || !explosive.contains(&true);
        if !(is_worth_trying && self.try_mealy(&items, Reason::Whole)) {
            if self.options.single {
                return Err(self.refuse_split(syntax, &items, &explosive));
            }
            self.split(items, &explosive);
        }
        Ok(())
    }

    /// The most states that a machine of `positions` may have, and the most subsets on the way.
    fn limits(&self, positions: &Positions) -> (usize, usize) {
        let letters = positions.0.iter().filter(|position| position.label.is_narrow()).count();
        let states = self.options.max_states.unwrap_or(SPARE_STATES + letters.min(LITERAL_STATES));
        // Someone who asks for a budget or for one machine wants us to try harder.
        let insists = self.options.single || self.options.max_states.is_some();
        (states, if insists { 4 * states + 64 } else { states })
    }

    fn determinize(&self, positions: &Positions) -> Option<Determinized> {
        let (max_states, max_subsets) = self.limits(positions);
        let subsets = Subsets::build(positions, max_subsets)?;
        let (mealy, state_of) = Mealy::minimal(positions, &subsets);
        let fits = mealy.states() <= max_states
            && mealy.states() + mealy.emitting_pairs().values.len() <= limits::TABLE_ROWS;
        fits.then_some(Determinized { mealy, subsets, state_of })
    }

    fn add_part(
        &mut self,
        items: &[Item],
        positions: Positions,
        machine: Option<Determinized>,
        reason: Reason,
    ) {
        let outputs = |is_prefix| {
            items.iter().filter(|item| item.is_prefix == is_prefix).map(|item| item.output).gather()
        };
        let kernels = kernels::choose(&positions, machine.as_ref(), &self.frequencies, self.options);
        let mealy = machine.map(|machine| machine.mealy);
        self.parts.push(Part {
            positions,
            mealy,
            outputs: outputs(false),
            prefixes: outputs(true),
            reason,
            kernels,
        });
    }

    /// Adds `items` as one Mealy machine, if they fit.
    fn try_mealy(&mut self, items: &[Item], reason: Reason) -> bool {
        // Sharing prefixes never saves this much, so a huge set is split without being tried.
        if items.len() > 1 && size(items) > 3 * limits::TABLE_ROWS && !self.options.single {
            return false;
        }
        let positions = union(items);
        let Some(machine) = self.determinize(&positions) else { return false };
        self.add_part(items, positions, Some(machine), reason);
        true
    }

    fn split(&mut self, items: Vec<Item>, explosive: &[bool]) {
        let outputs = items.len();
        let (mut literals, mut classes, mut bits) = (Vec::new(), Vec::new(), Vec::new());
        for (mut item, &explosive) in items.into_iter().zip(explosive) {
            if !self.options.awake && (explosive || !prefix::is_literal(&item.positions)) {
                let first_call = OutputId::new(outputs + self.calls.len());
                if let Some(cut) = prefix::cut(&item.positions, first_call, &self.frequencies) {
                    let sleeper = self.sleepers.len();
                    self.calls.push_all(cut.doors.into_iter().map(|position| Call { sleeper, position }));
                    self.sleepers.push(Sleeper {
                        output: item.output,
                        positions: cut.rest,
                        fields: cut.fields,
                        explosive,
                    });
                    item = Item { positions: cut.prefix, is_prefix: true, ..item };
                }
            }
            match item {
                Item { is_prefix: false, .. } if explosive => bits.push(item),
                _ if prefix::is_literal(&item.positions) => literals.push(item),
                _ => classes.push(item),
            }
        }
        for group in groups(&literals, LITERAL_STATES) {
            self.add_halving(group, Reason::Literals);
        }
        for group in groups(&classes, circuit::MAX_POSITIONS) {
            if !(group.len() < outputs && self.try_mealy(group, Reason::Classes)) {
                self.add_halves(group, Reason::Classes);
            }
        }
        for group in groups(&bits, circuit::MAX_POSITIONS) {
            self.add_part(group, union(group), None, Reason::Predicted);
        }
    }

    fn add_halving(&mut self, items: &[Item], reason: Reason) {
        if !self.try_mealy(items, reason) {
            self.add_halves(items, reason);
        }
    }

    /// Adds `items`, which do not fit one machine. The recursion halves, so it is shallow.
    fn add_halves(&mut self, items: &[Item], reason: Reason) {
        if items.len() == 1 {
            return self.add_part(items, union(items), None, Reason::OverBudget);
        }
        let (left, right) = items.split_at(items.len() / 2);
        self.add_halving(left, reason);
        self.add_halving(right, reason);
    }

    /// Says why there is no single machine, on the pattern that is most to blame.
    fn refuse_split(&self, syntax: &Syntax, items: &[Item], explosive: &[bool]) -> Mistake {
        let budget = self.limits(&union(items)).0;
        let hint = "raise `max_states`, or drop `single` to let the machine have several parts";
        let mut suspects: Vec<&Item> = items.iter().gather();
        suspects
            .order_by_key(|item| (!explosive[item.output.index()], std::cmp::Reverse(item.positions.len())));
        let culprit = suspects
            .into_iter()
            .take(8)
            .find(|item| items.len() == 1 || self.determinize(&item.positions).is_none());
        match culprit
            .and_then(|item| syntax.patterns.iter().find(|pattern| pattern.outputs.contains(&item.output)))
        {
            Some(pattern) => {
                let message = format!("this pattern alone is over the budget of {budget} states: {hint}");
                pattern.text.mistake_at(0..pattern.text.text.len(), message, "")
            }
            None => Mistake::general(format!(
                "together these patterns are over the budget of {budget} states: {hint}"
            )),
        }
    }
}

fn size(items: &[Item]) -> usize {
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
    groups.push_all((start < items.len()).then(|| &items[start..]));
    groups
}
