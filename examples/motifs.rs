//! Finds motifs in FASTA, also where they overlap, run across a line break or have a wrong letter.
//!
//!     cargo run --example motifs [FILE]

mod input;

use remealy::Patterns;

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

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let text = std::io::read_to_string(input)?;
        for (index, record) in text.trim_start_matches('\u{FEFF}').split("\n>").enumerate() {
            // Only the first record still has its `>`. Without one, it is a sequence that has no name.
            let headed = if index == 0 { record.strip_prefix('>') } else { Some(record) };
            let (header, lines) =
                headed.map_or(("", record), |record| record.split_once('\n').unwrap_or((record, "")));
            let name = header.split_whitespace().next().unwrap_or_default();
            // An end counts the ignored bytes too, but a place in the sequence counts only letters.
            let (mut counted, mut place) = (0, 0);
            for found in Motif::matches(lines) {
                place += lines.as_bytes()[counted..found.end]
                    .iter()
                    .filter(|byte| byte.is_ascii_graphic())
                    .count();
                counted = found.end;
                writeln!(out, "{name}\t{place}\t{}", found.pattern.name())?;
            }
        }
        Ok(())
    })
}
