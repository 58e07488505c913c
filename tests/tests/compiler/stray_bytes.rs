//! In the syntax `re2` a byte that is not UTF-8 is read as U+FFFD. The oracles get the input with that
//! character in the place of each such byte, and their offsets are mapped back.

use std::ops::Range;

use fastrand::Rng;
use remealy::__private::Prefer;
use remealy::{Captures, Patterns};
use remealy_compiler::__private::{FilterKind, Kernel, Mode, Route, Transducer, force};
use remealy_compiler::{Builder, EmptyLoops};
use remealy_tests::captures::{self, Spans};
use remealy_tests::generate::{self, Set};
use remealy_tests::patterns::pick;
use remealy_tests::spans::{self, Outside, Spanned};
use remealy_tests::{Found, findings, run, sampled_seeds, sorted};

use crate::{builder, errors};

/// An input with its stray bytes replaced, and the offset in the input of each offset between characters.
struct Replaced {
    text: String,
    offsets: Vec<usize>,
}

impl Replaced {
    fn new(input: &[u8]) -> Self {
        let (mut text, mut offsets, mut at) = (String::new(), Vec::new(), 0);
        for chunk in input.utf8_chunks() {
            let valid = chunk.valid().chars().map(|c| (c, c.len_utf8()));
            for (c, width) in valid.chain(chunk.invalid().iter().map(|_| ('\u{FFFD}', 1))) {
                text.push(c);
                offsets.resize(text.len(), at);
                at += width;
            }
        }
        offsets.push(at);
        Self { text, offsets }
    }

    fn spans(&self, spans: Vec<Spanned>) -> Vec<Spanned> {
        let back = |at: u64| self.offsets[at as usize] as u64;
        spans.into_iter().map(|(pattern, start, end)| (pattern, back(start), back(end))).collect()
    }

    fn groups(&self, groups: Spans) -> Spans {
        let back = |group: Range<usize>| self.offsets[group.start]..self.offsets[group.end];
        groups.into_iter().map(|group| group.map(back)).collect()
    }

    fn findings(&self, found: Vec<findings::Finding>) -> Vec<findings::Finding> {
        found.into_iter().map(|(pattern, groups)| (pattern, self.groups(groups))).collect()
    }
}

fn pattern(rng: &mut Rng, depth: u32) -> String {
    const ATOMS: &[&str] = &[
        ".",
        ".",
        "[^a]",
        "[^é]",
        r"\x{FFFD}",
        r"[^\x00-\x7F]",
        r"[a\x{FFFD}]",
        "a",
        "b",
        "é",
        "😀",
        "qz-token",
        "(?m:^)",
        "(?m:$)",
        r"\b",
        r"\B",
    ];
    let inner = |rng: &mut Rng| pattern(rng, depth - 1);
    match if depth == 0 { 0 } else { rng.usize(..9) } {
        0 => pick(rng, ATOMS).into(),
        1..=4 => inner(rng) + &inner(rng),
        5 => format!("(?:{}|{})", inner(rng), inner(rng)),
        6 => format!("(?:{}){}", pick(rng, &ATOMS[..7]), pick(rng, &["{3}", "{12}", "{2,9}", "*", "+"])),
        7 => format!("({}){}", inner(rng), pick(rng, &["", "?"])),
        // Go's groups in a loop that can be empty are refused, so this one reads something.
        _ => format!("({}{}){}", inner(rng), pick(rng, &ATOMS[..9]), pick(rng, &["+", "*", "+?", "{2}"])),
    }
}

/// The same pattern for the `regex` crate, whose word boundaries are not ASCII by default.
fn for_oracle(pattern: &str) -> String {
    pattern.replace(r"\b", r"(?-u:\b)").replace(r"\B", r"(?-u:\B)")
}

