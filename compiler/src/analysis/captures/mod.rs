//! Questions about capture groups: whether one can be absent, and whether two patterns give the same.

pub(crate) mod bind;
#[cfg(feature = "builder")]
pub(crate) mod equivalence;
pub(crate) mod witness;
