//! Makes the automaton of a parser deterministic.
//!
//! A state is an ordered list of threads, with the steps that the way into it takes on their frames. Keeping those
//! in the state, and not in the transition, costs a few states and halves the table. Threads share no frames, so a
//! state need not say who holds what, as that of a [`Tagged`](super::Tagged) machine does.

use remealy_format::parser::{FrameStep, ParserRows};

use super::determinize::{MAX_COLUMNS, TRANSITION_WORK, TaggedLimits};
use crate::alphabet::Alphabet;
use crate::budget::Budget;
use crate::ids::{Interner, PositionId};
use crate::nfa::prioritized::{Mode, Move, PrioritizedPosition, START, Stepper, contexts, partition};
use crate::nfa::streamed::StreamedNfa;
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::Context;
use crate::worklist::Worklist;

/// The deterministic machine of a parser. State 0 is the start.
pub(crate) struct StreamedDfa {
    pub(crate) partition: Partition,
    pub(crate) rows: Vec<StreamedRow>,
    /// The lists of steps that rows name by their index. The first is empty.
    pub(crate) steps: Vec<Vec<FrameStep>>,
    /// The most frames of any state.
    pub(crate) frames: usize,
}

pub(crate) struct StreamedRow {
    /// Whether no match is under way.
    pub(crate) is_idle: bool,
    /// The steps for the symbol that leads here.
    pub(crate) on_entry: usize,
    /// The steps that leave the cells of `ending` in the first frame.
    pub(crate) at_end: usize,
    /// The pattern that matches if the input ends here, and whether it ended before the last symbol.
    pub(crate) ending: Option<(usize, bool)>,
    /// The next state for each class. There are none once no further input can undo a match.
    pub(crate) next: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct StreamedState {
    /// The number of the first context that the threads cannot tell from the one behind.
    behind: u8,
    threads: Vec<PositionId>,
    on_entry: usize,
}

/// The machine of `streamed`, or `None` if it is over a limit.
pub(crate) fn determinize(
    streamed: &StreamedNfa,
    alphabet: &Alphabet,
    limits: TaggedLimits,
) -> Option<StreamedDfa> {
    let nfa = &streamed.nfa;
    let partition = partition(&[nfa], alphabet, SymbolSet::ALL);
    let columns =
        Some(ParserRows::HEAD + partition.classes.len()).filter(|&columns| columns <= MAX_COLUMNS)?;
    let alike: Vec<[u8; 8]> = nfa.positions.iter().map(PrioritizedPosition::alike_contexts).collect();
    let state = |behind: Context, threads: Vec<PositionId>, on_entry| {
        let alike = threads.iter().fold(!0_u8, |all, thread| all & alike[thread.index()][behind as usize]);
        StreamedState { behind: alike.trailing_zeros() as u8, threads, on_entry }
    };
    let mut worklist = Worklist::starting_with(state(Context::Edge, vec![START], 0), Budget::of(limits.work))
        .at_most(limits.states.min(limits.entries / columns));
    let (mut stepper, examples) = (Stepper::new(nfa, Mode::Search), partition.examples());
    let (mut steps, mut rows, mut frames) = (Interner::starting_with(Vec::new()), Vec::new(), 1);

    while let Some((_, StreamedState { behind, threads, on_entry })) = worklist.pop().ok()? {
        let behind = Context::ALL[usize::from(behind)];
        frames = frames.max(threads.iter().filter(|thread| streamed.has_frame[thread.index()]).count());
        let last = stepper.step(&threads, contexts(behind, Context::Edge), None);
        let ending =
            last.first().and_then(|step| Some((nfa.accepts(step.to)?, threads[step.from] == step.to)));
        let at_end = steps.intern(&frame_steps(streamed, &threads, &last));

        let is_ready =
            threads.iter().fold(0, |open, &thread| open | nfa.endings(thread).after(behind)) == u8::MAX;
        let mut next = Vec::new();
        // Most classes move the threads as an earlier one does, and can copy its transition.
        let mut known = Vec::new();
        for &symbol in examples.iter().filter(|_| !is_ready) {
            let (ahead, after) = alphabet.kind.contexts(symbol);
            let step = (after, stepper.step(&threads, contexts(behind, ahead), Some(symbol)));
            next.push(known.iter().position(|earlier| *earlier == step).map_or_else(
                || {
                    stepper.work += TRANSITION_WORK + 4 * step.1.len();
                    let on_entry = steps.intern(&frame_steps(streamed, &threads, &step.1));
                    worklist.intern(&state(after, step.1.iter().map(|step| step.to).collect(), on_entry))
                },
                |earlier| next[earlier],
            ));
            known.push(step);
        }
        worklist.spend(std::mem::take(&mut stepper.work)).ok()?;
        rows.push(StreamedRow { is_idle: threads == [START], on_entry, at_end, ending, next });
    }
    let records: usize = steps.values.iter().map(|list| list.len() + 1).sum();
    (frames <= FrameStep::MAX_FRAMES
        && records.max(ParserRows::ending(nfa.slots.len(), true)) <= u16::MAX.into())
    .then_some(StreamedDfa { partition, rows, steps: steps.values, frames })
}

/// What happens to the frames when `threads` make `moves`.
fn frame_steps(streamed: &StreamedNfa, threads: &[PositionId], moves: &[Move<'_>]) -> Vec<FrameStep> {
    let has_frame = |position: &PositionId| streamed.has_frame[position.index()];
    let frame_of = |thread: usize| {
        has_frame(&threads[thread]).then(|| threads[..thread].iter().filter(|it| has_frame(it)).count())
    };
    let moves: Vec<&Move<'_>> = moves.iter().filter(|step| has_frame(&step.to)).collect();
    let sources: Vec<Option<usize>> = moves.iter().map(|step| frame_of(step.from)).collect();
    let mut steps: Vec<FrameStep> = FrameStep::rearranging(moves.len(), |frame| sources[frame]).collect();
    for (frame, step) in moves.iter().enumerate() {
        steps.extend(step.tags.iter().map(|tag| FrameStep::Tag { frame, tag: tag.index() }));
    }
    steps
}
