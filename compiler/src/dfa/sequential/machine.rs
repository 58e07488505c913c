//! The deterministic transducer that streams: for each class of bytes, a state emits and moves on.
//!
//! An output names a copied byte by its age, not by its value. So holding back sixteen digits takes
//! sixteen states and not 10^16, and the runtime keeps the bytes.

use crate::dfa::mealy::{Emission, Mealy};
use crate::ids::{Interner, OutputId};
use crate::nfa::weighted::graph::WeightedNfa;
use crate::symbols::{Partition, SymbolSet};
use crate::witness::quoted_start;

/// A byte of output. Below [`LAST_READ`] it is that byte. `LAST_READ + n` is the input byte that
/// came `n` before the last one read.
pub(crate) type Emitted = u32;
/// The input byte that was read last.
pub(crate) const LAST_READ: Emitted = 256;

/// `output` as it must be written once one more byte has been read: each copied byte is one older.
pub(crate) fn aged(output: &[Emitted]) -> Vec<Emitted> {
    let mut output = output.to_vec();
    // Plain indices, because macros run unoptimised.
    let bytes = output.as_mut_slice();
    let mut index = 0;
    while index < bytes.len() {
        bytes[index] += (bytes[index] >= LAST_READ) as Emitted;
        index += 1;
    }
    output
}

/// The output that is these very bytes.
pub(crate) fn constant(bytes: &[u8]) -> Vec<Emitted> {
    bytes.iter().map(|&byte| byte.into()).collect()
}

/// An output for people to read: its constant bytes in quotes, `$1` for the last byte read, `$2` for the
/// one before, and so on.
pub(crate) fn output_text(output: &[Emitted]) -> String {
    let piece = |piece: &[Emitted]| match piece[0] {
        ..LAST_READ => quoted_start(&piece.iter().map(|&byte| byte as u8).collect::<Vec<_>>()),
        copied => format!("${}", copied - LAST_READ + 1),
    };
    let pieces = output.chunk_by(|&left, &right| left < LAST_READ && right < LAST_READ);
    pieces.map(piece).collect::<Vec<_>>().join(" ")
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

/// The transitions of one state.
#[derive(Default)]
pub(crate) struct SequentialRow {
    /// Its own transitions, each with its class.
    pub(crate) arms: Vec<(usize, Arm)>,
    /// Taken without reading on a class that has no arm. Its target then reads that class. If there is
    /// no fallback either, the input is rejected.
    pub(crate) fallback: Option<Arm>,
}

/// A transition: what it emits, and the next state. At the end of input, `to` means nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Arm {
    pub(crate) output: Vec<Emitted>,
    pub(crate) to: usize,
}

/// A machine with up to this many entries gets a full table.
const FULL_ENTRIES: usize = 1 << 16;
/// In a larger machine, the states nearest the start get full rows, of this many entries together.
pub(crate) const HOT_ENTRIES: usize = 1 << 15;

impl Sequential {
    /// The class that stands for the end of input.
    pub(crate) fn end(&self) -> usize {
        self.partition.classes.len()
    }

    /// The one transition that takes `first`, and then reads `class` through any fallbacks. `None` if
    /// the input is rejected there.
    pub(crate) fn after(&self, first: &Arm, class: usize) -> Option<Arm> {
        let mut output = first.output.clone();
        let mut row = &self.rows[first.to];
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

    /// Replaces the fallbacks with full rows, and minimises the machine. One that is too large for a
    /// full table is not minimised, and keeps the fallbacks of all but its first states.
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

    /// The minimal machine, by way of the minimal [`Mealy`] machine.
    fn minimal(&self) -> Self {
        let (mealy, outputs) = self.to_mealy();
        Self::from_mealy(mealy.minimized(), &outputs)
    }

    /// The same machine as a complete Mealy machine, and its distinct outputs. Each transition reports
    /// the number of its output. A missing one reports nothing, and leads to one more state, a dead one.
    fn to_mealy(&self) -> (Mealy, Vec<&[Emitted]>) {
        let width = self.end();
        let dead = self.rows.len();
        let mut outputs = Interner::default();
        let mut next = vec![dead as u32; (dead + 1) * width];
        let mut emits = vec![0; (dead + 1) * width];
        let mut emits_at_end = vec![0; dead + 1];
        for (state, row) in self.rows.iter().enumerate() {
            debug_assert!(row.fallback.is_none());
            for (class, arm) in &row.arms {
                let emission = 1 + outputs.intern(&&*arm.output) as u32;
                if *class == width {
                    emits_at_end[state] = emission;
                } else {
                    next[state * width + class] = arm.to as u32;
                    emits[state * width + class] = emission;
                }
            }
        }
        let numbered = |output| Emission { ended: Vec::new(), ends: vec![OutputId::new(output)] };
        let emissions =
            [Emission::default()].into_iter().chain((0..outputs.values.len()).map(numbered)).collect();
        (Mealy { partition: self.partition.clone(), next, emits, emits_at_end, emissions }, outputs.values)
    }

    /// Undoes [`to_mealy`](Self::to_mealy).
    fn from_mealy(mealy: Mealy, outputs: &[&[Emitted]]) -> Self {
        let width = mealy.width();
        // The dead state goes, unless it is the start, and the states after it move down by one.
        let dead = mealy.dead_state().filter(|&dead| dead > 0).unwrap_or(usize::MAX);
        let arm = |class: usize, emission: u32, to: usize| {
            let output = outputs[mealy.emissions[emission as usize].ends.first()?.index()].to_vec();
            Some((class, Arm { output, to: to - usize::from(to > dead) }))
        };
        let rows = (0..mealy.states()).filter(|&state| state != dead).map(|state| {
            let entries = (0..width).map(|class| (class, state * width + class));
            let arms = entries
                .filter_map(|(class, entry)| arm(class, mealy.emits[entry], mealy.next[entry] as usize));
            let at_end = arm(width, mealy.emits_at_end[state], 0);
            SequentialRow { arms: arms.chain(at_end).collect(), fallback: None }
        });
        Self { rows: rows.collect(), partition: mealy.partition }
    }

    /// For each state, how many of the last bytes read it may yet emit.
    pub(crate) fn held(&self) -> Vec<usize> {
        // The least fixed point: a state needs all that its transitions emit and that their targets
        // need, but for the byte that a transition reads itself.
        let mut held = vec![0; self.rows.len()];
        let mut changed = true;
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
    let mut sets = Interner::default();
    let mut singles = SymbolSet::EMPTY;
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

/// The classes of `partition` that make up `label`.
pub(crate) fn classes(partition: &Partition, mut label: SymbolSet) -> Vec<usize> {
    let mut classes = Vec::new();
    while let Some(byte) = label.iter().next() {
        let class = usize::from(partition.class_of[usize::from(byte)]);
        label = label & !partition.classes[class];
        classes.push(class);
    }
    classes
}
