//! `#[derive(Captures)]` against the `regex` crate's `captures_read`.
//!
//! Both sum the lengths of all groups of all matches. remealy fills a struct of `&str` for that,
//! and `regex` only its offsets. `regex` gets the better of its settings: Unicode, and on ASCII
//! input also `(?-u)`.

use regex::bytes::{Regex, RegexBuilder};
use remealy::Captures;
use remealy_benches::timing::Timer;
use remealy_benches::{generate, report, workloads};

include!(concat!(env!("OUT_DIR"), "/captures.rs"));

/// How the input is searched.
#[derive(Clone, Copy)]
enum Model {
    /// For the first match in each line.
    Lines,
    /// For every match in the whole of it.
    Text,
}

/// The number of matches, and the lengths of their groups.
type Sum = (usize, usize);
type Row = (String, Vec<Option<f64>>);

/// A derive of the pattern with these fields, then `measure` on it.
macro_rules! workload {
    ($timer:ident, $name:literal, $model:ident, $input:expr, $pattern:literal, $($field:tt)*) => {{
        #[derive(Captures)]
        #[pattern($pattern)]
        struct Fields<'a>($(#[remealy(group = $field)] &'a str,)*);

        fn add(sum: Sum, found: Result<Fields<'_>, remealy::captures::FieldError>) -> Sum {
            let found = found.expect("text converts");
            (sum.0 + 1, sum.1 $(+ found.$field.len())*)
        }
        let ours = |haystacks: &[&str]| match Model::$model {
            Model::Lines => haystacks.iter().filter_map(|line| Fields::find(*line).transpose()).fold((0, 0), add),
            Model::Text => Fields::find_iter(haystacks[0]).fold((0, 0), add),
        };
        measure(&mut $timer, $name, Model::$model, $input, $pattern, ours)
    }};
}

fn measure(
    timer: &mut Timer,
    name: &str,
    model: Model,
    input: Vec<u8>,
    pattern: &str,
    ours: impl Fn(&[&str]) -> Sum,
) -> Row {
    let text = String::from_utf8(input).expect("the input is text");
    let haystacks: Vec<&str> = match model {
        Model::Lines => text.lines().collect(),
        Model::Text => vec![&text],
    };
    let expected = ours(&haystacks);
    assert!(expected.0 > 0, "{name} has no match");
    let theirs = |regex: &Regex| {
        let (mut groups, mut sum) = (regex.capture_locations(), (0, 0));
        for haystack in &haystacks {
            let mut at = 0;
            while let Some(found) = regex.captures_read_at(&mut groups, haystack.as_bytes(), at) {
                let lengths =
                    (0..groups.len()).filter_map(|group| groups.get(group)).map(|(start, end)| end - start);
                (sum, at) = ((sum.0 + 1, sum.1 + lengths.sum::<usize>()), found.end());
                if matches!(model, Model::Lines) {
                    break;
                }
            }
        }
        sum
    };
    let [unicode, ascii] =
        [true, false].map(|unicode| RegexBuilder::new(pattern).unicode(unicode).build().unwrap());
    assert!(theirs(&unicode) == expected, "{name}: the answers differ");
    let engines: [(&str, &dyn Fn() -> Sum); 3] = [
        ("remealy", &|| ours(&haystacks)),
        ("regex", &|| theirs(&unicode)),
        ("regex (?-u)", &|| theirs(&ascii)),
    ];
    let speeds = timer.compare(name, text.len(), &engines[..2 + usize::from(theirs(&ascii) == expected)]);
    let (speed, best) = (speeds[0], speeds[1..].iter().copied().flatten().reduce(f64::max));
    (name.into(), vec![speed, best, speed.zip(best).map(|(ours, theirs)| ours / theirs)])
}

fn main() {
    let (mut timer, mut rows) = (Timer::default(), Vec::new());
    let file = |name: &str| workloads::haystack(&format!("haystacks/{name}"));
    #[allow(unused_macros, reason = "it is used only with the data folder")]
    macro_rules! from_data {
        ($ucd:literal, $log:literal) => {
            rows.push(workload!(timer, "ucd-parse", Lines, file("UnicodeData-15.0.0.txt"), $ucd, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15));
            rows.push(workload!(timer, "unstructured-to-json", Lines, file("unstructured-to-json.log"), $log, 0 1 2 3 4 5));
        };
    }
    data_patterns!(from_data);
    rows.push(workload!(timer, "requests", Lines, generate::haystack("requests.log"),
        r#"(\d{2}):(\d{2}):(\d{2}) (\w+) \[([0-9a-f-]+)\] ([0-9.]+) .*?"([^"]*)""#, 0 1 2 3 4 5 6 7));
    rows.push(
        workload!(timer, "full-names", Text, file("sherlock.txt"), r"([A-Z][a-z]+) ([A-Z][a-z]+)", 0 1 2),
    );

    let others = [
        workload!(timer, "word-pairs", Text, file("en-sampled.txt"), r"(\w+)\s+(\w+)", 0 1 2),
        workload!(timer, "cyrillic-pairs", Text, file("ru-sampled.txt"), r"(\w+)\s+(\w+)", 0 1 2),
        workload!(timer, "rare-literal", Text, file("sherlock.txt"), r"(Irene|Ada) (\w+)", 0 1 2),
        workload!(timer, "inner-literal", Text, file("sherlock.txt"), r"(\w+)ing (\w+)", 0 1 2),
        workload!(timer, "pike-vm", Lines, file("regex-redux-100000.fasta"), r"([acgt]*)a([acgt]{20})", 0 1 2),
    ];
    let columns = ["remealy", "regex", "Ratio"];
    report::print_table("Capturing, in GB/s", &columns, &rows);
    report::print_table("Other shapes, in GB/s", &columns, &others);
}
