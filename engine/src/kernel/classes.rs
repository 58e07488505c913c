//! The first pass of the bit streams: a stream for each class of symbols.

use core::mem::MaybeUninit;

use crate::simd::Simd;
use remealy_format::image::Reader;

/// A circuit's classes, in two forms. Each instruction set takes the one that it is faster with.
#[derive(Clone, Copy)]
pub(super) struct Classes<'a> {
    /// For each class: a kind, three operands, and the set in the form of [`Simd::member`].
    tests: &'a [[u8; 36]],
    /// For each eight classes, which of them each symbol is in.
    groups: &'a [[u8; 256]],
}

/// A class of one symbol.
const EQUAL: u8 = 0;
/// A class that is a range, once some bits are set.
const RANGE: u8 = 1;

impl<'a> Classes<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self { tests: image.bytes().as_chunks().0, groups: image.bytes().as_chunks().0 }
    }

    /// How many streams a block has room for.
    #[inline(always)]
    pub(super) const fn slots(self) -> usize {
        8 * self.groups.len()
    }

    /// Writes the streams of one block of up to `64 * WORDS` symbols to the start of `out`, which
    /// has [`slots`](Self::slots) entries. Every entry is then initialised.
    #[inline(always)]
    pub(super) fn classify<S: Simd, const WORDS: usize>(
        self,
        simd: S,
        block: &[u8],
        out: &mut [[MaybeUninit<u64>; WORDS]],
    ) {
        let mut vectors = [simd.splat(0); WORDS];
        if let Some(whole) = block.as_chunks().0.first_chunk::<WORDS>() {
            for (vector, bytes) in vectors.iter_mut().zip(whole) {
                *vector = simd.load(bytes);
            }
        } else {
            for (word, vector) in vectors.iter_mut().enumerate() {
                *vector = simd.load_padded(&block[block.len().min(64 * word)..]);
            }
        }
        let groups = &mut out.as_chunks_mut::<8>().0[..self.groups.len()];
        for (index, (table, streams)) in self.groups.iter().zip(groups).enumerate() {
            let tests = self.tests.get(8 * index..).unwrap_or_default();
            // Against two comparisons of long blocks, transposing does not pay.
            if (WORDS > 1 && tests.len() <= 2) || !simd.transpose(table, &vectors, streams) {
                *streams = [[MaybeUninit::new(0); WORDS]; 8];
                for (&test, stream) in tests.iter().zip(streams) {
                    compare(simd, test, &vectors, stream);
                }
            }
        }
    }
}

#[inline(always)]
fn compare<S: Simd, const WORDS: usize>(
    simd: S,
    test: [u8; 36],
    vectors: &[S::Bytes; WORDS],
    stream: &mut [MaybeUninit<u64>; WORDS],
) {
    let [kind, low, span, ignored, ref set @ ..] = test;
    let pairs = stream.iter_mut().zip(vectors);
    match kind {
        EQUAL => {
            for (word, &vector) in pairs {
                word.write(simd.equal(vector, low));
            }
        }
        RANGE => {
            for (word, &vector) in pairs {
                word.write(simd.within(simd.or(vector, simd.splat(ignored)), low, span));
            }
        }
        _ => {
            for (word, &vector) in pairs {
                word.write(simd.member(vector, set));
            }
        }
    }
}
