//! Chooses the engines of one matcher, from the fastest that fits: code, a table, the Pike VM.

use std::collections::HashSet;

use remealy_format::prioritized::Prioritized;
use remealy_format::tagged::EXTRA_COLUMNS;

use super::costs::FILTER_STOP;
use super::prefilter::slice;
use crate::dfa::tagged::{self, Tagged, TaggedLimits};
use crate::error::{Diagnostic, Error};
use crate::ir::{CaptureEngine, CapturesIr, Matcher};
use crate::nfa::capture_patterns::CapturePatterns;
use crate::nfa::prioritized::{Mode, PrioritizedNfa};
use crate::nfa::thompson::always_reads;
use crate::source::Options;

/// The most words of scratch for one search, on the stack and on the heap.
const MAX_STACK_WORDS: usize = 1 << 15;
const MAX_HEAP_WORDS: usize = 1 << 25;

/// Generated code tests a set of classes with one word.
const MAX_CODE_CLASSES: usize = 64;
/// The most states in generated code, and the most branches and moves. rustc's time depends on both.
const MAX_CODE_STATES: usize = 100;
const MAX_CODE_SIZE: usize = 1000;

/// Where a matcher will run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MatcherHome {
    /// In the crate of a derive. It may be code, and has its scratch on the stack.
    Derive,
    /// In tables that are loaded at run time.
    Loaded,
}

/// What the matchers of `patterns` share.
pub(crate) fn shared(patterns: &CapturePatterns, automaton: PrioritizedNfa) -> CapturesIr {
    let syntax = &patterns.syntax;
    let always_reads = syntax.patterns.iter().all(|pattern| always_reads(&pattern.expr));
    let outputs = syntax.patterns.iter().map(|pattern| pattern.output.index());
    let outputs = outputs.map(|output| (output, syntax.outputs[output].name.clone())).collect();
    let groups = (syntax.patterns.iter())
        .map(|pattern| pattern.groups.iter().map(|group| group.name.clone()).collect())
        .collect();
    let (alphabet, decoded) = (patterns.alphabet.clone(), patterns.decoded.clone());
    CapturesIr {
        alphabet,
        decoded,
        groups,
        always_reads,
        looks_around: patterns.look_around(),
        automaton,
        outputs,
    }
}

/// The engines that run `automaton` in one mode.
pub(crate) fn matcher(
    patterns: &CapturePatterns,
    automaton: &PrioritizedNfa,
    mode: Mode,
    options: &Options,
    home: MatcherHome,
) -> Result<Matcher, Error> {
    // A prefilter and attempts only speed up the way from one start to the next.
    let has_many_starts = automaton.restarts(mode) && !options.small;
    let exprs: Vec<_> = patterns.syntax.patterns.iter().map(|pattern| &pattern.expr).collect();
    let prefilter =
        has_many_starts.then(|| slice::plan(&patterns.syntax, &exprs, FILTER_STOP, options.force)).flatten();

    let deterministic = |mode| {
        // The longest match of the leftmost start needs threads that know their starts.
        let needs_starts = automaton.longest && mode == Mode::Search && automaton.restarts(mode);
        if !patterns.symbols_tell_contexts || options.small || needs_starts || automaton.entries.is_some() {
            return None;
        }
        let machine =
            tagged::determinize(automaton, &patterns.alphabet, mode, TaggedLimits::of(options.max_states))?;
        if home == MatcherHome::Derive && fits_code(&machine) {
            return Some(CaptureEngine::Code(machine));
        }
        fits_table(&machine).then_some(CaptureEngine::Table(machine))
    };
    let main = deterministic(mode).unwrap_or(CaptureEngine::PikeVm);

    // Threads from many starts make a machine large. One for a single start may be of a faster kind.
    let attempt = match main {
        CaptureEngine::PikeVm if has_many_starts => deterministic(Mode::Attempt),
        CaptureEngine::Table(_) if has_many_starts && home == MatcherHome::Derive => {
            deterministic(Mode::Attempt).filter(|attempt| matches!(attempt, CaptureEngine::Code(_)))
        }
        _ => None,
    };

    let words = |engine: &CaptureEngine| match engine {
        CaptureEngine::Code(machine) | CaptureEngine::Table(machine) => machine.registers,
        CaptureEngine::PikeVm => Prioritized::scratch_words(automaton.positions.len(), automaton.width()),
    };
    let scratch_words = attempt.iter().map(words).fold(words(&main), usize::max);
    let limit = if home == MatcherHome::Derive { MAX_STACK_WORDS } else { MAX_HEAP_WORDS };
    if scratch_words > limit {
        let cause = format!("its threads need {scratch_words} words of memory, over the limit of {limit}");
        let message = format!("this is too large to capture: {cause}. Use fewer groups or shorter repeats");
        return Err(Diagnostic::general(message).into());
    }
    Ok(Matcher { mode, main, attempt, idles: prefilter.is_some(), prefilter, scratch_words })
}

/// Whether rustc compiles the machine as code in good time.
pub(super) fn fits_code(machine: &Tagged) -> bool {
    let size = |state: usize| -> usize {
        let arms = machine.arms(state).into_iter().map(|(transition, _)| transition);
        arms.chain([&machine.rows[state].at_end]).map(|transition| 1 + transition.moves.len()).sum()
    };
    machine.rows.len() <= MAX_CODE_STATES
        && machine.partition.classes.len() <= MAX_CODE_CLASSES
        && (0..machine.rows.len()).map(size).sum::<usize>() <= MAX_CODE_SIZE
}

/// Whether a table can number in 16 bits the machine's entries, and its lists of moves with their terminators.
pub(super) fn fits_table(machine: &Tagged) -> bool {
    let transitions = machine.rows.iter().flat_map(|row| row.transitions.iter().chain([&row.at_end]));
    let lists: HashSet<_> = transitions.map(|transition| transition.split(machine.spare).0).collect();
    let moves = lists.iter().filter(|list| !list.is_empty()).map(|list| list.len() + 1).sum::<usize>();
    moves.max(machine.rows.len() * (EXTRA_COLUMNS + machine.partition.classes.len())) <= usize::from(u16::MAX)
}
