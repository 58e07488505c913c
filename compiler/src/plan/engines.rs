//! Makes suffix engines of what follows a cut. Rules with the same cut share one.
//!
//! A trigger is an output beyond the user's. It makes one *entry state* of its engine active, which is a
//! position of the cut. Where a factor does not prove that a thread has reached the cut, the engine also
//! keeps the positions before the cut, and looks back through them in the scanner's history.

use remealy_format::positions as table;

use super::planner::{Item, Rule};
use crate::analysis::cuts::{Cut, CutFinder};
use crate::analysis::{factors, gaps, packing};
use crate::ids::{OutputId, PositionId};
use crate::ir::{Gap, LookBack, ScanFactor, Suffix, Suffixes, Trigger};
use crate::nfa::positions::{Position, Positions, Report, When, renumbering};

/// Rules share an engine only while its positions fit the processor's registers.
const MAX_POSITIONS: usize = 64 * table::Positions::NARROW;
const MAX_GAPS: usize = table::Positions::MAX_GAPS;

/// Some rules as one automaton, and a cut of it.
pub(super) struct SharedEngine {
    outputs: Vec<OutputId>,
    positions: Positions,
    cut: Cut,
    explosive: bool,
}

/// Joins `rules`, which are triggered alike, into as few automata as fit.
pub(super) fn share<'a>(rules: impl Iterator<Item = (&'a Rule, &'a Cut)>) -> Vec<SharedEngine> {
    let (mut batches, mut room) = (Vec::<Vec<(&Rule, &Cut)>>::new(), 0);
    for (rule, cut) in rules {
        let size = cut.shallow.iter().filter(|&&shallow| !shallow).count();
        match batches.last_mut() {
            Some(batch) if size <= room => batch.push((rule, cut)),
            _ => {
                batches.push(vec![(rule, cut)]);
                room = MAX_POSITIONS;
            }
        }
        room = room.saturating_sub(size);
    }
    batches.iter().map(|batch| SharedEngine::new(batch)).collect()
}

/// The part of an automaton up to and with `cut`. The positions of the cut report nothing there, and
/// lead nowhere.
pub(super) fn prefix(positions: &Positions, cut: &Cut) -> Positions {
    let (mut keep, mut prefix) = (cut.shallow.clone(), positions.clone());
    for &id in &cut.positions {
        keep[id.index()] = true;
        prefix.0[id.index()] = Position { follow: Vec::new(), reports: Vec::new(), ..positions[id] };
    }
    prefix.restricted(&keep)
}

impl SharedEngine {
    fn new(rules: &[(&Rule, &Cut)]) -> Self {
        let (outputs, explosive) = (
            rules.iter().map(|(rule, _)| rule.output).collect(),
            rules.iter().any(|(rule, _)| rule.explosive),
        );
        if let [(rule, cut)] = rules {
            return Self { outputs, positions: rule.positions.clone(), cut: (*cut).clone(), explosive };
        }
        let (positions, numbers) =
            Positions::numbered_union(&rules.iter().map(|(rule, _)| &rule.positions).collect::<Vec<_>>());
        let mut chosen = vec![false; positions.len()];
        for ((_, cut), numbers) in rules.iter().zip(&numbers) {
            for position in &cut.positions {
                chosen[numbers[position.index()].index()] = true;
            }
        }
        let cut = CutFinder::with_history(&positions).complete(&chosen);
        Self { outputs, positions, cut, explosive }
    }

    /// Adds the engine, and the literal factors that trigger it. The user has `outputs` outputs.
    pub(super) fn add_behind_factors(self, suffixes: &mut Suffixes, outputs: usize) {
        let arrivals = factors::arrivals(&CutFinder::with_history(&self.positions), &self.cut);
        let numbers = self.add_engine(suffixes, outputs, arrivals.iter().any(|arrival| !arrival.is_exact));
        if let Some(engine) = suffixes.engines.last_mut() {
            engine.untriggered = Some(self.cut.reach);
        }
        // All the factors that only suggest a thread at the cut share one trigger.
        let mut looking_back = None;
        for arrival in arrivals {
            let output = match arrival.is_exact {
                true => add_trigger(suffixes, outputs, Some(numbers[arrival.position.index()])),
                false => *looking_back.get_or_insert_with(|| add_trigger(suffixes, outputs, None)),
            };
            suffixes
                .factors
                .extend(arrival.factors.into_iter().map(|factor| ScanFactor { output, ..factor }));
        }
    }

