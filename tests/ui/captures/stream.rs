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

/// Doubles the fields for each `x`.
macro_rules! wide {
    (x $($more:ident)* [$($fields:tt)*]) => { wide!($($more)* [$($fields)* $($fields)*]); };
    ([$($fields:tt)*]) => {
        #[derive(Captures)]
        #[remealy(stream)]
        #[pattern("1;")]
        struct Wide($($fields)*);
    };
}
wide!(x x x x x x x x x x x x x [#[remealy(group = 0)] u8,]);

#[derive(Captures)]
#[pattern("OK")]
struct NotStreamed;

fn main() {
    let _ = Parser::<Empty>::new().push(0);
    let _: Option<Parser<NotStreamed>> = None;
}
