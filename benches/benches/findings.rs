//! What it costs to learn the text of a match: on whole rule sets, against `count` and against
//! peers. Then what a variable and a back-reference cost.

#[path = "../../tests/src/patterns.rs"]
#[allow(dead_code, unreachable_pub, reason = "only the examples of patterns are needed here")]
mod patterns;

use std::ops::Range;

use regex::bytes::{Regex, RegexBuilder};
use remealy::{Patterns, Scanner, WithFindings, WithSpans};
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};
use remealy_benches::{Tally, peers, streamed_spans};

include!(concat!(env!("OUT_DIR"), "/finding_derives.rs"));

type Row = (String, Vec<Option<f64>>);

fn ratio(ours: Option<f64>, other: Option<f64>) -> Option<f64> {
    Some(ours? / other?)
}

/// Two speeds in MB/s, and their ratio.
fn against(ours: Option<f64>, theirs: Option<f64>) -> Vec<Option<f64>> {
    vec![ours.map(|speed| 1000.0 * speed), theirs.map(|speed| 1000.0 * speed), ratio(ours, theirs)]
}

/// Each rule on its own, with its syntax tree.
fn regexes(workload: &Workload) -> Vec<(Regex, regex_syntax::hir::Hir)> {
    let compile = |pattern: &String| {
        let regex = RegexBuilder::new(pattern).unicode(false).size_limit(1 << 30).build();
        let hir = regex_syntax::ParserBuilder::new().unicode(false).utf8(false).build().parse(pattern);
        (regex.expect("the pattern is valid"), hir.expect("the pattern is valid"))
    };
    peers::without_comments(workload).iter().map(compile).collect()
}

/// The workload's input, with a line after every 10 kB that matches one rule after another.
fn planted(workload: &Workload) -> Vec<u8> {
    let (rules, mut rng, mut input) = (regexes(workload), fastrand::Rng::with_seed(1), Vec::new());
    for (piece, (regex, hir)) in workload.input().chunks(10_000).zip(rules.iter().cycle()) {
        let line = || {
            let mut line = Vec::from(b"\n");
            patterns::example(&mut rng, hir, &mut line);
            [&line[..], b"\n"].concat()
        };
        input.extend(piece);
        input.extend(
            std::iter::repeat_with(line).take(1000).find(|line| regex.is_match(line)).unwrap_or_default(),
        );
    }
    // The commands are timed on the same input.
    let path = format!("{}/{}-planted.txt", env!("CARGO_TARGET_TMPDIR"), workload.name);
    std::fs::write(path, &input).expect("the folder can be written to");
    input
}

/// Adds a finding, with its first group.
fn add(tally: &mut Tally, pattern: usize, group: impl Fn(usize) -> Option<Range<usize>>) {
    let [whole, first] = [0, 1].map(|index| group(index).unwrap_or_default());
    tally.add(pattern, (whole.end + (whole.start << 20) + first.start + first.end) as u64);
}

fn findings<P: Patterns + WithFindings>(tally: &mut Tally, input: &[u8]) {
    P::findings(input).for_each(|found| add(tally, found.pattern.index(), |index| found.group(index)));
}

/// Vectorscan finds the ends. For each one past its rule's last finding, `regex` searches from that
/// finding on, or from the longest match before the end if that is nearer.
#[cfg(feature = "vectorscan")]
fn scan_then_regex(workload: &Workload) -> Option<peers::Engine> {
    use remealy_benches::vectorscan::{Mode, Vectorscan};
    let (scanner, rules) = (Vectorscan::new(workload, Mode::Block)?, regexes(workload));
    let groups =
        std::cell::RefCell::new(Vec::from_iter(rules.iter().map(|(regex, _)| regex.capture_locations())));
    Some(Box::new(move |input| {
        let (mut tally, mut cursors, groups) =
            (Tally::default(), vec![0; rules.len()], &mut *groups.borrow_mut());
        scanner.scan_with(input, |rule, end| {
            let ((regex, hir), cursor) = (&rules[rule], &mut cursors[rule]);
            if end > *cursor {
                let from = hir
                    .properties()
                    .maximum_len()
                    .map_or(0, |longest| end.saturating_sub(longest))
                    .max(*cursor);
                let found = regex.captures_read_at(&mut groups[rule], input, from);
                *cursor = found.map_or(input.len(), |found| found.end());
                if found.is_some() {
                    add(&mut tally, rule, |index| groups[rule].get(index).map(|(start, end)| start..end));
                }
            }
        });
        tally
    }))
}

