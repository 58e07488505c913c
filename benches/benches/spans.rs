//! `spans` against Vectorscan's leftmost starts, `longest` against `regex`, `tokens` against logos.

use logos::Logos;
use remealy::{Patterns, SpanScanner, WithSpans};
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};
use remealy_benches::{Tally, generate};

include!(concat!(env!("OUT_DIR"), "/derives.rs"));

fn tally<P: Patterns>(spans: impl Iterator<Item = remealy::Span<P>>) -> Tally {
    let mut tally = Tally::default();
    spans.for_each(|span| tally.add(span.pattern.index(), (span.end + (span.start << 20)) as u64));
    tally
}

fn with_ratio(ours: Option<f64>, theirs: Option<f64>) -> [Option<f64>; 3] {
    [ours, theirs, ours.zip(theirs).map(|(ours, theirs)| ours / theirs)]
}

fn search<P: Patterns + WithSpans>(timer: &mut Timer, workload: &Workload) -> Vec<Option<f64>> {
    let (name, input) = (workload.name.as_str(), &workload.input()[..]);
    let expected = tally(P::spans(input));
    assert_eq!(expected.count, workload.matches.unwrap_or(expected.count), "{name}");
    let spans = timer.speed(name, "remealy spans", input.len(), || tally(P::spans(input)));
    #[cfg(not(feature = "vectorscan"))]
    let vectorscan = None;
    #[cfg(feature = "vectorscan")]
    let vectorscan = spans.and_then(|_| {
        use remealy_benches::vectorscan::{Mode, Vectorscan};
        let peer = Vectorscan::new(workload, Mode::Starts)?;
        if peer.scan(input) != expected {
            println!("note: on {name}, Vectorscan's spans differ");
        }
        timer.speed(name, "Vectorscan starts", input.len(), || peer.scan(input))
    });
    let stream = || {
        let (mut scanner, mut tally) = (SpanScanner::<P>::new(), Tally::default());
        let mut add =
            |span: remealy::Span<P, u64>| tally.add(span.pattern.index(), span.end + (span.start << 20));
        scanner.feed(input, &mut add);
        scanner.finish(add);
        tally
    };
    assert_eq!(stream(), expected, "{name}");
    let streamed = timer.speed(name, "remealy SpanScanner", input.len(), stream);
    let longest = timer.speed(name, "remealy longest", input.len(), || tally(P::longest(input)));
    // It gives no pattern and takes the first alternative, not the longest, which is less work.
    let regex = longest.and_then(|_| {
        let alternatives = format!("(?:{})", workload.patterns.join(")|(?:"));
        let mut builder = regex::bytes::RegexBuilder::new(&alternatives);
        let peer = builder
            .unicode(!workload.ascii)
            .size_limit(1 << 30)
            .dfa_size_limit(1 << 28)
            .build()
            .expect("the patterns are valid");
        timer.speed(name, "regex", input.len(), || {
            peer.find_iter(input).map(|found| found.start() ^ found.end()).sum::<usize>()
        })
    });
    [&with_ratio(spans, vectorscan)[..], &with_ratio(longest, regex), &[streamed]].concat()
}

/// The same lexer for both crates.
macro_rules! lexer {
    ($ours:ident, $theirs:ident, $($variant:ident = $pattern:literal $(@ $priority:literal)?,)*) => {
        #[derive(Patterns, Clone, Copy)]
        #[remealy(ascii, spans)]
        enum $ours { $(#[pattern($pattern)] $variant,)* }

        #[derive(Logos, Clone, Copy)]
        enum $theirs { $(#[regex($pattern, allow_greedy = true $(, priority = $priority)?)] $variant,)* }
    };
}

lexer! {
    Json, LogosJson,
    Blank = r"[ \t\r\n]+", OpenBrace = r"\{", CloseBrace = r"\}", OpenBracket = r"\[", CloseBracket = r"\]",
    Colon = ":", Comma = ",", True = "true", False = "false", Null = "null",
    Number = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?",
    Text = r#""(?:[^"\\]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#,
}

lexer! {
    Rust, LogosRust,
    Blank = r"[ \t\r\n]+", Comment = r"//[^\n]*",
    Fn = "fn" @ 9, Let = "let" @ 9, Mut = "mut" @ 9, Pub = "pub" @ 9, If = "if" @ 9, Else = "else" @ 9, For = "for" @ 9,
    While = "while" @ 9, Match = "match" @ 9, Impl = "impl" @ 9, Struct = "struct" @ 9, Return = "return" @ 9, Use = "use" @ 9,
    Name = "[a-zA-Z_][a-zA-Z0-9_]*", Number = "[0-9][0-9a-zA-Z_]*", Lifetime = "'[a-z_]+",
    Character = r"'(?:[^'\\]|\\[^\n][0-9a-fA-F]*)'", Text = r#""(?:[^"\\]|\\[^\n])*""#,
    Path = "::", Arrow = "->|=>", Range = r"\.\.=?", Compare = "[=!<>]=", Assign = r"[-+*/|&^]?=",
    Bracket = r"[(){}\[\]]", Operator = r"[-+*/%|&^!<>?@#$]", Punctuation = "[.,;:]",
}

fn lex<P: Patterns + WithSpans, L: for<'a> Logos<'a, Source = str, Extras = ()>>(
    timer: &mut Timer,
    name: &str,
    text: &str,
    index: impl Fn(L) -> usize,
) -> (String, Vec<Option<f64>>) {
    let ours = || {
        let (mut tokens, mut tally) = (P::tokens(text), Tally::default());
        while let Some(Ok(token)) = tokens.next() {
            tally.add(token.pattern.index(), (token.end + (token.start << 20)) as u64);
        }
        tally
    };
    let theirs = || {
        let (mut lexer, mut tally) = (L::lexer(text), Tally::default());
        while let Some(Ok(token)) = lexer.next() {
            tally.add(index(token), (lexer.span().end + (lexer.span().start << 20)) as u64);
        }
        tally
    };
    assert!(ours() == theirs() && P::tokens(text).all(|token| token.is_ok()), "{name}");
    let speeds = timer.compare(name, text.len(), &[("remealy tokens", &ours), ("logos tokens", &theirs)]);
    (name.into(), with_ratio(speeds[0], speeds[1]).into())
}

/// The runtime's own source, which is real code and the same for everyone.
fn rust_source() -> String {
    let files = ["engine", "kernel", "simd"].into_iter().flat_map(|folder| {
        std::fs::read_dir(format!("{}/../runtime/src/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    });
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect::<String>().repeat(4)
}

fn main() {
    let timer = &mut Timer::default();
    let rows: Vec<_> = workloads::main()
        .iter()
        .map(|workload| {
            (workload.name.clone(), with_derive!([spans] workload.name.as_str(), search(timer, workload)))
        })
        .collect();
    let lexers = [
        lex::<Json, LogosJson>(timer, "json", &generate::json(), |token| token as usize),
        lex::<Rust, LogosRust>(timer, "rust", &rust_source(), |token| token as usize),
    ];
    print_table(
        "Starts, in GB/s.",
        &["`spans`", "Vectorscan", "Ratio", "`longest`", "`regex`", "Ratio", "`SpanScanner`"],
        &rows,
    );
    print_table("Lexers, in GB/s.", &["`tokens`", "logos", "Ratio"], &lexers);
}