/// Some patterns that cannot match the empty string, for the oracles and for remealy.
fn random_set(rng: &mut Rng) -> (Set, Builder) {
    let reads = |pattern: &String| {
        Set::new(&[for_oracle(pattern)], false).hirs[0].properties().minimum_len() > Some(0)
    };
    let count = rng.usize(1..4);
    let patterns: Vec<String> =
        std::iter::repeat_with(|| pattern(rng, 3)).filter(reads).take(count).collect();
    let builder = patterns.iter().fold(Builder::new().syntax("re2"), |builder, text| builder.pattern(text));
    (Set::new(&patterns.iter().map(|pattern| for_oracle(pattern)).collect::<Vec<_>>(), false), builder)
}

/// Near matches of `set`, in which some characters are cut short and others give way to stray bytes.
fn input(set: &Set, rng: &mut Rng, len: usize) -> Vec<u8> {
    const STRAYS: &[&[u8]] = &[b"\xFF", b"\x80", b"\xC3", b"\xE2\x82", b"\xF0\x9F\x98", "😀".as_bytes()];
    let mut input = Vec::new();
    for c in String::from_utf8_lossy(&set.input(rng, len)).chars() {
        match rng.usize(..8) {
            0..4 if c == '\u{FFFD}' => input.extend(pick(rng, &STRAYS[..3])),
            4 if !c.is_ascii_alphabetic() => input.extend(pick(rng, STRAYS)),
            _ => input.extend(c.to_string().bytes()),
        }
    }
    input
}

fn chunkings<'a>(rng: &mut Rng, input: &'a [u8]) -> [Vec<&'a [u8]>; 3] {
    [vec![input], input.chunks(1).collect(), generate::chunks(rng, input)]
}

#[test]
fn every_search_of_a_set_reads_a_stray_byte_as_a_character() {
    const KERNELS: [Kernel; 4] = [
        Kernel::Lanes,
        Kernel::Streams,
        Kernel::Prefilter(FilterKind::Pairs),
        Kernel::Scan(FilterKind::Pairs),
    ];
    for seed in sampled_seeds(320) {
        let rng = &mut Rng::with_seed(seed);
        let (set, builder) = random_set(rng);
        let builder = match rng.usize(..8) {
            kernel @ 0..4 => force(builder, KERNELS[kernel]),
            4 => builder.small(true),
            5 => builder.max_states(2),
            _ => builder,
        };
        let machine = builder.spans(true).findings(true).build().unwrap();
        let (mut outside, oracle) =
            (Outside::new(&set.hirs).unwrap(), findings::Oracle::new(&set.patterns, false));
        for len in [10, 40, 700] {
            let input = &input(&set, rng, len)[..];
            let (replaced, context) = (Replaced::new(input), (seed, &set, input.escape_ascii().to_string()));
            let text = replaced.text.as_bytes();

            let every = replaced.spans(outside.spans(text));
            let ends: Vec<Found> = every.iter().map(|&(pattern, _, end)| (pattern, end)).collect();
            let pushed = run::pushed(&machine, input);
            run::assert_same(&sorted(pushed.clone()), &ends, input, &context);
            run::check_kernels(&machine, rng, input, &pushed, &context);

            let found = replaced.findings(oracle.findings(text));
            let leftmost = [Prefer::Longest, Prefer::Shortest]
                .map(|prefer| (prefer, replaced.spans(outside.leftmost(text, prefer))));
            for chunks in chunkings(rng, input) {
                let streamed = spans::streamed(&machine, None, &[], &chunks);
                assert_eq!(spans::leftmost_starts(&streamed), every, "{context:?}");
                for (prefer, expected) in &leftmost {
                    assert_eq!(
                        spans::streamed(&machine, Some(*prefer), &[], &chunks),
                        *expected,
                        "{context:?}"
                    );
                }
                assert_eq!(findings::streamed(&machine, &chunks).0, found, "{context:?}");
            }
            let alternatives = replaced.findings(oracle.alternatives(text));
            assert_eq!(findings::alternatives(&machine, input), alternatives, "{context:?}");
        }
    }
}

