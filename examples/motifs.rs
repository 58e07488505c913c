//! Finds motifs in FASTA, also where they overlap or run across a line break.
//!
//!     cargo run --example motifs [FILE]

mod input;

use std::io::BufRead;

use remealy::{Patterns, Scanner};

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, case_insensitive)]
enum Motif {
    #[pattern("TATA[AT]A[AT]")]
    TataBox,
    #[pattern("GAATTC")]
    EcoRi,
    #[pattern("AATAAA")]
    PolyASignal,
    #[pattern("(?:CAG){4}")]
    CagRepeat,
}

const SAMPLE: &str = "\
>promoter
GGCTATATATAAATAAAGGAA
TTCGC
>repeat
ttcagcagcagcagcagcagtt
";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let (mut scanner, mut record, mut written) = (Scanner::<Motif>::new(), String::new(), Ok(()));
        for line in input.lines() {
            let line = line?;
            if let Some(header) = line.trim_start_matches('\u{FEFF}').strip_prefix('>') {
                record = header.split_whitespace().next().unwrap_or_default().into();
                scanner.reset();
                continue;
            }
            // The scanner never sees a line break, so each end is a place in the sequence.
            scanner.feed(line.trim(), |m| {
                if written.is_ok() {
                    written = writeln!(out, "{record}\t{}\t{}", m.end, m.pattern.name());
                }
            });
            std::mem::replace(&mut written, Ok(()))?;
        }
        Ok(())
    })
}
