//! Real expansions of every product, on seeded input. Each search folds its results into a digest, which must be the
//! same on every processor as on the one where the other tests hold them to the oracles.
//!
//! Each search is small enough for a microcontroller with 16 kB of memory.

use core::fmt;
use core::ops::{ControlFlow, Range};

use remealy::{
    Captures, Parser, Patterns, Rewriter, Scanner, Sink, SpanScanner, Streaming, Transducer, WithSpans,
    WithStream,
};

/// The bytes of an input on any target, and on one that has room for the kernels.
pub const SHORT: usize = 400;
#[cfg(not(target_pointer_width = "16"))]
pub const LONG: usize = 9000;

#[derive(Clone, Copy)]
pub struct Search {
    pub name: &'static str,
    /// What its input is made of, between bars.
    words: &'static [u8],
    search: fn(&[u8], &mut Digest),
}

/// Some numbers, folded into one.
pub struct Digest {
    name: &'static str,
    len: usize,
    pub count: u32,
    hash: u32,
}

impl Search {
    /// Runs it on a few inputs as long as `buffer`. Some are dense with words, and others sparse.
    pub fn run(&self, buffer: &mut [u8]) -> Digest {
        let mut digest = Digest { name: self.name, len: buffer.len(), count: 0, hash: 0 };
        let (words, mut seed) = (self.words.split(|&byte| byte == b'|'), 1_u32);
        let mut below = |limit: usize| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            usize::from((seed >> 16) as u16) % limit
        };
        for most_filler in [1, 1, 3, 40, 300] {
            let mut rest = &mut *buffer;
            rest.fill(b'~');
            while let Some(word) = words.clone().nth(below(words.clone().count()))
                && let Some(place) = rest.split_off_mut(..word.len() + below(most_filler))
            {
                place[..word.len()].copy_from_slice(word);
            }
            (self.search)(buffer, &mut digest);
        }
        digest
    }
}

impl Digest {
    fn add(&mut self, number: u64) {
        self.count += 1;
        self.hash = (self.hash ^ number as u32).wrapping_mul(0x0100_0193).rotate_left(5);
    }

    fn add_range(&mut self, range: Option<Range<usize>>) {
        range.into_iter().flat_map(|range| [range.start, range.end]).for_each(|place| self.add(place as u64));
    }

    fn add_end(&mut self, pattern: impl Patterns, end: u64) {
        self.add(end << 6 | pattern.index() as u64);
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "digest {} {} {} {:x};", self.name, self.len, self.count, self.hash)
    }
}

impl Sink for Digest {
    type Error = core::convert::Infallible;

    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error> {
        bytes.iter().for_each(|&byte| self.add(byte.into()));
        Ok(())
    }
}

const CHUNKS: [usize; 3] = [7, 100, usize::MAX];

fn scan<P: Patterns>(input: &[u8], digest: &mut Digest) {
    let mut scanner = Scanner::<P>::new();
    input
        .iter()
        .flat_map(|&byte| scanner.push(byte))
        .for_each(|found| digest.add_end(found.pattern, found.end));
    for len in CHUNKS {
        input
            .chunks(len)
            .for_each(|chunk| scanner.feed(chunk, |found| digest.add_end(found.pattern, found.end)));
    }
    let mut rest = input;
    while let ControlFlow::Break((found, later)) = scanner.try_feed(rest, ControlFlow::Break) {
        digest.add_end(found.pattern, found.end);
        rest = later;
    }
    scanner.finish(|found| digest.add_end(found.pattern, found.end));
    P::matches(input).for_each(|found| digest.add_end(found.pattern, found.end as u64));
    digest.add(P::count(input) as u64);
}

/// The offsets pass what 16 bits can hold.
fn scan_far<P: Patterns>(input: &[u8], digest: &mut Digest) {
    let mut scanner = Scanner::<P>::new();
    while scanner.offset() < 70_000 {
        scanner.feed(input, |found| digest.add_end(found.pattern, found.end));
    }
}

fn find_starts<P: Patterns + WithSpans>(input: &[u8], digest: &mut Digest) {
    P::spans(input).chain(P::longest(input)).for_each(|span| digest.add_range(Some(span.range())));
    P::tokens(input).for_each(|token| digest.add_range(token.ok().map(|span| span.range())));
}

