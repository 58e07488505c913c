//! The `log` workload with one character of look-around on both sides of each pattern: what that costs the scan, and
//! finding the matches against `fancy-regex` and PCRE2.

use std::ops::Range;

use remealy::re::Regex;
use remealy::{Patterns, RuleSet, WithFindings, WithSpans};
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};
use remealy_benches::{Tally, streamed};

include!(concat!(env!("OUT_DIR"), "/around_derives.rs"));

/// The lengths of chunks. The first is the whole input.
const CHUNKS: [usize; 3] = [usize::MAX, 1500, 64];

fn tally(found: impl Iterator<Item = (usize, Range<usize>)>) -> Tally {
    let mut tally = Tally::default();
    found.for_each(|(pattern, span)| tally.add(pattern, (span.end + (span.start << 20)) as u64));
    tally
}

/// The searches of one derive.
struct Derived {
    scan: fn(&[u8], usize) -> Tally,
    findings: fn(&[u8]) -> Tally,
    spans: fn(&[u8]) -> Tally,
    longest: fn(&[u8]) -> Tally,
}

fn derived<P: Patterns + WithFindings + WithSpans>() -> Derived {
    Derived {
        scan: streamed::<P>,
        findings: |input| tally(P::findings(input).map(|found| (found.pattern.index(), found.range()))),
        spans: |input| Tally::of_spans(P::spans(input)),
        longest: |input| Tally::of_spans(P::longest(input)),
    }
}

/// The speed of the guarded scan in MB/s, and then that of each search over its speed without the guards.
fn cost(timer: &mut Timer, name: &str, input: &[u8], sets: [&Derived; 2]) -> Vec<Option<f64>> {
    let mut compare = |search: &str, run: &dyn Fn(&Derived) -> Tally| {
        let labels = ["guarded", "plain"].map(|kind| format!("{kind} {search}"));
        timer.compare(name, input.len(), &[(&labels[0], &|| run(sets[0])), (&labels[1], &|| run(sets[1]))])
    };
    let mut pairs =
        Vec::from(CHUNKS.map(|chunk| {
            compare(&format!("scan {}", chunk.min(input.len())), &|set| (set.scan)(input, chunk))
        }));
    pairs.extend([
        compare("spans", &|set| (set.spans)(input)),
        compare("longest", &|set| (set.longest)(input)),
    ]);
    let ratios = pairs.iter().map(|pair| Some(pair[0]? / pair[1]?));
    [pairs[0][0].map(|speed| 1000.0 * speed)].into_iter().chain(ratios).collect()
}

/// The speeds in MB/s with which each engine finds each pattern's matches, and two ratios to each peer.
fn finding(
    timer: &mut Timer,
    workload: &Workload,
    derive: &Derived,
    inline: &[Regex<[u8]>],
) -> Vec<Option<f64>> {
    let (name, input) = (workload.name.as_str(), &workload.input()[..]);
    let text = str::from_utf8(input).expect("the log is text");
    let set = RuleSet::builder()
        .patterns(&workload.patterns)
        .ascii(true)
        .findings(true)
        .build()
        .expect("the patterns build");
    // It has no flag for ASCII, so its classes are written out. That is also faster than its Unicode classes.
    let in_ascii = |pattern: &String| pattern.replace(r"[\w", "[0-9A-Za-z_").replace(r"\d", "[0-9]");
    let fancy: Vec<_> = workload
        .patterns
        .iter()
        .map(|pattern| {
            fancy_regex::RegexBuilder::new(&in_ascii(pattern))
                .backtrack_limit(usize::MAX)
                .build()
                .expect("it builds")
        })
        .collect();
    macro_rules! each {
        ($regexes:expr, $input:expr, |$found:ident| $span:expr) => {
            || {
                tally(
                    $regexes
                        .iter()
                        .enumerate()
                        .flat_map(|(index, regex)| regex.find_iter($input).map(move |$found| (index, $span))),
                )
            }
        };
    }
    let findings = || (derive.findings)(input);
    let loaded = || tally(set.findings(input).map(|found| (found.pattern, found.range())));
    let inline = each!(inline, input, |found| found.range());
    let fancy = each!(fancy, text, |found| found.expect("it has no limit").range());
    #[cfg_attr(not(feature = "pcre2"), expect(unused_mut))]
    let mut engines: Vec<(&str, &dyn Fn() -> Tally)> =
        vec![("findings", &findings), ("RuleSet", &loaded), ("regex!", &inline), ("fancy-regex", &fancy)];
    #[cfg(feature = "pcre2")]
    let jitted: Vec<_> = workload
        .patterns
        .iter()
        .map(|pattern| pcre2::bytes::RegexBuilder::new().jit(true).build(pattern).expect("it builds"))
        .collect();
    #[cfg(feature = "pcre2")]
    let jitted =
        each!(jitted, input, |found| found.map(|found| found.start()..found.end()).expect("it finds"));
    #[cfg(feature = "pcre2")]
    engines.push(("PCRE2", &jitted));
    assert!(findings().count > 0 && engines.iter().all(|(_, run)| run() == findings()), "{name}");
    let mut speeds = timer.compare(name, input.len(), &engines);
    speeds.resize(5, None);
    let ratios = [(0, 3), (0, 4), (2, 3), (2, 4)].map(|(ours, theirs)| Some(speeds[ours]? / speeds[theirs]?));
    speeds.iter().map(|speed| speed.map(|speed| 1000.0 * speed)).chain(ratios).collect()
}

fn main() {
    let (mut timer, mut costs, mut findings) = (Timer::default(), Vec::new(), Vec::new());
    let derive = |workload: &Workload| with_derive!([findings, spans] workload.name.as_str(), derived());
    let [plain, guarded @ ..] = &workloads::guarded_logs();
    for (workload, inline) in guarded.iter().zip(include!(concat!(env!("OUT_DIR"), "/around_regexes.rs"))) {
        let (name, own) = (&workload.name, derive(workload));
        costs.push((name.clone(), cost(&mut timer, name, &workload.input(), [&own, &derive(plain)])));
        findings.push((name.clone(), finding(&mut timer, workload, &own, &inline)));
    }
    let columns = ["Scan", "Whole", "1,500", "64", "spans", "longest"];
    print_table(
        "The guarded scan in MB/s, and each search over its speed without the guards.",
        &columns,
        &costs,
    );
    let columns = [
        "findings",
        "RuleSet",
        "regex!",
        "fancy-regex",
        "PCRE2",
        "findings / fancy-regex",
        "findings / PCRE2",
        "regex! / fancy-regex",
        "regex! / PCRE2",
    ];
    print_table("Finding each pattern's matches, in MB/s.", &columns, &findings);
}
