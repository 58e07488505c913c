//! What an assertion sees on one side of a place. `remealy_format::context` numbers the contexts.

pub(crate) use remealy_format::context::*;
