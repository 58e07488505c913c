//! One enum as a lexer. It also says which text no token takes.
//!
//!     cargo run --example lexer [FILE]

mod input;

use remealy::Patterns;

#[derive(Patterns, Clone, Copy, PartialEq)]
#[remealy(spans)]
enum Token {
    // Declared first, so it wins a tie with `Name`.
    #[pattern("let|fn|if|else")]
    Keyword,
    #[pattern(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Name,
    #[pattern(r"[0-9]+(\.[0-9]+)?")]
    Number,
    #[pattern(r#""([^"\\]|\\.)*""#)]
    Text,
    #[pattern(r"[-+*/=<>(){},;]|->|[=<>!]=")]
    Operator,
    #[pattern(r"\s+|//.*")]
    Blank,
}

const SAMPLE: &str = "let größe = 2.5 * letter; // in metres\nif größe >= 3 { say(\"big\") } ¿\n";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let mut text = Vec::new();
        input.read_to_end(&mut text)?;
        for token in Token::tokens(&text) {
            let (name, range) = match token {
                Ok(span) if span.pattern == Token::Blank => continue,
                Ok(span) => (span.pattern.name(), span.range()),
                Err(unmatched) => ("unmatched", unmatched.range()),
            };
            writeln!(out, "{:>5} {name:9} {:?}", range.start, String::from_utf8_lossy(&text[range.clone()]))?;
        }
        Ok(())
    })
}
