//! Escapes text for HTML. Input that is not UTF-8 is an error.
//!
//!     cargo run --example escape_html [FILE]

mod input;

use remealy::{IoSink, Rewriter};

remealy::transducer! {
    // `copy` could read the five characters too, so their own rules carry a weight. The type proves
    // at build time that no markup gets through.
    Escape: "(?s:.)*" -> r#"(?:[^<>&"']|&(?:lt|gt|amp|quot|#39);)*"# = (
          "<" => "&lt;" @ 1
        | ">" => "&gt;" @ 1
        | "&" => "&amp;" @ 1
        | "\"" => "&quot;" @ 1
        | "'" => "&#39;" @ 1
        | copy("(?s:.)")
    )*;
}

const SAMPLE: &str = "<a href=\"/?q=tea&page=2\">Tea & 'cake'</a>\n";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let mut rewriter = Rewriter::new(Escape, IoSink::new(out));
        std::io::copy(input, &mut rewriter)?;
        Ok(rewriter.finish()?)
    })
}
