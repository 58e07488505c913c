//! The option `lines`. The oracles get each line as an input of its own.

use std::ops::Range;

use fastrand::Rng;
use remealy::__private::Prefer;
use remealy::{Captures, Patterns, RuleSet, Scanner, SpanScanner};
use remealy_compiler::__private::{Kernel, force};
use remealy_tests::findings::{Finding, Oracle};
use remealy_tests::generate::Set;
use remealy_tests::oracle::Thompson;
use remealy_tests::patterns::{Flavour, pick};
use remealy_tests::run::{self, FILTERS, assert_same};
use remealy_tests::spans::{self, Spanned};
use remealy_tests::{Found, rule_set, sampled_seeds, sorted};

const MARK: &[u8] = b"\xEF\xBB\xBF";

/// Each line with its offset.
fn lines(input: &[u8]) -> Vec<(usize, &[u8])> {
    let text = input.strip_prefix(MARK).unwrap_or(input);
    let with_offset = |line: &'_ [u8]| line.as_ptr() as usize - input.as_ptr() as usize;
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| {
            (with_offset(line), line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line))
        })
        .collect()
}

/// Input for `set`, with line ends and their look-alikes all over it.
fn input_with_lines(set: &Set, rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut input = pick(rng, &[b"", MARK, MARK, b"\xEF", b"\xEF\xBB", b"\r"]).to_vec();
    const ENDS: [&[&[u8]]; 3] = [&[b"\n"], &[b"\r\n"], &[b"\n", b"\r\n", b"\r", b"\r\r\n", b"\n\r", MARK]];
    let ends = pick(rng, &ENDS);
    let odds = pick(rng, &[3, 8, 40, 400]);
    for byte in set.input(rng, len) {
        // Right after a line feed, a stray continuation byte is a quirk of the oracles' `\B`.
        if !(input.last() == Some(&b'\n') || input == MARK) || byte & 0xC0 != 0x80 {
            input.push(byte);
        }
        if rng.usize(..odds) == 0 {
            input.extend(pick(rng, ends));
        }
    }
    input.extend(pick(rng, &[&b""[..], b"\r", b"\r\n", b"\n"]));
    input
}

/// A random set, half of whose patterns are tied to an end of the line.
fn random_set(rng: &mut Rng, seed: u64) -> Set {
    let Set { patterns, ascii, .. } = Set::random(rng, Flavour::of_seed(seed));
    let mut tied = |pattern: &String| {
        let (before, after) =
            (pick(rng, &["", "", "^", r"\A", ".?"]), pick(rng, &["", "", "$", r"\z", ".", r"\s*", "[^a]*$"]));
        format!("{before}(?:{pattern}){after}")
    };
    Set::new(&patterns.iter().map(&mut tied).collect::<Vec<_>>(), ascii)
}

fn ends_by_line(set: &Set, input: &[u8], anchored: bool, once: bool) -> Vec<Found> {
    let (oracle, mut ends) = (Thompson::new(&set.hirs), Vec::new());
    for (offset, line) in lines(input) {
        let mut seen = std::collections::HashSet::new();
        let found =
            oracle.matches(line, anchored).into_iter().filter(|&(pattern, _)| seen.insert(pattern) || !once);
        ends.extend(found.map(|(pattern, end)| (pattern, end + offset as u64)));
    }
    ends
}

fn spans_by_line(set: &Set, input: &[u8], anchored: bool) -> Vec<Spanned> {
    let of_line = |(offset, line): (usize, &[u8])| {
        let moved =
            move |(pattern, start, end): Spanned| (pattern, start + offset as u64, end + offset as u64);
        spans::all(&set.hirs, line, anchored).into_iter().map(moved)
    };
    lines(input).into_iter().flat_map(of_line).collect()
}

fn moved_on(findings: Vec<Finding>, offset: usize) -> impl Iterator<Item = Finding> {
    let moved =
        move |group: Option<Range<usize>>| group.map(|group| group.start + offset..group.end + offset);
    findings.into_iter().map(move |(pattern, groups)| (pattern, groups.into_iter().map(moved).collect()))
}

fn findings_by_line(set: &Set, input: &[u8]) -> Vec<Finding> {
    let oracle = Oracle::new(&set.patterns, set.ascii);
    lines(input).into_iter().flat_map(|(offset, line)| moved_on(oracle.findings(line), offset)).collect()
}

