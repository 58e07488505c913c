//! The table of the register VM, and of the track that says where its threads can leap.

use remealy_format::context;
use remealy_format::register_vm::{
    self as table, CURSOR_LEN, HEADER_LEN, POSITION_LEN, RegisterVmDraft, START_LEN, VmEdge, VmEdgeDraft,
    VmPosition, VmPositionDraft,
};
use remealy_format::starts::{TrackAroundDraft, TrackDraft, WideLoopDraft};

use super::{around, reach};
use crate::alphabet::{Alphabet, Kind};
use crate::ids::Interner;
use crate::ir::{ThreadNode, Threads, Track};
use crate::limits;
use crate::nfa::glushkov::{EpsilonPath, Reads};
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::Context;

// `EpsilonPath::empties` is stored as it is, with the variables above the groups.
const _: () = assert!(limits::REFERENCED_GROUPS == table::MAX_GROUPS);

/// The table of a track, whose state starts at `state_len`. That is then moved past it.
pub(super) fn track(track: &Track, alphabet: &Alphabet, state_len: &mut usize) -> TrackDraft {
    let layout = StateLayout::new(&track.threads);
    let (state_at, len) = (*state_len, layout.len);
    *state_len += len;
    TrackDraft {
        threads: register_vm(&track.threads, alphabet, layout),
        state_at,
        state_len: len,
        reach: reach::reach(&track.reach),
        wide_loop: track.wide_loop.as_ref().map(|wide| WideLoopDraft {
            position: wide.position.index(),
            leaving: (!wide.bytes).table(),
            outside: reach::bound(&wide.outside),
        }),
        around: track.around.as_ref().map(|(behind, verdicts)| TrackAroundDraft {
            behind: around::behind(behind),
            ahead: around::ahead(verdicts),
        }),
    }
}

/// For each symbol, what an assertion before it sees and what one after it sees, packed into a byte.
pub(super) fn contexts(kind: &Kind) -> [u8; 256] {
    let mut packed = [0; 256];
    for symbol in 0..=u8::MAX {
        let (ahead, behind) = kind.contexts(symbol);
        packed[usize::from(symbol)] = context::pack(ahead as u8, behind as u8);
    }
    packed
}

fn register_vm(threads: &Threads, alphabet: &Alphabet, layout: StateLayout) -> RegisterVmDraft {
    let mut graph = GraphWriter { alphabet, labels: Interner::default(), edges: Vec::new() };
    let (classes, first_edges) = graph.first_edges(threads);
    let mut positions: Vec<_> = threads.nodes.iter().map(|node| graph.position(node).write()).collect();
    positions.push(VmPositionDraft::after_last(graph.edges.len()).write());

    let is_open_after_a_symbol = |path: EpsilonPath| {
        let mut rows = Context::ALL.into_iter().zip(look_set(path, alphabet));
        rows.any(|(behind, open)| behind != Context::Edge && open != 0)
    };
    RegisterVmDraft {
        contexts: contexts(&alphabet.kind),
        classes,
        first_edges,
        labels: graph.labels.values.iter().map(SymbolSet::table).collect(),
        positions,
        edges: graph.edges,
        groups: layout.groups,
        variables: layout.variables,
        capacities: threads.variables.iter().map(|&(_, capacity)| capacity).collect(),
        record_len: layout.record_len,
        key_len: layout.key_len,
        lists_at: layout.lists_at,
        list_len: layout.list_len,
        restarts: threads.first.iter().any(|edge| is_open_after_a_symbol(edge.epsilon)),
    }
}

/// Collects the edges and the labels that the records of the positions refer to.
struct GraphWriter<'a> {
    alphabet: &'a Alphabet,
    labels: Interner<SymbolSet>,
    edges: Vec<[u8; VmEdge::BYTES]>,
}

