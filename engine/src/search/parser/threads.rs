//! The engine of a parser whose deterministic machine would be too large. It moves a list of threads as the
//! [Pike VM](crate::automata::pike_vm) does.
//!
//! The list lives in the parser between bytes, so it must be small. The compiler has proved how long it can get, and
//! frames are moved in place. The thread that waits for a match to start is always the last, and is not stored.

use remealy_format::context::{self, EDGE};
use remealy_format::parser::{FrameStep, ParserThreads};
use remealy_format::prioritized::{Prioritized, PrioritizedEdge};

use super::frames::Frames;
use crate::counters::{Counter, count};

/// Where the memory has the context behind, and whether a match is ready.
const BEHIND: usize = 0;
const IS_READY: usize = 1;
/// The bytes at the start of the memory that a new search must find zero.
pub(super) const HEAD: usize = 2;

/// In a note, the source of a thread that comes from one without a frame.
const NO_FRAME: u16 = u16::MAX;

type Node = [u8; 2];
type Note = [u8; ParserThreads::NOTE_LEN];

/// The threads, in the engine's share of the memory.
pub(super) struct ThreadMemory<'a> {
    table: &'a ParserThreads<'a>,
    head: &'a mut [u8],
    /// The node of each thread, from the highest priority.
    nodes: &'a mut [Node],
    /// The same after a step, while it collects them.
    next: &'a mut [Node],
    /// For each frame after a step, the frame that it comes from, and the index of the edge.
    notes: &'a mut [Note],
}

pub(super) fn is_ready(memory: &[u8]) -> bool {
    memory[IS_READY] != 0
}

impl<'a> ThreadMemory<'a> {
    pub(super) fn new(table: &'a ParserThreads<'a>, memory: &'a mut [u8]) -> Self {
        let (head, rest) = memory.split_at_mut(HEAD);
        let (lists, notes) = rest.split_at_mut(2 * size_of::<Node>() * table.threads);
        let (nodes, next) = lists.as_chunks_mut().0.split_at_mut(table.threads);
        Self { table, head, nodes, next, notes: notes.as_chunks_mut().0 }
    }

    /// Moves the `len` threads over `symbol`, and returns how many there are then.
    #[inline(never)]
    pub(super) fn step(mut self, len: usize, symbol: u8, frames: &mut Frames<'_>) -> usize {
        count(Counter::ParserThreads);
        let (ahead, behind) = context::unpack(self.table.contexts[usize::from(symbol)]);
        let len = self.follow_edges(len, Some(symbol), ahead, frames);
        self.nodes[..len].copy_from_slice(&self.next[..len]);
        let endings =
            self.nodes[..len].iter().fold(0, |all, &node| all | self.table.endings.get(index(node)));
        (self.head[BEHIND], self.head[IS_READY]) =
            (behind, u8::from((endings >> (8 * behind)) as u8 == u8::MAX));
        len
    }

    /// As [`rows::end`](super::rows::end).
    #[inline(never)]
    pub(super) fn end(mut self, len: usize, frames: &mut Frames<'_>) -> Option<(usize, bool)> {
        let automaton = &self.table.automaton;
        // A thread that has accepted is the last, and wins unless one above it accepts now.
        let accepted = self.nodes[..len].last().and_then(|&node| automaton.pattern_accepted_at(index(node)));
        if self.follow_edges(len, None, EDGE, frames) == 1 {
            return Some((automaton.pattern_accepted_at(index(self.next[0]))?, false));
        }
        let with_frames = self.nodes[..len].iter().filter(|&&node| self.table.has_frame[index(node)] != 0);
        if let Some(from) = with_frames.count().checked_sub(1) {
            frames.apply(FrameStep::Copy { to: 0, from });
        }
        Some((accepted?, true))
    }

    /// Lists the threads after `symbol` in `next`, gives them their frames, and returns how many they are.
    fn follow_edges(&mut self, len: usize, symbol: Option<u8>, ahead: u8, frames: &mut Frames<'_>) -> usize {
        let ParserThreads { automaton, has_frame, .. } = self.table;
        let (class, contexts) = (automaton.class_of(symbol), 8 * self.head[BEHIND] + ahead);
        let (mut next_len, mut old_frames, mut new_frames) = (0, 0, 0);
        // A bit for each remainder of a listed node. It spares most edges a walk along the list.
        let mut listed = [0_u8; 32];
        'threads: for node in self.nodes[..len].iter().copied().map(index).chain([Prioritized::START]) {
            let source = if has_frame[node] != 0 { old_frames } else { NO_FRAME };
            old_frames += u16::from(has_frame[node]);
            let mut edges = automaton.edges_of(node);
            while let Some(edge) = automaton.take_edge(&mut edges, class) {
                let target = (edge.target as u16).to_le_bytes();
                let (byte, bit) = (&mut listed[usize::from(target[0] / 8)], 1 << (target[0] % 8));
                let is_listed = *byte & bit != 0 && self.next[..next_len].contains(&target);
                if is_listed || !automaton.looks_hold(edge.look_set, contexts) {
                    continue;
                }
                *byte |= bit;
                self.next[next_len] = target;
                next_len += 1;
                if has_frame[edge.target] != 0 {
                    self.notes[new_frames] = note(source, edges.start - 1);
                    new_frames += 1;
                }
                // A match beats every thread and edge of lower priority.
                if automaton.pattern_accepted_at(edge.target).is_some() {
                    break 'threads;
                }
            }
        }
        let notes = &self.notes[..new_frames];
        FrameStep::rearranging(new_frames, |frame| read_note(notes[frame]).0)
            .for_each(|step| frames.apply(step));
        for (frame, &note) in notes.iter().enumerate() {
            for tag in PrioritizedEdge::read(&automaton.edges[read_note(note).1]).tags {
                frames.apply(FrameStep::Tag { frame, tag: automaton.tags.get(tag) });
            }
        }
        next_len
    }
}

fn index(node: Node) -> usize {
    u16::from_le_bytes(node).into()
}

fn note(source: u16, edge: usize) -> Note {
    let ([low, high], [a, b, c, d]) = (source.to_le_bytes(), (edge as u32).to_le_bytes());
    [low, high, a, b, c, d]
}

/// The frame that a thread comes from, if any, and the index of its edge.
fn read_note([low, high, edge @ ..]: Note) -> (Option<usize>, usize) {
    let source = u16::from_le_bytes([low, high]);
    ((source != NO_FRAME).then_some(source.into()), u32::from_le_bytes(edge) as usize)
}
