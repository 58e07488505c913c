//! The decoder, in bulk. Long ASCII runs are already symbols, and go to the parts as they are.

use super::step::Program;
use crate::automata::decoder::{Decoder, load_history, store_history};
use crate::automata::events::Events;
use crate::counters::{Counter, count};
use crate::simd::{Job, ShortChars, Simd, low_bits};
use crate::tier::Tier;
use crate::utf8::{FirstChar, History, history_at, pending, read_char};

/// A shorter ASCII run is not worth a separate call of the parts.
const MIN_ASCII_RUN: usize = 512;
/// Ends are stored this much too high, as a symbol may begin three bytes before its piece.
const BIAS: usize = 3;

impl Program<'_> {
    /// Appends the events of `bytes`, with their ends in bytes, unless they overflow.
    pub(super) fn decode_and_run(
        &self,
        decoder: &Decoder<'_>,
        tier: Tier,
        state: &mut [u8],
        scratch: &mut [u64],
        bytes: &[u8],
        events: &mut Events,
    ) {
        let mut at = 0;
        while at < bytes.len() && !events.overflowed() {
            let (rest, first, history) = (&bytes[at..], events.len(), load_history(state));
            let mut len = if pending(history) == 0 { tier.run(AsciiRun(rest)) } else { 0 };
            if len >= MIN_ASCII_RUN.min(rest.len()) {
                self.run_symbols(tier, state, scratch, &rest[..len], events);
            } else if rest.len() <= 128 {
                // The buffers are zeroed, so a short chunk gets small ones.
                len = self.read_piece::<256>(decoder, tier, state, scratch, rest, events);
            } else {
                len = self.read_piece::<{ 2048 + 64 }>(decoder, tier, state, scratch, rest, events);
            }
            store_history(history_at(history, rest, len), state);
            if at > 0 {
                for event in &mut events.as_mut_slice()[first..] {
                    *event = event.at(at);
                }
            }
            at += len;
        }
    }

    /// Decodes up to `ROOM` symbols, reads them, and moves the ends of their events from symbols to
    /// bytes. Returns how many bytes that was.
    #[inline(never)]
    fn read_piece<const ROOM: usize>(
        &self,
        decoder: &Decoder<'_>,
        tier: Tier,
        state: &mut [u8],
        scratch: &mut [u64],
        bytes: &[u8],
        events: &mut Events,
    ) -> usize {
        let (symbols, ends) = (&mut [0; ROOM], &mut [0; ROOM]);
        let (first, history) = (events.len(), load_history(state));
        let (used, len) = tier.run(Transcode { decoder, history, bytes, symbols, ends });
        self.run_symbols(tier, state, scratch, &symbols[..len], events);
        for event in &mut events.as_mut_slice()[first..] {
            *event = event.with_end(ends[event.end() as usize] as isize - BIAS as isize);
        }
        used
    }
}

/// How many bytes at the start are ASCII.
struct AsciiRun<'a>(&'a [u8]);

impl Job for AsciiRun<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let mut at = 0;
        for [a, b, c, d] in self.0.as_chunks().0.as_chunks().0 {
            if simd.high(simd.or(simd.or(simd.load(a), simd.load(b)), simd.or(simd.load(c), simd.load(d))))
                != 0
            {
                break;
            }
            at += 256;
        }
        while at < self.0.len() {
            let high = simd.high(simd.load_padded(&self.0[at..]));
            if high != 0 {
                return at + high.trailing_zeros() as usize;
            }
            at += 64;
        }
        self.0.len()
    }
}

/// Decodes `bytes` into `symbols`. `ends[n]` becomes the byte at which the first `n` symbols end, plus
/// [`BIAS`]. Gives the number of bytes used and of symbols made.
struct Transcode<'a> {
    decoder: &'a Decoder<'a>,
    history: History,
    bytes: &'a [u8],
    symbols: &'a mut [u8],
    ends: &'a mut [u16],
}

impl Job for Transcode<'_> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> (usize, usize) {
        let Self { decoder, history, bytes, symbols, ends } = self;
        let (mut at, mut len, recent) = (0, 0, &mut [0xC2; 2]);
        let mut between_chars = pending(history) == 0;
        ends[0] = (BIAS - pending(history)) as u16;
        while at < bytes.len()
            && let (Some(symbols), Some(ends)) =
                (symbols[len..].first_chunk_mut::<64>(), ends[len + 1..].first_chunk_mut::<64>())
        {
            let (rest, base) = (&bytes[at..], (at + BIAS) as u16);
            if between_chars && !decoder.is_paired() {
                // From the fastest case on: 64 ASCII bytes, a run of short characters, one long one.
                let lasts = if rest[0] < 0xE0 { short_chars(simd, rest) } else { 0 };
                if lasts == !0 {
                    symbols.copy_from_slice(&rest[..64]);
                    *ends = core::array::from_fn(|index| base + 1 + index as u16);
                    (at, len) = (at + 64, len + 64);
                    continue;
                }
                if lasts != 0 {
                    count(Counter::ShortChars);
                    simd.decode_short(decoder, rest, ShortChars { lasts, base, recent }, symbols, ends);
                    (at, len) = (at + lasts.ilog2() as usize + 1, len + lasts.count_ones() as usize);
                    continue;
                }
                if let FirstChar::Char(code, width) = read_char(rest) {
                    (symbols[0], ends[0]) = (decoder.symbol(code), base + width as u16);
                    (at, len) = (at + width, len + 1);
                    continue;
                }
            }
            // Anything else goes byte by byte, as in the definition.
            let decoded = decoder.decode(history_at(history, bytes, at), rest[0]);
            for (index, &symbol) in decoded.symbols().iter().enumerate() {
                (symbols[index], ends[index]) =
                    (symbol, base.wrapping_add_signed(decoded.ends[index + 1].into()));
            }
            (at, len) = (at + 1, len + decoded.symbols().len());
            between_chars = pending(history_at(history, bytes, at)) == 0;
        }
        (at, len)
    }
}

/// A bit for the last byte of each valid one- or two-byte character that `bytes` begins with, as far as
/// the first other character or the 64th byte.
#[inline(always)]
fn short_chars<S: Simd>(simd: S, bytes: &[u8]) -> u64 {
    let vector = simd.load_padded(bytes);
    let high = simd.high(vector);
    if high == 0 {
        return low_bits(bytes.len());
    }
    let (leads, continuations) = (simd.within(vector, 0xC2, 0xDF - 0xC2), simd.within(vector, 0x80, 0x3F));
    // A byte of a longer character, or a continuation that is missing or stray.
    let trouble = high & !leads & !continuations | continuations ^ leads << 1;
    !leads & low_bits(bytes.len().min(trouble.trailing_zeros() as usize))
}