impl GraphWriter<'_> {
    fn push_edge(&mut self, target: u32, path: EpsilonPath) {
        let look_set = look_set(path, self.alphabet);
        self.edges.push(VmEdgeDraft { look_set, target, opens: path.opens, empties: path.empties }.write());
    }

    /// Writes the edges that start threads. They are tried at every symbol, so each class of symbols gets
    /// a list of only those whose targets accept it. Returns the classes, and the bounds of the lists.
    fn first_edges(&mut self, threads: &Threads) -> ([u8; 256], Vec<usize>) {
        debug_assert!(self.edges.is_empty() && self.labels.values.is_empty());
        let targets = || {
            let edges = threads.first.iter().filter_map(|edge| Some((edge.to?, edge.epsilon)));
            edges.map(|(to, path)| (to, path, &threads.nodes[to.index()].node.label))
        };
        for (_, _, label) in targets() {
            self.labels.intern(label);
        }
        let partition = Partition::respecting(&self.labels.values);
        let mut bounds = vec![0];
        for symbol in partition.examples() {
            for (to, path, _) in targets().filter(|(_, _, label)| label.contains(symbol)) {
                self.push_edge(to.0, path);
            }
            bounds.push(self.edges.len());
        }
        (partition.class_of, bounds)
    }

    /// Writes the edges of a position: those to positions, and then those to outputs.
    fn position(&mut self, position: &ThreadNode) -> VmPositionDraft {
        let node = &position.node;
        let reads = match node.reads {
            Reads::Label => table::Reads::Label(self.labels.intern(&node.label)),
            Reads::Variable(variable) => table::Reads::Variable(variable),
            Reads::Group { slot, any_case } => table::Reads::Group { group: slot, any_case },
        };
        let first_edge = self.edges.len();
        for (to, path) in node.follow.iter().filter_map(|edge| Some((edge.to?, edge.epsilon))) {
            self.push_edge(to.0, path);
        }
        let follow = first_edge..self.edges.len();
        for &(output, path) in &position.reports {
            self.push_edge(output.0, path);
        }
        let flags = report_flags(position, self.alphabet);
        VmPositionDraft { reads, follow, flags, records: node.records, live: position.live }
    }
}

/// For each context behind, a bit for each context ahead in which `path` can be taken.
///
/// An alphabet may have no symbol for some context, as bytes have none for a word character beyond ASCII.
/// A row that lacks only such contexts becomes [`VmEdge::ALWAYS`], so that the engine sees with one
/// comparison that a report need not wait. Any other row loses them, so that it is 0 if it never holds.
fn look_set(path: EpsilonPath, alphabet: &Alphabet) -> [u8; context::COUNT] {
    // The end of input is no symbol, but it can always come.
    let never_comes = |ahead: &Context| *ahead != Context::Edge && alphabet.ahead[*ahead as usize].is_empty();
    let impossible =
        Context::ALL.into_iter().filter(never_comes).fold(0, |bits, ahead| bits | 1 << ahead as u8);
    Context::ALL.map(|behind| match path.looks.after(behind) {
        open if open | impossible == VmEdge::ALWAYS => VmEdge::ALWAYS,
        open => open & !impossible,
    })
}

/// Whether a thread at `position` may report at once, and whether it may once the next symbol is known.
/// Only the contexts that the position's own symbols leave behind them count.
fn report_flags(position: &ThreadNode, alphabet: &Alphabet) -> u8 {
    let mut flags = 0;
    for &(_, path) in &position.reports {
        for (symbols, open) in alphabet.behind.iter().zip(look_set(path, alphabet)) {
            if open != 0 && position.node.label.meets(symbols) {
                flags |= if open == VmEdge::ALWAYS { VmPosition::REPORTS } else { VmPosition::WAITS };
            }
        }
    }
    flags
}

/// Where things are in the VM's state and in a thread. [`RegisterVmDraft`] describes the fields.
struct StateLayout {
    groups: Vec<usize>,
    variables: Vec<usize>,
    key_len: usize,
    record_len: usize,
    lists_at: usize,
    list_len: usize,
    /// The bytes of the whole state.
    len: usize,
}

impl StateLayout {
    fn new(threads: &Threads) -> Self {
        let has_cursor = !threads.groups.is_empty() || !threads.variables.is_empty();
        let groups_at = POSITION_LEN + if has_cursor { CURSOR_LEN } else { 0 };
        let groups = offsets(groups_at, threads.groups.iter().map(|&capacity| table::group_len(capacity)));
        let key_len = groups[threads.groups.len()];
        let record_len = key_len + if threads.keeps_starts { START_LEN } else { 0 };

        let lists_at = HEADER_LEN + threads.nodes.len().div_ceil(8);
        // A thread is made in the place after the last, before it is known to be new.
        let list_len = (threads.capacity + 1) * record_len;
        let variables =
            offsets(0, threads.variables.iter().map(|&(_, capacity)| table::variable_len(capacity)));
        let len = lists_at + 2 * list_len + variables[threads.variables.len()];
        Self { groups, variables, key_len, record_len, lists_at, list_len, len }
    }
}

/// Where each of some adjacent things starts, and then where the last ends.
fn offsets(start: usize, lens: impl Iterator<Item = usize>) -> Vec<usize> {
    lens.fold(vec![start], |mut offsets, len| {
        offsets.push(offsets[offsets.len() - 1] + len);
        offsets
    })
}
