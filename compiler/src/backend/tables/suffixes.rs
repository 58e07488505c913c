//! The tables of the suffix engines.

use remealy_format::suffixes::{LOOK_BACK, SuffixDraft, SuffixesDraft};

use super::positions::{bits, words};
use super::{literals, positions};
use crate::ir::PatternsIr;

/// Their table, and the most events that the literal scan gives at one symbol. They take their
/// state from `state_len` on, and add to it.
pub(super) fn draft(ir: &PatternsIr, state_len: &mut usize) -> (SuffixesDraft, usize) {
    let (suffixes, history) = (&ir.suffixes, ir.suffixes.history());
    let (scan, most) = (!suffixes.factors.is_empty()).then(|| literals::draft(suffixes)).unzip();
    let running_at = *state_len + if history > 0 { 2 + history } else { 0 };
    let mut draft = SuffixesDraft {
        scan,
        history_at: *state_len,
        history,
        anchored: suffixes.anchored,
        first_trigger: ir.first_trigger(),
        triggers: Vec::new(),
        at_start: suffixes.at_start.iter().map(|output| output.index()).collect(),
        running_at,
        engines: Vec::new(),
    };
    let mut state_bit = 8 * (running_at + suffixes.engines.len().div_ceil(8));
    for (index, engine) in suffixes.engines.iter().enumerate() {
        let first = draft.triggers.len() / 2;
        for trigger in suffixes.triggers[first..].iter().take_while(|trigger| trigger.engine == index) {
            draft.triggers.extend([index, trigger.entry.map_or(LOOK_BACK, |entry| entry.index())]);
        }
        let (look_back, words) = (engine.look_back.as_ref(), words(&engine.positions));
        let table = SuffixDraft {
            first_trigger: draft.first_trigger + first,
            triggers: draft.triggers.len() / 2 - first,
            reach: look_back.map_or(0, |back| back.reach),
            state_bit,
            first_stored: engine.first_stored,
            positions: positions::draft(&engine.positions, &engine.gaps),
            entries: look_back.map(|back| bits(words, back.entries.iter().copied())).unwrap_or_default(),
            accepted: look_back.iter().map(|back| back.accepted.table()).collect(),
            fields: engine.fields.iter().map(|field| field.write()).collect(),
        };
        draft.engines.push(table);
        state_bit += engine.bits();
    }
    *state_len = state_bit.div_ceil(8);
    (draft, most.unwrap_or(0))
}
