//! Transducers: the macro, the traits of the types that it defines, and rewriting a stream.

mod error;
#[cfg(feature = "std")]
mod reader;
mod rewriter;
mod tables;
mod traits;

pub use error::RewriteError;
#[cfg(feature = "std")]
pub use reader::RewriteReader;
pub use rewriter::Rewriter;
pub use tables::{CompiledTransducer, Cursor, Held, Rewriting};
pub use traits::{Streaming, Transducer};
