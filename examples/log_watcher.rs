//! Watches a log for trouble, and says on which line each kind of it occurs.
//!
//!     tail -f app.log | cargo run --example log_watcher -
//!     cargo run --example log_watcher [FILE]

mod input;

use remealy::{Patterns, Scanner};

#[derive(Patterns, Clone, Copy, PartialEq)]
#[remealy(ascii, define(octet = "[0-9]{1,3}", hex = "[0-9a-f]"))]
enum Event {
    #[pattern(r"\b(?:ERROR|FATAL|[EF][1-4]:)")]
    Error,
    #[pattern(r"(?i)deadline exceeded|timed? ?out\b")]
    Timeout,
    #[pattern(r"\b(?&octet)(?:\.(?&octet)){3}\b")]
    Address,
    #[pattern("(?&hex){8}(?:-(?&hex){4}){3}-(?&hex){12}")]
    RequestId,
    // Counting lines is one more pattern, so no line is ever held in memory.
    #[pattern(r"\n")]
    LineEnd,
}

const SAMPLE: &str = "\
10:02:11 INFO accepted 192.0.2.17
10:02:12 ERROR request 8fb074fc-c766-498b-b224-8b660126b2c0 timed out
10:02:15 INFO retrying 192.0.2.17";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let (mut line, mut counts, mut written) = (1, vec![0; Event::all().len()], Ok(()));
        Scanner::<Event>::new().scan_reader(input, |m| {
            counts[m.pattern.index()] += 1;
            if m.pattern == Event::LineEnd {
                line += 1;
            } else if written.is_ok() {
                written = writeln!(out, "line {line}, byte {}: {}", m.end, m.pattern.name());
            }
        })?;
        written?;
        for event in Event::all().filter(|&event| event != Event::LineEnd) {
            writeln!(out, "{:>6} {}", counts[event.index()], event.name())?;
        }
        Ok(())
    })
}