#[test]
fn every_kernel_gives_the_ends_of_each_line() {
    for seed in sampled_seeds(600) {
        let mut rng = Rng::with_seed(seed);
        let (set, anchored, once) = (random_set(&mut rng, seed), seed % 7 == 0, seed % 5 == 0);
        let builder = set.builder().lines(true).anchored(anchored).once(once);
        let filter = pick(&mut rng, &FILTERS);
        let kernel = pick(
            &mut rng,
            &[Kernel::Lanes, Kernel::Streams, Kernel::Prefilter(filter), Kernel::Scan(filter)],
        );
        let machine = force(builder, kernel).build().unwrap();
        for len in [0, 4, 60, 9000] {
            let input = input_with_lines(&set, &mut rng, len);
            let timed = run::timed(&machine, &input);
            let latency = machine.explain().latency as u64;
            assert!(
                timed
                    .iter()
                    .all(|&((_, end), read)| read <= end + latency + u64::from(read > input.len() as u64))
            );
            let pushed = run::pushed(&machine, &input);
            assert_same(
                &sorted(pushed.clone()),
                &ends_by_line(&set, &input, anchored, once),
                &input,
                (seed, &set),
            );
            run::check_kernels(&machine, &mut rng, &input, &pushed, (seed, &set));
        }
    }
}

#[test]
fn starts_and_findings_are_those_of_each_line() {
    for seed in sampled_seeds(600) {
        let mut rng = Rng::with_seed(seed);
        let (set, anchored) = (random_set(&mut rng, seed), seed % 7 == 0);
        let builder = set.builder().lines(true).anchored(anchored).spans(true).findings(true);
        // Without kernels every rule has a track, and a budget of one state splits the set.
        let builder = match seed % 4 {
            0 => builder.small(true),
            1 => builder.max_states(1),
            _ => builder,
        };
        let rules = remealy::rule_set::Builder::from(builder).build().unwrap();
        for len in [0, 4, 20, 150] {
            let (input, context) = (input_with_lines(&set, &mut rng, len), (seed, &set));
            let shown = input.escape_ascii();
            rule_set::check_ends(
                &rules,
                &mut rng,
                &input,
                &ends_by_line(&set, &input, anchored, false),
                context,
            );
            let all = spans_by_line(&set, &input, anchored);
            let expected = [
                spans::leftmost_starts(&all),
                spans::leftmost(&all, Prefer::Longest),
                spans::leftmost(&all, Prefer::Shortest),
            ];
            assert_eq!(rule_set::starts(&rules, &mut rng, &input, context), expected, "{context:?} {shown}");
            let found = rule_set::findings(&rules, &mut rng, &input, context);
            assert!(anchored || found == findings_by_line(&set, &input), "{context:?} {shown} {found:?}");
        }
    }
}

/// Stray bytes are held back too, and `ere` has other findings. Here a set without `lines` is the oracle.
#[test]
fn other_syntaxes_see_the_same_lines() {
    const PATTERNS: &[&str] =
        &[".", "^..$", r"[^a]+\b", "a.*$", "^.|b[^b]", "(é|[^é]{2})$", r"\B[^b]a?", "a|ab|ab.+"];
    const PIECES: &[&[u8]] =
        &[b"a", b"b", b"\xC3\xA9", b"\xF0\x9F\x98", b"\xC3", b"\xFF", b"\r", b"\r\n", b"\n", MARK];
    for seed in sampled_seeds(200) {
        let mut rng = Rng::with_seed(seed);
        let patterns = [pick(&mut rng, PATTERNS), pick(&mut rng, PATTERNS)];
        let builder = remealy_compiler::Builder::new().syntax(pick(&mut rng, &["re2", "re2", "ere"]));
        let builder = remealy::rule_set::Builder::from(builder.small(seed % 3 == 0)).patterns(patterns);
        let (plain, by_lines) = (builder.build().unwrap(), builder.lines(true).build().unwrap());
        for len in [1, 2, 3, 5, 8, 40, 100] {
            let input: Vec<u8> = (0..len).flat_map(|_| pick(&mut rng, PIECES)).copied().collect();
            let (mut starts, mut findings): ([Vec<Spanned>; 3], _) = (Default::default(), Vec::new());
            for (offset, line) in lines(&input) {
                let moved =
                    |(pattern, start, end): Spanned| (pattern, start + offset as u64, end + offset as u64);
                for (all, of_line) in
                    starts.iter_mut().zip(rule_set::starts(&plain, &mut rng, line, patterns))
                {
                    all.extend(of_line.into_iter().map(moved));
                }
                findings.extend(moved_on(rule_set::findings(&plain, &mut rng, line, patterns), offset));
            }
            let context = (seed, patterns, input.escape_ascii().to_string());
            assert_eq!(rule_set::starts(&by_lines, &mut rng, &input, &context), starts, "{context:?}");
            assert_eq!(rule_set::findings(&by_lines, &mut rng, &input, &context), findings, "{context:?}");
        }
    }
}

