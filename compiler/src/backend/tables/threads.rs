//! The image of the threads.

use remealy_format::starts::{TrackDraft, WideLoopDraft};

use super::{Writer, reach};
use crate::alphabet::{Alphabet, Kind};
use crate::ids::Interner;
use crate::ir::{Threads, Track};
use crate::nfa::glushkov::{EpsilonPath, Reads};
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::Context;

/// The bytes of the state before its bit for each position.
const HEADER: usize = 9;

/// The table of a track, whose state starts at `state_len`. That is then moved past it.
pub(crate) fn track(track: &Track, alphabet: &Alphabet, state_len: &mut usize) -> TrackDraft {
    let (threads, len) = threads(&track.threads, alphabet);
    *state_len += len;
    TrackDraft {
        threads,
        state_at: *state_len - len,
        state_len: len,
        reach: reach::reach(&track.reach),
        wide_loop: track.wide_loop.as_ref().map(|wide| WideLoopDraft {
            position: wide.position.index(),
            leaving: (!wide.bytes).table(),
            outside: reach::bound(&wide.outside),
        }),
    }
}

/// For each symbol, what an assertion before it sees, and 16 times what one after it sees.
pub(crate) fn contexts(kind: &Kind) -> Vec<u8> {
    (0..=255)
        .map(|symbol| kind.contexts(symbol))
        .map(|(ahead, behind)| ahead as u8 | (behind as u8) << 4)
        .collect()
}

/// The image, and the bytes of its state.
fn threads(threads: &Threads, alphabet: &Alphabet) -> (Vec<u8>, usize) {
    // An edge that is open before all that can come next says so in one way.
    let impossible = (1..8)
        .filter(|&context| alphabet.ahead[context].is_empty())
        .fold(0, |bits, context| bits | 1 << context);
    let rows = |epsilon: EpsilonPath| {
        Context::ALL
            .map(|behind| epsilon.looks.after(behind))
            .map(|open| if open | impossible == !0 { !0 } else { open & !impossible })
    };
    let edge = |target: u32, epsilon: EpsilonPath| {
        [
            &rows(epsilon)[..],
            &target.to_le_bytes(),
            &(epsilon.empties << 8 | u32::from(epsilon.opens)).to_le_bytes(),
        ]
        .concat()
    };

    let mut labels = Interner::default();
    threads
        .first
        .iter()
        .filter_map(|edge| edge.to)
        .for_each(|to| _ = labels.intern(&threads.nodes[to.index()].node.label));
    let partition = Partition::respecting(&labels.values);
    let (mut edges, mut first_edges, mut nodes) = (Vec::new(), vec![0], Vec::new());
    for symbol in partition.examples() {
        let targets = threads.first.iter().filter_map(|edge| Some((edge.to?, edge.epsilon)));
        edges.extend(
            targets
                .filter(|(to, _)| threads.nodes[to.index()].node.label.contains(symbol))
                .map(|(to, epsilon)| edge(to.0, epsilon)),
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
        edges.extend(node.follow.iter().filter_map(|follow| Some(edge(follow.to?.0, follow.epsilon))));
        nodes.extend([reads, first, edges.len()]);
        edges.extend(position.reports.iter().map(|&(output, epsilon)| edge(output.0, epsilon)));
        let is_behind = |&(behind, _): &(usize, u8)| node.label.meets(&alphabet.behind[behind]);
        let opens = position
            .reports
            .iter()
            .flat_map(|&(_, epsilon)| rows(epsilon).into_iter().enumerate().filter(is_behind));
        let flags = opens.fold(0, |flags, (_, open)| {
            flags | usize::from(open == !0) | usize::from(open != 0 && open != !0) << 1
        });
        nodes.push(flags | usize::from(node.records) << 8 | usize::from(position.live) << 16);
    }
    nodes.extend([0, edges.len(), edges.len(), 0]);

    let has_registers = !threads.groups.is_empty() || !threads.variables.is_empty();
    let groups = offsets(if has_registers { 6 } else { 4 }, threads.groups.iter().map(|len| 1 + len));
    let key_len = groups[threads.groups.len()];
    let values = offsets(0, threads.variables.iter().map(|(_, capacity)| 3 + 2 * capacity));
    let record_len = key_len + if threads.keeps_starts { 8 } else { 0 };
    // A thread is made in the place after the last, before it is known to be new.
    let (lists_at, list_len) =
        (HEADER + threads.nodes.len().div_ceil(8), (threads.capacity + 1) * record_len);
    let restarts = threads.first.iter().any(|edge| rows(edge.epsilon)[1..].iter().any(|&open| open != 0));

    let mut image = Writer::default();
    image.0.extend(contexts(&alphabet.kind));
    image.0.extend(partition.class_of);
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
