//! The images of the threads, and of the machines that find starts.

use super::{Writer, automata};
use crate::alphabet::Alphabet;
use crate::automata::glushkov::{Reads, Way};
use crate::automata::mealy::Mealy;
use crate::ids::{Interner, OutputId};
use crate::ir::{Starts, Threads};
use crate::lean::{Iterate, List};
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::guard::Context;

const UNKNOWN: usize = u32::MAX as usize;
/// The bytes of the state before its bit for each position.
const HEADER: usize = 9;

/// The image, and the bytes of its state.
pub(super) fn threads(threads: &Threads, alphabet: &Alphabet) -> (Vec<u8>, usize) {
    // An edge that is open before all that can come next says so in one way.
    let impossible = (1..8)
        .filter(|&context| alphabet.ahead[context].is_empty())
        .fold(0, |bits, context| bits | 1 << context);
    let rows = |way: Way| {
        Context::ALL
            .map(|behind| way.guard.after(behind))
            .map(|open| if open | impossible == !0 { !0 } else { open & !impossible })
    };
    let edge = |target: u32, way: Way| {
        [&rows(way)[..], &target.to_le_bytes(), &(way.empties << 8 | u32::from(way.opens)).to_le_bytes()]
            .concat()
    };

    let mut labels = Interner::default();
    threads
        .first
        .iter()
        .filter_map(|edge| edge.to)
        .each(|to| _ = labels.intern(&threads.nodes[to.index()].node.label));
    let partition = Partition::respecting(&labels.values);
    let (mut edges, mut first_edges, mut nodes) = (Vec::new(), vec![0], Vec::new());
    for symbol in partition.examples() {
        let targets = threads.first.iter().filter_map(|edge| Some((edge.to?, edge.way)));
        edges.push_all(
            targets
                .filter(|(to, _)| threads.nodes[to.index()].node.label.contains(symbol))
                .map(|(to, way)| edge(to.0, way)),
        );
        first_edges.push(edges.len());
    }
    for position in &threads.nodes {
        let (node, first) = (&position.node, edges.len());
        let reads = match node.reads {
            Reads::Label => labels.intern(&node.label) << 2,
            Reads::Variable(variable) => variable << 2 | 1,
            Reads::Group { slot, any_case } => slot << 2 | 2 | usize::from(any_case),
        };
        edges.push_all(node.follow.iter().filter_map(|follow| Some(edge(follow.to?.0, follow.way))));
        nodes.push_all([reads, first, edges.len()]);
        edges.push_all(position.reports.iter().map(|&(output, way)| edge(output.0, way)));
        let is_behind = |&(behind, _): &(usize, u8)| node.label.meets(&alphabet.behind[behind]);
        let opens =
            position.reports.iter().flat_map(|&(_, way)| rows(way).into_iter().enumerate().filter(is_behind));
        let flags = opens.fold(0, |flags, (_, open)| {
            flags | usize::from(open == !0) | usize::from(open != 0 && open != !0) << 1
        });
        nodes.push(flags | usize::from(node.records) << 8 | usize::from(position.live) << 16);
    }
    nodes.push_all([0, edges.len(), edges.len(), 0]);

    let has_registers = !threads.groups.is_empty() || !threads.variables.is_empty();
    let groups = offsets(if has_registers { 6 } else { 4 }, threads.groups.iter().map(|len| 1 + len));
    let key_len = groups[threads.groups.len()];
    let values = offsets(0, threads.variables.iter().map(|(_, capacity)| 3 + 2 * capacity));
    let record_len = key_len + if threads.keeps_starts { 8 } else { 0 };
    // A thread is made in the place after the last, before it is known to be new.
    let (lists_at, list_len) =
        (HEADER + threads.nodes.len().div_ceil(8), (threads.capacity + 1) * record_len);
    let restarts = threads.first.iter().any(|edge| rows(edge.way)[1..].iter().any(|&open| open != 0));

    let mut image = Writer::default();
    image.0.push_all(
        (0..=255)
            .map(|symbol| alphabet.kind.contexts(symbol))
            .map(|(ahead, behind)| ahead as u8 | (behind as u8) << 4),
    );
    image.0.push_all(partition.class_of);
    image
        .u32s(first_edges)
        .u64s(labels.values.iter().flat_map(|label: &SymbolSet| label.0))
        .u32s(nodes)
        .bytes(&edges.concat());
    image
        .u32s(groups)
        .u32s(values.iter().zip(&threads.variables).flat_map(|(&at, &(_, capacity))| [at, capacity]));
    image.number(record_len).number(key_len).number(lists_at).number(list_len).number(restarts.into());
    (image.0, lists_at + 2 * list_len + values[threads.variables.len()])
}

