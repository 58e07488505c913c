//! The Verilog backend, against the software scanner and Debian's hardware tools.

mod around;
mod bus_model;
mod cascades;
mod derive;
mod faults;
mod lists;
mod simulation;
mod synthesis;
mod text;
mod tools;

use remealy_compiler::{Builder, MatchFormat, Style};

const STYLES: [Style; 4] = [Style::Positions, Style::OneHot, Style::Binary, Style::Ram];

/// The example of the paper on complete matching.
fn two_patterns() -> Builder {
    Builder::new().ascii(true).pattern("a[bc]+d").pattern("d((a*b+|b*)c)+d")
}

/// A core that gives a list, with `flows` if there are any.
fn listing(builder: Builder, lanes: usize, flows: Option<usize>) -> Builder {
    flows.into_iter().fold(builder.matches(MatchFormat::List).bytes_per_clock(lanes), Builder::flows)
}
