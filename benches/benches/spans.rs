//! `spans` and `SpanScanner` against Vectorscan's leftmost starts, `longest` against `regex`, and
//! `tokens` against logos.

use logos::Logos;
use remealy::{Patterns, WithSpans};
use remealy_benches::peers::Engine;
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};
use remealy_benches::{Tally, generate, streamed_spans};

include!(concat!(env!("OUT_DIR"), "/derives.rs"));

fn with_ratio(ours: Option<f64>, theirs: Option<f64>) -> [Option<f64>; 3] {
    [ours, theirs, ours.zip(theirs).map(|(ours, theirs)| ours / theirs)]
}

/// Vectorscan with `HS_FLAG_SOM_LEFTMOST`, on whole input or in chunks, unless it refuses the patterns.
#[cfg(feature = "vectorscan")]
fn vectorscan(workload: &Workload, chunk: Option<usize>) -> Option<Engine> {
    use remealy_benches::vectorscan::{Mode, Vectorscan};
    let peer = Vectorscan::new(workload, if chunk.is_some() { Mode::StreamStarts } else { Mode::Starts })?;
    Some(Box::new(move |input| chunk.map_or_else(|| peer.scan(input), |len| peer.scan_chunks(input, len))))
}

#[cfg(not(feature = "vectorscan"))]
fn vectorscan(_: &Workload, _: Option<usize>) -> Option<Engine> {
    None
}

/// It gives no pattern and takes the first alternative, not the longest, which is less work.
fn regex(workload: &Workload) -> Engine {
    let mut builder = regex::bytes::RegexBuilder::new(&format!("(?:{})", workload.patterns.join(")|(?:")));
    let peer = builder.unicode(!workload.ascii).size_limit(1 << 30).dfa_size_limit(1 << 28).build();
    let peer = peer.expect("the patterns are valid");
    Box::new(move |input| {
        let mut tally = Tally::default();
        peer.find_iter(input).for_each(|found| tally.add(0, (found.end() + (found.start() << 20)) as u64));
        tally
    })
}

fn search<P: Patterns + WithSpans>(timer: &mut Timer, workload: &Workload) -> Vec<Option<f64>> {
    const CHUNK: usize = 1500;
    let (name, input) = (workload.name.as_str(), &workload.input()[..]);
    let expected = Tally::of_spans(P::spans(input));
    assert_eq!(expected.count, workload.matches.unwrap_or(expected.count), "{name}");
    assert_eq!(streamed_spans::<P>(input, CHUNK), expected, "{name}");
    let [whole, chunked] = [None, Some(CHUNK)].map(|chunk| vectorscan(workload, chunk));
    for (peer, mode) in [(&whole, "whole"), (&chunked, "in chunks")] {
        if let Some(found) = peer.as_ref().map(|peer| peer(input)).filter(|&found| found != expected) {
            println!("note: on {name}, {mode}, Vectorscan gives {found:?} and not {expected:?}");
        }
    }
    let mut pair = |call: &str, ours: &dyn Fn() -> Tally, peer: Option<Engine>| {
        let theirs = || peer.as_ref().map(|peer| peer(input)).unwrap_or_default();
        let engines: [(&str, &dyn Fn() -> Tally); 2] = [(call, ours), (&format!("peer of {call}"), &theirs)];
        let speeds = timer.compare(name, input.len(), &engines[..1 + usize::from(peer.is_some())]);
        with_ratio(speeds[0], speeds.get(1).copied().flatten())
    };
    [
        pair("spans", &|| Tally::of_spans(P::spans(input)), whole),
        pair("SpanScanner", &|| streamed_spans::<P>(input, CHUNK), chunked),
        pair("longest", &|| Tally::of_spans(P::longest(input)), Some(regex(workload))),
    ]
    .concat()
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
        lex::<Rust, LogosRust>(timer, "rust", &workloads::rust_source(), |token| token as usize),
    ];
    print_table(
        "Starts, in GB/s.",
        &[
            "`spans`",
            "Vectorscan",
            "Ratio",
            "`SpanScanner`",
            "Vectorscan",
            "Ratio",
            "`longest`",
            "`regex`",
            "Ratio",
        ],
        &rows,
    );
    print_table("Lexers, in GB/s.", &["`tokens`", "logos", "Ratio"], &lexers);
}
