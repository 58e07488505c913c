//! `#[derive(Captures)]`, its two engines, and the comparison of patterns.

mod conformance;
mod derive;
mod engines;
mod equiv;
mod expansions;
mod oracle;
mod properties;
mod replace;
