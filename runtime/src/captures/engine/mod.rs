//! Finds one leftmost-first match with its groups, on tables from the compiler's `captures` folder.
//!
//! A machine is [`tagged`] where that fits the budget, and otherwise [`slim`]. Both leave the
//! *slots* of a match, the start and the end of each group, at the front of their scratch.

#[cfg(feature = "simd")]
mod skip;
mod slim;
mod symbols;
mod tagged;

use super::fields::Groups;
use super::input::Haystack;
use crate::engine::decoder::Decoder;
use crate::engine::image::Reader;
use slim::Slim;
use symbols::Symbols;
pub use symbols::Unit;
use tagged::Tagged;

/// The slot of a group that took no part.
pub(super) const UNSET: usize = usize::MAX;

/// A machine that either searches, or matches whole inputs.
pub struct Matcher<'a> {
    symbols: Symbols<'a>,
    engine: Engine<'a>,
    #[cfg(feature = "simd")]
    skip: Option<skip::Skip<'a>>,
}

enum Engine<'a> {
    Tagged(Tagged<'a>),
    Slim(Slim<'a>),
}

/// Why an engine stopped.
enum Outcome {
    /// It found a match of this pattern.
    Matched(usize),
    Failed,
    /// No match is under way at this offset.
    #[cfg_attr(not(feature = "simd"), expect(dead_code, reason = "only a skip asks for it"))]
    Idle(usize),
}

impl<'a> Matcher<'a> {
    /// Reads a machine from its image. `decoder` is empty if it needs none.
    #[must_use]
    pub const fn load(image: &'a [u8], decoder: &'a [u8]) -> Self {
        let mut image = Reader(image);
        let decoder = if decoder.is_empty() { None } else { Some(Decoder::load(decoder)) };
        Self {
            symbols: Symbols { decoder },
            engine: match image.number() {
                0 => Engine::Tagged(Tagged::load(&mut image)),
                _ => Engine::Slim(Slim::load(&mut image)),
            },
            #[cfg(feature = "simd")]
            skip: if image.is_empty() { None } else { Some(skip::Skip::load(&mut image)) },
        }
    }

    /// The pattern of the first match that starts at `from` or later.
    #[inline]
    pub(super) fn search(&self, bytes: &[u8], from: usize, scratch: &mut [usize]) -> Option<usize> {
        #[cfg(feature = "simd")]
        if let Some(skip) = self.skip.as_ref().filter(|_| bytes.len() - from >= skip::MIN_LEN) {
            return skip.search(self, bytes, from, scratch);
        }
        match self.run(bytes, from, usize::MAX, scratch) {
            Outcome::Matched(pattern) => Some(pattern),
            _ => None,
        }
    }

    /// Reads from `from`. From `busy_until` on, it may stop where it is idle.
    #[inline]
    fn run(&self, bytes: &[u8], from: usize, busy_until: usize, scratch: &mut [usize]) -> Outcome {
        match &self.engine {
            Engine::Tagged(tagged) => tagged.run(&self.symbols, bytes, from, busy_until, scratch),
            Engine::Slim(slim) => slim.run(&self.symbols, bytes, from, busy_until, scratch),
        }
    }

    /// What the machine sees at an offset.
    #[must_use]
    pub fn unit(&self, bytes: &[u8], at: usize) -> Unit {
        self.symbols.unit(bytes, at)
    }
}

/// The place of an iteration over matches.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    at: usize,
    /// Whether a match has ended at `at`.
    after_match: bool,
}

impl Cursor {
    /// The next match.
    #[inline]
    pub fn next<'a, 's>(
        &mut self,
        matcher: &Matcher<'_>,
        haystack: Haystack<'a>,
        scratch: &'s mut [usize],
    ) -> Option<Groups<'a, 's>> {
        let is_boundary = |at| haystack.text.is_none_or(|text| text.is_char_boundary(at));
        while self.at <= haystack.bytes.len() {
            let Some(pattern) = matcher.search(haystack.bytes, self.at, scratch) else { break };
            let (start, end) = (scratch[0], scratch[1]);
            if start < end || is_boundary(end) && !(self.after_match && end == self.at) {
                *self = Self { at: end, after_match: true };
                return Some(Groups { haystack, pattern, slots: scratch });
            }
            let at = (end + 1..=haystack.bytes.len()).find(|&at| is_boundary(at));
            *self = Self { at: at.unwrap_or(usize::MAX), after_match: false };
        }
        self.at = usize::MAX;
        None
    }
}