#[test]
fn a_stray_byte_at_the_end_of_a_line_is_in_that_line() {
    let machine = builder(&["[^a]+$"]).syntax("re2").lines(true).spans(true).findings(true).build().unwrap();
    let input = b"\xEF\xBB\xBF\x80\xE2\x82\r\na\xF0\x9F\x98\r\xC3\n\xEF\xBB";
    let expected = [3..6, 9..14, 15..17];
    for chunks in chunkings(&mut Rng::with_seed(0), input) {
        for prefer in [None, Some(Prefer::Longest)] {
            let spans = spans::streamed(&machine, prefer, &[], &chunks).into_iter();
            assert_eq!(
                spans.map(|(_, start, end)| start as usize..end as usize).collect::<Vec<_>>(),
                expected
            );
        }
        let found = findings::streamed(&machine, &chunks).0;
        assert_eq!(found, expected.clone().map(|whole| (0, vec![Some(whole)])));
    }
}

#[test]
fn captures_read_a_stray_byte_as_a_character_and_start_inside_none() {
    for seed in sampled_seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let pattern = pattern(rng, 3);
        let (set, oracle) =
            (Set::new(&[for_oracle(&pattern)], false), captures::Regex::new(&for_oracle(&pattern), false));
        let builder = builder(&[&pattern]).syntax("re2");
        let builder = match seed % 3 {
            0 => force(builder, Kernel::Prefilter(FilterKind::Pairs)),
            1 => builder.max_states(12),
            _ => builder,
        };
        for (mode, len) in [(Mode::Whole, 3), (Mode::Search, 20), (Mode::Search, 400)] {
            let input = &input(&set, rng, len)[..];
            let replaced = Replaced::new(input);
            let expected = match mode {
                Mode::Whole => oracle.whole(replaced.text.as_bytes()),
                _ => oracle.search_text(&replaced.text).unwrap(),
            };
            let expected: Vec<Spans> = expected.into_iter().map(|groups| replaced.groups(groups)).collect();
            for capturer in captures::both(&builder, mode, EmptyLoops::Allow) {
                let found = captures::trimmed(captures::spans(&capturer, mode, input));
                assert_eq!(found, expected, "{seed}: {pattern} on {}", input.escape_ascii());
            }
        }
    }
}

#[derive(Patterns, Clone, Copy)]
#[remealy(syntax = "re2", spans, findings)]
enum Rule {
    #[pattern("[^a]+")]
    Run,
    #[pattern("a.{2}")]
    Pair,
}

#[derive(Captures, Debug, PartialEq)]
#[remealy(syntax = "re2")]
#[pattern("(.)(.)=")]
struct Two<'a>(&'a [u8], &'a [u8]);

#[test]
fn derives_do_the_same() {
    let set = Set::new(&["[^a]+", "a.{2}"], false);
    for seed in sampled_seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let input = &input(&set, rng, 40)[..];
        let replaced = Replaced::new(input);
        let all = spans::all(&set.hirs, replaced.text.as_bytes(), false);
        let all = replaced.spans(all);
        let ends = spans::leftmost_starts(&all).into_iter().map(|(pattern, _, end)| (pattern, end));
        run::check_derive::<Rule>(rng, input, &ends.collect::<Vec<_>>());
        spans::check_derive::<Rule>(rng, input, &all);
    }
    let found: Vec<_> = Two::find_iter(b"\xE2\x82\xAC= \xE2\x82=".as_slice()).flatten().collect();
    assert_eq!(found, [Two(b"\xE2", b"\x82")]);
}

#[test]
fn what_cannot_tell_a_stray_byte_refuses_a_class_that_takes_one() {
    let dot = builder(&["a.b"]).syntax("re2");
    assert!(dot.verilog().err().unwrap().to_string().contains("which hardware cannot do"));
    assert!(dot.clone().ascii(true).verilog().is_ok() && builder(&["aéb"]).syntax("re2").verilog().is_ok());

    let call = r#"transducer! { #[remealy(syntax = "re2")] T = copy("."); }"#.parse().unwrap();
    let error = Transducer::from_tokens(call, None, Route::Best).err().unwrap();
    assert!(error.to_string().contains("which a transducer cannot do"));

    let many: String = ('一'..).take(130).collect();
    assert!(errors(&dot.pattern(&many))[0].contains("more than 124 classes"));
}
