//! Serializes a matcher for captures, with its tagged automata.

use std::collections::HashMap;

use remealy_format::captures::{
    self as table, CaptureEngineDraft, MatcherDraft, RegexGuideDraft, ScanGuideDraft,
};
use remealy_format::reach::NONE;
use remealy_format::table::narrow;
use remealy_format::tagged::{ACCELERATOR, AT_END, END_OF_MOVES, EXTRA_COLUMNS, TaggedDraft, TaggedEntry};

use super::findings::prioritized;
use super::{prefilter, reach};
use crate::dfa::tagged::{Next, Register, Tagged, Transition};
use crate::ir::{CaptureEngine, CapturesIr, Lengths, Matcher, RegexIr, RegexScan};
use crate::symbols::SymbolSet;

/// The table of a matcher.
pub(crate) fn matcher(ir: &CapturesIr, matcher: &Matcher) -> Vec<u8> {
    let engine = |engine: &CaptureEngine| match engine {
        CaptureEngine::Code(_) => CaptureEngineDraft::Code,
        CaptureEngine::Table(machine) => CaptureEngineDraft::Tagged(tagged(machine, matcher.idles)),
        CaptureEngine::PikeVm => CaptureEngineDraft::PikeVm(prioritized(&ir.automaton, matcher.mode)),
    };
    let draft = MatcherDraft {
        main: engine(&matcher.main),
        attempt: matcher.attempt.as_ref().map(engine),
        prefilter: matcher.prefilter.as_ref().map(prefilter::draft),
        always_reads: ir.always_reads,
    };
    let bytes = draft.write();
    debug_assert!(table::Matcher::read(&bytes).check());
    bytes
}

/// What a matcher must know to follow `scan`.
pub(crate) fn scan_guide(scan: &RegexScan) -> Vec<u8> {
    let Lengths { least, most, counts_chars } = scan.lengths.unwrap_or_default();
    let (bound, most) = (reach::bound(&scan.bound), most.unwrap_or(NONE));
    let (prefilter_leads, string) = (scan.prefilter_leads, scan.string.clone().unwrap_or_default());
    ScanGuideDraft { bound, least, most, counts_chars, prefilter_leads, run_up: scan.run_up, string }.write()
}

/// What a `regex!` knows of its matches before it searches.
pub(crate) fn regex_guide(ir: &RegexIr) -> Vec<u8> {
    let (longest_input, tail) = (ir.longest_input.unwrap_or(NONE), ir.tail.as_ref().map(reach::bound));
    RegexGuideDraft { shortest: ir.shortest, longest_input, tail }.write()
}

/// The table of the UTF-8 decoder, or nothing if the patterns need none.
pub(crate) fn decoder(ir: &CapturesIr) -> Vec<u8> {
    super::decoder::draft(&ir.decoded).map(|decoder| decoder.write()).unwrap_or_default()
}

/// The plan makes a table only of a machine whose entries and moves can be numbered in 16 bits.
fn tagged(machine: &Tagged, idles: bool) -> TaggedDraft {
    let classes = &machine.partition.classes;
    let columns = EXTRA_COLUMNS + classes.len();
    let mut writer = EntryWriter {
        machine,
        columns,
        idles,
        accelerators: (0..machine.rows.len()).map(|state| accelerator(machine, state)).collect(),
        moves: Vec::new(),
        first_moves: HashMap::new(),
    };
    // After a character beyond ASCII another is likely, and most accelerated states would stop at it.
    let may_accelerate: Vec<bool> = classes.iter().map(|class| class.meets(&SymbolSet::ASCII)).collect();
    let mut entries = Vec::new();
    for (state, row) in machine.rows.iter().enumerate() {
        let mut extra = [TaggedEntry::NO_ACCELERATOR; EXTRA_COLUMNS];
        extra[usize::from(AT_END)] = writer.entry(&row.at_end, false);
        if let Some(accelerator) = writer.accelerators[state] {
            extra[usize::from(ACCELERATOR)] = accelerator;
        }
        entries.extend(extra);
        for (transition, &may_accelerate) in row.transitions.iter().zip(&may_accelerate) {
            entries.push(writer.entry(transition, may_accelerate));
        }
    }

    let symbol_columns = machine.partition.class_of.map(|class| narrow(EXTRA_COLUMNS + usize::from(class)));
    let mut byte_columns = symbol_columns;
    if !machine.reads_bytes {
        byte_columns[0x80..].fill(ACCELERATOR);
    }
    TaggedDraft {
        registers: machine.registers,
        columns,
        byte_columns,
        symbol_columns,
        starts: machine.starts.map(|state| narrow(state * columns)),
        entries,
        moves: writer.moves,
    }
}

/// The accelerator of a state, if it has a loop that few bytes leave and whose stores fit an entry.
fn accelerator(machine: &Tagged, state: usize) -> Option<[u8; TaggedEntry::BYTES]> {
    let acceleration = machine.acceleration(state)?;
    let exits = acceleration.exits?;
    let (listed, stores) = acceleration.transition.split(machine.spare);
    listed.is_empty().then(|| TaggedEntry::accelerator(exits, stores))
}

/// Turns transitions into entries, and collects their lists of moves.
struct EntryWriter<'a> {
    machine: &'a Tagged,
    columns: usize,
    /// Without a prefilter to take over, there is no reason to stop in an idle state.
    idles: bool,
    /// One for each state.
    accelerators: Vec<Option<[u8; TaggedEntry::BYTES]>>,
    moves: Vec<[Register; 2]>,
    /// Where each distinct list starts in `moves`.
    first_moves: HashMap<&'a [[Register; 2]], usize>,
}

impl<'a> EntryWriter<'a> {
    fn entry(&mut self, transition: &'a Transition, may_accelerate: bool) -> [u8; TaggedEntry::BYTES] {
        let (listed, stores) = transition.split(self.machine.spare);
        let first_move = (!listed.is_empty()).then(|| self.first_move(listed));
        let state = match transition.next {
            Next::Stop(matched) => return TaggedEntry::stop(matched, stores, first_move),
            Next::State(state) => state,
        };
        let mut flags = 0;
        if may_accelerate && self.accelerators[state].is_some() {
            flags |= TaggedEntry::ACCELERATES;
        }
        if self.idles && self.machine.rows[state].idle {
            flags |= TaggedEntry::IDLES;
        }
        TaggedEntry::to_row(state * self.columns, flags, stores, first_move)
    }

    /// Where `list` starts in the moves. It is added if it is new.
    fn first_move(&mut self, list: &'a [[Register; 2]]) -> usize {
        *self.first_moves.entry(list).or_insert_with(|| {
            let first = self.moves.len();
            self.moves.extend_from_slice(list);
            self.moves.push([END_OF_MOVES; 2]);
            first
        })
    }
}
