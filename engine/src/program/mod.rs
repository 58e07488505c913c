//! A whole machine: a decoder if it needs one, the parts that read every symbol, the suffix
//! engines, and the threads of variables and back-references. [`stream`] feeds it.

#[cfg(feature = "simd")]
mod block;
#[cfg(feature = "simd")]
mod bulk;
mod direct;
mod part;
mod registers;
pub(crate) mod stream;
mod tables;
#[cfg(feature = "simd")]
mod transcode;

pub use direct::Direct;
pub use part::Part;
pub use registers::Registers;
pub use tables::Program;
