//! Sets of patterns, and inputs that come close to matching them.

use fastrand::Rng;
use regex_syntax::hir::Hir;

use crate::oracle;
use crate::patterns::{self, pick};
pub use crate::patterns::{Flavour, example};

const NOISE: &[&[u8]] =
    &[b"a", b"b", b"c", b"a", b"b", b"A", b" ", b"\n", b"\r", b"_", b"0", b"-", b"z", b"q", b"\0"];
const FOREIGN: &[&[u8]] = &[
    "é".as_bytes(),
    "я".as_bytes(),
    "Я".as_bytes(),
    "\u{212A}".as_bytes(),
    "€".as_bytes(),
    "😀".as_bytes(),
    "٣".as_bytes(),
    "中".as_bytes(),
    "×".as_bytes(),
    b"\xC3",
    b"\xA9",
    b"\x80",
    b"\xFF",
    b"\xE2\x82",
    b"\xF0\x9F\x98",
    b"\xED\xA0\x80",
    b"\xC0\x80",
    b"\xF4\x90\x80\x80",
];

/// A set of patterns, none of which matches the empty string.
#[derive(Clone)]
pub struct Set {
    /// Their texts.
    pub patterns: Vec<String>,
    /// Their syntax trees, for the oracles.
    pub hirs: Vec<Hir>,
    /// Whether they are for the option `ascii`.
    pub ascii: bool,
}

impl std::fmt::Debug for Set {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}-e '{}'", if self.ascii { "--ascii " } else { "" }, self.patterns.join("' -e '"))
    }
}

impl Set {
    /// The given patterns.
    pub fn new(patterns: &[impl AsRef<str>], ascii: bool) -> Self {
        let patterns: Vec<String> = patterns.iter().map(|pattern| pattern.as_ref().into()).collect();
        Self { hirs: patterns.iter().map(|pattern| oracle::parse(pattern, ascii)).collect(), patterns, ascii }
    }

    /// One to four random patterns.
    pub fn random(rng: &mut Rng, flavour: Flavour) -> Self {
        let (patterns, ascii) = patterns::random(rng, flavour);
        Self::new(&patterns, ascii)
    }

    /// A builder with these patterns.
    pub fn builder(&self) -> remealy_compiler::Builder {
        self.patterns.iter().fold(remealy_compiler::Builder::new().ascii(self.ascii), |builder, pattern| {
            builder.pattern(pattern)
        })
    }

    /// About `len` bytes of matches, parts of matches and noise. Some stretches are dense with
    /// them and some nearly empty, so that kernels take turns.
    pub fn input(&self, rng: &mut Rng, len: usize) -> Vec<u8> {
        let mut input = Vec::new();
        while input.len() < len {
            let (filler, foreign) = (pick(rng, &[0, 0, 0, 3, 100, 1500]).min(len / 4), rng.usize(..3) == 0);
            for _ in 0..rng.usize(1..=len / 16 + 1).min(40) {
                let start = input.len();
                match rng.usize(..5) {
                    0 | 1 => {
                        let hir = &self.hirs[rng.usize(..self.hirs.len())];
                        example(rng, hir, &mut input);
                        if rng.usize(..3) == 0 {
                            input.truncate(rng.usize(start..=input.len()));
                        }
                    }
                    2 if foreign => input.extend(pick(rng, FOREIGN)),
                    _ => input.extend(pick(rng, NOISE)),
                }
                let unit = if foreign {
                    pick(rng, &["ж", "~", "~ж", "文"])
                } else {
                    pick(rng, &["~", "~", "y", "ab"])
                };
                input.extend(unit.repeat(rng.usize(..=filler) / 4).bytes());
            }
        }
        input.truncate(len);
        input
    }
}

/// `input` cut at random places, into chunks of very different lengths.
pub fn chunks<'a>(rng: &mut Rng, mut input: &'a [u8]) -> Vec<&'a [u8]> {
    let (mut chunks, longest) = (Vec::new(), pick(rng, &[20, 70, 200, 700, 3000]));
    while !input.is_empty() {
        let chunk;
        (chunk, input) = input.split_at(rng.usize(..=longest).min(input.len()));
        chunks.push(chunk);
    }
    chunks
}
