//! A position automaton with one bit for each position.
//!
//! Most edges lead to the next position or to the same one, so a shift and two masks follow them
//! all at once. The few positions with other edges are visited one by one.

use super::events::{Event, Events};
use super::image::{Reader, U32s, U64s};

#[derive(Clone, Copy)]
pub(crate) struct Positions<'a> {
    /// The length of every set of positions, in words.
    pub(crate) words: usize,
    classes: &'a [u8; 256],
    /// For each class, the positions that accept its symbols.
    labels: U64s<'a>,
    /// The sets named by [`Mask`].
    masks: U64s<'a>,
    /// For each position that jumps, where its record starts in `jumps`.
    jump_starts: U32s<'a>,
    /// Records: the first word and the number of words, then those words of the targets.
    jumps: U64s<'a>,
    /// For each output: its number, how many waits it has, the positions that report it at once,
    /// and those that report it at the end of input. Then each wait: the symbols that settle it,
    /// in four words, and its positions.
    reports: U64s<'a>,
}

/// The sets of positions that describe the automaton.
#[derive(Clone, Copy)]
pub(crate) enum Mask {
    /// Active before the first symbol.
    Initial,
    /// Enabled at every symbol.
    Anywhere,
    /// With an edge to the next position.
    Shifts,
    /// With an edge to itself.
    Loops,
    /// With any other edge.
    Jumps,
    /// Reports at once.
    Reports,
    /// Reports if the next symbol suits.
    Waits,
    /// Every position.
    All,
}

impl<'a> Positions<'a> {
    pub(crate) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            words: image.number(),
            classes: image.array(),
            labels: image.u64s(),
            masks: image.u64s(),
            jump_starts: image.u32s(),
            jumps: image.u64s(),
            reports: image.u64s(),
        }
    }

    #[inline(always)]
    pub(crate) const fn mask(&self, mask: Mask) -> U64s<'a> {
        self.masks.slice(mask as usize * self.words, self.words)
    }

    /// Reads `symbols` from `at` on. With `watch`, it stops as soon as none of those positions is
    /// active. Returns where it stopped. `scratch` holds the active set, then as much spare room.
    pub(crate) const fn run(
        &self,
        scratch: &mut [u64],
        symbols: &[u8],
        at: usize,
        watch: Option<U64s<'_>>,
        events: &mut Events,
    ) -> usize {
        match self.words {
            1 => self.run_in_registers::<1>(scratch, symbols, at, watch, events),
            2 => self.run_in_registers::<2>(scratch, symbols, at, watch, events),
            3 => self.run_in_registers::<3>(scratch, symbols, at, watch, events),
            4 => self.run_in_registers::<4>(scratch, symbols, at, watch, events),
            words => {
                let (active, spare) = scratch.split_at_mut(words);
                self.run_on(active, spare.split_at_mut(words).0, symbols, at, watch, events)
            }
        }
    }

    #[inline(always)]
    const fn run_in_registers<const WORDS: usize>(
        &self,
        scratch: &mut [u64],
        symbols: &[u8],
        at: usize,
        watch: Option<U64s<'_>>,
        events: &mut Events,
    ) -> usize {
        let stored = scratch.first_chunk_mut::<WORDS>().expect("the compiler sizes the scratch");
        let mut active = *stored;
        let stop = self.run_on(&mut active, &mut [0; WORDS], symbols, at, watch, events);
        *stored = active;
        stop
    }

    #[inline(always)]
    const fn run_on(
        &self,
        active: &mut [u64],
        enabled: &mut [u64],
        symbols: &[u8],
        mut at: usize,
        watch: Option<U64s<'_>>,
        events: &mut Events,
    ) -> usize {
        let words = active.len();
        let table = Self { words, ..*self };
        let (reports, waits) = (table.mask(Mask::Reports), table.mask(Mask::Waits));
        while at < symbols.len() {
            if let Some(watched) = watch
                && !watched.meets(active)
            {
                break;
            }
            let symbol = symbols[at];
            if waits.meets(active) {
                table.report(active, Moment::Before(symbol), at, events);
            }
            table.follow(active, enabled);
            let label = table.labels.slice(table.classes[symbol as usize] as usize * words, words);
            let mut word = 0;
            while word < words {
                active[word] = enabled[word] & label.get(word);
                word += 1;
            }
            if reports.meets(active) {
                table.report(active, Moment::After, at, events);
            }
            at += 1;
        }
        at
    }

    /// Sets `enabled` to the positions that may read the next symbol.
    #[inline(always)]
    const fn follow(&self, active: &[u64], enabled: &mut [u64]) {
        let (shifts, loops) = (self.mask(Mask::Shifts), self.mask(Mask::Loops));
        let (anywhere, jumps) = (self.mask(Mask::Anywhere), self.mask(Mask::Jumps));
        let (mut word, mut carry) = (0, 0);
        while word < active.len() {
            let moving = active[word] & shifts.get(word);
            enabled[word] = moving << 1 | carry | active[word] & loops.get(word) | anywhere.get(word);
            carry = moving >> 63;
            word += 1;
        }
        word = 0;
        while word < active.len() {
            let mut jumping = active[word] & jumps.get(word);
            while jumping != 0 {
                let record = self.jump_starts.get(word * 64 + jumping.trailing_zeros() as usize);
                // Short sets are stored whole, which keeps every index a constant.
                let (first, len) = match active.len() {
                    len @ ..=4 => (0, len),
                    _ => (self.jumps.get(record) as u32 as usize, (self.jumps.get(record) >> 32) as usize),
                };
                let targets = self.jumps.slice(record + 1, len);
                let mut index = 0;
                while index < len {
                    enabled[first + index] |= targets.get(index);
                    index += 1;
                }
                jumping &= jumping - 1;
            }
            word += 1;
        }
    }

    /// Lists the outputs that `active` gives at `moment`, for the symbol at `at`.
    #[inline(always)]
    pub(crate) const fn report(&self, active: &[u64], moment: Moment, at: usize, events: &mut Events) {
        let words = active.len();
        let mut record = 0;
        while record < self.reports.0.len() {
            let header = self.reports.get(record);
            let (output, mut waits) = (header as u32, header >> 32);
            let at_once = self.reports.slice(record + 1, words).meets(active);
            let mut settled =
                matches!(moment, Moment::End) && self.reports.slice(record + 1 + words, words).meets(active);
            record += 1 + 2 * words;
            while waits > 0 {
                if let Moment::Before(symbol) = moment {
                    settled |= self.reports.get(record + symbol as usize / 64) >> (symbol % 64) & 1 != 0
                        && self.reports.slice(record + 4, words).meets(active);
                }
                record += 4 + words;
                waits -= 1;
            }
            if at_once && matches!(moment, Moment::After) {
                events.push(Event::ends(output).at(at));
            } else if settled && !at_once {
                events.push(Event::ended(output).at(at));
            }
        }
    }
}

/// When an active set is asked for its outputs.
#[derive(Clone, Copy)]
pub(crate) enum Moment {
    /// Just before this symbol is read.
    Before(u8),
    /// Just after a symbol was read.
    After,
    /// At the end of input.
    End,
}
