//! Leftmost-longest replacement by trying an automaton at each place, for rules whose sequential machine
//! would be too large.
//!
//! Matches have a bounded length, so each byte is read a bounded number of times. An attempt that the end
//! of a chunk leaves open is made again with the next chunk, so the state of a stream is only how many
//! bytes it holds.

use remealy_format::context::{EDGE, INVALID, OTHER, WORD, of_ascii};
use remealy_format::transducer::{LongestMatch, REJECT, Replacement, RewritePrefilter};

use super::output::{RewriteOutput, Stop};
#[cfg(kernels)]
use super::prefilter::ChunkPrefilter;
use super::sequential;
use crate::tier::Tier;
use crate::utf8::{FirstChar, MAX_CHAR_LEN, char_behind, read_char};

/// How far an assertion looks to either side.
const CHARACTER: isize = MAX_CHAR_LEN as isize;

/// The bytes that a stream holds between chunks.
#[derive(Clone, Copy)]
pub(super) struct HeldInput {
    /// The first have been written, and are kept for assertions to look behind. At most a [`CHARACTER`].
    context: usize,
    /// The others are those of an open attempt.
    undecided: usize,
}

impl HeldInput {
    /// More than any `context`, so that both counts fit one state. The start of a stream is state 0.
    const RADIX: usize = 8;

    #[inline(always)]
    pub(super) fn of_state(state: usize) -> Self {
        Self { context: state % Self::RADIX, undecided: state / Self::RADIX }
    }

    #[inline(always)]
    fn state(self) -> usize {
        self.context + Self::RADIX * self.undecided
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.context + self.undecided
    }
}

/// The places that can be read, and whether the input ends after them.
#[derive(Clone, Copy)]
struct Readable {
    start: isize,
    end: isize,
    is_last: bool,
}

/// What the automaton finds from one place.
enum Attempt {
    Failed,
    /// The longest match is of this rule, and ends at this place.
    Matched(usize, isize),
    /// The result depends on input yet to come.
    Open,
}

/// Reads the input of `output` from `state`, and with `is_last` the end of input. Returns the next state.
#[cfg_attr(not(kernels), expect(unused_variables, reason = "the prefilter needs vectors"))]
pub(super) fn read(
    automaton: &LongestMatch<'_>,
    prefilter: Option<&RewritePrefilter<'_>>,
    tier: Tier,
    state: usize,
    is_last: bool,
    output: &mut RewriteOutput<'_>,
) -> Result<usize, Stop> {
    let held = HeldInput::of_state(state);
    let readable = Readable { start: -(held.len() as isize), end: output.input.len() as isize, is_last };
    let mut at = -(held.undecided as isize);
    output.run = at;
    #[cfg(kernels)]
    let mut prefilter = ChunkPrefilter::new(prefilter, tier, output.input);
    while at < readable.end {
        // An attempt costs more than a search that finds something at once, so this never backs off.
        #[cfg(kernels)]
        if at >= 0
            && let Some(prefilter) = &mut prefilter
            && prefilter.is_due(at as usize)
        {
            at = prefilter.find(at as usize) as isize;
            if at == readable.end {
                break;
            }
        }
        match attempt(automaton, at, readable, output) {
            Attempt::Open => break,
            Attempt::Failed => at += 1,
            Attempt::Matched(rule, end) => {
                replace(automaton, rule, at, end, output)?;
                at = end;
            }
        }
    }
    output.close(at)?;
    let context = (at - readable.start).min(CHARACTER) as usize;
    Ok(HeldInput { context, undecided: (readable.end - at) as usize }.state())
}

/// Runs the automaton from `at` until it dies, or the readable input ends.
#[inline(always)]
fn attempt(
    automaton: &LongestMatch<'_>,
    mut at: isize,
    readable: Readable,
    output: &RewriteOutput<'_>,
) -> Attempt {
    let mut state = automaton.start;
    let mut longest = Attempt::Failed;
    while state != REJECT {
        if state >= automaton.assertions {
            let behind = context_behind(automaton, at, readable, output);
            let Some(ahead) = context_ahead(automaton, at, readable, output) else { return Attempt::Open };
            state = automaton.after_assertion(state, behind, ahead);
            continue;
        }
        let header = automaton.header(state);
        if let Some(rule) = header.matched() {
            longest = Attempt::Matched(rule, at);
        }
        if at == readable.end {
            return if readable.is_last || header.arms() == 0 { longest } else { Attempt::Open };
        }
        let class = usize::from(automaton.classes[usize::from(output.byte(at))]);
        state = automaton.after_class(state, header, class);
        at += 1;
    }
    longest
}

