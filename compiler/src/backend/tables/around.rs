//! The tables of look-around and of `ignore`.

use remealy_format::around::{
    self as table, AheadDraft, BehindDraft, IgnoredDraft, LateDraft, SymbolDfaDraft,
};
use remealy_format::reach::NONE;
use remealy_format::table::narrow;

use crate::alphabet::Kind;
use crate::ir::PatternsIr;
use crate::nfa::symbol_dfa::{Behind, SymbolDfa, Verdicts};
use crate::symbols::SymbolSet;

/// The most bytes of a character.
const CHAR_BYTES: usize = char::MAX.len_utf8();

fn machine(SymbolDfa { partition, rows }: &SymbolDfa) -> SymbolDfaDraft {
    let cells = rows.iter().flatten().map(|&state| narrow(state)).collect();
    SymbolDfaDraft { classes: partition.class_of, width: partition.classes.len(), cells }
}

pub(super) fn behind(Behind { machine: own, sight }: &Behind) -> BehindDraft {
    let resets = |class: usize| own.rows.iter().all(|row| row[class] == own.rows[0][class]);
    let classes = own.partition.classes.iter().enumerate().filter(|&(class, _)| resets(class));
    // These are sought among raw bytes. Only those of ASCII are sure to be their own symbols, but for a line's end.
    let plain = SymbolSet::ASCII & !SymbolSet::single(b'\r');
    let resets = classes.fold(SymbolSet::EMPTY, |all, (_, &symbols)| all | symbols) & plain;
    let sight = if own.rows.len() == 1 { 0 } else { sight.unwrap_or(NONE).min(NONE) };
    BehindDraft { machine: machine(own), sight, resets: resets.table() }
}

pub(super) fn ahead(verdicts: &Verdicts) -> AheadDraft {
    AheadDraft {
        machine: machine(&verdicts.machine),
        holds_at_end: verdicts.holds_at_end.iter().map(|&holds| holds.into()).collect(),
    }
}

/// The table of the late reports, if there are any. Its state starts at `state_len`, which is then moved past it.
pub(super) fn late(ir: &PatternsIr, state_len: &mut usize) -> Option<Vec<u8>> {
    let reports =
        ir.late.iter().flat_map(|report| [report.output.map_or(NONE, |output| output.index()), report.lag]);
    // The last symbol may end some bytes before the last byte.
    let ages = ir.lag() + CHAR_BYTES;
    let history = if matches!(ir.alphabet.kind, Kind::Chars(_)) { ages + CHAR_BYTES } else { 0 };
    let draft = LateDraft {
        outputs: ir.outputs.len(),
        reports: reports.collect(),
        ages,
        history,
        state_at: *state_len,
    };
    let bytes = (!ir.late.is_empty()).then(|| draft.write())?;
    *state_len += table::Late::read(&bytes).state_len();
    Some(bytes)
}

/// The same for the ignored bytes.
pub(super) fn ignored(ir: &PatternsIr, state_len: &mut usize) -> Option<Vec<u8>> {
    let draft = || IgnoredDraft {
        bytes: ir.ignored.table(),
        remembered: ir.automata_latency(),
        state_at: *state_len,
    };
    let bytes = (!ir.ignored.is_empty()).then(|| draft().write())?;
    *state_len += table::Ignored::read(&bytes).state_len();
    Some(bytes)
}
