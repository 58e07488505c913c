//! Tells from the first bytes of an input whether it is binary, or text that patterns would miss.
//!
//! Nothing here changes what matches. A guess leads only to a warning that names the flag to pass.

use encoding_rs::Encoding;

/// How much of an input is looked at.
pub(super) const HEAD: usize = 64 * 1024;

/// Why the patterns may not see the text that a person sees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    MarkedUtf16,
    /// With the label of its byte order.
    UnmarkedUtf16(&'static str),
    Utf32,
    /// With the name of the format.
    Compressed(&'static str),
    CarriageReturns,
    NotUtf8,
    /// With the name of the encoding from which it is decoded.
    Malformed(&'static str),
}

impl Doubt {
    /// What follows the name of the input in the warning.
    pub(super) fn advice(self) -> String {
        match self {
            Self::MarkedUtf16 => "begins with a UTF-16 byte-order mark, but input is read as bytes. Pass \
                                  `--encoding auto`, or convert it to UTF-8, to match its text"
                .into(),
            Self::UnmarkedUtf16(label) => format!(
                "looks like UTF-16 without a byte-order mark. Pass `--encoding {label}` to match its text"
            ),
            Self::Utf32 => "looks like UTF-32. Convert it to UTF-8, as `iconv` can, to match its text".into(),
            Self::Compressed(format) => {
                format!("is compressed with {format}, but is read as it is. Unpack it to match its text")
            }
            Self::CarriageReturns => {
                "seems to end its lines with CR alone, so it is read as one line. Convert \
                                      it, as `tr '\\r' '\\n'` does"
                    .into()
            }
            Self::NotUtf8 => "is not UTF-8, so the patterns may miss its characters beyond ASCII. Name its \
                              encoding, as in `--encoding latin1`, or pass `--encoding none` if it is bytes"
                .into(),
            Self::Malformed(encoding) => {
                format!("has bytes that are not valid {encoding}, which are read as U+FFFD")
            }
        }
    }

    /// The same for every doubt of a kind, if a tree may well have hundreds of such files.
    pub(super) fn common_kind(self) -> Option<&'static str> {
        match self {
            Self::MarkedUtf16 | Self::UnmarkedUtf16(_) | Self::Utf32 => None,
            Self::Compressed(_) => Some("compressed"),
            Self::CarriageReturns => Some("CR"),
            Self::NotUtf8 => Some("not UTF-8"),
            Self::Malformed(_) => Some("malformed"),
        }
    }
}

/// As in grep, a NUL byte makes a file binary.
pub(super) fn has_nul(head: &[u8]) -> bool {
    memchr::memchr(0, head).is_some()
}

/// What its first few bytes say that an input is.
pub(super) fn by_signature(head: &[u8]) -> Option<Doubt> {
    Some(match head {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Doubt::Utf32,
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Doubt::MarkedUtf16,
        [0x1F, 0x8B, 8, ..] => Doubt::Compressed("gzip"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => Doubt::Compressed("zstd"),
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Doubt::Compressed("xz"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', b'S', b'Y', ..] => Doubt::Compressed("bzip2"),
        [b'P', b'K', 3, 4, ..] => Doubt::Compressed("zip"),
        _ => return None,
    })
}

/// Whether an input with NUL bytes is UTF-16 or UTF-32 without a mark.
pub(super) fn wide_text(head: &[u8]) -> Option<Doubt> {
    let sample = &head[..head.len().min(1024)];
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        reads_as_text(sample.as_chunks().0.iter().map(|&bytes| char::from_u32(unit(bytes))))
    };
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let mut units: Vec<u16> = sample.as_chunks().0.iter().map(|&bytes| unit(bytes)).collect();
        // The sample may end between two surrogates.
        units.pop_if(|last| (0xD800..0xDC00).contains(last));
        reads_as_text(char::decode_utf16(units).map(Result::ok))
    };
    if utf32(u32::from_le_bytes) || utf32(u32::from_be_bytes) {
        Some(Doubt::Utf32)
    } else if utf16(u16::from_le_bytes) {
        Some(Doubt::UnmarkedUtf16("utf-16le"))
    } else {
        utf16(u16::from_be_bytes).then_some(Doubt::UnmarkedUtf16("utf-16be"))
    }
}

/// Most pairs of bytes are some character, so being valid says little. Text in any script also has no
/// control characters, and a share of ASCII with white space in it.
fn reads_as_text(characters: impl Iterator<Item = Option<char>>) -> bool {
    let (mut all, mut ascii, mut has_space) = (0, 0, false);
    for character in characters {
        let Some(character) = character.filter(|&character| !is_control(character)) else { return false };
        all += 1;
        ascii += usize::from(character.is_ascii());
        has_space |= character.is_ascii_whitespace();
    }
    all >= 4 && (ascii == all || has_space && 16 * ascii >= all)
}

/// Logs have escape sequences for colour, and DOS ends a file with U+001A.
fn is_control(character: char) -> bool {
    character.is_ascii_control() && !character.is_ascii_whitespace() && !matches!(character, '\x1B' | '\x1A')
}

fn is_text(head: &[u8]) -> bool {
    !head.iter().any(|&byte| is_control(byte.into()))
}

/// Whether it is text that has no line feed, but goes on after a carriage return.
pub(super) fn has_only_carriage_returns(head: &[u8]) -> bool {
    memchr::memchr(b'\n', head).is_none()
        && memchr::memchr(b'\r', head).is_some_and(|at| at + 1 < head.len())
        && is_text(head)
}

/// Whether it is text, but not UTF-8. Unless it `is_whole`, it may end inside a character.
pub(super) fn is_legacy_text(head: &[u8], is_whole: bool) -> bool {
    // This is several times as fast as the check of `str`.
    let rest = &head[Encoding::utf8_valid_up_to(head)..];
    str::from_utf8(rest).is_err_and(|error| is_whole || error.error_len().is_some()) && is_text(head)
}
