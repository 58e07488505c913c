//! A secret scanner: prints where each rule of `secrets.toml` matches, and hides the secret.
//!
//!     cargo run --example secrets [FILE]

mod input;

use remealy::Patterns;

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, spans, file = "secrets.toml")]
struct Rule(u32);

const SAMPLE: &str = "\
deploy_token = acme_0000aaaa1111bbbb2222cccc
db: postgres://app:not-a-real-one@db.example.com/shop
Password = \"correct horse\"
";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let mut text = Vec::new();
        input.read_to_end(&mut text)?;
        for span in Rule::longest(&text) {
            let beginning = text[span.range()][..6].escape_ascii();
            writeln!(out, "{}..{}: {} ({beginning}...)", span.start, span.end, span.pattern.name())?;
        }
        Ok(())
    })
}
