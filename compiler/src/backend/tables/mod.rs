//! Writes the IR as the byte strings that the runtime loads.
//!
//! Filters, position automata, the literal scan and the suffix engines are drafts of tables in
//! `remealy-format`. Each other function mirrors a `load` in the runtime, which documents the fields.

mod anchored;
pub(crate) mod captures;
mod context;
pub(crate) mod decoder;
mod filter;
pub(crate) mod findings;
pub(crate) mod kernels;
mod literals;
mod mealy;
mod positions;
pub(crate) mod prefilter;
mod reach;
pub(crate) mod starts;
mod suffixes;
mod threads;
pub(crate) mod transducer;
mod trie;

pub(crate) use remealy_format::image::Writer;
use remealy_format::starts::RegistersDraft;

use crate::ids::OutputId;
use crate::ir::{Ir, Part};
use crate::nfa::positions::Positions;

/// The tables of a machine, and the sizes of its scanner.
#[derive(Clone, Debug)]
pub struct Tables {
    /// The image of the program.
    pub program: Vec<u8>,
    /// The image of the decoder.
    pub decoder: Option<Vec<u8>>,
    /// For each part, the images of its automaton and its kernels.
    pub parts: Vec<(Vec<u8>, Vec<u8>)>,
    /// The image of the prefilter and the suffix engines.
    pub suffixes: Option<Vec<u8>>,
    /// The bytes of state, the words of scratch, and the most events of one byte.
    pub sizes: [usize; 3],
    /// Whether chunks go through the kernels.
    pub bulk: bool,
    /// The image of the threads for variables and back-references.
    pub registers: Option<Vec<u8>>,
    /// The images of what finds starts, and of what only leftmost matches need.
    pub starts: Option<[Vec<u8>; 2]>,
    /// The image of what turns ends into findings.
    pub findings: Option<Vec<u8>>,
}

impl Tables {
    pub(crate) fn new(ir: &Ir) -> Self {
        let decoder = decoder::draft(&ir.alphabet.kind).map(|decoder| decoder.write());
        let mut state_len = 3 * usize::from(decoder.is_some());
        let mut reserve = |len: usize| {
            state_len += len;
            state_len - len
        };
        let mut parts = Vec::new();
        for part in &ir.parts {
            let (len, mut image) = (part_state_bytes(part), Writer::default());
            image.number(reserve(len)).number(len).number(part.mealy.is_none().into());
            let originals = match &part.mealy {
                Some(mealy) => {
                    let draft = mealy::draft(mealy);
                    image.bytes(&draft.write());
                    draft.originals.into_iter().map(usize::from).collect()
                }
                None => {
                    image.bytes(&positions::draft(&part.positions, &[]).write());
                    Vec::new()
                }
            };
            parts.push((
                image.0,
                kernels::image(part, &originals, reserve(2 * usize::from(part.kernels.prefilter.is_some()))),
            ));
        }
        let mut program = Writer::default();
        if ir.once {
            program.number(reserve(ir.outputs.len().div_ceil(8)));
        }
        let (suffixes, factors) =
            (!ir.triggered.is_empty()).then(|| suffixes::image(ir, &mut state_len)).unzip();
        let registers = ir.registers.as_ref().map(|track| {
            let mut outputs = vec![0; ir.outputs.len()];
            track.outputs.iter().for_each(|output| outputs[output.index()] = 1);
            RegistersDraft { track: threads::track(track, &ir.alphabet, &mut state_len), outputs }.write()
        });
        Self {
            program: program.0,
            decoder,
            parts,
            suffixes,
            sizes: [state_len, scratch_words(ir), burst(ir, factors.unwrap_or(0))],
            bulk: ir.bulk,
            registers,
            starts: ir.starts.as_ref().map(|starts| starts::tables(starts, &ir.alphabet)),
            findings: ir.findings.as_ref().map(findings::table),
        }
    }

    /// The bytes of all the tables.
    pub(crate) fn table_bytes(&self) -> usize {
        let parts = self.parts.iter().flat_map(|(automaton, kernels)| [automaton, kernels]);
        parts
            .chain(&self.suffixes)
            .chain(&self.decoder)
            .chain([&self.program])
            .chain(&self.registers)
            .chain(self.starts.iter().flatten())
            .chain(&self.findings)
            .map(Vec::len)
            .sum()
    }
}

fn part_state_bytes(part: &Part) -> usize {
    if part.mealy.is_some() { 2 } else { part.positions.len().div_ceil(8) }
}

/// Room to run the largest position automaton. A suffix engine has a second set, to look back.
fn scratch_words(ir: &Ir) -> usize {
    let room = |automaton| remealy_format::positions::Positions::scratch_words(positions::words(automaton));
    let parts = ir.parts.iter().filter(|part| part.mealy.is_none()).map(|part| room(&part.positions));
    parts.chain(ir.triggered.engines.iter().map(|engine| 2 * room(&engine.positions))).max().unwrap_or(0)
}

/// The most events that one byte, or the end of input, can give, if so many `factors` can end at once.
fn burst(ir: &Ir, factors: usize) -> usize {
    let of_positions = |positions: &Positions| -> usize {
        let events = |of: &crate::nfa::positions::Reporters| {
            usize::from(!of.now.is_empty()) + usize::from(of.waits.len() + of.at_end.len() > 0)
        };
        positions.reporters().iter().map(events).sum()
    };
    let parts = ir.parts.iter().map(|part| match &part.mealy {
        Some(mealy) => mealy.emissions.iter().map(|emission| emission.len()).max().unwrap_or(0),
        None => of_positions(&part.positions),
    });
    let engines = ir.triggered.engines.iter().map(|engine| of_positions(&engine.positions));
    // A symbol ends some factors, and settles some that ended before it.
    let scan = 2 * factors + ir.triggered.at_start.len();
    let threads = ir.registers.as_ref().map(|track| 2 * track.outputs.len());
    parts.chain(engines).chain([scan]).chain(threads).sum::<usize>().max(1) * ir.alphabet.symbols_per_byte()
}

/// The runtime's `Event::ends`.
fn ends(output: OutputId) -> u64 {
    remealy_format::event::Event::ends(output.0).0
}

/// The runtime's `Event::ended`.
fn ended(output: OutputId) -> u64 {
    remealy_format::event::Event::ended(output.0).0
}
