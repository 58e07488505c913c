//! What stands between `[` and `]` in PCRE.

use super::class::{self, Member};
use super::cursor::{Cursor, Step};
use super::pcre_escape;
use super::writer::Writer;

/// After `[`.
pub(super) fn bracketed(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    for (written, plain) in [("[:<:]]", r"\b{start}"), ("[:>:]]", r"\b{end}")] {
        if cursor.eat(written) {
            out.assertion(plain);
            return Ok(());
        }
    }
    if posix_name(cursor)?.is_some() {
        let hint = format!("write `[{}]`", cursor.quoted());
        return cursor.refuse("a POSIX class must stand inside a class", &hint);
    }
    let spaced = out.modes.spaced_classes;
    skip(cursor, spaced);
    let negated = !cursor.is_quoting && cursor.eat("^");
    let mut members = String::new();
    // Reads `syntax` if it comes next, and is not between `\Q` and `\E`.
    let eat = |cursor: &mut Cursor<'_>, syntax: &str| {
        skip(cursor, spaced);
        !cursor.is_quoting && cursor.eat(syntax)
    };
    while members.is_empty() || !eat(cursor, "]") {
        skip(cursor, spaced);
        cursor.start = cursor.at;
        match member(cursor)? {
            Member::Set(_) if !cursor.rest().starts_with("-]") && cursor.eat("-") => {
                return class::class_in_range(cursor);
            }
            Member::Set(set) => members += &set,
            Member::Code(low) => {
                let (mut ahead, mut high) = (cursor.clone(), low);
                if eat(&mut ahead, "-") && !eat(&mut ahead, "]") {
                    *cursor = ahead;
                    let Member::Code(code) = member(cursor)? else { return class::class_in_range(cursor) };
                    high = code;
                }
                class::check_range(cursor, low, high)?;
                class::push_range(&mut members, low, high);
            }
        }
    }
    out.class(&class::set(&members, negated));
    Ok(())
}

/// Reads `\Q`, `\E`, and the spaces that the flag `xx` allows.
fn skip(cursor: &mut Cursor<'_>, spaced: bool) {
    loop {
        if cursor.eat(r"\E") {
            cursor.is_quoting = false;
        } else if !cursor.is_quoting && cursor.eat(r"\Q") {
            cursor.is_quoting = true;
        } else if cursor.is_quoting || !spaced || !cursor.eat_any(&[" ", "\t"]) {
            return;
        }
    }
}

fn member(cursor: &mut Cursor<'_>) -> Step<Member> {
    match cursor.next().ok_or_else(|| cursor.unclosed_class())? {
        '\\' if !cursor.is_quoting => match cursor.escaped()? {
            'b' => Ok(Member::Code(0x08)),
            c => pcre_escape::member(cursor, c),
        },
        '[' if !cursor.is_quoting => match posix_name(cursor)? {
            Some(name) => class::posix(cursor, name).map(Member::Set),
            None => Ok(Member::Code('['.into())),
        },
        c => Ok(Member::Code(c.into())),
    }
}

/// After `[`: reads the rest of `[:name:]`, if that is what PCRE sees here.
fn posix_name<'a>(cursor: &mut Cursor<'a>) -> Step<Option<&'a str>> {
    let rest = cursor.rest();
    let Some(&mark @ (b':' | b'.' | b'=')) = rest.as_bytes().first() else { return Ok(None) };
    let mut end = 1;
    loop {
        match rest.as_bytes()[end..] {
            [b'\\', b']' | b'\\', ..] => end += 2,
            [b'[', next, ..] if next == mark => return Ok(None),
            [] | [b']', ..] => return Ok(None),
            [byte, b']', ..] if byte == mark => break,
            _ => end += 1,
        }
    }
    cursor.at += end + 2;
    if mark != b':' {
        return cursor.refuse("PCRE has no collating elements", "write the character itself");
    }
    Ok(Some(&rest[1..end]))
}
