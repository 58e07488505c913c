//! A whole machine. In the order in which they get the input, it may have: the replacing of line ends for `lines`,
//! the dropping of bytes for [`ignore`], a decoder, the parts that read every symbol, the suffix engines, the register
//! VM for variables and back-references, and what puts [`late`] reports in order.
//!
//! In reading order: [`step`] has the program and reads one byte, which is the definition. `bytes` reads
//! a block with the kernels, and gives the same events: `transcode` turns it into symbols, and `symbols`
//! runs the parts on those. [`stream`] cuts input into blocks. [`lone`] takes the place of `step` for a
//! program that is one Mealy machine, and [`direct`] for one that is small enough to be generated as code.

#[cfg(kernels)]
mod bytes;
mod direct;
mod ignore;
mod late;
mod lone;
mod part;
mod registers;
mod step;
pub(crate) mod stream;
#[cfg(kernels)]
mod symbols;
#[cfg(kernels)]
mod transcode;

pub use direct::Direct;
pub use ignore::Ignored;
pub use late::Late;
pub use lone::{Lone, StartRow};
pub use part::Part;
pub use registers::Registers;
pub use step::Program;
