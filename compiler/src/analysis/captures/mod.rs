//! Questions about capture groups, which are answered exactly and with an input as proof.
//!
//! Read `witness` first: it is the search for a shortest input. `bind` uses it to ask whether a
//! field's group can be absent, and `equivalence` to ask whether two patterns give the same groups.
//!
//! For a stream, `cells` says what each field needs, and `threads` how many matches can be under way. For a lexer,
//! `hidden` and `lazy` find the patterns that would not do what they seem to.

pub(crate) mod bind;
pub(crate) mod cells;
#[cfg(feature = "builder")]
pub(crate) mod equivalence;
pub(crate) mod hidden;
pub(crate) mod lazy;
pub(crate) mod threads;
pub(crate) mod witness;
