//! The table that runs from one token into the next. A set of patterns gets its states in
//! [`anchored`](super::anchored), and a `regex!` here.

use remealy_format::captures::MatchLexerDraft;
use remealy_format::lexer::{DoubleSteps, DoubleStepsDraft, Lexer, LexerDraft, STOP};
use remealy_format::reach::NONE;
use remealy_format::table::narrow;

use crate::alphabet::Alphabet;
use crate::dfa::tagged::{Next, OFFSET, Register, Tagged, Transition};
use crate::ids::Interner;
use crate::symbols::Partition;

/// A lexer for a machine with more states would not fit the first-level cache.
pub(super) const MAX_LEXER_STATES: usize = 1000;

/// The most double steps that are worked out, and the most that are kept once equal columns are shared.
#[derive(Clone, Copy)]
pub(super) struct DoubleBudget {
    work: usize,
    cells: usize,
}

impl DoubleBudget {
    /// For a machine that may never be used as a lexer.
    pub(super) const MODEST: Self = Self { work: 100_000, cells: 16_384 };
    /// For one that is declared to be a lexer: as many cells as 16 bits can number.
    pub(super) const FULL: Self = Self { work: 250_000, cells: 1 << 16 };
}

/// The states of a lexer. The first two are those of its rows `START` and `STOP`.
pub(super) struct LexerStates {
    /// For each state, the next row on each class of symbols, and then on a byte that needs the decoder.
    pub(super) steps: Vec<Vec<usize>>,
    /// For each state, the output of its token or [`NONE`].
    pub(super) outputs: Vec<usize>,
}

impl LexerStates {
    /// The same states from the highest output down. The first ones have none, so they keep their numbers.
    fn sorted(self) -> Self {
        let mut order: Vec<usize> = (0..self.steps.len()).collect();
        order.sort_by_key(|&state| std::cmp::Reverse(self.outputs[state]));
        let mut numbers = vec![0; order.len()];
        order.iter().enumerate().for_each(|(number, &state)| numbers[state] = number);
        let renumbered = |&row: &usize| Lexer::row(numbers[Lexer::state_of(row)], Lexer::starts_token(row));
        Self {
            steps: order.iter().map(|&state| self.steps[state].iter().map(renumbered).collect()).collect(),
            outputs: order.iter().map(|&state| self.outputs[state]).collect(),
        }
    }

    /// The table, unless it has too many rows.
    pub(super) fn draft(
        self,
        partition: &Partition,
        reads_bytes: bool,
        budget: DoubleBudget,
    ) -> Option<LexerDraft> {
        let Self { steps, outputs } = self.sorted();
        let rows = Some(Lexer::row(steps.len(), false)).filter(|&rows| rows <= Lexer::MAX_ROWS)?;
        let undecoded = partition.classes.len();
        let classes: [usize; 256] = std::array::from_fn(|byte| {
            if byte < 0x80 || reads_bytes { partition.class_of[byte].into() } else { undecoded }
        });
        // Both rows of a state have the same steps.
        let column = |class: usize| steps.iter().flat_map(move |steps| [narrow::<u16>(steps[class]); 2]);
        Some(LexerDraft {
            columns: classes.map(|class| narrow(class * rows)),
            cells: (0..=undecoded).flat_map(column).collect(),
            doubles: double_steps(&steps, &outputs, &classes, budget),
            outputs,
        })
    }
}

/// The registers with the start and the end of the match that has the highest priority.
const MATCH_START: Register = 0;
const MATCH_END: Register = 1;

