//! Questions about automata. Nothing here changes one.

pub(crate) mod bounds;
pub(crate) mod capacity;
pub(crate) mod captures;
pub(crate) mod cuts;
pub(crate) mod factors;
pub(crate) mod frequency;
pub(crate) mod gaps;
pub(crate) mod growth;
pub(crate) mod options;
pub(crate) mod packing;
pub(crate) mod reach;
pub(crate) mod transducer;
mod waiting;
