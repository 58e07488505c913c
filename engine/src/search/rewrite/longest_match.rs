//! Leftmost-longest replacement by trying an automaton at each place, for rules whose machine
//! would be too large. Matches have a bounded length, so each byte is read a bounded number of
//! times. An attempt that the end of a chunk leaves open is made again with the next chunk.

use super::output::{Output, Stop};
#[cfg(feature = "simd")]
use super::prefilter::RewritePrefilter;
use super::sequential::{REJECT, Sequential, arm};
use crate::automata::context::{EDGE, INVALID, OTHER, WORD, of_ascii};
use crate::tier::Tier;
use crate::utf8::{FirstChar, MAX_CHAR_LEN, char_behind, read_char};
use remealy_format::image::{Reader, U32s};

/// Nodes are offsets in `code`.
///
/// | | Words |
/// |---|---|
/// | full | its match + (arms << 23); the next node for each class |
/// | sparse | the same; each arm as class + (next node << 9) |
/// | assertion | its map; the node for each case |
///
/// A match is 0, or one more than its rule.
pub(super) struct LongestMatch<'a> {
    classes: &'a [u8; 256],
    code: U32s<'a>,
    start: usize,
    /// Full nodes come first, then sparse ones from here, then assertions from the next.
    sparse: usize,
    assertions: usize,
    /// For each pair of contexts, a case.
    case_maps: &'a [[u8; 64]],
    /// The first and one past the last of each range of word characters, if any assertion cares.
    words: &'a [[u8; 4]],
    /// For each rule, its output's place in the text and its length, or its transducer's place in
    /// `transducers` and [`u32::MAX`].
    rights: U32s<'a>,
    transducers: &'a [u8],
    #[cfg(feature = "simd")]
    prefilter: RewritePrefilter<'a>,
}

/// The places that can be read, and whether the input ends there.
#[derive(Clone, Copy)]
struct Known {
    start: isize,
    end: isize,
    is_last: bool,
}

/// How far an assertion looks to either side.
const CHARACTER: isize = MAX_CHAR_LEN as isize;

