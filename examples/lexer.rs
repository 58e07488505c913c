//! One enum as a lexer with values. It skips blanks, reads nested comments by hand, and says which text no token takes.
//!
//!     cargo run --example lexer [FILE]

mod input;

use remealy::Captures;

#[derive(Captures, Debug)]
#[remealy(tokens, skip = r"\s+", skip = "//.*")]
#[expect(dead_code, reason = "the values are only printed")]
enum Token<'a> {
    // Declared first, so it wins a tie with `Name`. `letter` is longer, and so a name.
    #[pattern("let")]
    Let,
    #[pattern("if")]
    If,
    #[pattern(r"([\p{XID_Start}_]\p{XID_Continue}*)")]
    Name(&'a str),
    #[pattern("([0-9]+)")]
    Integer(i64),
    #[pattern(r"([0-9]+\.[0-9]+)")]
    Float(f64),
    #[pattern(r#""((?:[^"\\]|\\.)*)""#)]
    Text(&'a str),
    #[pattern(r"([-+*/=<>(){},;]|->|[=<>!]=)")]
    Operator(&'a str),
    #[pattern(r"/\*")]
    CommentStart,
}

/// The length of a comment after its `/*`. No regular expression can count how deep comments are nested.
fn comment_len(rest: &str) -> usize {
    let mut depth = 1;
    let last = remealy::regex!(r"/\*|\*/").find_iter(rest).find(|bracket| {
        depth += if bracket.as_str() == "/*" { 1 } else { -1 };
        depth == 0
    });
    last.map_or(rest.len(), |bracket| bracket.end())
}

const SAMPLE: &str = "let größe = 2.5 * letter; // in metres\nif größe /* a /* b */ */ >= 3 { say(\"big\") } ¿ 99999999999999999999\n";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let text = std::io::read_to_string(input)?;
        let mut tokens = Token::tokens(&text);
        while let Some((token, range)) = tokens.next() {
            match token {
                Ok(Token::CommentStart) => tokens.advance(comment_len(tokens.rest())),
                Ok(token) => writeln!(out, "{:>5} {token:?}", range.start)?,
                Err(error) => writeln!(out, "{:>5} {:?}: {error}", range.start, &text[range.clone()])?,
            }
        }
        Ok(())
    })
}
