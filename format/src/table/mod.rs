//! What all serialized tables are made of: little-endian numbers, sections of them, and the macros
//! that lay a table out. The crate's own page says how to declare one.

#[macro_use]
mod macros;

mod list;
mod reader;
mod sections;
#[cfg(all(test, feature = "write"))]
mod tests;
#[cfg(feature = "write")]
mod writer;

pub use list::List;
#[cfg(feature = "write")]
pub(crate) use list::Tables;
pub(crate) use reader::Reader;
pub(crate) use sections::out_of_range;
pub use sections::{U16Array, U16s, U32Array, U32s, U64s};
#[cfg(feature = "write")]
pub(crate) use writer::le_u32;
#[cfg(feature = "write")]
pub use writer::narrow;