#[cfg(not(feature = "vectorscan"))]
fn scan_then_regex(_: &Workload) -> Option<peers::Engine> {
    None
}

/// The rows of a set of secret rules: against `count`, and against the peer.
fn secrets<P: Patterns + WithFindings + WithSpans>(timer: &mut Timer, workload: &Workload) -> [Row; 2] {
    let (name, input) = (&workload.name, &planted(workload)[..]);
    let found = || {
        let mut tally = Tally::default();
        findings::<P>(&mut tally, input);
        tally
    };
    let spans = || Tally::of_spans(P::spans(input));
    let peer = scan_then_regex(workload);
    let theirs = || peer.as_ref().map(|peer| peer(input)).unwrap_or_default();
    let mut expected = Tally::default();
    for (rule, (regex, _)) in regexes(workload).iter().enumerate() {
        regex
            .captures_iter(input)
            .for_each(|groups| add(&mut expected, rule, |index| Some(groups.get(index)?.range())));
    }
    assert_eq!(found(), expected, "{name}");
    if peer.is_some() && theirs() != expected {
        println!("note: on {name}, Vectorscan leads to {} of {} findings", theirs().count, expected.count);
    }
    assert!([65_536, 1500].iter().all(|&len| streamed_spans::<P>(input, len) == spans()), "{name}");
    println!("{name}: {} ends, {} findings", spans().count, found().count);
    let engines: [(&str, &dyn Fn() -> Tally); 9] = [
        ("count", &|| Tally { count: P::count(input) as u64, checksum: 0 }),
        ("findings", &found),
        ("spans", &spans),
        ("longest", &|| Tally::of_spans(P::longest(input))),
        ("shortest", &|| Tally::of_spans(P::shortest(input))),
        ("tokens", &|| Tally::of_spans(P::tokens(input).flatten())),
        ("SpanScanner 65536", &|| streamed_spans::<P>(input, 65_536)),
        ("SpanScanner 1500", &|| streamed_spans::<P>(input, 1500)),
        ("Vectorscan, then regex", &theirs),
    ];
    let speeds = timer.compare(name, input.len(), &engines[..8 + usize::from(peer.is_some())]);
    let (shares, theirs) =
        (speeds[1..8].iter().map(|&speed| ratio(speed, speeds[0])), speeds.get(8).copied().flatten());
    [
        (name.clone(), [speeds[0]].into_iter().chain(shares).collect()),
        (name.clone(), against(speeds[1], theirs)),
    ]
}

