//! `#[derive(Captures)]`, its two engines, and the comparison of patterns.

mod conformance;
mod derive;
mod engines;
mod equiv;
mod expansions;
mod lexer;
mod oracle;
mod parser;
mod parser_properties;
mod properties;
mod replace;
