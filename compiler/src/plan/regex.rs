//! Plans a `regex!`: the engines of captures, with the scan of a set of patterns in front of them.
//!
//! A program may have hundreds of these, so nothing is built that the pattern can do without.

use remealy_format::captures::{REGEX_TAIL, REGEX_WORDS};
use remealy_format::prioritized::Prioritized;
use remealy_format::width::Width;

use super::captures::{fits_code, fits_table, shared};
use super::costs::{FILTER_STOP, MAX_PREFILTER_FOR_SCAN};
use super::prefilter::slice::{self, Script};
use super::reach::{Reaches, RelaxedRule};
use crate::alphabet::{Alphabet, Kind};
use crate::analysis::frequency::Frequencies;
use crate::dfa::tagged::{self, TaggedLimits};
use crate::error::Error;
use crate::ir::{Bound, CaptureEngine, Lengths, Matcher, Prefilter, RegexIr, RegexScan};
use crate::limits;
use crate::nfa::capture_patterns::CapturePatterns;
use crate::nfa::prioritized::{Mode, PrioritizedNfa};
use crate::nfa::thompson::always_reads;
use crate::source::Options;
use crate::syntax::Syntax;
use crate::syntax::expr::{Class, Expr};

/// The most states of a machine that is written as code. It is fewer than a derive may have, since code is
/// what takes rustc longest.
const MAX_CODE_STATES: usize = 16;
/// With more positions, a machine that follows all starts at once is too unlikely to fit to be tried.
const MAX_SEARCH_POSITIONS: usize = 1000;
/// The work that determinising one start may take for each position, beyond the default. A long alternation
/// needs that much, and has no other engine that is nearly as fast.
const ATTEMPT_WORK: usize = 6000;
/// The entries that it may find. The words of an alternation share their endings only once it is minimized.
const ATTEMPT_ENTRIES: usize = 320_000;
/// The most positions of a pattern for which a prefilter is planned. It is the only pattern, so it may be long.
const MAX_PREFILTER_POSITIONS: usize = 20_000;
/// The longest string that is compared in full at each stop of its prefilter. That keeps the cost of a stop bounded.
const MAX_COMPARED_LEN: usize = 256;
/// The most bytes that a look-behind may see, in a pattern with a scan.
const MAX_RUN_UP: usize = 1024;
/// A pattern whose matches all have more bytes than this is not expected to match densely.
const MAX_DENSE_LEN: usize = 6;
/// The most states of a machine that is to run from one match into the next.
const MAX_DENSE_STATES: usize = 64;