    /// Adds the engine, and returns the prefix whose reports trigger it.
    pub(super) fn add_behind_prefix(self, suffixes: &mut Suffixes, outputs: usize) -> Item {
        let (numbers, mut prefix) =
            (self.add_engine(suffixes, outputs, false), prefix(&self.positions, &self.cut));
        let mut kept = self.cut.shallow.clone();
        for id in &self.cut.positions {
            kept[id.index()] = true;
        }
        let in_prefix = renumbering(&kept);
        for id in self.cut.positions.iter().filter(|&&id| !self.positions[id].initial) {
            let output = add_trigger(suffixes, outputs, Some(numbers[id.index()]));
            prefix.0[in_prefix[id.index()].index()].reports.push(Report { output, when: When::Now });
        }
        Item { outputs: Vec::new(), prefixes: self.outputs, positions: prefix, explosive: false }
    }

    /// Adds the engine. Returns a list by position of this automaton, which for each position of the cut
    /// has the engine's entry state.
    fn add_engine(&self, suffixes: &mut Suffixes, outputs: usize, looks_back: bool) -> Vec<PositionId> {
        let cut = &self.cut;
        // Only an automaton that then fits the registers can have counters.
        let counted = Shortened::new(&self.positions, cut, MAX_GAPS);
        let size = if looks_back {
            counted.positions.len()
        } else {
            counted.deep.iter().filter(|&&deep| deep).count()
        };
        let Shortened { positions, gaps, entries, deep } =
            if size <= MAX_POSITIONS { counted } else { Shortened::new(&self.positions, cut, 0) };

        // The positions before the cut come first, if they are kept at all. Only the others are stored
        // between blocks.
        let ids = || (0..positions.len()).map(PositionId::new);
        let stored: Vec<PositionId> = ids().filter(|id| deep[id.index()]).collect();
        let mut order: Vec<PositionId> = ids().filter(|id| looks_back && !deep[id.index()]).collect();
        let first_stored = order.len();
        order.extend_from_slice(&stored);
        let (reordered, numbers) = positions.reordered(&order);
        let is_kept = |id: &&PositionId| looks_back || deep[id.index()];
        let renumbered =
            |ids: &[PositionId]| ids.iter().filter(is_kept).map(|id| numbers[id.index()]).collect::<Vec<_>>();
        let gap = |gap: &Gap| {
            Some(Gap {
                position: renumbered(&[gap.position]).pop()?,
                len: gap.len,
                feeders: renumbered(&gap.feeders),
            })
        };
        let entries = renumbered(&entries);
        suffixes.engines.push(Suffix {
            outputs: self.outputs.clone(),
            positions: reordered,
            first_stored,
            fields: packing::fields(&positions, &stored),
            gaps: gaps.iter().filter_map(gap).collect(),
            look_back: looks_back.then(|| LookBack {
                entries: entries.clone(),
                reach: cut.reach,
                accepted: cut.accepted,
            }),
            untriggered: None,
            explosive: self.explosive,
        });

        let mut numbers = vec![PositionId(0); self.positions.len()];
        for (id, entry) in cut.positions.iter().zip(entries) {
            numbers[id.index()] = entry;
        }
        // No symbol leads to the initial position, so the start of input is its trigger.
        for id in cut.positions.iter().filter(|&&id| self.positions[id].initial) {
            let output = add_trigger(suffixes, outputs, Some(numbers[id.index()]));
            suffixes.at_start.push(output);
        }
        numbers
    }
}

/// An automaton in which some long gaps have become counters.
struct Shortened {
    positions: Positions,
    gaps: Vec<Gap>,
    /// The positions of the cut, in the new numbering.
    entries: Vec<PositionId>,
    /// For each position, whether it is an entry or can follow one.
    deep: Vec<bool>,
}

impl Shortened {
    fn new(automaton: &Positions, cut: &Cut, max_gaps: usize) -> Self {
        let (positions, gaps, numbers) = gaps::shortened(automaton, &cut.positions, max_gaps);
        let entries: Vec<PositionId> = cut.positions.iter().map(|id| numbers[id.index()]).collect();
        let deep = positions.closure_of(&entries, |id| &positions[id].follow);
        Self { positions, gaps, entries, deep }
    }
}

/// Adds a trigger of the last engine, and returns its output.
fn add_trigger(suffixes: &mut Suffixes, outputs: usize, entry: Option<PositionId>) -> OutputId {
    suffixes.triggers.push(Trigger { engine: suffixes.engines.len() - 1, entry });
    OutputId::new(outputs + suffixes.triggers.len() - 1)
}
