//! `tokens` with values against logos with callbacks, and a `Parser` against `regex` on lines.

use logos::Logos;
use remealy::{Captures, Parser};
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::{Tally, generate, workloads};

type Row = (String, Vec<Option<f64>>);

/// What a consumer does with a field.
trait Value {
    fn digest(self) -> u64;
}

impl Value for &str {
    fn digest(self) -> u64 {
        self.len() as u64
    }
}

impl Value for f64 {
    fn digest(self) -> u64 {
        self.to_bits()
    }
}

impl Value for u64 {
    fn digest(self) -> u64 {
        self
    }
}

/// The same lexer for both crates, and a function that compares them. A variant with a field has a pattern with a
/// group, and for logos a callback. Each consumer matches on the token, and uses its value and its place.
macro_rules! lexer {
    ($compare:ident, skip $($skip:literal),+; $(
        $variant:ident $(($kind:ty, $($callback:tt)+))? = $pattern:literal $(@ $priority:literal)?,
    )*) => {
        fn $compare(timer: &mut Timer, name: &str, text: &str) -> Row {
            #[derive(Captures)]
            #[remealy(ascii, tokens, $(skip = $skip),+)]
            enum Ours<'a> { $(#[pattern($pattern)] $variant $(($kind))?,)* }

            #[derive(Logos)]
            $(#[logos(skip($skip, allow_greedy = true))])+
            enum Theirs<'a> {
                $(#[regex($pattern, $($($callback)+,)? allow_greedy = true $(, priority = $priority)?)] $variant $(($kind))?,)*
            }

            enum Kind { $($variant),* }
            macro_rules! consume {
                ($tokens:expr, $token:ident) => {{
                    let mut tally = Tally::default();
                    for (token, span) in $tokens {
                        let (kind, value) = match token {
                            $(Ok($token::$variant $((lexer!(@name value $kind)))?) => {
                                (Kind::$variant, 0 $(+ lexer!(@name value $kind).digest())?)
                            })*
                            Err(_) => panic!("no token at {span:?}"),
                        };
                        tally.add(kind as usize, value ^ (span.end + (span.start << 20)) as u64);
                    }
                    tally
                }};
            }
            let ours = || consume!(Ours::tokens(text), Ours);
            let theirs = || consume!(Theirs::lexer(text).spanned(), Theirs);
            assert_eq!(ours(), theirs(), "{name}");
            let speeds = timer.compare(name, text.len(), &[("remealy", &ours), ("logos", &theirs)]);
            (name.into(), vec![speeds[0], speeds[1], speeds[0].zip(speeds[1]).map(|(ours, theirs)| ours / theirs)])
        }
    };
    (@name $name:ident $kind:ty) => { $name };
}

/// The text between the first and the last byte.
fn unquoted(text: &str) -> &str {
    &text[1..text.len() - 1]
}

lexer! {
    json, skip r"[ \t\r\n]+";
    OpenBrace = r"\{", CloseBrace = r"\}", OpenBracket = r"\[", CloseBracket = r"\]",
    Colon = ":", Comma = ",", True = "true", False = "false", Null = "null",
    Number(f64, |lexer| lexer.slice().parse().ok()) = r"(-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?)",
    Text(&'a str, |lexer| unquoted(lexer.slice())) = r#""((?:[^"\\]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*)""#,
}

lexer! {
    rust, skip r"[ \t\r\n]+", r"//[^\n]*";
    Fn = "fn" @ 9, Let = "let" @ 9, Mut = "mut" @ 9, Pub = "pub" @ 9, If = "if" @ 9, Else = "else" @ 9, For = "for" @ 9,
    While = "while" @ 9, Match = "match" @ 9, Impl = "impl" @ 9, Struct = "struct" @ 9, Return = "return" @ 9, Use = "use" @ 9,
    Name(&'a str, |lexer| lexer.slice()) = "([a-zA-Z_][a-zA-Z0-9_]*)",
    Integer(u64, |lexer| lexer.slice().parse().ok()) = "([0-9]+)" @ 9,
    Number(&'a str, |lexer| lexer.slice()) = "([0-9][0-9a-zA-Z_]*)",
    Lifetime(&'a str, |lexer| &lexer.slice()[1..]) = "'([a-z_]+)",
    Character(&'a str, |lexer| unquoted(lexer.slice())) = r"'([^'\\]|\\[^\n][0-9a-fA-F]*)'",
    Text(&'a str, |lexer| unquoted(lexer.slice())) = r#""((?:[^"\\]|\\[^\n])*)""#,
    Path = "::", Arrow = "->|=>", Range = r"\.\.=?", Compare = "[=!<>]=", Assign = r"[-+*/|&^]?=",
    Bracket = r"[(){}\[\]]", Operator = r"[-+*/%|&^!<>?@#$]", Punctuation = "[.,;:]",
}

#[derive(Captures)]
#[remealy(ascii, stream)]
enum Reply {
    #[pattern("OK\r\n")]
    #[pattern("ERROR\r\n")]
    #[pattern("RING\r\n")]
    #[pattern("NO CARRIER\r\n")]
    Plain,
    #[pattern(r"\+CSQ: (\d+),(\d+)\r\n")]
    #[pattern(r"\+CREG: (\d+),(\d+)\r\n")]
    Pair(u8, u8),
    #[pattern(r"\+CME ERROR: (\d+)\r\n")]
    #[pattern(r#"\+CMTI: "SM",(\d+)\r\n"#)]
    Single(u16),
}

/// `feed` in chunks, `push`, and `regex` on the whole text, which needs no state between chunks.
fn modem(timer: &mut Timer, name: &str, text: &[u8]) -> Row {
    let sum = |reply: Result<Reply, _>| match reply.expect("the numbers fit") {
        Reply::Plain => 1,
        Reply::Pair(first, second) => 1 + u64::from(first) + u64::from(second),
        Reply::Single(only) => 1 + u64::from(only),
    };
    let feed = || {
        let (mut parser, mut total) = (Parser::<Reply>::new(), 0);
        text.chunks(1500).for_each(|chunk| parser.feed(chunk, |reply| total += sum(reply)));
        total
    };
    let push = || {
        let mut parser = Parser::<Reply>::new();
        text.iter().filter_map(|&byte| parser.push(byte)).map(sum).sum()
    };
    let pattern = r#"(?-u)(?:OK|ERROR|RING|NO CARRIER|\+C(?:SQ|REG): (\d+),(\d+)|\+CM(?:E ERROR: |TI: "SM",)(\d+))\r\n"#;
    let peer = regex::bytes::Regex::new(pattern).expect("the pattern is valid");
    let number =
        |group: regex::bytes::Match<'_>| str::from_utf8(group.as_bytes()).unwrap().parse::<u64>().unwrap();
    let theirs = || {
        peer.captures_iter(text)
            .map(|found| 1 + found.iter().skip(1).flatten().map(number).sum::<u64>())
            .sum()
    };
    assert_eq!([feed(), push()], [theirs(); 2], "{name}");
    let speeds = timer.compare(name, text.len(), &[("feed", &feed), ("push", &push), ("regex", &theirs)]);
    (name.into(), [&speeds[..], &[speeds[0].zip(speeds[2]).map(|(ours, theirs)| ours / theirs)]].concat())
}

/// Replies of a modem, with so many lines of a book after each.
fn replies(lines: usize) -> Vec<u8> {
    let (book, mut rng) = (workloads::haystack("haystacks/sherlock.txt"), fastrand::Rng::with_seed(1));
    let mut prose = book.split_inclusive(|&byte| byte == b'\n').cycle();
    let mut text = Vec::new();
    while text.len() < 500_000 {
        let reply = match rng.u8(..6) {
            0 => format!("+CSQ: {},{}", rng.u8(..32), rng.u8(..100)),
            1 => format!("+CREG: {},{}", rng.u8(..3), rng.u8(..6)),
            2 => format!("+CME ERROR: {}", rng.u16(..600)),
            3 => format!("+CMTI: \"SM\",{}", rng.u16(..100)),
            _ => ["OK", "OK", "ERROR", "RING", "NO CARRIER", "+CSQ: ?"][rng.usize(..6)].into(),
        };
        text.extend(format!("\r\n{reply}\r\n").bytes().chain(prose.by_ref().take(lines).flatten().copied()));
    }
    text
}

fn main() {
    let timer = &mut Timer::default();
    let lexers = [json(timer, "json", &generate::json()), rust(timer, "rust", &workloads::rust_source())];
    let parsers =
        [modem(timer, "only replies", &replies(0)), modem(timer, "replies among prose", &replies(20))];
    print_table("Lexers with values, in GB/s.", &["`tokens`", "logos", "Ratio"], &lexers);
    print_table("A parser, in GB/s.", &["`feed`", "`push`", "`regex`", "Ratio"], &parsers);
}
