//! A trigger on sampled data: finds every pulse, even when two share a low sample.
//!
//! The input is numbers from 0 to 1, or the letters `l` and `h`, separated by spaces or commas.
//!
//!     cargo run --example pulse [FILE]

mod input;

use std::io;

use remealy::{Patterns, Scanner};

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, single)]
enum Trigger {
    #[pattern("lh+l")]
    Pulse,
    #[pattern("lhl")]
    Glitch,
    #[pattern("lh{6}")]
    StuckHigh,
}

const SAMPLE: &str = "0.1 0.9 0.8 0.2 0.9 0.1 0.0 0.7 0.9 0.9 1.0 0.9 0.8 0.9 0.1";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let mut scanner = Scanner::<Trigger>::new();
        for (number, line) in (1..).zip(io::BufRead::lines(input)) {
            for word in line?.split([' ', '\t', ',']).filter(|word| !word.is_empty()) {
                let levels = levels(word)
                    .ok_or_else(|| io::Error::other(format!("line {number}: {word:?} is not a sample")))?;
                for level in levels.bytes() {
                    // This is all that an interrupt handler would do with each sample.
                    for m in scanner.push(level) {
                        writeln!(out, "sample {}: {}", m.end, m.pattern.name())?;
                    }
                }
            }
        }
        Ok(())
    })
}

fn levels(word: &str) -> Option<&str> {
    match word.parse::<f32>() {
        Ok(value) => Some(if value < 0.5 { "l" } else { "h" }),
        Err(_) => remealy::is_match!("^[lh]+$", word).then_some(word),
    }
}
