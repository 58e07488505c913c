//! Writes a machine for the runtime. Each function mirrors a `load` in its `captures/engine`.

use std::collections::HashMap;

use super::Writer;
use super::findings::prioritized;
use super::kernels::{write_costs, write_filter};
use crate::dfa::tagged::{EXTRA_COLUMNS, Next, Tagged, Transition};
use crate::ir::{CaptureEngine, CapturesIr, Matcher};
use crate::symbols::SymbolSet;

// The flags of an entry.
const STOPS: u8 = 1;
const MOVES: u8 = 2;
const SPRINTS: u8 = 4;
const IDLES: u8 = 8;
const DECODES: u8 = 16;

/// The column of the sprint's entry, to which the bytes that need decoding lead.
const SPRINT: u8 = 1;

// The kinds of engine.
const CODE: usize = 0;
const TABLE: usize = 1;
const SLIM: usize = 2;

/// The table of a matcher.
pub(crate) fn matcher(ir: &CapturesIr, matcher: &Matcher) -> Vec<u8> {
    let engine = |engine: &CaptureEngine| {
        let mut image = Writer::default();
        match engine {
            CaptureEngine::Code(_) => _ = image.number(CODE),
            CaptureEngine::Table(tagged) => {
                image = table(tagged, matcher.prefilter.is_some()).expect("the plan has checked that it fits")
            }
            CaptureEngine::PikeVm => {
                _ = image.number(SLIM).bytes(&prioritized(&ir.automaton, matcher.mode).write())
            }
        }
        image.0
    };
    let mut image = Writer::default();
    image.bytes(&engine(&matcher.main)).bytes(&matcher.attempt.as_ref().map(engine).unwrap_or_default());
    if let Some(prefilter) = &matcher.prefilter {
        image
            .number(prefilter.portable.into())
            .number(prefilter.lead_in)
            .number((prefilter.sure_from == 0).into());
        write_costs(image.number(prefilter.reach), prefilter.looping, prefilter.accepted);
        write_filter(&mut image, &prefilter.filter);
    }
    image.0
}

/// The table of the UTF-8 decoder, or nothing if the patterns need none.
pub(crate) fn decoder(ir: &CapturesIr) -> Vec<u8> {
    super::decoder::draft(&ir.decoded).map(|decoder| decoder.write()).unwrap_or_default()
}

/// `None` if its moves cannot be numbered in 16 bits.
fn table(tagged: &Tagged, has_skip: bool) -> Option<Writer> {
    let columns = EXTRA_COLUMNS + tagged.partition.classes.len();
    let sprints: Vec<_> = (0..tagged.rows.len()).map(|state| sprint(tagged, state)).collect();
    let (mut table, mut moves, mut places) = (Vec::new(), Vec::new(), HashMap::new());
    let mut entry = |transition: &Transition, may_sprint: bool| {
        let (listed, [first, second, third]) = transition.split(tagged.spare);
        let (next, mut flags) = match transition.next {
            Next::Stop(pattern) => (pattern.map_or(0, |pattern| pattern + 1), STOPS),
            Next::State(state) => {
                let (sprints, idles) =
                    (may_sprint && sprints[state].is_some(), has_skip && tagged.rows[state].idle);
                (state * columns, u8::from(sprints) * SPRINTS + u8::from(idles) * IDLES)
            }
        };
        let mut place = 0;
        if !listed.is_empty() {
            flags |= MOVES;
            place = *places.entry(listed.to_vec()).or_insert_with(|| {
                moves.extend_from_slice(listed.as_flattened());
                moves.extend_from_slice(&[u8::MAX; 2]);
                moves.len() / 2 - listed.len() - 1
            });
        }
        let ([next_low, next_high], [low, high]) =
            (u16::try_from(next).ok()?.to_le_bytes(), u16::try_from(place).ok()?.to_le_bytes());
        Some([next_low, next_high, first, second, third, flags, low, high])
    };
    let has_ascii: Vec<bool> =
        tagged.partition.classes.iter().map(|class| class.meets(&SymbolSet::ASCII)).collect();
    for (row, sprint) in tagged.rows.iter().zip(&sprints) {
        table.extend_from_slice(&entry(&row.at_end, false)?);
        table.extend_from_slice(&sprint.unwrap_or([0, 0, 0, 0, 0, DECODES, 0, 0]));
        for (transition, &has_ascii) in row.transitions.iter().zip(&has_ascii) {
            table.extend_from_slice(&entry(transition, has_ascii)?);
        }
    }
    let mut image = Writer::default();
    let of_symbols = tagged.partition.class_of.map(|class| class + EXTRA_COLUMNS as u8);
    let mut of_bytes = of_symbols;
    if !tagged.reads_bytes {
        of_bytes[128..].fill(SPRINT);
    }
    image.number(TABLE).bytes(&of_bytes).bytes(&of_symbols);
    image.u16s(tagged.starts.map(|state| state * columns)).bytes(&table).bytes(&moves);
    Some(image)
}

/// The entry that describes a state's sprint, if it has one.
fn sprint(tagged: &Tagged, state: usize) -> Option<[u8; 8]> {
    let stay = tagged.acceleration(state)?;
    let ([one, two, three, beyond], (listed, [first, second, third])) =
        (stay.exits?, stay.transition.split(tagged.spare));
    listed.is_empty().then_some([one, two, first, second, third, DECODES, three, beyond])
}
