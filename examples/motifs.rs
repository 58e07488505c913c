//! Finds motifs in FASTA, also where they overlap, run across a line break or have a wrong letter.
//!
//!     cargo run --example motifs [FILE]

mod input;

use std::io::{self, BufRead, Write};

use remealy::{Patterns, Scanner};

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, case_insensitive, ignore = r"\s")]
enum Motif {
    #[pattern("TATA[AT]A[AT]")]
    TataBox,
    #[pattern("GAATTC")]
    EcoRi,
    #[pattern("(?:CAG){4}")]
    CagRepeat,
    // The second alternative is the primer on the other strand.
    #[pattern("TAATACGACTCACTATAGGG|CCCTATAGTGAGTCGTATTA", mismatches = 2)]
    T7Primer,
}

const SAMPLE: &str = "\
>promoter
GGCTATATATAAATAAAGGAA
TTCGCCCTATAGTGACTCGTA
TTAGC
>repeat
ttcagcagcagcagcagcagtt
";

/// Writes a line for each match: its record, the place of its last letter, and its motif.
fn search(input: &mut dyn BufRead, out: &mut dyn Write) -> io::Result<()> {
    let (mut scanner, mut found) = (Scanner::<Motif>::new(), Vec::new());
    let (mut line, mut record, mut place) = (String::new(), String::new(), 0);
    while input.read_line(&mut line)? > 0 {
        let text = line.trim_start_matches('\u{FEFF}');
        if let Some(header) = text.strip_prefix('>') {
            (record, place) = (header.split_whitespace().next().unwrap_or_default().into(), 0);
            scanner.reset();
        } else {
            let line_start = scanner.offset();
            scanner.feed(text, |m| found.push((m.pattern, (m.end - line_start) as usize)));
            // An end counts the ignored bytes too, but a place in the sequence counts only letters.
            let mut counted = 0;
            for (motif, end) in found.drain(..) {
                place += letters(&text.as_bytes()[counted..end]);
                counted = end;
                writeln!(out, "{record}\t{place}\t{}", motif.name())?;
            }
            place += letters(&text.as_bytes()[counted..]);
        }
        line.clear();
    }
    Ok(())
}

fn letters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| byte.is_ascii_graphic()).count()
}

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, search)
}

#[test]
fn places_count_the_letters_of_one_record() {
    let found = |fasta: &str| {
        let mut out = Vec::new();
        search(&mut fasta.as_bytes(), &mut out).unwrap();
        String::from_utf8(out).unwrap()
    };
    assert_eq!(found("\u{FEFF}>one more\r\nccGAA\r\n\r\nTT Cgaattc\r\n"), "one\t8\tEcoRi\none\t14\tEcoRi\n");
    assert_eq!(found("GAATTCGAA\n>two\nTTCGAATTC"), "\t6\tEcoRi\ntwo\t9\tEcoRi\n");
    assert_eq!(found(">wrong\nTAATACGACC\nCACTATAGCG\n"), "wrong\t20\tT7Primer\n");
}
