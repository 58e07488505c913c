//! The first pass of the bit streams: a stream for each class of symbols.

use core::mem::MaybeUninit;

use remealy_format::streams::{ClassTest, Classes};

use crate::simd::Simd;

/// Writes the streams of one block of up to `64 * WORDS` symbols to the start of `out`, which has
/// [`Classes::slots`] entries. Every entry is then initialised.
#[inline(always)]
pub(super) fn classify<S: Simd, const WORDS: usize>(
    classes: Classes<'_>,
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
    let groups = &mut out.as_chunks_mut::<8>().0[..classes.memberships.len()];
    for (index, (memberships, streams)) in classes.memberships.iter().zip(groups).enumerate() {
        let tests = classes.tests.get(8 * index..).unwrap_or_default();
        // One look-up and a transposition give eight streams at once, on a tier that can do that. For
        // one or two classes in a long block, comparisons are faster.
        if (WORDS > 1 && tests.len() <= 2) || !simd.transpose(memberships, &vectors, streams) {
            *streams = [[MaybeUninit::new(0); WORDS]; 8];
            for (test, stream) in tests.iter().zip(streams) {
                compare(simd, ClassTest::read(test), &vectors, stream);
            }
        }
    }
}

/// Writes the stream of one class.
#[inline(always)]
fn compare<S: Simd, const WORDS: usize>(
    simd: S,
    test: ClassTest<'_>,
    vectors: &[S::Bytes; WORDS],
    stream: &mut [MaybeUninit<u64>; WORDS],
) {
    let pairs = stream.iter_mut().zip(vectors);
    // With one word the arms have no loop, and LLVM joins their stores.
    let stored = |bits| if WORDS == 1 { simd.plain_word(bits) } else { bits };
    match test {
        ClassTest::Equal(symbol) => {
            for (word, &vector) in pairs {
                word.write(stored(simd.equal(vector, symbol)));
            }
        }
        ClassTest::Range { low, span, ignored } => {
            for (word, &vector) in pairs {
                word.write(stored(simd.within(simd.or(vector, simd.splat(ignored)), low, span)));
            }
        }
        ClassTest::Member(set) => {
            for (word, &vector) in pairs {
                word.write(stored(simd.member(vector, set)));
            }
        }
    }
}
