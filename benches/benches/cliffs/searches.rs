//! Every public search, on input that is hard for it, and on ten times as much.

use remealy::{Captures, Parser, Patterns, Scanner, Transducer};
use remealy_benches::report::print_table;
use remealy_benches::streamed_spans;
use remealy_benches::timing::Timer;

/// A call, which gives a number that depends on all its work.
type Search = (&'static str, fn(&[u8]) -> usize);

/// All the searches, for these patterns.
macro_rules! searches {
    ($($variant:ident: $pattern:literal),+; $first:literal) => {{
        #[derive(Patterns, Clone, Copy)]
        #[remealy(ascii, findings, spans)]
        enum Set { $(#[pattern($pattern)] $variant),+ }
        #[derive(Captures)]
        #[remealy(ascii, stream)]
        enum Record { $(#[pattern($pattern)] $variant),+ }
        remealy::transducer! { #[remealy(ascii)] Redact = replace { $first => "*" }; }

        let searches: [Search; 17] = [
            ("`is_match`", |input| Set::is_match(input).into()),
            ("`count`", |input| Set::count(input)),
            ("`matches`", |input| Set::matches(input).fold(0, |sum, m| sum ^ m.end)),
            ("`Scanner::feed`", |input| {
                let (mut scanner, mut count) = (Scanner::<Set>::new(), 0);
                input.chunks(1500).for_each(|chunk| scanner.feed(chunk, |_| count += 1));
                count
            }),
            ("`Scanner::push`", |input| {
                let mut scanner = Scanner::<Set>::new();
                input.iter().map(|&byte| scanner.push(byte).len()).sum()
            }),
            ("`findings`", |input| Set::findings(input).count()),
            ("`spans`", |input| Set::spans(input).fold(0, |sum, span| sum ^ span.start)),
            ("`SpanScanner`", |input| streamed_spans::<Set>(input, 1500).checksum as usize),
            ("`longest`", |input| Set::longest(input).count()),
            ("`shortest`", |input| Set::shortest(input).count()),
            ("`tokens`", |input| Set::tokens(input).count()),
            ("`Captures::find`", |input| Record::find(input).is_ok_and(|found| found.is_some()).into()),
            ("`Captures::find_iter`", |input| Record::find_iter(input).count()),
            ("`Parser::feed`", |input| {
                let (mut parser, mut count) = (Parser::<Record>::new(), 0);
                input.chunks(1500).for_each(|chunk| parser.feed(chunk, |_| count += 1));
                count
            }),
            ("`regex!`, `find_iter`", |input| remealy::bytes_regex!($first).find_iter(input).count()),
            ("`is_match!`", |input| remealy::is_match!($first, input).into()),
            ("`replace { }`", |input| Redact::rewrite(input).map_or(0, |output| output.len())),
        ];
        searches
    }};
}

/// An input is a head, then a unit over and over, and then a tail.
struct Case {
    name: &'static str,
    searches: [Search; 17],
    pieces: [&'static str; 3],
    len: usize,
}

pub(crate) fn measure(timer: &mut Timer) {
    const SECRET: &str = "api_key = \"abcdefghij123456\"\n";
    let rules = searches!(
        Generic: r#"(?i)[\w.-]{0,50}?(?:api|key)[ \t\w.-]{0,20}=\s{0,5}"[\w.=-]{10,150}""#,
        Block: r"BEGIN KEY(?s:.*?)END KEY",
        Token: "ghp_[0-9a-z]{20,}";
        r#"key = "[a-z0-9]{10,20}""#
    );
    let cases = [
        Case { name: "late match", searches: rules, pieces: ["", "hello world\n", SECRET], len: 200_000 },
        Case { name: "dense matches", searches: rules, pieces: ["", SECRET, ""], len: 200_000 },
        Case {
            name: "live thread",
            searches: rules,
            pieces: ["BEGIN KEY", "hello world\n", "END KEY"],
            len: 200_000,
        },
        Case { name: "one long match", searches: rules, pieces: ["ghp_", "a", ""], len: 200_000 },
        Case {
            name: "quadratic",
            searches: searches!(Either: "x.*z|a"; "x.*z|a"),
            pieces: ["", "xa", ""],
            len: 1000,
        },
    ];
    let mut tables =
        [0, 1].map(|_| Vec::from_iter(rules.iter().map(|&(call, _)| (call.to_owned(), Vec::new()))));
    for Case { name, searches, pieces: [head, unit, tail], len } in &cases {
        let [short, long] =
            [*len, 10 * len].map(|len| [*head, &unit.repeat(len / unit.len()), tail].concat().into_bytes());
        for (index, (call, search)) in searches.iter().enumerate() {
            let engines: [(&str, &dyn Fn() -> usize); 2] =
                [("short", &|| search(&short)), ("long", &|| search(&long))];
            let speeds = timer.compare(&format!("{name} {call}"), short.len(), &engines);
            tables[0][index].1.push(speeds[0].map(|speed| 1000.0 * speed));
            tables[1][index].1.push(speeds[0].zip(speeds[1]).map(|(short, long)| short / long));
        }
    }
    let columns = cases.map(|case| case.name);
    print_table("Every search, in MB/s.", &columns, &tables[0]);
    print_table("The time of 10× the input.", &columns, &tables[1]);
}
