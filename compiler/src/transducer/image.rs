//! Writes the tables that the runtime's `transducer/` loads. Its structs document the fields.

use std::collections::HashMap;

use super::columns::Columns;
use super::graph::{Graph, Way};
use super::machine::{self, Arm, Emitted, LAST_READ, Machine, Row};
use super::skip::Skip;
use crate::backend::image::{Writer, write_filter};
use crate::ids::Interner;
use crate::ir::Filter;
use crate::symbols::SymbolSet;

/// The entry that rejects, which is also one more than the largest offset.
const REJECT: usize = (1 << 23) - 1;
/// The runtime copies short strings as blocks of this size.
const TEXT_PADDING: usize = 32;
/// The most words in the tables of columns. Past it, the runtime works them out.
const COLUMN_WORDS: usize = 1 << 20;

pub(super) struct Image {
    pub(super) bytes: Vec<u8>,
    /// The most input that a stream holds back.
    pub(super) held: usize,
    /// Zero for a machine that streams.
    pub(super) scratch_per_byte: usize,
}

/// All constant output, end to end.
#[derive(Default)]
struct Text {
    bytes: Vec<u8>,
    starts: HashMap<Vec<u8>, usize>,
}

impl Text {
    fn start_of(&mut self, string: Vec<u8>) -> usize {
        *self.starts.entry(string).or_insert_with_key(|string| {
            self.bytes.extend_from_slice(string);
            self.bytes.len() - string.len()
        })
    }

    /// The start of an image of this `kind`.
    fn header(mut self, kind: usize) -> Writer {
        let mut image = Writer::default();
        self.bytes.extend([0; TEXT_PADDING]);
        image.number(kind).bytes(&self.bytes);
        image
    }
}

/// Bit `byte >> 4 & 7` of entry `(byte & 15) + 16 * (byte >> 7)` says whether it has `byte`.
fn byte_set(set: SymbolSet) -> [u8; 32] {
    let mut table = [0; 32];
    set.iter().for_each(|byte| table[usize::from(byte & 15 | byte >> 7 << 4)] |= 1 << (byte >> 4 & 7));
    table
}

/// `None` if the machine is too large to address.
pub(super) fn stream(machine: &Machine, skip: Option<&Skip>) -> Option<Image> {
    let (rows, idle) = (&machine.rows, skip.map_or(&[][..], |skip| &skip.idle));
    let mut kinds: Vec<usize> = rows.iter().map(|row| 1 + usize::from(row.fallback.is_some())).collect();
    idle.iter().for_each(|&state| kinds[state] = 0);
    let (mut offsets, mut ends, mut len) = (vec![0; rows.len()], [0; 3], 0);
    for (kind, end) in ends.iter_mut().enumerate() {
        for state in (0..rows.len()).filter(|&state| kinds[state] == kind) {
            offsets[state] = len;
            len += 2 + if kind == 2 { rows[state].arms.len() } else { machine.end() };
        }
        *end = len;
    }
    let held = machine.held();
    let mut code = Code {
        words: vec![REJECT; len],
        edits: HashMap::new(),
        text: Text::default(),
        offsets: &offsets,
        held: &held,
    };
    rows.iter().enumerate().for_each(|(state, row)| code.row(state, row, machine.end()));
    if code.words.len() > REJECT {
        return None;
    }

    let mut image = code.text.header(0);
    image.bytes(&machine.partition.class_of).u32s(code.words).number(offsets[0]).number(machine.end());
    image.number(ends[1]).number(ends[2]).number(ends[0]);
    let mut plan = Writer::default();
    if let Some(skip) = skip {
        plan.number(offsets[skip.idle[0]]).number(skip.back).bytes(&byte_set(skip.stops));
        plan.number(skip.checks_utf8.into());
        if let Some((candidate, len)) = &skip.filter {
            plan.number(*len).number(candidate.lead_in);
            plan.number(matches!(candidate.filter, Filter::Buckets { .. }).into());
            write_filter(&mut plan, &candidate.filter);
        }
    }
    image.bytes(&plan.0);
    Some(Image { bytes: image.0, held: held.iter().copied().max().unwrap_or(0), scratch_per_byte: 0 })
}

/// The rows of a machine, and after them its edits.
struct Code<'a> {
    words: Vec<usize>,
    edits: HashMap<Vec<usize>, usize>,
    text: Text,
    offsets: &'a [usize],
    held: &'a [usize],
}

impl Code<'_> {
    fn row(&mut self, state: usize, row: &Row, end: usize) {
        let (offset, held) = (self.offsets[state], self.held[state]);
        self.words[offset] = held;
        if let Some(fallback) = &row.fallback {
            self.words[offset] |= row.arms.len() << 16;
            self.words[offset + 1] = self.entry(held, fallback);
        }
        for (index, (class, arm)) in row.arms.iter().enumerate() {
            let entry = self.entry(held + usize::from(*class != end), arm);
            match row.fallback {
                Some(_) => self.words[offset + 2 + index] = entry << 9 | class,
                None => self.words[offset + 1 + class] = entry,
            }
        }
    }

    /// The entry of an arm that settles the last `undecided` bytes, but for those its target holds.
    /// It is just the target if it passes them on unchanged.
    fn entry(&mut self, mut undecided: usize, arm: &Arm) -> usize {
        let (mut output, mut resumed) = (arm.output.as_slice(), self.held[arm.to]);
        let aged = |age: usize| LAST_READ + age as Emitted;
        while undecided > 0 && !output.is_empty() && output[0] == aged(undecided - 1) {
            (output, undecided) = (&output[1..], undecided - 1);
        }
        if output.is_empty() && undecided == resumed {
            return self.offsets[arm.to];
        }
        while output.last() == Some(&aged(resumed)) {
            (output, resumed) = (&output[..output.len() - 1], resumed + 1);
        }
        let mut edit = vec![self.offsets[arm.to], undecided, resumed, 0];
        for piece in output
            .chunk_by(|&left, &right| left.max(right) < LAST_READ || left == right + 1 && right >= LAST_READ)
        {
            let source = match piece[0] {
                ..LAST_READ => 2 * self.text.start_of(piece.iter().map(|&byte| byte as u8).collect()),
                _ => 2 * machine::reach(piece) + 1,
            };
            edit.extend([source, piece.len()]);
            edit[3] += 1;
        }
        *self.edits.entry(edit).or_insert_with_key(|edit| {
            self.words.extend_from_slice(edit);
            self.words.len() - edit.len()
        })
    }
}

