//! Chooses the engines of one matcher, from the fastest that fits: code, a table, the slim parse.

use super::image::{self, Engine};
use super::{CapturePatterns, direct, tagged};
use crate::automata::prioritized::{Mode, PrioritizedNfa};
use crate::error::{Diagnostic, Error};
use crate::plan::byte_filter;
use crate::plan::kernels::STOP_COST;
use crate::source::Options;

/// Words of scratch for one search.
const MAX_STACK_WORDS: usize = 1 << 15;
const MAX_HEAP_WORDS: usize = 1 << 25;

/// Where a matcher goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MatcherHome {
    /// Into a crate. It may be code, and has its scratch on the stack.
    Derive,
    /// Into the runtime's engines, at run time.
    Loaded,
}

/// What the runtime's `Matcher` is loaded from.
#[derive(Clone, PartialEq, Eq)]
pub struct MatcherImage {
    /// The image.
    pub bytes: Vec<u8>,
    /// The Rust for the engine that the image leaves to code.
    pub code: Option<String>,
    /// The words of memory that a search needs.
    pub scratch_words: usize,
    /// Whether its main engine is a deterministic tagged machine, and not the slim parse.
    pub is_tagged: bool,
    /// Whether it first tries one start at a time.
    pub attempts: bool,
    /// Whether it skips with a filter.
    pub skips: bool,
}

pub(super) fn matcher(
    parsed: &CapturePatterns,
    transducer: &PrioritizedNfa,
    mode: Mode,
    options: &Options,
    target: MatcherHome,
) -> Result<MatcherImage, Error> {
    let moves_on = transducer.restarts(mode) && !options.small;
    let exprs: Vec<_> = parsed.syntax.patterns.iter().map(|pattern| &pattern.expr).collect();
    let skip = moves_on
        .then(|| byte_filter::plan(&parsed.syntax.classes, &exprs, STOP_COST, options.force))
        .flatten();
    let deterministic = |mode| {
        let can_be = parsed.symbols_tell_contexts && !options.small;
        let machine =
            can_be.then(|| tagged::determinize(transducer, &parsed.alphabet, mode, options.max_states))??;
        match (target == MatcherHome::Derive).then(|| direct::closure(&machine, skip.is_some())).flatten() {
            Some(code) => Some(image::code(&machine, code)),
            None => image::table(&machine, skip.is_some()),
        }
    };
    let main = deterministic(mode);
    let is_tagged = main.is_some();
    let main = main.unwrap_or_else(|| image::pike_vm(transducer, mode));
    // Threads from many starts make a machine large. One for a single start may be of a faster kind.
    let may_gain = moves_on && main.code.is_none() && (target == MatcherHome::Derive || !is_tagged);
    let is_faster = |attempt: &Engine| attempt.code.is_some() || !is_tagged;
    let attempt = may_gain.then(|| deterministic(Mode::Attempt)).flatten().filter(is_faster);

    let scratch_words =
        attempt.iter().fold(main.scratch_words, |words, attempt| words.max(attempt.scratch_words));
    let limit = if target == MatcherHome::Derive { MAX_STACK_WORDS } else { MAX_HEAP_WORDS };
    if scratch_words > limit {
        let cause = format!("its threads need {scratch_words} words of memory, over the limit of {limit}");
        let message = format!("this is too large to capture: {cause}. Use fewer groups or shorter repeats");
        return Err(Diagnostic::general(message).into());
    }
    let bytes = image::matcher(&main, attempt.as_ref(), skip.as_ref());
    let (attempts, skips) = (attempt.is_some(), skip.is_some());
    let code = main.code.or(attempt.and_then(|attempt| attempt.code));
    Ok(MatcherImage { bytes, code, scratch_words, is_tagged, attempts, skips })
}
