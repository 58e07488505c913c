//! All the tables of a set of patterns, and the layout of its scanner's state.
//!
//! The state has the decoder's history, then each part with the back-off of its prefilter, a bit for each
//! output if that is reported only once, a byte for `lines` or PCRE's `$`, what long look-aheads and `ignore` need,
//! the suffix engines, and last the register VM.

use remealy_format::decoder::Decoder;
use remealy_format::kernels::PrefilterKernel;
use remealy_format::mealy::Mealy;
use remealy_format::part::{AutomatonDraft, PartDraft};
use remealy_format::registers::RegistersDraft;
use remealy_format::set::{PartTables, ScannerSizes, SetTables};

use super::{around, decoder, findings, kernels, mealy, positions, starts, suffixes, track};
use crate::ir::{Part, PatternsIr, Track};
use crate::nfa::positions::{Positions, Reporters};

/// Serializes a set of patterns.
pub(crate) fn of_set(ir: &PatternsIr) -> SetTables {
    let decoder = decoder::draft(&ir.alphabet.kind).map(|decoder| decoder.write());
    let mut state_len = if decoder.is_some() { Decoder::STATE_LEN } else { 0 };
    let parts = ir.parts.iter().map(|part| part_tables(part, &mut state_len)).collect();
    let once_len = ir.outputs.len().div_ceil(8);
    let once_at = ir.once.then(|| (reserve(&mut state_len, once_len), once_len));
    let lines_at = ir.lines.then(|| reserve(&mut state_len, 1));
    let dollars: Vec<u8> = ir.dollars.iter().map(|&has| has.into()).collect();
    let dollars_at = (!dollars.is_empty()).then(|| reserve(&mut state_len, 1));
    let (late, ignored) = (around::late(ir, &mut state_len), around::ignored(ir, &mut state_len));
    let (suffixes, factors) = (!ir.suffixes.is_empty()).then(|| suffixes::draft(ir, &mut state_len)).unzip();
    // A reset clears all that comes before the register VM, and keeps the values of its variables.
    let registers = ir.registers.as_ref().map(|track| registers(ir, track, &mut state_len).write());
    let tables = SetTables {
        decoder,
        parts,
        suffixes: suffixes.map(|suffixes| suffixes.write()),
        registers,
        late,
        ignored,
        once_at,
        lines_at,
        starts: ir.starts.as_ref().map(|starts| starts::tables(starts, &ir.alphabet, ir.lines, &dollars)),
        findings: ir.findings.as_ref().map(|findings| findings::table(findings, ir.lines)),
        dollars: dollars_at.map(|at| (at, dollars)),
        sizes: ScannerSizes {
            state_len,
            scratch_words: scratch_words(ir),
            burst: burst(ir, factors.unwrap_or(0)),
        },
        bulk: ir.bulk,
    };
    debug_assert!(tables.check(), "a table has an index out of range");
    tables
}

/// Adds `len` bytes to the state, and returns where they start.
fn reserve(state_len: &mut usize, len: usize) -> usize {
    *state_len += len;
    *state_len - len
}

fn part_tables(part: &Part, state_len: &mut usize) -> PartTables {
    let (automaton, len) = match &part.mealy {
        Some(machine) => (AutomatonDraft::Mealy(mealy::draft(machine)), Mealy::STATE_LEN),
        None => {
            let draft = positions::draft(&part.positions, &[]);
            (AutomatonDraft::Positions(draft), part.positions.len().div_ceil(8))
        }
    };
    let draft = PartDraft { state_at: reserve(state_len, len), state_len: len, automaton };
    let back_off_len = if part.kernels.prefilter.is_some() { PrefilterKernel::STATE_LEN } else { 0 };
    let kernels = kernels::draft(part, &draft.automaton, reserve(state_len, back_off_len));
    PartTables { part: draft.write(), kernels: kernels.write() }
}

fn registers(ir: &PatternsIr, track: &Track, state_len: &mut usize) -> RegistersDraft {
    let mut outputs = vec![0; ir.outputs.len()];
    for output in &track.outputs {
        outputs[output.index()] = 1;
    }
    RegistersDraft { track: track::track(track, &ir.alphabet, state_len), outputs }
}

/// Room to run the largest position automaton. A suffix engine has a second set, to look back.
fn scratch_words(ir: &PatternsIr) -> usize {
    let room = |automaton| remealy_format::positions::Positions::scratch_words(positions::words(automaton));
    let parts = ir.parts.iter().filter(|part| part.mealy.is_none()).map(|part| room(&part.positions));
    parts.chain(ir.suffixes.engines.iter().map(|engine| 2 * room(&engine.positions))).max().unwrap_or(0)
}

/// The most events that one byte, or the end of input, can give, if so many `factors` can end at once.
fn burst(ir: &PatternsIr, factors: usize) -> usize {
    // At one symbol an output can end with it, and also have ended before it.
    let of_positions = |positions: &Positions| -> usize {
        let events = |of: &Reporters| {
            usize::from(!of.now.is_empty()) + usize::from(of.waits.len() + of.at_end.len() > 0)
        };
        positions.reporters().iter().map(events).sum()
    };
    let parts = ir.parts.iter().map(|part| match &part.mealy {
        Some(mealy) => mealy.emissions.iter().map(|emission| emission.len()).max().unwrap_or(0),
        None => of_positions(&part.positions),
    });
    let engines = ir.suffixes.engines.iter().map(|engine| of_positions(&engine.positions));
    let scan = 2 * factors + ir.suffixes.at_start.len();
    let threads = ir.registers.as_ref().map(|track| 2 * track.outputs.len());
    // With `lines`, a byte also releases up to two that were held back. With PCRE's `$`, the end of input
    // comes before a line feed that was held back, and again after it.
    let symbols = ir.alphabet.symbols_per_byte() * if ir.lines || !ir.dollars.is_empty() { 3 } else { 1 };
    let own = parts.chain(engines).chain([scan]).chain(threads).sum::<usize>().max(1);
    // A byte that ends a doubt releases all that was held back since. Each symbol had one end for those.
    let held = ir.late.iter().map(|report| report.lag + 1).max().unwrap_or(0)
        * (2 * ir.outputs.len()).min(own * (1 + ir.late.len()));
    own * symbols + held
}