/// Emits what takes the place of a match of `rule` from `start` to `end`.
fn replace(
    automaton: &LongestMatch<'_>,
    rule: usize,
    start: isize,
    end: isize,
    output: &mut RewriteOutput<'_>,
) -> Result<(), Stop> {
    match automaton.replacement(rule) {
        Replacement::Transducer(index) => {
            sequential::read_part(&automaton.transducers.get(index), start..end, output)
        }
        Replacement::Text { start: text_start, len } => {
            let run = core::mem::replace(&mut output.run, end);
            output.copy(run, start)?;
            output.text(text_start, len)
        }
    }
}

/// The context behind `at`.
#[inline(always)]
fn context_behind(
    automaton: &LongestMatch<'_>,
    at: isize,
    readable: Readable,
    output: &RewriteOutput<'_>,
) -> u8 {
    let limit = readable.start.max(at - CHARACTER);
    match (at > limit).then(|| output.byte(at - 1)) {
        None => EDGE,
        Some(byte @ ..0x80) => of_ascii(byte),
        Some(_) => char_ending(automaton, limit, at, output),
    }
}

/// The context ahead of `at`, or `None` if it depends on input yet to come.
#[inline(always)]
fn context_ahead(
    automaton: &LongestMatch<'_>,
    at: isize,
    readable: Readable,
    output: &RewriteOutput<'_>,
) -> Option<u8> {
    match (at < readable.end).then(|| output.byte(at)) {
        None => readable.is_last.then_some(EDGE),
        Some(byte @ ..0x80) => Some(of_ascii(byte)),
        Some(_) => char_starting(automaton, at, readable.end, output).or(readable.is_last.then_some(INVALID)),
    }
}

/// The context of the character behind `end`, when the places from `start` on can be read.
///
/// This and [`char_starting`] stay out of line. Inlined, their bounds checks are hoisted to the start of
/// every attempt, which then takes four times as long.
#[inline(never)]
fn char_ending(automaton: &LongestMatch<'_>, start: isize, end: isize, output: &RewriteOutput<'_>) -> u8 {
    // No assertion tells the contexts beyond ASCII apart then, so any will do.
    if automaton.word_bounds.is_empty() {
        return INVALID;
    }
    let (bytes, len) = char_bytes(start, end, output);
    char_behind(&bytes[..len]).map_or(INVALID, |code| context_of(automaton, code))
}

/// The context of what begins at `start`, or `None` if that is a character that `end` cuts off.
#[inline(never)]
fn char_starting(
    automaton: &LongestMatch<'_>,
    start: isize,
    end: isize,
    output: &RewriteOutput<'_>,
) -> Option<u8> {
    if automaton.word_bounds.is_empty() {
        return Some(INVALID);
    }
    let (bytes, len) = char_bytes(start, end, output);
    match read_char(&bytes[..len]) {
        FirstChar::Char(code, _) => Some(context_of(automaton, code)),
        FirstChar::Unfinished => None,
        FirstChar::Invalid => Some(INVALID),
    }
}

/// The context of a character beyond ASCII.
fn context_of(automaton: &LongestMatch<'_>, code: u32) -> u8 {
    if automaton.is_word(code) { WORD } else { OTHER }
}

/// Copies as much of `start..end` as one character can take, and gives that length. The places may
/// lie on both sides of the seam between the held bytes and the chunk.
#[inline(always)]
fn char_bytes(start: isize, end: isize, output: &RewriteOutput<'_>) -> ([u8; MAX_CHAR_LEN], usize) {
    let bytes = core::array::from_fn(|index| output.byte((start + index as isize).min(end - 1)));
    (bytes, (end - start).min(CHARACTER) as usize)
}
