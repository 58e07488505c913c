//! Writes a machine for the runtime. Each function mirrors a `load` in its `captures/engine`.

use std::collections::HashMap;

use remealy_format::prioritized::Prioritized;

use super::tagged::{EXTRA_COLUMNS, Next, OFFSET, Register, Tagged, Transition};
use crate::automata::prioritized::{Mode, PrioritizedNfa};
use crate::backend::image::Writer;
use crate::backend::image::findings::prioritized;
use crate::backend::image::kernels::{write_costs, write_filter};
use crate::plan::byte_filter::Skip;
use crate::symbols::SymbolSet;

// The flags of an entry.
const STOPS: u8 = 1;
const MOVES: u8 = 2;
const SPRINTS: u8 = 4;
const IDLES: u8 = 8;
const DECODES: u8 = 16;

/// The column of the sprint's entry, to which the bytes that need decoding lead.
const SPRINT: u8 = 1;

/// How many registers an entry sets by itself.
const STORES: usize = 3;

// The kinds of engine.
const CODE: usize = 0;
const TABLE: usize = 1;
const SLIM: usize = 2;

pub(super) struct Engine {
    image: Writer,
    pub(super) code: Option<String>,
    pub(super) scratch_words: usize,
}

pub(super) fn matcher(main: &Engine, attempt: Option<&Engine>, skip: Option<&Skip>) -> Vec<u8> {
    let mut image = Writer::default();
    image.bytes(&main.image.0).bytes(attempt.map_or(&[], |attempt| &attempt.image.0));
    if let Some(Skip { choice, portable }) = skip {
        let (cut, lead_in) = (&choice.cut, choice.candidate.lead_in);
        image.number((*portable).into()).number(lead_in).number((choice.shortest > lead_in).into());
        write_costs(image.number(cut.reach), cut.looping, cut.accepted);
        write_filter(&mut image, &choice.candidate.filter);
    }
    image.0
}

pub(super) fn code(tagged: &Tagged, code: String) -> Engine {
    let mut image = Writer::default();
    image.number(CODE);
    Engine { image, code: Some(code), scratch_words: tagged.registers }
}

/// `None` if its moves cannot be numbered in 16 bits.
pub(super) fn table(tagged: &Tagged, has_skip: bool) -> Option<Engine> {
    let columns = EXTRA_COLUMNS + tagged.partition.classes.len();
    let sprints: Vec<_> = (0..tagged.rows.len()).map(|state| sprint(tagged, state)).collect();
    let (mut table, mut moves, mut places) = (Vec::new(), Vec::new(), HashMap::new());
    let mut entry = |transition: &Transition, may_sprint: bool| {
        let (listed, [first, second, third]) = split(transition, tagged.spare);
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
    Some(Engine { image, code: None, scratch_words: tagged.registers })
}

/// The moves that must be listed, and the registers that the entry sets by itself.
fn split(transition: &Transition, spare: Register) -> (&[[Register; 2]], [Register; STORES]) {
    let (mut listed, mut stores) = (transition.moves.as_slice(), [spare; STORES]);
    for store in &mut stores {
        if let [rest @ .., [target, OFFSET]] = listed {
            (listed, *store) = (rest, *target);
        }
    }
    (listed, stores)
}

/// The entry that describes a state's sprint, if it has one.
fn sprint(tagged: &Tagged, state: usize) -> Option<[u8; 8]> {
    let stay = tagged.acceleration(state)?;
    let ([one, two, three, beyond], (listed, [first, second, third])) =
        (stay.exits?, split(stay.transition, tagged.spare));
    listed.is_empty().then_some([one, two, first, second, third, DECODES, three, beyond])
}

pub(super) fn pike_vm(transducer: &PrioritizedNfa, mode: Mode) -> Engine {
    let mut image = Writer::default();
    image.number(SLIM).bytes(&prioritized(transducer, mode).write());
    let scratch_words = Prioritized::scratch_words(transducer.positions.len(), transducer.width());
    Engine { image, code: None, scratch_words }
}