fn stream_starts<P: Patterns + WithSpans>(input: &[u8], digest: &mut Digest) {
    let mut scanner = SpanScanner::<P>::new();
    input.chunks(50).for_each(|chunk| scanner.feed(chunk, |span| digest.add(span.start << 16 | span.end)));
    scanner.finish(|span| digest.add(span.start));
}

fn parse<T: WithStream + Into<u64>>(input: &[u8], digest: &mut Digest) {
    let mut parser = Parser::<T>::new();
    let mut take = |value: Result<T, remealy::captures::FieldError>| match value {
        Ok(value) => digest.add(value.into()),
        Err(error) => digest.add_range(Some(error.span())),
    };
    input.iter().filter_map(|&byte| parser.push(byte)).for_each(&mut take);
    for len in CHUNKS {
        input.chunks(len).for_each(|chunk| parser.feed(chunk, &mut take));
    }
    parser.finish().map(take);
}

fn rewrite<T: Streaming + Default>(input: &[u8], digest: &mut Digest) {
    let mut rewriter = Rewriter::new(T::default(), digest);
    for len in CHUNKS {
        assert!(input.chunks(len).all(|chunk| rewriter.feed(chunk).is_ok()) && rewriter.finish().is_ok());
    }
}

/// Declares a set, with its options and a pattern for each variant.
macro_rules! set {
    ($name:ident($($option:tt)*) { $($variant:ident $pattern:literal),* $(,)? }) => {
        #[derive(Patterns, Clone, Copy)]
        #[remealy(no_warnings, $($option)*)]
        enum $name { $(#[pattern($pattern)] $variant),* }
    };
}

set!(Pulse(ascii) { A "lh+l", B "l(hl)+h" });
set!(Modem(ascii) { A "\r\nOK\r\n", B r"\+CSQ: \d+,\d+\r", C "RING\r", D r"\bNO\b" });
set!(Table(ascii) { A "a[ab]{7}" });
set!(Bits(ascii, max_states = 2) { A r"a.{70}b\b", B "(ab|c)+d" });
set!(Chars() { A r"\d[\p{Greek}😀-🙏]+\d", B "(?i)ß.$" });
set!(Gaps(ascii, small) { A "(?s)key.{0,300}end", B "k.{40}y" });
set!(Lines(ascii, lines, once) { A "^ab", B "c$" });
set!(Words(ascii, small, max_states = 4) {
    A "alpha", B "bravo", C "charlie", D "delta", E "echo", F "foxtrot", G "golf", H "hotel", I "india", J "juliett",
    K "kilo", L "lima", M "mike", N "november", O "oscar", P r"papa\d+", Q "quebec.{9}a",
});
set!(Doubled(ascii) { A r"\b(?<w>[a-c]{1,3}) \k<w>\b" });
set!(Runs(ascii, spans) { A "a+", B "[bc]" });
set!(Starts(ascii, spans, small) { A "[a-c]+", B r"\d+(\.\d+)?", C "<[^>]*>" });
set!(Narrow(ascii, spans, small) { A "[a-c]+", B r"\d+(\.\d+)?", C "<a?>" });
set!(Groups(ascii, findings) { A r"([a-c]+)=(\d*)", B "<(.*?)>" });

#[derive(Captures)]
#[remealy(ascii)]
#[pattern(r"([a-c]+)=(\d+)")]
struct Setting<'a>(&'a [u8], u32);

/// Declares a record for a stream, and how to fold its two fields.
macro_rules! record {
    ($name:ident($($option:tt)*) $pattern:literal) => {
        #[derive(Captures)]
        #[remealy(stream, $($option)*)]
        #[pattern($pattern)]
        struct $name(i16, u32);

        impl From<$name> for u64 {
            fn from($name(first, second): $name) -> Self {
                (i64::from(first) + 7 * i64::from(second)) as u64
            }
        }
    };
}

record!(Signal(ascii) r"\+CSQ: (-?\d+),(\d+)\r");
record!(Pair(ascii) r"(\d{1,3}),(\d+)\b");
record!(ByThreads(ascii, max_states = 1) r"(\d{1,3}),(\d+)\b");
record!(InChars() r"é(\d+),([0-9]+);");

remealy::transducer! {
    Slip = replace { r"(?-u:\xC0)" => b"\xDB\xDC", r"(?-u:\xDB)" => b"\xDB\xDD" };
    Spelling = replace {
        "colour" => "color", "colonel" => "Col.", "flavour" => "flavor", "favour" => "favor", "labour" => "labor",
        "neighbour" => "neighbor", "centre" => "center", "theatre" => "theater", "é" => "e",
    };
    Redact = replace { r"(?-u)\b[ab]{2,9}c\b" => "#", "a[ab]{9}" => "?" };
    Late = (("a" => "x")* "b" | ("a" => "y")* "c" | "~")* ("a" => "z")*;
}

const MODEM: &[u8] = b"\r\n|OK|\r\nOK\r\n|+CSQ: |+CSQ: 17,99\r|+CSQ: -3,70000\r|99999|,|1|\r|RING|NO| ";
const NUMBERS: &[u8] = "1|23|,|4,5| |é|é6,7;|é٣,1;|;|99999999999".as_bytes();
const TOKENS: &[u8] = b"a|bc| |=|12|.|a=5|<|>|<a b>|\n";
const SPELLINGS: &[u8] = "colo|ur|colour|nel|fla|vour|centre|neighbour|é| |theat".as_bytes();

pub const SEARCHES: [Search; 24] = [
    Search { name: "pulse", words: b"l|h|hl|hh", search: scan::<Pulse> },
    Search { name: "modem", words: MODEM, search: scan::<Modem> },
    Search { name: "far", words: MODEM, search: scan_far::<Modem> },
    Search { name: "table", words: b"a|b|abba|bbbab", search: scan::<Table> },
    Search { name: "bits", words: b"a|b|ab|c|d| ", search: scan::<Bits> },
    Search {
        name: "chars", words: "1|٣|𝟘|λ|😀|ß|\u{1}|Ж|\u{F600}|1λ2".as_bytes(), search: scan::<Chars>
    },
    Search { name: "gaps", words: b"key|end|k|y|e", search: scan::<Gaps> },
    Search { name: "lines", words: b"ab|c|\n|\r\n|\r", search: scan::<Lines> },
    Search { name: "words", words: b"alpha|ech|o|november|papa|12|quebec|lim|a|golf", search: scan::<Words> },
    Search { name: "doubled", words: b"a|b| |ab ab |c ", search: scan::<Doubled> },
    Search { name: "starts", words: TOKENS, search: find_starts::<Starts> },
    Search { name: "tokens", words: TOKENS, search: find_starts::<Runs> },
    Search { name: "streamed-starts", words: TOKENS, search: stream_starts::<Narrow> },
    Search {
        name: "findings",
        words: TOKENS,
        search: |input, digest| Groups::findings(input).for_each(|found| digest.add_range(found.group(1))),
    },
    Search {
        name: "captures",
        words: TOKENS,
        search: |input, digest| {
            let values = Setting::find_iter(input).flatten();
            values.for_each(|Setting(key, value)| digest.add(u64::from(value) + key.len() as u64));
        },
    },
    Search {
        name: "regex",
        words: TOKENS,
        search: |input, digest| {
            let found = remealy::bytes_regex!(r"(?-u)<(\w*)[^>]*>|[0-9]+\.").captures_iter(input);
            found.for_each(|groups| {
                groups.iter().for_each(|group| digest.add_range(group.map(|it| it.range())))
            });
        },
    },
    Search { name: "parser", words: MODEM, search: parse::<Signal> },
    Search { name: "parser-that-waits", words: NUMBERS, search: parse::<Pair> },
    Search { name: "parser-by-threads", words: NUMBERS, search: parse::<ByThreads> },
    Search { name: "parser-in-chars", words: NUMBERS, search: parse::<InChars> },
    Search { name: "slip", words: b"\xC0|\xDB|a|\xDC", search: rewrite::<Slip> },
    Search { name: "spelling", words: SPELLINGS, search: rewrite::<Spelling> },
    Search { name: "redact", words: b"a|b|ab|c| |abbc ", search: rewrite::<Redact> },
    Search {
        name: "two-passes",
        words: b"aab|ac|b|c",
        search: |input, digest| {
            assert!(Late::rewrite_with_scratch(&input[..200], digest, &mut [0; 800]).is_ok())
        },
    },
];
