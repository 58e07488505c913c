//! What a command reads: a file or standard input, as bytes or decoded, a chunk at a time.

mod encoding;
mod name;
mod raw;
mod reader;
mod sniff;
mod window;

pub(crate) use encoding::EncodingFlag;
pub(crate) use name::{shown, unreadable};
pub(crate) use raw::{CHUNK, Origin, OutputFile, Source};
pub(crate) use reader::{Input, Reading};
pub(crate) use window::{LineCounter, Window};
