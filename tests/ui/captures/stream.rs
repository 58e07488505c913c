use remealy::{Captures, Parser};

#[derive(Captures)]
#[remealy(stream, define(word = "([a-z]+)"))]
enum Unbounded<'a> {
    #[pattern(r"\+COPS: (\d+),(\w+)\r\n")]
    Operator(u8, String),
    #[pattern("<(?&word)>")]
    InFragment(String),
    #[pattern("'([a-z]{1,9})'")]
    Borrowed(&'a str),
}

#[derive(Captures)]
#[remealy(ascii, stream)]
#[pattern("x(.{1,2000});")]
struct TooLarge(String);

#[derive(Captures)]
#[remealy(stream)]
#[pattern("([0-9]*)")]
struct Empty(u8);

#[derive(Captures)]
#[remealy(stream, lines, syntax = "ere")]
#[pattern("^OK$")]
struct Conflicts;

#[derive(Captures)]
#[remealy(stream)]
#[pattern(r"\b(?-u:\xFF)")]
struct RawBytes;

#[derive(Captures)]
#[remealy(stream, syntax = "pcre")]
#[pattern("OK$")]
struct Dollar;

#[derive(Captures)]
#[remealy(stream, syntax = "re2")]
#[pattern("<.>")]
struct Strays;

#[derive(Captures)]
#[remealy(stream)]
#[pattern(r"T=(\d+)")]
struct CutShort(u8);

#[derive(Captures)]
#[pattern("OK")]
struct NotStreamed;

fn main() {
    let _ = Parser::<Empty>::new().push(0);
    let _: Option<Parser<NotStreamed>> = None;
}
