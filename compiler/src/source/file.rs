//! Reads a text file: UTF-8, or UTF-16 with a byte-order mark.
//!
//! No other encoding is guessed at, because a wrong guess would silently change the patterns.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::limits;

/// The text of a UTF-8 file, or of a UTF-16 one with a byte-order mark. Errors call it `shown`.
pub(crate) fn read(path: &Path, shown: &str) -> Result<String, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot read `{shown}`: {error}"))?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(format!("`{shown}` is over the file size limit of {} MiB", limits::FILE_BYTES >> 20));
    }
    decode(&bytes, shown)
}

/// The text in the `bytes` of a file. Errors call the file `shown`.
pub(crate) fn decode(bytes: &[u8], shown: &str) -> Result<String, String> {
    text_of(bytes).map_err(|BadText { line, cause }| format!("{shown}:{line}: {cause}"))
}

/// Why a file is not text, and on which line that shows.
struct BadText {
    line: usize,
    cause: String,
}

impl BadText {
    /// An error that comes straight after the text `before`.
    fn after(before: &str, cause: impl Into<String>) -> Self {
        Self { line: before.matches('\n').count() + 1, cause: cause.into() }
    }
}

/// Decodes by the byte-order mark, and drops that mark.
fn text_of(bytes: &[u8]) -> Result<String, BadText> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(BadText::after("", "this file is UTF-32; save it as UTF-8"));
        }
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ => utf8(bytes)?,
    };
    if let Some((before, _)) = text.split_once('\0') {
        let cause = "this file has a NUL byte. If it is UTF-16, save it as UTF-8 or with a byte-order mark; \
                     in a pattern, write `\\x00`";
        return Err(BadText::after(before, cause));
    }
    Ok(text.trim_start_matches('\u{FEFF}').into())
}

fn utf8(bytes: &[u8]) -> Result<String, BadText> {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    let Some(byte) = chunk.invalid().first() else { return Ok(chunk.valid().into()) };
    let cause = format!(
        "byte 0x{byte:02X} is not UTF-8, so this file may be in a legacy code page. \
         Save it as UTF-8, or write `(?-u:\\x{byte:02X})` for the raw byte"
    );
    Err(BadText::after(chunk.valid(), cause))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, BadText> {
    let (units, odd_byte) = bytes.as_chunks();
    let mut text = String::new();
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        match decoded {
            Ok(c) => text.push(c),
            Err(error) => {
                return Err(BadText::after(&text, format!("this file is not valid UTF-16: {error}")));
            }
        }
    }
    if odd_byte.is_empty() {
        Ok(text)
    } else {
        Err(BadText::after(&text, "this UTF-16 file ends inside a character"))
    }
}
