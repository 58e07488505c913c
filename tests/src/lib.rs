//! What the tests share: oracles, random patterns and inputs, and ways to run a machine.

pub mod allocations;
pub mod around;
pub mod captures;
pub mod cases;
pub mod data;
pub mod definitions;
pub mod extensions;
pub mod findings;
pub mod fixture;
pub mod fuzz;
pub mod generate;
pub mod grouped;
mod leaves;
pub mod leftmost_first;
pub mod oracle;
pub mod paths;
pub mod patterns;
pub mod record;
mod rounds;
pub mod rule_set;
pub mod run;
pub mod spans;
pub mod transducers;
pub mod trees;

pub use rounds::{sampled, sampled_seeds, seeds};

/// A pattern's index and an end.
pub type Found = (usize, u64);

/// The same matches, by end and then by pattern, as the oracles give them.
pub fn sorted(mut found: Vec<Found>) -> Vec<Found> {
    found.sort_by_key(|&(pattern, end)| (end, pattern));
    found
}

/// Compiles and runs every Rust snippet of the manual.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($page:ident)*) => {$(
            #[doc = include_str!(concat!("../../docs/", stringify!($page), ".md"))]
            mod $page {}
        )*};
    }

    #[doc = include_str!("../../README.md")]
    mod readme {}

    #[doc = include_str!("../../docs/rule-sets.md")]
    mod rule_sets {}

    #[doc = include_str!("../../docs/look-around.md")]
    mod look_around {}

    #[doc = include_str!("../../docs/near-matches.md")]
    mod near_matches {}

    pages!(architecture captures cli embedded findings hardware lexers parsers patterns performance regex spans streaming syntax transducers);
}