/// The serialized `MatchLexer` of a search that finds no empty match.
///
/// A token begins wherever the search sets the start of its match, and wherever it stops with a match that ends right
/// there. A step that would need any other register leads to `STOP`.
pub(crate) fn of_search(machine: &Tagged, alphabet: &Alphabet) -> Option<Vec<u8>> {
    let source = |transition: &Transition, register| {
        transition.moves.iter().rfind(|&&[target, _]| target == register).map(|&[_, source]| source)
    };
    let ends_match = |transition: &Transition| {
        transition.next == Next::Stop(Some(0))
            && (source(transition, MATCH_START), source(transition, MATCH_END)) == (None, Some(OFFSET))
    };
    // A state is one of the search, and the one in which a new search would start there. `STOP` has neither.
    let mut states = Interner::default();
    let [first, ..] = machine.starts;
    states.intern(&Some((first, first)));
    states.intern(&None);
    let starts = machine.starts.map(|start| narrow(Lexer::row(states.intern(&Some((start, start))), false)));

    let examples = machine.partition.examples();
    let (mut steps, mut outputs) = (Vec::new(), Vec::new());
    while let Some(&state) = states.values.get(steps.len()) {
        let own = state.map_or(&[][..], |(state, _)| &machine.rows[state].transitions);
        let is_match = own.iter().any(ends_match);
        let mut step = |class: usize| {
            let (_, fresh) = state?;
            let restarts = ends_match(&own[class]);
            let transition = if restarts { &machine.rows[fresh].transitions[class] } else { &own[class] };
            let Next::State(next) = transition.next else { return None };
            let starts_token = match source(transition, MATCH_START) {
                None => restarts,
                // The token that this ends is no match, so its state must not be one.
                Some(OFFSET) if restarts || !is_match => true,
                Some(_) => return None,
            };
            let fresh = machine.starts[alphabet.kind.contexts(examples[class]).1 as usize];
            Some(Lexer::row(states.intern(&Some((next, fresh))), starts_token))
        };
        steps.push((0..examples.len()).map(|class| step(class).unwrap_or(STOP)).chain([STOP]).collect());
        outputs.push(if is_match { 0 } else { NONE });
    }
    let lexer = LexerStates { steps, outputs }.draft(
        &machine.partition,
        machine.reads_bytes,
        DoubleBudget::MODEST,
    )?;
    debug_assert!(Lexer::read(&lexer.write()).check());
    let first_match = Lexer::row(lexer.outputs.partition_point(|&output| output == NONE), false);
    Some(MatchLexerDraft { lexer, starts, first_match }.write())
}

/// The steps for two bytes at once, unless they would take much room.
fn double_steps(
    steps: &[Vec<usize>],
    outputs: &[usize],
    classes: &[usize; 256],
    budget: DoubleBudget,
) -> Option<DoubleStepsDraft> {
    let (states, width) = (steps.len(), steps[0].len());
    let outputs_fit = outputs.iter().all(|&output| output == NONE || output < DoubleSteps::NO_OUTPUT.into());
    if width * width * states > budget.work || states > DoubleSteps::STATES || !outputs_fit {
        return None;
    }
    // The next state, and the output of the token that the step ends.
    let step = |state: usize, class: usize| {
        let row = steps[state][class];
        (Lexer::state_of(row), (row != STOP && Lexer::starts_token(row)).then_some(outputs[state]))
    };
    let singles: Vec<Vec<_>> =
        (0..width).map(|class| (0..states).map(|state| step(state, class)).collect()).collect();
    let mut distinct = Interner::default();
    let mut columns = Vec::new();
    for first in &singles {
        for second in &singles {
            let cell = |&(between, ended): &(usize, _)| {
                DoubleSteps::cell([ended, second[between].1], second[between].0)
            };
            let column: Vec<u32> = first.iter().map(cell).map(u32::from_le_bytes).collect();
            columns.push(states * distinct.intern(&column));
        }
    }
    let padding = vec![0; DoubleSteps::STATES - states];
    (states * distinct.values.len() <= budget.cells).then(|| DoubleStepsDraft {
        classes: classes.map(narrow),
        first_classes: classes.map(|class| narrow(class * width)),
        columns: columns.into_iter().map(narrow).collect(),
        cells: distinct.values.iter().chain([&padding]).flatten().map(|cell| cell.to_le_bytes()).collect(),
    })
}
