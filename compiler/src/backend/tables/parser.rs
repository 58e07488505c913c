//! Serializes a parser for a stream.

use remealy_format::context;
use remealy_format::parser::{
    FrameStep, Parser, ParserDraft, ParserEngineDraft, ParserRows, ParserRowsDraft, ParserThreadsDraft,
    ParserTransitionsDraft,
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

/// What a parser's table leaves out, for a build that has no use for it.
#[derive(Clone, Copy, Default)]
pub(crate) struct LeftOut {
    pub(crate) prefilter: bool,
    /// The derive then has those of [`transitions`] as code.
    pub(crate) transitions: bool,
}

/// The table of a parser.
pub(crate) fn table(captures: &CapturesIr, parser: &ParserIr, left_out: LeftOut) -> Vec<u8> {
    let draft = ParserDraft {
        engine: match &parser.engine {
            ParserEngine::Machine(machine) => ParserEngineDraft::Rows(rows(machine, left_out)),
            ParserEngine::Threads(nfa, most) => {
                ParserEngineDraft::Threads(threads(nfa, *most, &captures.alphabet))
            }
        },
        cells: parser.cells.iter().map(|field| field.cell.write()).collect(),
        frames_at: parser.frames_at,
        frame_len: parser.frame_len,
        memory_len: parser.memory_len,
        prefilter: parser.prefilter.as_ref().filter(|_| !left_out.prefilter).map(prefilter::draft),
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
    /// The end of input would give a match.
    Waiting,
    Busy,
    Ready,
}

fn kind(row: &StreamedRow) -> RowKind {
    match row {
        _ if row.next.is_empty() => RowKind::Ready,
        StreamedRow { on_entry: 1.., .. } => RowKind::Busy,
        StreamedRow { ending: Some(_), .. } | StreamedRow { at_end: 1.., .. } => RowKind::Waiting,
        StreamedRow { is_idle: false, .. } => RowKind::Active,
        _ => RowKind::Idle,
    }
}

/// The states in the order of their rows. The start is idle and the sort is stable, so it stays the first.
fn order(machine: &StreamedDfa) -> Vec<usize> {
    let mut order: Vec<usize> = (0..machine.rows.len()).collect();
    order.sort_by_key(|&state| kind(&machine.rows[state]));
    order
}

/// For each row that has transitions, the next row for each class.
pub(crate) fn transitions(machine: &StreamedDfa) -> Vec<Vec<usize>> {
    let (order, mut row_of) = (order(machine), vec![0; machine.rows.len()]);
    for (row, &state) in order.iter().enumerate() {
        row_of[state] = row;
    }
    let rows = order.iter().map(|&state| &machine.rows[state].next).filter(|next| !next.is_empty());
    rows.map(|next| next.iter().map(|&state| row_of[state]).collect()).collect()
}

fn rows(machine: &StreamedDfa, left_out: LeftOut) -> ParserRowsDraft {
    let (mut steps, mut first_steps) = (Vec::new(), Vec::new());
    for list in &machine.steps {
        first_steps.push(steps.len());
        steps.extend(list.iter().map(|step| step.write()).chain([FrameStep::END]));
    }
    let first = |wanted: RowKind| machine.rows.iter().filter(|row| kind(row) < wanted).count();
    let mut heads = Vec::new();
    for row in order(machine)[first(RowKind::Waiting)..].iter().map(|&state| &machine.rows[state]) {
        let mut head = [0; ParserRows::HEAD];
        head[ParserRows::ON_ENTRY] = first_steps[row.on_entry];
        head[ParserRows::AT_END] = first_steps[row.at_end];
        head[ParserRows::ENDING] =
            row.ending.map_or(0, |(pattern, was_settled)| ParserRows::ending(pattern, was_settled));
        heads.extend(head.map(narrow::<u16>));
    }
    ParserRowsDraft {
        transitions: (!left_out.transitions).then(|| {
            let rows = transitions(machine);
            let column = |class| rows.iter().map(move |row: &Vec<usize>| narrow::<u16>(row[class]));
            ParserTransitionsDraft {
                columns: machine.partition.class_of.map(|class| narrow(usize::from(class) * rows.len())),
                cells: (0..machine.partition.classes.len()).flat_map(column).collect(),
            }
        }),
        first_active: first(RowKind::Active),
        first_headed: first(RowKind::Waiting),
        first_busy: first(RowKind::Busy),
        first_ready: first(RowKind::Ready),
        looks_ahead: machine.rows.iter().any(|row| matches!(row.ending, Some((_, true)))),
        heads,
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