/// The IR of the one pattern in `patterns`.
pub(crate) fn plan(patterns: &CapturePatterns, automaton: PrioritizedNfa) -> Result<RegexIr, Error> {
    let pattern = &patterns.syntax.patterns[0];
    let nodes = automaton.positions.len();
    let pass_words =
        Prioritized::scratch_words(nodes, Prioritized::slots_in_a_pass(nodes, automaton.width()));
    if pass_words > limits::FINDING_WORDS {
        let cause = format!(
            "its threads need {pass_words} words of memory, over the limit of {}",
            limits::FINDING_WORDS
        );
        let message = format!("this is too large for `regex!`: {cause}. Use shorter repeats");
        return Err(pattern.text.diagnostic(message).into());
    }

    let has_many_starts = automaton.restarts(Mode::Search);
    let with_groups = deterministic(patterns, &automaton, Mode::Search, TaggedLimits::DEFAULT);
    let (automaton, main, groups) = if with_groups.is_some() || pattern.groups.is_empty() {
        (automaton, with_groups, None)
    } else {
        let plain = automaton.without_groups();
        let main = deterministic(patterns, &plain, Mode::Search, TaggedLimits::DEFAULT);
        let from_start = deterministic(patterns, &automaton, Mode::Attempt, TaggedLimits::DEFAULT);
        let groups = matcher(&automaton, from_start, None);
        (plain, main, Some((shared(patterns, automaton), groups)))
    };
    let attempt = (main.is_none() && has_many_starts).then(|| {
        let work = TaggedLimits::DEFAULT.work + ATTEMPT_WORK * nodes;
        let limits = TaggedLimits { entries: ATTEMPT_ENTRIES, work, ..TaggedLimits::DEFAULT };
        deterministic(patterns, &automaton, Mode::Attempt, limits)
    });
    let mut search = matcher(&automaton, main, attempt.flatten());

    let rule = RelaxedRule::new(&[0], &patterns.syntax, &patterns.syntax);
    let (shortest, ends_with_input) = (rule.extent.shortest, automaton.ends_with_input());
    let longest_input = rule.extent.longest.filter(|_| ends_with_input && !has_many_starts);
    let tail = (ends_with_input && has_many_starts).then(|| bound(patterns, &rule));
    let is_near_end = tail.is_some() && rule.extent.longest.is_some_and(|longest| longest <= REGEX_TAIL);
    let (mut scan, mut runs_on) = (None, false);
    if has_many_starts && always_reads(&pattern.expr) && !is_near_end {
        let plan_prefilter = |script| {
            slice::plan_with_cost(
                &patterns.syntax,
                &[&pattern.expr],
                FILTER_STOP,
                MAX_PREFILTER_POSITIONS,
                script,
                None,
            )
        };
        let mut prefilter = plan_prefilter(Script::Any);
        let states = match &search.main {
            CaptureEngine::Code(machine) | CaptureEngine::Table(machine) => Some(machine.rows.len()),
            CaptureEngine::PikeVm => None,
        };
        // A scan costs more to build and to start than a prefilter, but its ends are exact. That spares a slow engine
        // its near misses, and a pattern of one length any engine at all.
        let is_enough = prefilter.as_ref().is_some_and(|&(_, cost)| cost < MAX_PREFILTER_FOR_SCAN);
        if !is_enough || states.is_none() || rule.fixed_len().is_some() {
            scan = plan_scan(
                patterns,
                &rule,
                prefilter.as_ref().map(|(prefilter, _)| prefilter),
                states.is_some(),
            );
        }
        // The scan takes over from a prefilter that stops too often, so little is lost by a wrong guess of the script.
        if prefilter.is_none() && scan.is_some() && !matches!(patterns.decoded, Kind::Bytes) {
            prefilter = plan_prefilter(Script::Ascii);
        }
        runs_on = tail.is_none()
            && automaton.pending == 0
            && states.is_some_and(|states| states <= MAX_DENSE_STATES)
            && shortest <= MAX_DENSE_LEN;
        (search.prefilter, search.idles) = (prefilter.map(|(prefilter, _)| prefilter), true);
    }
    let lent_words =
        pass_words.max(groups.as_ref().map_or(0, |(_, groups)| groups.scratch_words)).max(REGEX_WORDS);
    Ok(RegexIr {
        search: (shared(patterns, automaton), search),
        groups,
        scan,
        shortest,
        longest_input,
        tail,
        runs_on,
        lent_words,
    })
}

/// A tagged machine whose registers fit the iterators of a `regex!`.
fn deterministic(
    patterns: &CapturePatterns,
    automaton: &PrioritizedNfa,
    mode: Mode,
    limits: TaggedLimits,
) -> Option<CaptureEngine> {
    let is_hopeless = automaton.width() >= REGEX_WORDS
        || automaton.restarts(mode)
            && mode == Mode::Search
            && automaton.positions.len() > MAX_SEARCH_POSITIONS;
    if is_hopeless || !patterns.symbols_tell_contexts || automaton.entries.is_some() {
        return None;
    }
    let mut machine = tagged::determinize(automaton, &patterns.alphabet, mode, limits)
        .filter(|machine| machine.registers <= REGEX_WORDS)?
        .minimized();
    if mode == Mode::Attempt {
        machine.restart_after_one_symbol();
    }
    if machine.rows.len() <= MAX_CODE_STATES && fits_code(&machine) {
        return Some(CaptureEngine::Code(machine));
    }
    fits_table(&machine).then_some(CaptureEngine::Table(machine))
}

