//! Serializes a parser for a stream.

use remealy_format::context;
use remealy_format::parser::{
    FrameStep, Parser, ParserDraft, ParserEngineDraft, ParserRows, ParserRowsDraft, ParserThreadsDraft,
};
use remealy_format::table::narrow;

use super::findings::prioritized;
use super::prefilter;
use crate::alphabet::Alphabet;
use crate::dfa::tagged::streamed::{StreamedDfa, StreamedRow};
use crate::ids::PositionId;
use crate::ir::{CapturesIr, ParserEngine, ParserIr};
use crate::nfa::prioritized::Mode;
use crate::nfa::streamed::StreamedNfa;

/// The table of a parser.
pub(crate) fn table(captures: &CapturesIr, parser: &ParserIr) -> Vec<u8> {
    let draft = ParserDraft {
        engine: match &parser.engine {
            ParserEngine::Machine(machine) => ParserEngineDraft::Rows(rows(machine)),
            ParserEngine::Threads(nfa, most) => {
                ParserEngineDraft::Threads(threads(nfa, *most, &captures.alphabet))
            }
        },
        cells: parser.cells.iter().map(|field| field.cell.write()).collect(),
        frames_at: parser.frames_at,
        frame_len: parser.frame_len,
        memory_len: parser.memory_len,
        prefilter: parser.prefilter.as_ref().map(prefilter::draft),
    };
    let bytes = draft.write();
    debug_assert!(Parser::read(&bytes).check());
    bytes
}

/// The kinds of rows, in the order of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RowKind {
    Idle,
    Active,
    Busy,
    Ready,
}

fn kind(row: &StreamedRow) -> RowKind {
    match row {
        _ if row.next.is_empty() => RowKind::Ready,
        StreamedRow { on_entry: 1.., .. } => RowKind::Busy,
        StreamedRow { is_idle: false, .. } => RowKind::Active,
        _ => RowKind::Idle,
    }
}

fn rows(machine: &StreamedDfa) -> ParserRowsDraft {
    let (mut steps, mut first_steps) = (Vec::new(), Vec::new());
    for list in &machine.steps {
        first_steps.push(steps.len());
        steps.extend(list.iter().map(|step| step.write()).chain([FrameStep::END]));
    }

    // The start is idle and the sort is stable, so it stays the first.
    let mut order: Vec<usize> = (0..machine.rows.len()).collect();
    order.sort_by_key(|&state| kind(&machine.rows[state]));
    let len = |row: &StreamedRow| ParserRows::HEAD + row.next.len();
    let (mut row_of, mut end) = (vec![0; order.len()], 0);
    for &state in &order {
        (row_of[state], end) = (end, end + len(&machine.rows[state]));
    }
    let first = |wanted: RowKind| machine.rows.iter().filter(|row| kind(row) < wanted).map(len).sum();

    let mut entries = Vec::new();
    for row in order.iter().map(|&state| &machine.rows[state]) {
        let mut head = [0; ParserRows::HEAD];
        head[ParserRows::ON_ENTRY] = first_steps[row.on_entry];
        head[ParserRows::AT_END] = first_steps[row.at_end];
        head[ParserRows::ENDING] =
            row.ending.map_or(0, |(pattern, was_settled)| ParserRows::ending(pattern, was_settled));
        entries.extend(head.into_iter().chain(row.next.iter().map(|&next| row_of[next])).map(narrow::<u16>));
    }
    ParserRowsDraft {
        columns: machine.partition.class_of.map(|class| narrow(ParserRows::HEAD + usize::from(class))),
        entries,
        first_active: first(RowKind::Active),
        first_busy: first(RowKind::Busy),
        first_ready: first(RowKind::Ready),
        steps,
    }
}

fn threads(
    StreamedNfa { nfa, has_frame }: &StreamedNfa,
    most: usize,
    alphabet: &Alphabet,
) -> ParserThreadsDraft {
    ParserThreadsDraft {
        automaton: prioritized(nfa, Mode::Search),
        contexts: std::array::from_fn(|symbol| {
            let (ahead, behind) = alphabet.kind.contexts(symbol as u8);
            context::pack(ahead as u8, behind as u8)
        }),
        endings: (0..nfa.positions.len()).map(|position| nfa.endings(PositionId::new(position)).0).collect(),
        has_frame: has_frame.iter().map(|&has_frame| has_frame.into()).collect(),
        threads: most,
    }
}
