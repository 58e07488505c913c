//! The derive and the scanner, as users write them.

mod declaring;
mod findings;
mod memory;
mod registers;
mod scanning;
mod starts;

use remealy::Patterns;

/// The name and end of each match.
fn found<P: Patterns>(input: &(impl AsRef<[u8]> + ?Sized)) -> Vec<(&'static str, usize)> {
    P::matches(input).map(|m| (m.pattern.name(), m.end)).collect()
}

/// The ends of a one-off pattern, with options for the derive.
#[macro_export]
macro_rules! ends {
    ([$($options:tt)*] $pattern:literal, $input:expr) => {{
        #[derive(remealy::Patterns, Clone, Copy)]
        #[remealy($($options)*)]
        #[pattern($pattern)]
        struct Only;
        <Only as remealy::Patterns>::matches($input).map(|m| m.end).collect::<Vec<_>>()
    }};
    ($pattern:literal, $input:expr) => {
        ends!([] $pattern, $input)
    };
}
