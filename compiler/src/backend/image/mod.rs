//! Writes the IR as the byte strings that the runtime loads.
//!
//! Each function here mirrors a `load` in the runtime, whose struct documents the fields.

mod automata;
pub(crate) mod decoder;
pub(crate) mod kernels;
mod starts;
mod threads;

use crate::ids::OutputId;
use crate::ir::{Ir, Part};
use crate::lean::Iterate;
pub(crate) use kernels::write_filter;

/// The tables of a machine, and the sizes of its scanner.
#[derive(Clone, Debug)]
pub struct Images {
    /// The image of the program.
    pub program: Vec<u8>,
    /// The image of the decoder.
    pub decoder: Option<Vec<u8>>,
    /// For each awake part, the images of its automaton and its kernels.
    pub parts: Vec<(Vec<u8>, Vec<u8>)>,
    /// The image of each sleeper.
    pub sleepers: Vec<Vec<u8>>,
    /// The bytes of state, the words of scratch, and the most events of one byte.
    pub sizes: [usize; 3],
    /// The image of the threads, and the bytes of their state. With no parts, they are the machine.
    pub threads: Option<(Vec<u8>, usize)>,
    /// The image of the machines that find starts.
    pub starts: Option<Vec<u8>>,
}

impl Images {
    pub(crate) fn new(ir: &Ir) -> Self {
        let decoder = decoder::image(&ir.alphabet.kind);
        let threads = ir.threads.as_ref().map(|threads| threads::threads(threads, &ir.alphabet));
        let mut state_len = match &threads {
            Some((_, len)) if ir.parts.is_empty() => *len,
            _ => 3 * usize::from(decoder.is_some()),
        };
        let mut reserve = |len: usize| {
            state_len += len;
            state_len - len
        };
        let mut parts = Vec::new();
        for part in &ir.parts {
            let (len, mut image) = (part_state_bytes(part), Writer::default());
            image.number(reserve(len)).number(len).number(part.mealy.is_none().into());
            let originals = match &part.mealy {
                Some(mealy) => automata::mealy(&mut image, mealy),
                None => {
                    automata::positions(&mut image, &part.positions);
                    Vec::new()
                }
            };
            parts.push((
                image.0,
                kernels::image(part, &originals, reserve(2 * usize::from(part.kernels.skip.is_some()))),
            ));
        }
        let mut program = Writer::default();
        program.number(ir.outputs.len()).number(reserve(ir.sleepers.len().div_ceil(8)));
        program.u32s(ir.calls.iter().flat_map(|call| [call.sleeper, call.position.index()]));
        if ir.once {
            program.number(reserve(ir.outputs.len().div_ceil(8)));
        }

        let (mut sleepers, mut bit) = (Vec::new(), 8 * state_len);
        for sleeper in &ir.sleepers {
            let mut image = Writer::default();
            automata::positions(&mut image, &sleeper.positions);
            image.number(bit).u32s(sleeper.fields.iter().map(|field| field.len * 4 + field.shape as usize));
            bit += sleeper.bits();
            sleepers.push(image.0);
        }
        Self {
            program: program.0,
            decoder,
            parts,
            sleepers,
            sizes: [bit.div_ceil(8), scratch_words(ir), burst(ir)],
            threads,
            starts: ir.starts.as_ref().map(|starts| starts::starts(starts, &ir.alphabet)),
        }
    }

    /// The bytes of all the tables.
    pub(crate) fn table_bytes(&self) -> usize {
        let parts = self.parts.iter().flat_map(|(automaton, kernels)| [automaton, kernels]);
        parts
            .chain(&self.sleepers)
            .chain(&self.decoder)
            .chain([&self.program])
            .chain(self.threads.iter().map(|(image, _)| image))
            .chain(&self.starts)
            .map(Vec::len)
            .sum()
    }
}

fn part_state_bytes(part: &Part) -> usize {
    if part.mealy.is_some() { 2 } else { part.positions.len().div_ceil(8) }
}

/// Room for the active and the enabled positions of the largest position automaton.
fn scratch_words(ir: &Ir) -> usize {
    let awake = ir.parts.iter().filter(|part| part.mealy.is_none()).map(|part| &part.positions);
    awake
        .chain(ir.sleepers.iter().map(|sleeper| &sleeper.positions))
        .map(|positions| 2 * automata::words(positions))
        .max()
        .unwrap_or(0)
}

/// The most events that one byte, or the end of input, can give.
fn burst(ir: &Ir) -> usize {
    let of_positions = |positions: &crate::automata::positions::Positions| -> usize {
        let events = |of: &crate::automata::positions::Reporters| {
            usize::from(!of.now.is_empty()) + usize::from(of.waits.len() + of.at_end.len() > 0)
        };
        positions.reporters().iter().map(events).sum()
    };
    let parts = ir.parts.iter().map(|part| match &part.mealy {
        Some(mealy) => mealy.emissions.iter().map(|emission| emission.len()).max().unwrap_or(0),
        None => of_positions(&part.positions),
    });
    let sleepers = ir.sleepers.iter().map(|sleeper| of_positions(&sleeper.positions));
    let threads = ir.parts.is_empty().then_some(2 * ir.outputs.len());
    parts.chain(sleepers).chain(threads).sum::<usize>().max(1) * ir.alphabet.symbols_per_byte()
}

/// The runtime's `Event::ends`.
fn ends(output: OutputId) -> u64 {
    1 << 32 | u64::from(output.0)
}

/// The runtime's `Event::ended`.
fn ended(output: OutputId) -> u64 {
    1 << 31 | u64::from(output.0)
}

#[derive(Default)]
pub(crate) struct Writer(pub(crate) Vec<u8>);

impl Writer {
    pub(crate) fn number(&mut self, number: usize) -> &mut Self {
        self.0.extend_from_slice(&(number as u32).to_le_bytes());
        self
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len()).0.extend_from_slice(bytes);
        self
    }

    /// A section of the low `width` bytes of each value.
    fn section(&mut self, width: usize, values: impl IntoIterator<Item = u64>) -> &mut Self {
        let mut bytes = Vec::new();
        values.into_iter().each(|value| bytes.extend_from_slice(&value.to_le_bytes()[..width]));
        self.bytes(&bytes)
    }

    pub(crate) fn u16s(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        self.section(2, values.into_iter().map(|value| value as u64))
    }

    pub(crate) fn u32s(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        self.section(4, values.into_iter().map(|value| value as u64))
    }

    pub(crate) fn u64s(&mut self, values: impl IntoIterator<Item = u64>) -> &mut Self {
        self.section(8, values)
    }
}