/// Each line on its own. `regex-filtered` picks the rules that may match, and those are searched.
fn lines<P: Patterns + WithFindings>(timer: &mut Timer, workload: &Workload) -> Row {
    let text = String::from_utf8(workload.input()).expect("the input is text");
    // The rules are for `ascii`, but this peer takes only text. Spelled out, they are as fast for it.
    let in_ascii = |pattern: &String| pattern.replace(r"\d", "[0-9]").replace(r"\b", r"(?-u:\b)");
    let peer = |atom_len: usize| {
        let patterns: Vec<String> = workload.patterns.iter().map(in_ascii).collect();
        let builder = regex_filtered::Builder::new_atom_len(atom_len).push_all(&patterns);
        let peer = builder.expect("the patterns are valid").build().expect("the atoms fit");
        let text = &text;
        move || {
            let mut tally = Tally::default();
            for line in text.lines() {
                for (rule, regex) in peer.matching(line) {
                    for groups in regex.captures_iter(line) {
                        add(&mut tally, rule, |index| Some(groups.get(index)?.range()));
                    }
                }
            }
            tally
        }
    };
    let ours = || {
        let mut tally = Tally::default();
        text.lines().for_each(|line| findings::<P>(&mut tally, line.as_bytes()));
        tally
    };
    let [two, three] = [2, 3].map(peer);
    assert_eq!([two(), three()], [ours(); 2]);
    let engines: [(&str, &dyn Fn() -> Tally); 3] =
        [("findings", &ours), ("regex-filtered 2", &two), ("regex-filtered 3", &three)];
    let speeds = timer.compare(&workload.name, text.len(), &engines);
    let theirs = speeds[1..].iter().flatten().copied().reduce(f64::max);
    (format!("{}, line by line", workload.name), against(speeds[0], theirs))
}

/// A set's row against `count`, and its row against its peer.
fn measure<P: Patterns + WithFindings + WithSpans>(
    timer: &mut Timer,
    workload: &Workload,
) -> [Option<Row>; 2] {
    if workload.name == "browsers" {
        [None, Some(lines::<P>(timer, workload))]
    } else {
        secrets::<P>(timer, workload).map(Some)
    }
}

/// The speed of `secrets-96` alone, and with one more rule.
fn registers(timer: &mut Timer) -> Vec<Row> {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(ascii)]
    #[pattern(r"\b(?<word>[a-z]{1,12}) \k<word>\b")]
    struct Doubled;
    secrets_and_policy!();

    let variables = WithPolicyVariables { user: &["ada", "grace"] };
    let policy = WithPolicy::bind(&variables).expect("the values fit");
    macro_rules! scan {
        ($scanner:expr, $input:expr, $len:expr) => {{
            let (mut scanner, mut tally) = ($scanner, Tally::default());
            $input
                .chunks($len)
                .for_each(|chunk| scanner.feed(chunk, |m| tally.add(m.pattern.index(), m.end)));
            tally
        }};
    }
    let mut rows = Vec::new();
    for file in ["haystacks/sherlock.txt", "python-stdlib"] {
        let input = workloads::haystack(file);
        for len in [input.len(), 1500] {
            let name = format!(
                "{}, {}",
                file.trim_start_matches("haystacks/"),
                if len == 1500 { "1,500 B" } else { "whole" }
            );
            let engines: [(&str, &dyn Fn() -> Tally); 3] = [
                ("alone", &|| scan!(Scanner::<Secrets>::new(), input, len)),
                ("with the policy", &|| scan!(policy, input, len)),
                ("doubled word", &|| scan!(Scanner::<Doubled>::new(), input, len)),
            ];
            let speeds = timer.compare(&format!("registers {name}"), input.len(), &engines);
            rows.push((name, vec![speeds[0], speeds[1], ratio(speeds[1], speeds[0]), speeds[2]]));
        }
    }
    rows
}

fn main() {
    let (timer, mut shares, mut against_peers) = (&mut Timer::default(), Vec::new(), Vec::new());
    for workload in &workloads::with_findings() {
        let [share, against_peer] =
            with_derive!([findings, spans] workload.name.as_str(), measure(timer, workload));
        shares.extend(share);
        against_peers.extend(against_peer);
    }
    let registers = registers(timer);
    let calls = [
        "`count`",
        "`findings`",
        "`spans`",
        "`longest`",
        "`shortest`",
        "`tokens`",
        "`SpanScanner`",
        "in 1,500 B",
    ];
    print_table("`count` in GB/s, and the share of that speed that the others reach.", &calls, &shares);
    print_table("Findings, in MB/s.", &["`findings`", "Peer", "Times as fast"], &against_peers);
    print_table(
        "Registers, in GB/s.",
        &["secrets-96", "with the path policy", "Share", "doubled word"],
        &registers,
    );
}
