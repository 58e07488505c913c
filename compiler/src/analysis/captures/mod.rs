//! Questions about capture groups, which are answered exactly and with an input as proof.
//!
//! Read `witness` first: it is the search for a shortest input. `bind` uses it to ask whether a
//! field's group can be absent, and `equivalence` to ask whether two patterns give the same groups.

pub(crate) mod bind;
#[cfg(feature = "builder")]
pub(crate) mod equivalence;
pub(crate) mod witness;
