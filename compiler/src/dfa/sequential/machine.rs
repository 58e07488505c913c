//! The deterministic machine that streams.
//!
//! An output names a copied byte by its age, not by its value. So holding back sixteen digits
//! takes sixteen states, and the runtime keeps the bytes.

use crate::dfa::mealy::{Emission, Mealy};
use crate::ids::{Interner, OutputId};
use crate::nfa::weighted::graph::WeightedNfa;
use crate::symbols::{Partition, SymbolSet};

/// A byte of output. Below [`LAST_READ`] it is that byte. `LAST_READ + n` is the input byte that
/// came `n` before the last one read.
pub(crate) type Emitted = u32;
pub(crate) const LAST_READ: Emitted = 256;

/// The same output, once one more byte has been read.
pub(crate) fn aged(output: &[Emitted]) -> Vec<Emitted> {
    let mut output = output.to_vec();
    let (bytes, mut index) = (output.as_mut_slice(), 0);
    while index < bytes.len() {
        bytes[index] += (bytes[index] >= LAST_READ) as Emitted;
        index += 1;
    }
    output
}

pub(crate) fn constant(bytes: &[u8]) -> Vec<Emitted> {
    bytes.iter().map(|&byte| byte.into()).collect()
}

/// How many of the last bytes read an output needs.
pub(crate) fn reach(output: &[Emitted]) -> usize {
    // The oldest byte comes first.
    output.iter().find(|&&byte| byte >= LAST_READ).map_or(0, |&oldest| (oldest - LAST_READ) as usize + 1)
}

/// State 0 is the start. The end of input is one more class, after those of the partition.
pub(crate) struct Sequential {
    pub(crate) partition: Partition,
    pub(crate) rows: Vec<SequentialRow>,
}

#[derive(Default)]
pub(crate) struct SequentialRow {
    /// Each with its class.
    pub(crate) arms: Vec<(usize, Arm)>,
    /// Taken for any other class, which its target then reads. Without one, that is rejected.
    pub(crate) fallback: Option<Arm>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Arm {
    pub(crate) output: Vec<Emitted>,
    pub(crate) to: usize,
}

/// A machine with up to this many entries gets a full table.
const FULL_ENTRIES: usize = 1 << 16;
/// Of a larger one, the states nearest the start get this many.
pub(crate) const HOT_ENTRIES: usize = 1 << 15;

impl Sequential {
    /// The class that stands for the end of input.
    pub(crate) fn end(&self) -> usize {
        self.partition.classes.len()
    }

    /// What `class` does after `first` has been taken, through any fallbacks.
    pub(crate) fn after(&self, first: &Arm, class: usize) -> Option<Arm> {
        let (mut output, mut row) = (first.output.clone(), &self.rows[first.to]);
        loop {
            if let Some((_, arm)) = row.arms.iter().find(|(known, _)| *known == class) {
                let mut output = if class == self.end() { output } else { aged(&output) };
                output.extend_from_slice(&arm.output);
                return Some(Arm { output, to: arm.to });
            }
            let fallback = row.fallback.as_ref()?;
            output.extend_from_slice(&fallback.output);
            row = &self.rows[fallback.to];
        }
    }

    /// The minimal machine. One that is too large for a full table keeps its fallbacks instead.
    pub(crate) fn finished(mut self) -> Self {
        let width = self.end() + 1;
        let full =
            if self.rows.len() * width <= FULL_ENTRIES { self.rows.len() } else { HOT_ENTRIES / width };
        for to in 0..full.min(self.rows.len()) {
            let start = Arm { output: Vec::new(), to };
            if self.rows[to].fallback.is_some() {
                let arms = (0..width).filter_map(|class| Some((class, self.after(&start, class)?))).collect();
                self.rows[to] = SequentialRow { arms, fallback: None };
            }
        }
        if self.rows.iter().all(|row| row.fallback.is_none()) { self.minimal() } else { self }
    }

    /// As a Mealy machine it has a dead state, and emits the number of each output.
    fn minimal(self) -> Self {
        let (width, dead, mut outputs) = (self.end(), self.rows.len(), Interner::default());
        let (mut next, mut emits) = (vec![dead as u32; (dead + 1) * width], vec![0; (dead + 1) * width]);
        let mut emits_at_end = vec![0; dead + 1];
        for (state, row) in self.rows.iter().enumerate() {
            for (class, arm) in &row.arms {
                let emission = 1 + outputs.intern(&&*arm.output) as u32;
                if *class == width {
                    emits_at_end[state] = emission;
                } else {
                    (next[state * width + class], emits[state * width + class]) = (arm.to as u32, emission);
                }
            }
        }
        let numbered = |output| Emission { ended: Vec::new(), ends: vec![OutputId::new(output)] };
        let emissions =
            [Emission::default()].into_iter().chain((0..outputs.values.len()).map(numbered)).collect();
        let mealy =
            Mealy { partition: self.partition.clone(), next, emits, emits_at_end, emissions }.minimized();

        let (width, dead) =
            (mealy.width(), mealy.dead_state().filter(|&dead| dead > 0).unwrap_or(usize::MAX));
        let arm = |class: usize, emission: u32, to: usize| {
            let output = outputs.values[mealy.emissions[emission as usize].ends.first()?.index()].to_vec();
            Some((class, Arm { output, to: to - usize::from(to > dead) }))
        };
        let rows = (0..mealy.states()).filter(|&state| state != dead).map(|state| {
            let entries = (0..width).map(|class| (class, state * width + class));
            let arms = entries
                .filter_map(|(class, entry)| arm(class, mealy.emits[entry], mealy.next[entry] as usize));
            SequentialRow {
                arms: arms.chain(arm(width, mealy.emits_at_end[state], 0)).collect(),
                fallback: None,
            }
        });
        Self { rows: rows.collect(), partition: mealy.partition }
    }

    /// For each state, how many of the last bytes read it may yet emit.
    pub(crate) fn held(&self) -> Vec<usize> {
        let (mut held, mut changed) = (vec![0; self.rows.len()], true);
        while std::mem::take(&mut changed) {
            for (state, row) in self.rows.iter().enumerate().rev() {
                let mut needed = row.fallback.as_ref().map_or(0, |arm| reach(&arm.output).max(held[arm.to]));
                for (class, arm) in &row.arms {
                    let read = usize::from(*class != self.end());
                    needed = needed.max(reach(&arm.output).max(held[arm.to]).saturating_sub(read));
                }
                changed |= std::mem::replace(&mut held[state], needed) != needed;
            }
        }
        held
    }
}

/// The classes of bytes that the edges of `graph` and `others` tell apart.
pub(crate) fn partition(graph: &WeightedNfa, others: &[SymbolSet]) -> Partition {
    let labels =
        graph.0.iter().flat_map(|state| &state.edges).map(|edge| edge.label).chain(others.iter().copied());
    let (mut sets, mut singles) = (Interner::default(), SymbolSet::EMPTY);
    // A dictionary has so many single bytes that hashing each would show in the build time.
    for label in labels {
        if label.len() == 1 {
            singles |= label;
        } else {
            sets.intern(&label);
        }
    }
    let mut sets = sets.values;
    sets.extend(singles.iter().map(SymbolSet::single));
    Partition::respecting(&sets)
}

/// The classes that make up `label`.
pub(crate) fn classes(partition: &Partition, mut label: SymbolSet) -> Vec<usize> {
    let mut classes = Vec::new();
    while let Some(byte) = label.iter().next() {
        let class = usize::from(partition.class_of[usize::from(byte)]);
        label = label & !partition.classes[class];
        classes.push(class);
    }
    classes
}
