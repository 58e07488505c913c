//! Hides all but the last four digits of card numbers in a stream, wherever its chunks are cut.
//!
//!     tail -f app.log | cargo run --example redact_cards -
//!     cargo run --example redact_cards [FILE]

mod input;

use remealy::{IoSink, Rewriter};

remealy::transducer! {
    Hidden = "[0-9]{4}" => "****" copy("[ -]?");

    // The right side reads what the left side has matched.
    #[remealy(ascii)]
    Redact = replace {
        r"\b[0-9]{4}(?:[ -]?[0-9]{4}){3}\b" => Hidden Hidden Hidden copy("[0-9]{4}"),
    };
}

const SAMPLE: &str = "\
10:02:11 paid with 4111 1111 1111 1234
10:02:12 card=5500-0000-0000-0004 order=12345678901234567890
";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let mut rewriter = Rewriter::new(Redact, IoSink::new(out));
        std::io::copy(input, &mut rewriter)?;
        Ok(rewriter.finish()?)
    })
}
