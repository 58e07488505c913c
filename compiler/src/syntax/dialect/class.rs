//! Writes the members of a class in the plain syntax.
//!
//! All but letters and digits are written as numbers, so no `[`, `&&`, `--` or `~~` becomes an operator.

use std::fmt::Write;

use regex_syntax::ast::ClassAsciiKind;

use super::cursor::{Cursor, Step};

/// A class with no members.
pub(super) const NOTHING: &str = "[a&&b]";

/// What an escape or a part of a class stands for.
pub(super) enum Member {
    /// The number of a character, or of a byte where the pattern matches bytes.
    Code(u32),
    /// A class in the plain syntax.
    Set(String),
}

/// The class of `members`, which are in the plain syntax, or of all else.
pub(super) fn set(members: &str, negated: bool) -> String {
    format!("[{}{}]", if negated { "^" } else { "" }, if members.is_empty() { NOTHING } else { members })
}

/// The ASCII class for the `name` in `[:name:]`, which may start with `^`.
pub(super) fn posix(cursor: &Cursor<'_>, name: &str) -> Step<String> {
    match ClassAsciiKind::from_name(name.strip_prefix('^').unwrap_or(name)) {
        Some(_) => Ok(format!("[[:{name}:]]")),
        None => unknown_posix(cursor),
    }
}

pub(super) fn unknown_posix<T>(cursor: &Cursor<'_>) -> Step<T> {
    cursor.refuse(
        &format!("unknown POSIX class `{}`", cursor.quoted()),
        "there are alnum, alpha, blank, cntrl, digit, graph, lower, print, punct, space, upper and xdigit",
    )
}

/// Checks the range that was just read.
pub(super) fn check_range(cursor: &Cursor<'_>, low: u32, high: u32) -> Step {
    if low > high {
        return cursor.refuse("this range ends before it starts", "swap the two ends, or put the `-` last");
    }
    Ok(())
}

pub(super) fn class_in_range<T>(cursor: &Cursor<'_>) -> Step<T> {
    cursor.refuse("a class cannot be an end of a range", "put the `-` last for the character")
}

/// Adds the codes from `low` to `high`, less the surrogates, which no input has.
pub(super) fn push_range(members: &mut String, low: u32, high: u32) {
    let low = char::from_u32(low).unwrap_or('\u{E000}');
    let high = char::from_u32(high).unwrap_or('\u{D7FF}');
    if low <= high {
        push_code(members, low);
    }
    if low < high {
        members.push('-');
        push_code(members, high);
    }
}

/// Adds one code. Only `\xFF` with two digits can be a byte in the plain syntax.
pub(super) fn push_code(text: &mut String, code: char) {
    let _ = match u32::from(code) {
        _ if code.is_ascii_alphanumeric() => text.write_char(code),
        number @ ..=0xFF => write!(text, "\\x{number:02X}"),
        number => write!(text, "\\x{{{number:X}}}"),
    };
}
