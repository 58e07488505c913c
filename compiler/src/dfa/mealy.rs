//! The minimal Mealy machine, numbered so that equal behaviour gives equal tables.

use std::collections::HashMap;

use super::minimize;
use super::subset::Subsets;
use crate::ids::{Interner, OutputId};
use crate::nfa::positions::{Positions, Report, When};
use crate::symbols::{Partition, SymbolSet};

/// A complete machine that starts in state 0. States, classes and outputs are plain numbers
/// here, as unoptimised loops go over millions of them.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Mealy {
    pub(crate) partition: Partition,
    /// For each state and class, the next state.
    pub(crate) next: Vec<u32>,
    /// For each state and class, one of `emissions`.
    pub(crate) emits: Vec<u32>,
    /// For each state, one of `emissions`, for the end of input.
    pub(crate) emits_at_end: Vec<u32>,
    /// The first has no outputs.
    pub(crate) emissions: Vec<Emission>,
}

/// The outputs of one transition, each list in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Emission {
    /// Those that ended before the symbol, and were waiting for it.
    pub(crate) ended: Vec<OutputId>,
    /// Those that end with the symbol.
    pub(crate) ends: Vec<OutputId>,
}

impl Emission {
    pub(crate) fn len(&self) -> usize {
        self.ended.len() + self.ends.len()
    }
}

/// What [`Mealy::minimal`] gives a subset that the start does not lead to.
pub(crate) const UNREACHED: u32 = u32::MAX;

impl Mealy {
    pub(crate) fn states(&self) -> usize {
        self.emits_at_end.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.partition.classes.len()
    }

    /// The minimal machine, and the state of each subset.
    pub(crate) fn minimal(positions: &Positions, subsets: &Subsets) -> (Self, Vec<u32>) {
        let machine = Self::of_subsets(positions, subsets);
        machine.quotient(&machine.equivalent_states(), subsets.start)
    }

    /// The minimal machine that behaves as this one does.
    pub(crate) fn minimized(&self) -> Self {
        self.quotient(&self.equivalent_states(), 0).0
    }

    /// For each state, a number that it shares with exactly the states that behave as it does.
    fn equivalent_states(&self) -> Vec<u32> {
        let mut rows = HashMap::new();
        let mut block_of = Vec::with_capacity(self.states());
        for (row, at_end) in self.emits.chunks(self.width()).zip(&self.emits_at_end) {
            let fresh = rows.len() as u32;
            block_of.push(*rows.entry((row, at_end)).or_insert(fresh));
        }
        minimize::equivalent_states(&self.next, self.width(), block_of, rows.len())
    }

    /// The transitions of a state, with the symbols that have the same target and emission joined.
    pub(crate) fn arms(&self, state: usize) -> Vec<(SymbolSet, usize, &Emission)> {
        let (mut arms, mut targets) = (Vec::new(), Interner::default());
        for (class, &symbols) in self.partition.classes.iter().enumerate() {
            let (next, emits) =
                (self.next[state * self.width() + class], self.emits[state * self.width() + class]);
            let arm = targets.intern(&(next, emits));
            if arm == arms.len() {
                arms.push((SymbolSet::EMPTY, next as usize, &self.emissions[emits as usize]));
            }
            arms[arm].0 |= symbols;
        }
        arms
    }

    /// Each (target, emission) of a transition with outputs. A table needs a row for each.
    pub(crate) fn emitting_pairs(&self) -> Interner<(u32, u32)> {
        let (next, emits, mut pairs) = (self.next.as_slice(), self.emits.as_slice(), Interner::default());
        let (mut index, mut last) = (0, (0, 0));
        while index < next.len() {
            if emits[index] != 0 && (next[index] != last.0 || emits[index] != last.1) {
                last = (next[index], emits[index]);
                pairs.intern(&last);
            }
            index += 1;
        }
        pairs
    }

    /// The state that never reports again, if there is one.
    pub(crate) fn dead_state(&self) -> Option<usize> {
        let row = |state: usize| state * self.width()..(state + 1) * self.width();
        (0..self.states()).find(|&state| {
            self.emits_at_end[state] == 0
                && row(state).all(|index| self.next[index] as usize == state && self.emits[index] == 0)
        })
    }

    /// One state for each subset.
    pub(crate) fn of_subsets(positions: &Positions, subsets: &Subsets) -> Self {
        let (examples, mut emissions) =
            (subsets.partition.examples(), Interner::starting_with(Emission::default()));
        // Subsets with the same reports have the same outputs, and there are few kinds.
        let mut kinds = Interner::starting_with(Vec::<Report>::new());
        let mut reports = Vec::new();
        let mut kind_of = Vec::with_capacity(subsets.len());
        for subset in 0..subsets.len() {
            reports.clear();
            for &member in subsets.members(subset) {
                if !positions[member].reports.is_empty() {
                    reports.extend_from_slice(&positions[member].reports);
                }
            }
            reports.sort_unstable();
            reports.dedup();
            kind_of.push(if reports.is_empty() { 0 } else { kinds.intern(&reports) });
        }
        let outputs: Vec<SubsetEmissions> = kinds
            .values
            .iter()
            .map(|reports| SubsetEmissions::new(reports, &examples, &mut emissions))
            .collect();

        let on_entry: Vec<u32> = kind_of.iter().map(|&kind| outputs[kind].on_entry).collect();
        let (next, on_entry, mut emits) =
            (subsets.next.as_slice(), on_entry.as_slice(), vec![0; subsets.next.len()]);
        let (slots, mut index) = (emits.as_mut_slice(), 0);
        while index < next.len() {
            slots[index] = on_entry[next[index] as usize];
            index += 1;
        }
        let mut both = HashMap::new();
        for (row, &kind) in emits.chunks_mut(examples.len()).zip(&kind_of) {
            for &(class, ended) in &outputs[kind].on_exit {
                row[class] = match row[class] {
                    0 => ended,
                    ends => *both.entry((ended, ends)).or_insert_with(|| {
                        let (ended, ends) =
                            (&emissions.values[ended as usize], &emissions.values[ends as usize]);
                        emissions.intern(&Emission { ended: ended.ended.clone(), ends: ends.ends.clone() })
                            as u32
                    }),
                };
            }
        }
        let emits_at_end = kind_of.iter().map(|&kind| outputs[kind].at_end).collect();
        Self {
            partition: subsets.partition.clone(),
            next: next.to_vec(),
            emits,
            emits_at_end,
            emissions: emissions.values,
        }
    }

