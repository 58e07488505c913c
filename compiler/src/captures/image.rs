//! Writes a machine for the runtime. Each function mirrors a `load` in its `captures/engine`.

use std::collections::HashMap;

use super::skip::Skip;
use super::tagged::{EXTRA_COLUMNS, Next, OFFSET, Register, Row, Tagged, Transition};
use super::transducer::{Mode, Transducer};
use crate::backend::image::Writer;
use crate::backend::image::kernels::{write_costs, write_filter};
use crate::ids::Interner;
use crate::symbols::SymbolSet;

// The flags of an entry.
const STOPS: u8 = 1;
const MOVES: u8 = 2;
const SPRINTS: u8 = 4;
const IDLES: u8 = 8;

/// How many registers an entry sets by itself.
const STORES: usize = 3;

/// The tables of a machine that searches, or that matches whole inputs.
#[derive(Clone, PartialEq, Eq)]
pub struct MatcherImage {
    /// The image.
    pub bytes: Vec<u8>,
    /// The words of memory that a search needs.
    pub scratch_words: usize,
    /// Whether it is a deterministic tagged machine, and not the slim parse.
    pub is_tagged: bool,
    /// Whether it skips with a filter.
    pub skips: bool,
}

pub(super) fn write(
    transducer: &Transducer,
    mode: Mode,
    tagged: Option<&Tagged>,
    skip: Option<&Skip>,
) -> MatcherImage {
    let tagged = tagged.and_then(|tagged| Some((write_tagged(tagged, skip.is_some())?, tagged.registers)));
    let is_tagged = tagged.is_some();
    let (mut image, scratch_words) = tagged.unwrap_or_else(|| write_slim(transducer, mode));
    if let Some(Skip { choice, portable }) = skip {
        let (cut, lead_in) = (&choice.cut, choice.candidate.lead_in);
        image
            .number((*portable).into())
            .number(lead_in)
            .number((choice.shortest > lead_in).into())
            .number(cut.reach);
        write_costs(&mut image, cut.looping, cut.accepted);
        write_filter(&mut image, &choice.candidate.filter);
    }
    MatcherImage { bytes: image.0, scratch_words, is_tagged, skips: skip.is_some() }
}

/// `None` if its moves cannot be numbered in 16 bits.
fn write_tagged(tagged: &Tagged, has_skip: bool) -> Option<Writer> {
    let columns = EXTRA_COLUMNS + tagged.partition.classes.len();
    let sprints: Vec<_> =
        tagged.rows.iter().enumerate().map(|(state, row)| sprint(tagged, state, row)).collect();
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
                moves.extend(listed.iter().chain([&[u8::MAX; 2]]).flatten());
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
        table.extend_from_slice(&sprint.unwrap_or_default());
        for (transition, &has_ascii) in row.transitions.iter().zip(&has_ascii) {
            table.extend_from_slice(&entry(transition, has_ascii)?);
        }
    }
    let mut image = Writer::default();
    image.number(0).bytes(&tagged.partition.class_of.map(|class| class + EXTRA_COLUMNS as u8));
    image.u16s(tagged.starts.map(|state| state * columns)).bytes(&table).bytes(&moves);
    Some(image)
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

/// The sprint of a state that all ASCII bytes but three leave as it is.
fn sprint(tagged: &Tagged, state: usize, row: &Row) -> Option<[u8; 8]> {
    let loops = |transition: &&Transition| transition.next == Next::State(state);
    row.transitions.iter().filter(loops).find_map(|stay| {
        let classes = tagged.partition.classes.iter().zip(&row.transitions);
        let leaving = classes
            .filter(|(_, other)| *other != stay)
            .fold(SymbolSet::EMPTY, |all, (class, _)| all | *class);
        let (listed, [first, second, third]) = split(stay, tagged.spare);
        if (leaving & SymbolSet::ASCII).len() > 3 || !listed.is_empty() {
            return None;
        }
        // A byte that stops the sprint for nothing does no harm.
        let mut exits = (leaving & SymbolSet::ASCII).iter();
        let exits = [(); 3].map(|()| exits.next().unwrap_or(0xFF));
        let beyond = if tagged.reads_bytes && SymbolSet::ASCII.includes(&leaving) { 0 } else { 0x80 };
        Some([exits[0], exits[1], first, second, third, exits[2], beyond, 0])
    })
}

/// The image, and its words of scratch.
fn write_slim(transducer: &Transducer, mode: Mode) -> (Writer, usize) {
    let (mut guards, mut labels) = (Interner::starting_with(!0), Interner::default());
    let label_of: Vec<usize> =
        transducer.positions.iter().map(|position| labels.intern(&position.label)).collect();
    let (mut starts, mut edges, mut tags) = (vec![0], Vec::new(), Vec::new());
    for position in &transducer.positions {
        for edge in &position.edges {
            let guard = if edge.guard.0 == !0 { 0 } else { guards.intern(&edge.guard.0) };
            edges.extend_from_slice(&[edge.to.index(), guard, label_of[edge.to.index()], tags.len()]);
            tags.extend(edge.tags.iter().map(|slot| slot.index()));
        }
        starts.push(edges.len() / 4);
    }
    edges.extend([0, 0, 0, tags.len()]);
    let (mut image, width) = (Writer::default(), transducer.width());
    image.number(1).number(transducer.slots.len()).number(width);
    image.number((mode == Mode::Whole).into()).number(transducer.restarts(mode).into());
    image
        .u32s(starts)
        .u32s(edges)
        .u64s(guards.values)
        .u64s(labels.values.iter().flat_map(|label| label.0))
        .u16s(tags);
    (image, width + transducer.positions.len() * (1 + 2 * (1 + width)))
}