#[test]
fn matches_longer_than_the_history_stop_at_their_line_end() {
    let set = Set::new(&["^a.*$", "b[^x]*c$", r"\s+"], false);
    let rules = RuleSet::builder().patterns(&set.patterns).lines(true).build().unwrap();
    let line = ["ab", &"é.".repeat(3000), "\rc"].concat();
    let input = format!("\u{FEFF}{line}\r\n{line}\r\r\n{line}\n").into_bytes();
    let (len, mut rng) = (line.len() as u64, Rng::with_seed(1));
    let (second, third) = (3 + len + 2, 3 + 2 * len + 5);
    let [spans, longest, _] = rule_set::starts(&rules, &mut rng, &input, &set);
    assert_eq!(longest, [(0, 3, 3 + len), (0, second, second + len + 1), (0, third, third + len)]);
    let of_second: Vec<_> = spans.into_iter().filter(|span| span.0 == 1).collect();
    assert_eq!(of_second, [(1, 4, 3 + len), (1, third + 1, third + len)]);
    assert_eq!(rule_set::findings(&rules, &mut rng, &input, &set), findings_by_line(&set, &input));
}

#[derive(Patterns, Clone, Copy, Debug, PartialEq)]
#[remealy(lines, spans, findings)]
enum Entry {
    #[pattern("^two$")]
    Two,
    #[pattern(r"(\w+)=(.*)")]
    Setting,
}

#[test]
fn a_derive_has_lines_in_every_search() {
    let input = "\u{FEFF}two\r\ntwo\r\r\ntwo\nk=v\r\r\ntwo";
    let expected = [(0, 6), (0, 17), (1, 20), (1, 21), (1, 22), (0, 27)];
    let mut rng = Rng::with_seed(1);
    run::check_derive::<Entry>(&mut rng, input.as_bytes(), &expected);
    spans::check_stream::<Entry>(&mut rng, input.as_bytes());
    assert!(Entry::longest(input).map(|span| span.range()).eq([3..6, 14..17, 18..22, 24..27]));
    assert!(Entry::tokens(input).flatten().map(|span| span.range()).eq([3..6, 14..17, 18..22, 24..27]));
    assert_eq!(Entry::findings(input).find_map(|found| found.group(2)), Some(20..22));

    let set = Set::new(&["^two$", r"(\w+)=(.*)"], false);
    for _ in 0..40 {
        let input = input_with_lines(&set, &mut rng, 600);
        run::check_derive::<Entry>(&mut rng, &input, &ends_by_line(&set, &input, false, false));
        let (mut scanner, mut found) = (SpanScanner::<Entry>::new(), Vec::new());
        let mut note =
            |span: remealy::Span<Entry, u64>| found.push((span.pattern.index(), span.start, span.end));
        input.chunks(rng.usize(1..9)).for_each(|chunk| scanner.feed(chunk, &mut note));
        scanner.finish(note);
        found.sort_by_key(|&(pattern, _, end)| (end, pattern));
        assert_eq!(found, spans::leftmost_starts(&spans_by_line(&set, &input, false)));
    }
}

#[test]
fn a_carriage_return_waits_for_the_next_byte() {
    let mut scanner = Scanner::<Entry>::new();
    assert_eq!(b"two\r\n".map(|byte| scanner.push(byte).len()), [0, 0, 0, 0, 1]);
}

#[test]
fn variables_and_back_references_stay_in_their_line() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(lines, variables(word = 16))]
    enum Bound {
        #[pattern("^(?$word)$")]
        Word,
        #[pattern(r"(?<one>.)\s?\k<one>$")]
        Twice,
    }
    let input = "a\nb\r\nc\r\nc\r\r\nd d\r\n\r\r\r\n";
    let mut scanner = Bound::bind(&BoundVariables { word: &["a\nb", "c\r", "b"] }).unwrap();
    let mut found = Vec::new();
    scanner.feed(input, |m| found.push((m.pattern.index(), m.end)));
    assert_eq!(found, [(0, 3), (0, 10), (1, 15), (1, 19)]);
}

#[test]
fn captures_take_one_line_at_a_time() {
    #[derive(Captures, Debug, PartialEq)]
    #[remealy(lines)]
    #[pattern(r"^(\s*)(.*)$")]
    struct Line<'a>(Range<usize>, &'a str);

    let input = "\u{FEFF} a\r\n\r\nb\r\r\n";
    let found: Vec<_> = Line::find_iter(input).map(Result::unwrap).collect();
    assert_eq!(found, [Line(3..4, "a"), Line(7..7, ""), Line(9..9, "b\r")]);
    assert_eq!(Line::find_iter("").count(), 0);
    assert_eq!(Line::parse("\u{FEFF} a\r\n"), Ok(Line(3..4, "a")));
    assert_eq!(Line::parse(""), Ok(Line(0..0, "")));
    assert!(Line::parse("a\nb").is_err());

    let mut out = String::new();
    Line::replace_all(input, &mut out, |line, out| std::fmt::Write::write_str(out, &line.1.to_uppercase()))
        .unwrap();
    assert_eq!(out, "\u{FEFF}A\r\n\r\nB\r\r\n");
}

#[test]
fn hardware_refuses_lines() {
    let error = remealy_compiler::Builder::new().pattern("a$").lines(true).verilog().unwrap_err();
    assert!(error.to_string().contains("hardware cannot have the option `lines`"), "{error}");
}
