//! The Verilog backend, against the software scanner and Debian's hardware tools.

mod derive;
mod faults;
mod simulation;
mod synthesis;
mod text;
mod tools;

use remealy_compiler::{Builder, Style};

const STYLES: [Style; 4] = [Style::Positions, Style::OneHot, Style::Binary, Style::Ram];

/// The example of the paper on complete matching.
fn two_patterns() -> Builder {
    Builder::new().ascii(true).pattern("a[bc]+d").pattern("d((a*b+|b*)c)+d")
}
