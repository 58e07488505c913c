//! What follows a `\` in PCRE.

use super::class::{self, Member};
use super::cursor::{Cursor, Step};
use super::writer::Writer;
use crate::syntax::look::{Context, LookSet};

/// After a `\` that is not in a class.
pub(super) fn outside_class(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    match cursor.escaped()? {
        'A' => out.assertion(r"\A"),
        'z' => out.assertion(r"\z"),
        'b' => out.assertion(r"\b"),
        'B' => out.assertion(r"\B"),
        'Z' => end_or_last_line_feed(out),
        'C' => out.class("(?s:.)"),
        'N' => {
            let mut ahead = cursor.clone();
            if ahead.eat("{") && ahead.counts().is_none() {
                return ahead.refuse("`\\N{...}` names a character, but this matches bytes", "write `\\xFF`");
            }
            out.class(".");
        }
        'R' => line_break(cursor, out)?,
        'G' => cursor.refuse(
            "`\\G` is not supported, because a scanner has no earlier match to go on from",
            "write `\\A` for the start of the input",
        )?,
        'K' => cursor.refuse(
            "`\\K` is not supported, because a match starts where its pattern does",
            "drop it, which changes no end, and put a group around the rest",
        )?,
        'g' => g_reference(cursor, out)?,
        'k' if cursor.eat("<") => named_reference(cursor, out, ">")?,
        'k' if cursor.eat("'") => named_reference(cursor, out, "'")?,
        'k' if cursor.eat("{") => named_reference(cursor, out, "}")?,
        c @ '1'..='9' => {
            let mut ahead = cursor.clone();
            ahead.at -= 1;
            let number = ahead.number(10, usize::MAX).unwrap_or_default() as usize;
            if number < 10 || c >= '8' || number <= out.groups.len() {
                *cursor = ahead;
                return reference(cursor, out, Some(number));
            }
            out.member(member(cursor, c)?);
        }
        c => out.member(member(cursor, c)?),
    }
    Ok(())
}

/// The byte or the class for `\` and `c`, which were just read. These mean the same in a class.
pub(super) fn member(cursor: &mut Cursor<'_>, c: char) -> Step<Member> {
    let set = |members| Ok(Member::Set(class::set(members, c.is_ascii_uppercase())));
    let code = match c {
        'd' | 'D' => return set("0-9"),
        's' | 'S' => return set(r"\t-\r "),
        'w' | 'W' => return set("0-9A-Za-z_"),
        'h' | 'H' => return set(r"\t \xA0"),
        'v' | 'V' => return set(r"\n-\r\x85"),
        'p' | 'P' | 'X' => {
            return cursor.refuse(
                &format!("`\\{c}` is not supported: on bytes, PCRE would take each for a Latin-1 character"),
                "list the bytes in a class, or choose the syntax `regex` or `re2` for Unicode classes",
            );
        }
        'a' => Some(0x07),
        't' => Some(0x09),
        'n' => Some(0x0A),
        'f' => Some(0x0C),
        'r' => Some(0x0D),
        'e' => Some(0x1B),
        'c' => match cursor.next() {
            Some(letter @ ' '..='~') => Some(u32::from(letter.to_ascii_uppercase()) ^ 0x40),
            _ => return cursor.refuse("`\\c` needs a printable ASCII character", "write `\\cA` for 0x01"),
        },
        'x' if cursor.eat("{") => cursor.number(16, usize::MAX).filter(|_| cursor.eat("}")),
        'x' => cursor.number(16, 2).or(Some(0)),
        'o' if cursor.eat("{") => cursor.number(8, usize::MAX).filter(|_| cursor.eat("}")),
        '0'..='7' => {
            cursor.at -= 1;
            cursor.number(8, 3)
        }
        _ if c.is_ascii_alphabetic() => {
            return cursor
                .refuse(&format!("PCRE has no escape `\\{c}` here"), "drop the `\\` for the character");
        }
        _ => Some(c.into()),
    };
    code.filter(|&code| code <= 0xFF).map(Member::Code).ok_or_else(|| {
        cursor.remark("this is not the code of a byte", "write up to `\\xFF`, and UTF-8 byte by byte")
    })
}

/// `\Z`, and `$` without `(?m)`.
pub(super) fn end_or_last_line_feed(out: &mut Writer<'_>) {
    if out.options.lines { out.assertion("$") } else { out.look(LookSet::DOLLAR) }
}

/// `\R`, which never takes the first half of a CRLF alone.
fn line_break(cursor: &Cursor<'_>, out: &mut Writer<'_>) -> Step {
    if out.options.lines {
        out.class(r"[\n-\r\x85]");
        return Ok(());
    }
    out.open(cursor);
    out.class(r"\r\n|[\n-\f\x85]|\r");
    out.look(LookSet::when(|_, ahead| ahead != Context::LineFeed));
    out.close(cursor)
}

/// After `\g`: `1`, `-1`, `{1}`, `{-1}` or `{name}`.
fn g_reference(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    if cursor.eat_any(&["<", "'"]) {
        return cursor.refuse("recursion and calls of groups are not supported", "write the group out");
    }
    let (is_braced, is_relative) = (cursor.eat("{"), cursor.eat("-"));
    match cursor.number(10, usize::MAX).map(|number| number as usize) {
        None if is_braced && !is_relative => named_reference(cursor, out, "}"),
        Some(number) if !is_braced || cursor.eat("}") => {
            let number = if is_relative { (out.groups.len() + 1).checked_sub(number) } else { Some(number) };
            reference(cursor, out, number)
        }
        _ => reference(cursor, out, None),
    }
}

/// The name in a back-reference, and the `end` after it.
pub(super) fn named_reference(cursor: &mut Cursor<'_>, out: &mut Writer<'_>, end: &str) -> Step {
    let number = out.numbers.get(cursor.word()).copied().filter(|_| cursor.eat(end));
    reference(cursor, out, number)
}

fn reference(cursor: &Cursor<'_>, out: &mut Writer<'_>, number: Option<usize>) -> Step {
    let group = number.and_then(|number| *out.groups.get(number.checked_sub(1)?)?);
    let (Some(number), Some(can_be_empty)) = (number, group) else {
        return cursor.refuse(
            "this back-reference is not to a group that is closed before it",
            "put the group first, or write `\\x01` for a byte",
        );
    };
    out.reference(number, can_be_empty);
    Ok(())
}