impl<'a> LongestMatch<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            classes: Reader(image.bytes()).array(),
            code: image.u32s(),
            start: image.number(),
            sparse: image.number(),
            assertions: image.number(),
            case_maps: image.bytes().as_chunks().0,
            words: image.u32s().0,
            rights: image.u32s(),
            transducers: image.bytes(),
            #[cfg(feature = "simd")]
            prefilter: RewritePrefilter::load(image),
        }
    }

    /// A state is the bytes kept for assertions, plus eight times the undecided ones after those.
    pub(super) fn held(state: usize) -> usize {
        state % 8 + state / 8
    }

    /// Reads the input of `output`, and returns the next state.
    #[cfg_attr(not(feature = "simd"), expect(unused_variables))]
    pub(super) fn read(
        &self,
        tier: Tier,
        state: usize,
        is_last: bool,
        output: &mut Output<'_>,
    ) -> Result<usize, Stop> {
        let known = Known { start: -(Self::held(state) as isize), end: output.input.len() as isize, is_last };
        let mut at = -((state / 8) as isize);
        output.run = at;
        #[cfg(feature = "simd")]
        let mut prefilter = self.prefilter.over(tier, output.input);
        while at < known.end {
            // An attempt costs more than a search that finds something at once, so this never backs off.
            #[cfg(feature = "simd")]
            if at >= 0 && prefilter.is_due(0, at as usize) {
                at = prefilter.find(at as usize) as isize;
                if at == known.end {
                    break;
                }
            }
            match self.attempt(at, known, output) {
                None => break,
                Some((0, _)) => at += 1,
                Some((matched, end)) => {
                    self.replace(matched - 1, core::mem::replace(&mut at, end), end, output)?
                }
            }
        }
        output.close(at).map(|()| ((at - known.start).min(CHARACTER) + 8 * (known.end - at)) as usize)
    }

    /// The longest match from `at` and its end, or `None` if that depends on input yet to come.
    #[inline(always)]
    fn attempt(&self, mut at: isize, known: Known, output: &Output<'_>) -> Option<(usize, isize)> {
        let (mut node, mut longest) = (self.start, (0, at));
        while node != REJECT {
            let head = self.code.get(node);
            if node >= self.assertions {
                let pair =
                    8 * self.behind(at, known, output) as usize + self.ahead(at, known, output)? as usize;
                node = self.code.get(node + 1 + usize::from(self.case_maps[head][pair]));
                continue;
            }
            if head & REJECT != 0 {
                longest = (head & REJECT, at);
            }
            if at == known.end {
                return (known.is_last || head >> 23 == 0).then_some(longest);
            }
            let class = usize::from(self.classes[usize::from(output.byte(at))]);
            node = if node < self.sparse {
                self.code.get(node + 1 + class)
            } else {
                arm(self.code, node + 1, head >> 23, class).unwrap_or(REJECT)
            };
            at += 1;
        }
        Some(longest)
    }

    fn replace(&self, rule: usize, start: isize, end: isize, output: &mut Output<'_>) -> Result<(), Stop> {
        let (place, len) = (self.rights.get(2 * rule), self.rights.get(2 * rule + 1));
        if len == u32::MAX as usize {
            return Sequential::load(&mut Reader(&self.transducers[place..])).read_part(start..end, output);
        }
        let run = core::mem::replace(&mut output.run, end);
        output.copy(run, start)?;
        output.text(place, len)
    }

    /// The context behind `at`.
    #[inline(always)]
    fn behind(&self, at: isize, known: Known, output: &Output<'_>) -> u8 {
        let limit = known.start.max(at - CHARACTER);
        match (at > limit).then(|| output.byte(at - 1)) {
            None => EDGE,
            Some(byte @ ..0x80) => of_ascii(byte),
            Some(_) => self.char_ending(limit, at, output),
        }
    }

    /// The context ahead of `at`, or `None` if it depends on input yet to come.
    #[inline(always)]
    fn ahead(&self, at: isize, known: Known, output: &Output<'_>) -> Option<u8> {
        match (at < known.end).then(|| output.byte(at)) {
            None => known.is_last.then_some(EDGE),
            Some(byte @ ..0x80) => Some(of_ascii(byte)),
            Some(_) => self.char_starting(at, known.end, output).or(known.is_last.then_some(INVALID)),
        }
    }

    /// The context of the character behind `end`, when the places from `start` on can be read.
    fn char_ending(&self, start: isize, end: isize, output: &Output<'_>) -> u8 {
        if self.words.is_empty() {
            return INVALID;
        }
        let (bytes, len) = gather(start, end, output);
        char_behind(&bytes[..len]).map_or(INVALID, |code| self.context_of(code))
    }

    /// The context of what begins at `start`, or `None` if that is a character that `end` cuts off.
    fn char_starting(&self, start: isize, end: isize, output: &Output<'_>) -> Option<u8> {
        if self.words.is_empty() {
            return Some(INVALID);
        }
        let (bytes, len) = gather(start, end, output);
        match read_char(&bytes[..len]) {
            FirstChar::Char(code, _) => Some(self.context_of(code)),
            FirstChar::Unfinished => None,
            FirstChar::Invalid => Some(INVALID),
        }
    }

    fn context_of(&self, code: u32) -> u8 {
        let passed = self.words.partition_point(|&bound| u32::from_le_bytes(bound) <= code);
        if passed % 2 == 1 { WORD } else { OTHER }
    }
}

/// Copies as much of `start..end` as one character can take, and gives that length. The places may
/// lie on both sides of the seam between the held bytes and the chunk.
#[inline(always)]
fn gather(start: isize, end: isize, output: &Output<'_>) -> ([u8; MAX_CHAR_LEN], usize) {
    let bytes = core::array::from_fn(|index| output.byte((start + index as isize).min(end - 1)));
    (bytes, (end - start).min(CHARACTER) as usize)
}