/// What the edges of a graph emit. Number 0 is a plain copy.
struct Outputs<'a>(Interner<(&'a [u8], bool)>);

impl<'a> Outputs<'a> {
    fn new() -> Self {
        Self(Interner::starting_with((&[], true)))
    }

    fn number(&mut self, way: &'a Way, copies: bool) -> usize {
        self.0.intern(&(&way.output, copies))
    }

    fn header(self, kind: usize) -> Writer {
        let mut text = Text::default();
        let entry =
            |&(output, copies): &(&[u8], bool)| [text.start_of(output.to_vec()), output.len(), copies.into()];
        let entries: Vec<usize> = self.0.values.iter().flat_map(entry).collect();
        let mut image = text.header(kind);
        image.u32s(entries);
        image
    }
}

/// With up to `limit` columns, they are written out.
pub(super) fn two_pass(graph: &Graph, limit: usize) -> Option<Image> {
    Columns::new(graph, limit).and_then(|columns| tabulated(graph, &columns)).or_else(|| sets(graph))
}

fn tabulated(graph: &Graph, columns: &Columns<'_>) -> Option<Image> {
    let partition = machine::partition(graph.0.iter().flat_map(|state| &state.edges).map(|edge| edge.label));
    let width = partition.classes.len() + 1;
    let len = Some(columns.0.len() * width).filter(|&len| 2 * len <= COLUMN_WORDS)?;
    let (mut next, mut links_at) = (vec![REJECT; len], vec![0; len]);
    let (mut outputs, mut links, mut known) = (Outputs::new(), Vec::new(), HashMap::new());
    let mut place = |list: Vec<usize>| {
        let start = *known.entry(list).or_insert_with_key(|list| {
            links.extend_from_slice(list);
            links.len() - list.len()
        });
        (2 * len + links.len() <= COLUMN_WORDS).then_some(start)
    };
    for (row, column) in (0..).step_by(width).zip(&columns.0) {
        for step in &column.steps {
            // Edges that tie lead to the same output, so the first will do.
            let chosen = step.links.chunk_by(|left, right| left.to == right.to).map(|ties| ties[0]);
            let start = place(
                chosen
                    .flat_map(|link| [link.from, outputs.number(&link.edge.way, link.edge.copies)])
                    .collect(),
            )?;
            for class in machine::classes(&partition, step.label) {
                (next[row + class], links_at[row + class]) = (step.to * width, start);
            }
        }
        if let Some(&(member, exit)) = column.exits.first() {
            (next[row + width - 1], links_at[row + width - 1]) =
                (0, place(vec![member, outputs.number(exit, false)])?);
        }
    }
    let mut image = outputs.header(1);
    image.bytes(&partition.class_of).number(width - 1).u32s(next).u32s(links_at).u32s(links);
    Some(Image { bytes: image.0, held: 0, scratch_per_byte: 4 })
}

fn sets(graph: &Graph) -> Option<Image> {
    let (mut outputs, mut labels, states) = (Outputs::new(), Interner::default(), graph.0.len());
    // The end of input is one more target.
    let (mut forward, mut backward) = (vec![Vec::new(); states], vec![Vec::new(); states + 1]);
    for (from, state) in graph.0.iter().enumerate() {
        for edge in &state.edges {
            let label = labels.intern(&edge.label);
            forward[from].push([edge.to, label, 0]);
            backward[edge.to].push((edge.way.weight, [from, label, outputs.number(&edge.way, edge.copies)]));
        }
        backward[states]
            .extend(state.exits.iter().map(|exit| (exit.weight, [from, 0, outputs.number(exit, false)])));
    }
    backward.iter_mut().for_each(|edges| edges.sort_by_key(|&(weight, _)| std::cmp::Reverse(weight)));
    let backward =
        backward.into_iter().map(|edges| edges.into_iter().map(|(_, edge)| edge).collect()).collect();
    let mut image = outputs.header(2);
    image.bytes(&labels.values.into_iter().flat_map(byte_set).collect::<Vec<_>>()).number(states);
    for lists in [forward, backward] {
        let ends = lists.iter().scan(0, |end, edges: &Vec<[usize; 3]>| {
            *end += edges.len();
            Some(*end)
        });
        image.u32s([0].into_iter().chain(ends)).u32s(lists.iter().flatten().flatten().copied());
    }
    (image.0.len() / 4 < REJECT).then(|| Image {
        bytes: image.0,
        held: 0,
        scratch_per_byte: states.div_ceil(8).max(4),
    })
}
