//! `regex!` against the `regex` crate.

use remealy::re::Regex;
use remealy_benches::Tally;
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::workloads;

type Row = (String, Vec<Option<f64>>);

fn tally(spans: impl Iterator<Item = std::ops::Range<usize>>) -> Tally {
    let mut tally = Tally::default();
    spans.for_each(|span| tally.add(0, (span.end + (span.start << 20)) as u64));
    tally
}

/// The speeds of both, and their ratio.
fn compare(
    timer: &mut Timer,
    name: &str,
    len: usize,
    ours: &dyn Fn() -> Tally,
    theirs: &dyn Fn() -> Tally,
) -> [Option<f64>; 3] {
    assert_eq!(ours(), theirs(), "{name}");
    let speeds = timer.compare(name, len, &[("remealy", ours), ("regex", theirs)]);
    [speeds[0], speeds[1], speeds[0].zip(speeds[1]).map(|(ours, theirs)| ours / theirs)]
}

fn whole_input(timer: &mut Timer, name: &str, ours: Regex<[u8]>, input: &[u8]) -> Row {
    let mut builder = regex::bytes::RegexBuilder::new(ours.as_str());
    let theirs = builder.size_limit(1 << 30).dfa_size_limit(1 << 28).build().expect("the pattern is valid");
    let speeds = compare(
        timer,
        name,
        input.len(),
        &|| tally(ours.find_iter(input).map(|found| found.range())),
        &|| tally(theirs.find_iter(input).map(|found| found.range())),
    );
    (name.into(), speeds.into())
}

/// The ratio of each method, on a whole text and on its lines.
fn every_call(timer: &mut Timer, name: &str, ours: Regex, text: &str) -> Row {
    let theirs = regex::Regex::new(ours.as_str()).expect("the pattern is valid");
    let lines: Vec<&str> = text.lines().collect();
    let mut ratios = Vec::new();
    macro_rules! call {
        ($call:literal, |$regex:ident| $spans:expr) => {
            let our_call = || {
                let $regex = &ours;
                tally($spans)
            };
            let their_call = || {
                let $regex = &theirs;
                tally($spans)
            };
            ratios.push(compare(timer, &format!("{name}, {}", $call), text.len(), &our_call, &their_call)[2]);
        };
    }
    call!("find_iter", |regex| regex.find_iter(text).map(|found| found.range()));
    call!("captures_iter", |regex| regex
        .captures_iter(text)
        .filter_map(|found| Some(found.get(found.len() - 1)?.range())));
    call!("split", |regex| regex.split(text).map(|piece| 0..piece.len()));
    call!("replace_all", |regex| std::iter::once(0..regex.replace_all(text, "<$0>").len()));
    call!("is_match", |regex| lines.iter().map(|line| 0..usize::from(regex.is_match(line))));
    call!("find", |regex| lines.iter().filter_map(|line| Some(regex.find(line)?.range())));
    call!("captures", |regex| lines
        .iter()
        .filter_map(|line| Some(regex.captures(line)?.get_match().range())));
    call!("replace", |regex| lines.iter().map(|line| 0..regex.replace(line, "-").len()));
    (name.into(), ratios)
}

fn main() {
    let timer = &mut Timer::default();
    let regexes = include!(concat!(env!("OUT_DIR"), "/regexes.rs"));
    let mut rows = Vec::new();
    for (workload, (name, regex)) in workloads::with_one_pattern().iter().zip(regexes) {
        rows.push(whole_input(timer, name, regex, &workload.input()));
    }

    let [book, log, russian] =
        ["haystacks/sherlock.txt", "haystacks/unstructured-to-json.log", "haystacks/ru-sampled.txt"]
            .map(|file| String::from_utf8(workloads::haystack(file)).expect("the input is text"));
    let everyday = [
        ("address", remealy::regex!(r"\b\d{1,3}(\.\d{1,3}){3}\b"), &log),
        ("time", remealy::regex!(r"(\d\d):(\d\d):(\d\d)"), &log),
        ("setting", remealy::regex!(r"(\w+)=(\w+)"), &log),
        ("mail", remealy::regex!(r"[\w.+-]+@[\w-]+\.[a-z]{2,}"), &log),
        ("name", remealy::regex!(r"(?i)\b(?:holmes|watson)\b"), &book),
        ("quotation", remealy::regex!(r#""([^"\n]*)""#), &book),
        ("spaces", remealy::regex!(r"\s+"), &book),
        ("blank line", remealy::regex!(r"(?m)^\s*$"), &book),
        ("extension", remealy::regex!(r"(?i)\.(?:jpe?g|png|gif)$"), &book),
        ("version", remealy::regex!(r"\bv\d+\.\d+\.\d+\b"), &russian),
        ("window", remealy::regex!(r"[a-q][^u-z]{13}x"), &book),
    ];
    let calls = everyday.map(|(name, regex, text)| every_call(timer, name, regex, text));

    print_table("`find_iter`, in GB/s.", &["`regex!`", "`regex`", "Ratio"], &rows);
    let columns = [
        "`find_iter`",
        "`captures_iter`",
        "`split`",
        "`replace_all`",
        "`is_match`",
        "`find`",
        "`captures`",
        "`replace`",
    ]
    .map(|call| format!("Ratio, {call}"));
    print_table(
        "Each method. The last four take one line at a time.",
        &columns.each_ref().map(String::as_str),
        &calls,
    );
}
