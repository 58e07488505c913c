//! Chooses the engine of a parser, and works out the memory that it needs.

use remealy_format::decoder::Decoder;
use remealy_format::parser::{Cell, ParserThreads};

use super::costs::FILTER_STOP;
use super::prefilter::slice;
use crate::alphabet::Kind;
use crate::analysis::captures::cells::about_group;
use crate::analysis::captures::threads::Company;
use crate::dfa::tagged::{TaggedLimits, streamed};
use crate::error::{Diagnostic, Error};
use crate::ir::{ParserEngine, ParserIr};
use crate::limits::{PARSER_BYTES, SMALL_STATES};
use crate::nfa::capture_patterns::CapturePatterns;
use crate::nfa::prioritized::{Mode, PrioritizedNfa};
use crate::nfa::streamed::{FieldCell, StreamedNfa};
use crate::source::Options;
use crate::syntax::Pattern;

/// The parser that fills `cells`. It adds to `warnings` the patterns that a stream would cut short.
pub(crate) fn plan(
    patterns: &CapturePatterns,
    automaton: &PrioritizedNfa,
    cells: Vec<FieldCell>,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<ParserIr, Error> {
    let CapturePatterns { syntax, alphabet, .. } = patterns;
    check(patterns, automaton, &cells)?;
    let nfa = StreamedNfa::new(automaton, &cells);
    let message = "on a stream, a value comes as soon as a match ends, so a field would miss the rest of its text. \
                   End the pattern with what follows, such as `\\r\\n` or `\\b`";
    let cut_short = if options.no_warnings { Vec::new() } else { nfa.cut_short() };
    warnings.extend(cut_short.into_iter().map(|pattern| syntax.patterns[pattern].text.diagnostic(message)));

    let mut limits = TaggedLimits::of(options.max_states);
    if options.small {
        limits.states = limits.states.min(SMALL_STATES);
    }
    let (frames, engine_len, engine) = match streamed::determinize(&nfa, alphabet, limits) {
        Some(machine) => (machine.frames, 0, ParserEngine::Machine(Box::new(machine))),
        None => {
            let (threads, frames) = most_threads(&nfa, patterns);
            (frames, ParserThreads::memory_len(threads, frames), ParserEngine::Threads(nfa.into(), threads))
        }
    };
    let frames_at = engine_len + if matches!(alphabet.kind, Kind::Bytes) { 0 } else { Decoder::STATE_LEN };
    let frame_len = cells.iter().map(|field| field.cell.end()).max().unwrap_or(0);
    let memory_len = frames_at.saturating_add(frames.saturating_mul(frame_len));
    if memory_len > PARSER_BYTES {
        return Err(too_large(patterns, &cells, memory_len, frames).into());
    }

    let exprs: Vec<_> = syntax.patterns.iter().map(|pattern| &pattern.expr).collect();
    let has_many_starts = automaton.restarts(Mode::Search) && !options.small;
    let prefilter =
        has_many_starts.then(|| slice::plan(syntax, &exprs, FILTER_STOP, options.force)).flatten();
    Ok(ParserIr { cells, engine, frames_at, frame_len, memory_len, prefilter, is_small: options.small })
}

/// Refuses what neither engine can run.
fn check(
    patterns: &CapturePatterns,
    automaton: &PrioritizedNfa,
    cells: &[FieldCell],
) -> Result<(), Diagnostic> {
    patterns.syntax.refuse_strays("a stream of values")?;
    if automaton.pending > 0 || automaton.has_dollar {
        let waits = |pattern: &&Pattern| pattern.looks_around() || pattern.has_dollar();
        let pattern = patterns.syntax.patterns.iter().find(waits).unwrap_or(&patterns.syntax.patterns[0]);
        return Err(pattern.text.diagnostic(
            "a stream of values keeps no input to read again, so a look-ahead or PCRE's `$` cannot read past the end of a \
             match. Match what follows too, or end the pattern with `\\b`, `\\z` or `(?m)$`",
        ));
    }
    if !patterns.symbols_tell_contexts {
        return Err(Diagnostic::general(
            "on a stream, Unicode word boundaries cannot be mixed with raw bytes, or with over 120 classes of \
             characters. Write `(?-u:\\b)`, or add the option `ascii`",
        ));
    }
    if automaton.positions.len().max(Cell::HEAD * cells.len()) > PARSER_BYTES {
        return Err(Diagnostic::general(format!(
            "this is too large for a stream: it is over the limit of {PARSER_BYTES} positions or {} fields",
            PARSER_BYTES / Cell::HEAD
        )));
    }
    Ok(())
}

/// Bounds on the threads that are alive at once, and on those of them that have frames.
fn most_threads(streamed: &StreamedNfa, patterns: &CapturePatterns) -> (usize, usize) {
    let (nfa, company) = (&streamed.nfa, Company::of(&streamed.nfa, &patterns.alphabet));
    // A thread that has accepted stands beside others only if an assertion made it wait for the next symbol.
    let may_wait = usize::from(nfa.has_assertion_at_end());
    let threads = company.most(|_| true) + may_wait;
    let frames = company.most(|position| streamed.has_frame[position]) + may_wait;
    (threads.max(1), frames.max(1))
}

/// The diagnostic for a parser with too much memory. It points to the longest group.
fn too_large(patterns: &CapturePatterns, cells: &[FieldCell], bytes: usize, frames: usize) -> Diagnostic {
    let mut message =
        format!("a parser for this needs {bytes} bytes, which is over the limit of {PARSER_BYTES}");
    let mut hint = "make this group shorter";
    if frames > 1 {
        message += &format!(". It keeps the groups of {frames} matches that can be under way at once");
        hint = "make this group shorter, or begin the pattern with something that it cannot contain";
    }
    match cells.iter().max_by_key(|field| field.cell.capacity) {
        Some(field) => about_group(&patterns.syntax.patterns[field.pattern], field.group, &message, hint),
        None => Diagnostic::general(message + ". Use shorter repeats"),
    }
}