/// A matcher without a prefilter. Its Pike VM, which stands in for a missing `main`, works on lent memory.
fn matcher(
    automaton: &PrioritizedNfa,
    main: Option<CaptureEngine>,
    attempt: Option<CaptureEngine>,
) -> Matcher {
    Matcher {
        mode: Mode::Search,
        main: main.unwrap_or(CaptureEngine::PikeVm),
        attempt,
        prefilter: None,
        idles: false,
        scratch_words: automaton.width().max(REGEX_WORDS),
    }
}

/// How far before its end a match can have started.
fn bound(patterns: &CapturePatterns, rule: &RelaxedRule) -> Bound {
    Reaches::new(&patterns.syntax, &Frequencies::new(&patterns.alphabet), &Options::default()).bound(rule)
}

/// The scan of the pattern, unless that is over a limit. Its matcher has `prefilter`, and may be deterministic.
fn plan_scan(
    patterns: &CapturePatterns,
    rule: &RelaxedRule,
    prefilter: Option<&Prefilter>,
    is_deterministic: bool,
) -> Option<RegexScan> {
    let (syntax, options) = (&patterns.syntax, &Options { no_suffix_engines: true, ..Options::default() });
    // A scan is started again in the middle of the input, each time with so many bytes before.
    let run_up = syntax.sight_behind(&syntax.patterns[0]).filter(|&bytes| bytes <= MAX_RUN_UP)?;
    let alphabet = Alphabet::new(syntax, patterns.decoded.clone());
    let machine = super::plan(syntax, alphabet, options).ok()?;
    // A scan of characters decodes them all before its own prefilter sees any.
    let filters_bytes = matches!(patterns.decoded, Kind::Bytes)
        && machine.parts.iter().all(|part| part.kernels.prefilter_on(Width::Bits512).is_some());
    // A filter that looks further back than the string goes would miss it at the start of input.
    let string =
        prefilter.filter(|prefilter| prefilter.lead_in < prefilter.reach).and_then(|_| as_string(syntax));
    // Threads are too slow to be left to follow a near miss of any length.
    let prefilter_leads =
        string.is_some() || !filters_bytes && (is_deterministic || rule.extent.longest.is_some());
    Some(RegexScan {
        machine,
        bound: bound(patterns, rule),
        lengths: lengths(syntax, rule),
        prefilter_leads,
        run_up,
        string,
    })
}

/// The bytes of the pattern, if it is a short string with no groups.
fn as_string(syntax: &Syntax) -> Option<Vec<u8>> {
    let (pattern, mut string) = (&syntax.patterns[0], Vec::new());
    for item in pattern.expr.sequence() {
        match &syntax.classes[item.as_class()?.index()] {
            Class::Bytes(bytes) => string.push(bytes.as_single()?),
            Class::Chars(ranges) => match ranges[..] {
                [(low, high)] if low == high => string.extend(low.to_string().bytes()),
                _ => return None,
            },
        }
    }
    (pattern.groups.is_empty() && string.len() <= MAX_COMPARED_LEN).then_some(string)
}

/// The lengths of the matches, if those and the ends are enough to tell them.
fn lengths(syntax: &Syntax, rule: &RelaxedRule) -> Option<Lengths> {
    if let Some(len) = rule.fixed_len() {
        return Some(Lengths { least: len, most: Some(len), counts_chars: false });
    }
    let &[&Expr::Repeat { ref body, min, max, greedy: true }] = &syntax.patterns[0].expr.sequence()[..]
    else {
        return None;
    };
    let counts_chars = matches!(syntax.classes[body.as_class()?.index()], Class::Chars(_));
    Some(Lengths { least: min as usize, most: max.map(|max| max as usize), counts_chars })
}
