//! Transducers: the macro, the traits of the types that it defines, and rewriting a stream.

mod error;
mod rewriter;
mod tables;
mod traits;

pub use error::RewriteError;
pub use rewriter::Rewriter;
pub use tables::{CompiledTransducer, Cursor, Held, Rewriting};
pub use traits::{Streaming, Transducer};
