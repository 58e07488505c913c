//! The deterministic machine. A step that passes input on unchanged is one look-up and no more.

use core::ops::Range;

use super::output::{Output, Stop};
#[cfg(feature = "simd")]
use super::prefilter::RewritePrefilter;
use crate::tier::Tier;
use remealy_format::image::{Reader, U32s};

/// The entry for a byte that is not accepted.
pub(super) const REJECT: usize = (1 << 23) - 1;

/// States and edits are offsets in `code`, and an *entry* is either.
///
/// | | Words |
/// |---|---|
/// | full state | bytes held; an entry for each class |
/// | sparse state | bytes held + (arms << 16); the entry that any other class takes *before* it is read; each arm as class + (entry << 9) |
/// | edit | next state; how far back the run ends; how far back the next run starts; pieces; each piece's source and length |
///
/// A source is twice a place in the text, or twice a distance back in the input plus one.
pub(super) struct Sequential<'a> {
    classes: &'a [u8; 256],
    code: U32s<'a>,
    pub(super) start: usize,
    /// The class that stands for the end of input.
    end: usize,
    /// Full states come first, then sparse ones from here, then edits from the next.
    sparse: usize,
    edits: usize,
    #[cfg(feature = "simd")]
    prefilter: RewritePrefilter<'a>,
}

/// The entry for `class` among `count` arms from `start`.
#[inline(always)]
pub(super) fn arm(code: U32s<'_>, start: usize, count: usize, class: usize) -> Option<usize> {
    let mut arms = code.0[start..][..count].iter().map(|&arm| u32::from_le_bytes(arm) as usize);
    arms.find(|arm| arm & 511 == class).map(|arm| arm >> 9)
}

impl<'a> Sequential<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            classes: Reader(image.bytes()).array(),
            code: image.u32s(),
            start: image.number(),
            end: image.number(),
            sparse: image.number(),
            edits: image.number(),
            #[cfg(feature = "simd")]
            prefilter: RewritePrefilter::load(image),
        }
    }

    /// How many of the last bytes read a state has neither passed on nor dropped.
    #[inline(always)]
    pub(super) fn held(&self, state: usize) -> usize {
        self.code.get(state) & 0xFFFF
    }

    /// Reads the input of `output`, and returns the next state.
    #[cfg_attr(not(feature = "simd"), expect(unused_variables))]
    pub(super) fn read(
        &self,
        tier: Tier,
        mut state: usize,
        is_last: bool,
        output: &mut Output<'_>,
    ) -> Result<usize, Stop> {
        let (input, mut at) = (output.input, 0);
        output.run = -(self.held(state) as isize);
        #[cfg(feature = "simd")]
        let mut prefilter = self.prefilter.over(tier, input);
        while at < input.len() {
            #[cfg(feature = "simd")]
            if prefilter.is_due(state, at) {
                (state, at) = prefilter.jump(state, at);
            }
            #[cfg(feature = "simd")]
            let (limit, floor) = prefilter.run_until(at);
            #[cfg(not(feature = "simd"))]
            let (limit, floor) = (input.len(), 0);
            (state, at) = self.run(state, &input[..limit], at, floor, output)?;
        }
        if is_last {
            state = self.step(state, self.end, at as isize, at as isize, output)?;
        }
        output.close(at as isize - self.held(state) as isize).map(|()| state)
    }

    /// Reads some places as a whole input of their own, within the current run.
    pub(super) fn read_part(&self, mut places: Range<isize>, output: &mut Output<'_>) -> Result<(), Stop> {
        let end = places.end;
        let state = places.try_fold(self.start, |state, at| {
            self.step(state, self.classes[usize::from(output.byte(at))].into(), at, at + 1, output)
        })?;
        self.step(state, self.end, end, end, output).map(drop)
    }

    /// Reads `input` from `at` to its end, or up to a state below `floor`.
    #[inline(always)]
    fn run(
        &self,
        mut state: usize,
        input: &[u8],
        mut at: usize,
        floor: usize,
        output: &mut Output<'_>,
    ) -> Result<(usize, usize), Stop> {
        let (classes, full) = (self.classes, &self.code.0[1..self.sparse]);
        let mut class;
        while at < input.len() {
            // This loop calls nothing, so all that it needs stays in registers.
            let entry = loop {
                class = usize::from(classes[usize::from(input[at])]);
                at += 1;
                // A sparse state lies beyond `full`.
                let entry =
                    full.get(state + class).map_or(REJECT, |&entry| u32::from_le_bytes(entry) as usize);
                if entry.wrapping_sub(floor) >= self.edits - floor || at == input.len() {
                    break entry;
                }
                state = entry;
            };
            state = match entry {
                REJECT => self.step(state, class, at as isize - 1, at as isize, output)?,
                _ => self.take(entry, at as isize, output)?,
            };
            if state < floor {
                break;
            }
        }
        Ok((state, at))
    }

    /// Reads the `class` that lies between two places, in any state.
    #[inline(never)]
    fn step(
        &self,
        mut state: usize,
        class: usize,
        at: isize,
        after: isize,
        output: &mut Output<'_>,
    ) -> Result<usize, Stop> {
        while state >= self.sparse {
            match arm(self.code, state + 2, self.code.get(state) >> 16, class) {
                Some(entry) => return self.take(entry, after, output),
                None => state = self.take(self.code.get(state + 1), at, output)?,
            }
        }
        match self.code.get(state + 1 + class) {
            next if next < self.edits => Ok(next),
            REJECT => output.close(at - self.held(state) as isize).and(Err(Stop::Rejected(at as usize))),
            edit => self.take(edit, after, output),
        }
    }

    /// Takes an entry, with the input read up to `at`.
    #[inline(always)]
    fn take(&self, entry: usize, at: isize, output: &mut Output<'_>) -> Result<usize, Stop> {
        if entry < self.edits {
            return Ok(entry);
        }
        let (head, pieces) = self.code.0[entry..].split_at(4);
        let (head, back) = (U32s(head), |distance: usize| at - distance as isize);
        output.copy(output.run, back(head.get(1)))?;
        for piece in &pieces.as_chunks::<2>().0[..head.get(3)] {
            let [source, len] = piece.map(|word| u32::from_le_bytes(word) as usize);
            match source & 1 {
                0 => output.text(source / 2, len)?,
                _ => output.copy(back(source / 2), back(source / 2 - len))?,
            }
        }
        output.run = back(head.get(2));
        Ok(head.get(0))
    }
}
