//! The names of inputs, for people.

use std::fmt::Display;
use std::path::Path;

use crate::messages::escaped;

/// A path, with its control characters and its bytes that are not UTF-8 escaped.
pub(crate) fn shown(path: &Path) -> String {
    let bytes = path.as_os_str().as_encoded_bytes();
    if bytes == b"-" {
        return "(standard input)".into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += &escaped(chunk.valid());
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

/// The message for an input that cannot be opened or read.
pub(crate) fn unreadable(path: &Path, cause: impl Display) -> String {
    format!("cannot read `{}`: {cause}", shown(path))
}