/// Where each of some things starts, and then where the last ends.
fn offsets(start: usize, lens: impl Iterator<Item = usize>) -> Vec<usize> {
    lens.fold(vec![start], |mut offsets, len| {
        offsets.push(offsets[offsets.len() - 1] + len);
        offsets
    })
}

pub(super) fn starts(starts: &Starts, alphabet: &Alphabet) -> Vec<u8> {
    let (mut image, mut outputs, mut backward) = (Writer::default(), Vec::new(), Vec::new());
    let longest = |longest: Option<usize>| longest.unwrap_or(UNKNOWN).min(UNKNOWN);
    for output in &starts.outputs {
        let machine = output.backward.as_ref().map_or(UNKNOWN, |_| backward.len());
        outputs.push_all([output.extent.shortest.min(UNKNOWN - 1), longest(output.extent.longest), machine]);
        backward.push_all(output.backward.iter().flat_map(anchored));
    }
    image.bytes(&starts.forward.as_ref().map(anchored).unwrap_or_default());
    image.bytes(&starts.forward.as_ref().and_then(|machine| lexer(machine, alphabet)).unwrap_or_default());
    image.0.push_all((0..=255).map(|symbol| u8::from(starts.accepted.contains(symbol))));
    image
        .number(starts.outputs.iter().map(|output| longest(output.extent.longest)).max().unwrap_or(0))
        .u32s(outputs)
        .bytes(&backward);
    image.0
}

fn anchored(machine: &Mealy) -> Vec<u8> {
    let mut image = Writer::default();
    automata::mealy(&mut image, machine);
    let (starts, has_assertions) = (start_states(machine), has_assertions(machine));
    let pairs = machine.emitting_pairs().values;
    let emissions = machine
        .emits_at_end
        .iter()
        .chain(pairs.iter().map(|(_, emission)| emission))
        .map(|&index| &machine.emissions[index as usize]);
    let first = |outputs: &[OutputId]| outputs.first().map_or(UNKNOWN, |output| output.index());
    image
        .u16s(starts)
        .number(has_assertions.into())
        .u32s(emissions.flat_map(|emission| [first(&emission.ended), first(&emission.ends)]));
    image.0
}

fn start_states(machine: &Mealy) -> [usize; 8] {
    Context::ALL
        .map(|context| machine.next[usize::from(machine.partition.class_of[context as usize])] as usize)
}

fn has_assertions(machine: &Mealy) -> bool {
    let starts = start_states(machine);
    starts != [starts[0]; 8] || machine.emissions.iter().any(|emission| !emission.ended.is_empty())
}

/// The table that runs from one token into the next.
fn lexer(machine: &Mealy, alphabet: &Alphabet) -> Option<Vec<u8>> {
    /// A larger table would not stay in the first-level cache.
    const MAX_STATES: usize = 1000;
    const STOP: usize = 3;
    if has_assertions(machine) || machine.states() > MAX_STATES {
        return None;
    }
    // A pair of rows is a state and the token that the input so far is.
    let (start, dead, width) =
        (start_states(machine)[0], machine.dead_state().unwrap_or(machine.states()), machine.width());
    let mut pairs = Interner::starting_with((start, None));
    pairs.intern(&(dead, None));
    if pairs.values.len() < 2 {
        return None;
    }
    let mut rows: Vec<Vec<usize>> = Vec::new();
    while let Some(&(state, token)) = pairs.values.get(rows.len()) {
        let mut step = |state: usize, class: usize| {
            let (next, emits) =
                (*machine.next.get(state * width + class)?, machine.emits[state * width + class]);
            let pair = (next as usize, machine.emissions[emits as usize].ends.first().copied());
            (pair != (dead, None)).then(|| 2 * pairs.intern(&pair))
        };
        let target = |class| {
            step(state, class).or_else(|| token.and_then(|_| Some(step(start, class)? + 1))).unwrap_or(STOP)
        };
        // The last column is for bytes that need the decoder.
        rows.push((0..width).map(target).chain([STOP]).gather());
    }
    let class = |byte: u8| {
        if byte.is_ascii() || alphabet.symbols_per_byte() == 1 {
            machine.partition.class_of[usize::from(byte)].into()
        } else {
            width
        }
    };
    let mut image = Writer::default();
    image.u32s((0..=255).map(|byte| 2 * rows.len() * class(byte)));
    image.u16s((0..=width).flat_map(|class| rows.iter().flat_map(move |row| [row[class]; 2])));
    image.u32s(pairs.values.iter().map(|(_, token)| token.map_or(UNKNOWN, OutputId::index)));
    (2 * rows.len() <= crate::limits::TABLE_ROWS).then_some(image.0)
}