    /// The machine on the blocks that `start` leads to, and the new number of each state. States
    /// and emissions are numbered as a breadth-first search meets them, in the order of symbols.
    fn quotient(&self, block_of: &[u32], start: usize) -> (Self, Vec<u32>) {
        let width = self.width();
        let (mut numbers, mut emission_numbers) =
            (vec![UNREACHED; self.states()], vec![0; self.emissions.len()]);
        let (mut members, mut emissions) = (vec![start], vec![Emission::default()]);
        let (mut next, mut emits, mut emits_at_end) = (Vec::new(), Vec::new(), Vec::new());
        let mut renumber = |emission: u32| {
            let number = &mut emission_numbers[emission as usize];
            if emission != 0 && *number == 0 {
                *number = emissions.len() as u32;
                emissions.push(self.emissions[emission as usize].clone());
            }
            *number
        };
        let number_of = numbers.as_mut_slice();
        number_of[block_of[start] as usize] = 0;
        while let Some(&state) = members.get(emits_at_end.len()) {
            let first = next.len();
            next.extend_from_slice(&self.next[state * width..][..width]);
            emits.extend_from_slice(&self.emits[state * width..][..width]);
            let (targets, emitted, mut class) = (&mut next[first..], &mut emits[first..], 0);
            while class < width {
                let block = block_of[targets[class] as usize] as usize;
                if number_of[block] == UNREACHED {
                    number_of[block] = members.len() as u32;
                    members.push(targets[class] as usize);
                }
                targets[class] = number_of[block];
                if emitted[class] != 0 {
                    emitted[class] = renumber(emitted[class]);
                }
                class += 1;
            }
            emits_at_end.push(renumber(self.emits_at_end[state]));
        }
        let machine = Self { partition: self.partition.clone(), next, emits, emits_at_end, emissions };
        (machine.with_fewest_classes(), block_of.iter().map(|&block| numbers[block as usize]).collect())
    }

    /// Joins the classes that no state tells apart.
    fn with_fewest_classes(self) -> Self {
        let (width, next, emits) = (self.width(), self.next.as_slice(), self.emits.as_slice());
        let alike = |left: usize, right: usize| {
            let mut row = 0;
            while row < next.len()
                && next[row + left] == next[row + right]
                && emits[row + left] == emits[row + right]
            {
                row += width;
            }
            row == next.len()
        };
        let (mut kept, mut classes) = (Vec::new(), Vec::new());
        for (class, &symbols) in self.partition.classes.iter().enumerate() {
            match kept.iter().position(|&other| alike(other, class)) {
                Some(index) => classes[index] |= symbols,
                None => {
                    kept.push(class);
                    classes.push(symbols);
                }
            }
        }
        if kept.len() == width {
            return self;
        }
        let columns = |table: &[u32]| {
            table.chunks(width).flat_map(|row| kept.iter().map(|&class| row[class])).collect()
        };
        Self { partition: Partition::new(classes), next: columns(next), emits: columns(emits), ..self }
    }
}

/// The emissions that the reports of one subset cause.
struct SubsetEmissions {
    on_entry: u32,
    /// For the classes that settle something.
    on_exit: Vec<(usize, u32)>,
    at_end: u32,
}

impl SubsetEmissions {
    /// `reports` are sorted.
    fn new(reports: &[Report], examples: &[u8], emissions: &mut Interner<Emission>) -> Self {
        let ends: Vec<OutputId> =
            reports.iter().filter(|report| report.when == When::Now).map(|report| report.output).collect();
        let waiting: Vec<&Report> =
            reports.iter().filter(|report| ends.binary_search(&report.output).is_err()).collect();
        let mut settled_by = |next: Option<u8>| {
            let settles = |when| matches!(when, When::Before { symbols, end } if next.map_or(end, |next| symbols.contains(next)));
            let mut ended: Vec<OutputId> =
                waiting.iter().filter(|report| settles(report.when)).map(|report| report.output).collect();
            ended.dedup();
            if ended.is_empty() { 0 } else { emissions.intern(&Emission { ended, ends: Vec::new() }) as u32 }
        };
        let classes = if waiting.is_empty() { &[] } else { examples };
        let on_exit = classes
            .iter()
            .map(|&symbol| settled_by(Some(symbol)))
            .enumerate()
            .filter(|&(_, ended)| ended != 0)
            .collect();
        let at_end = settled_by(None);
        Self { on_entry: emissions.intern(&Emission { ended: Vec::new(), ends }) as u32, on_exit, at_end }
    }
}
