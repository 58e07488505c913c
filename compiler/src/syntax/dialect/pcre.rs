//! PCRE on bytes, without UTF, as Hyperscan reads it: its groups, flags and repeats.
//!
//! What depends on the order in which PCRE backtracks is refused by name.

use super::class::Member;
use super::cursor::{Cursor, Step};
use super::writer::{Modes, Writer, repeat_counts};
use super::{pcre_class, pcre_escape};
use crate::syntax::look::{Context, LookSet};
use crate::syntax::plain::Extension;

const REPEAT_LIMIT: u32 = 65_535;
const NAME_BYTES: usize = 32;

/// Rewrites the token that starts with `c`.
pub(super) fn token(cursor: &mut Cursor<'_>, out: &mut Writer<'_>, c: char) -> Step {
    if skip(cursor, out.modes, c)? {
        return Ok(());
    } else if cursor.is_quoting {
        out.member(Member::Code(c.into()));
        return Ok(());
    } else if let Some(counts) = repeat_counts(cursor, c) {
        return repeat(cursor, out, counts);
    }
    match c {
        '(' if cursor.eat("?") => special_group(cursor, out)?,
        '(' if cursor.eat("*") => verb(cursor)?,
        '(' if out.modes.only_named_groups => out.open(cursor),
        '(' => out.open_capture(cursor, None),
        ')' => out.close(cursor)?,
        '|' => out.alternative(),
        // A line feed at the end of the input starts no line.
        '^' if out.modes.multi_line && !out.options.lines => out.look(LookSet::when(|behind, ahead| {
            behind == Context::Edge || (behind == Context::LineFeed && ahead != Context::Edge)
        })),
        '^' => out.assertion("^"),
        '$' if out.modes.multi_line => out.assertion("(?m:$)"),
        '$' => pcre_escape::end_or_last_line_feed(out),
        '.' => out.dot(),
        '[' => pcre_class::bracketed(cursor, out)?,
        '\\' => pcre_escape::outside_class(cursor, out)?,
        '{' => brace(cursor, out),
        _ => out.member(Member::Code(c.into())),
    }
    Ok(())
}

/// Whether `c`, which was just read, starts something that stands for nothing. Reads the rest of that.
fn skip(cursor: &mut Cursor<'_>, modes: Modes, c: char) -> Step<bool> {
    match c {
        '\\' if cursor.eat("E") => cursor.is_quoting = false,
        _ if cursor.is_quoting => return Ok(false),
        '\\' if cursor.eat("Q") => cursor.is_quoting = true,
        '(' if cursor.eat("?#") => {
            cursor.until(")").ok_or_else(|| cursor.remark("this comment is never closed", "add `)`"))?;
        }
        '\t'..='\r' | ' ' | '\u{85}' if modes.spaced => {}
        '#' if modes.spaced => while cursor.next().is_some_and(|c| c != '\n') {},
        _ => return Ok(false),
    }
    Ok(true)
}

fn repeat(cursor: &mut Cursor<'_>, out: &mut Writer<'_>, counts: (u32, Option<u32>)) -> Step {
    if out.last().is_some_and(|atom| atom.is_assertion || atom.is_repeat) {
        return cursor.refuse("PCRE repeats neither an assertion nor a repeat", "put that in `(?:...)`");
    }
    // Comments and spaces may stand between a repeat and its `?` or `+`.
    let (mut ahead, mut next) = (cursor.clone(), None);
    while let Some(c) = ahead.next() {
        if !skip(&mut ahead, out.modes, c).unwrap_or(false) {
            next = Some(c).filter(|_| !ahead.is_quoting);
            break;
        }
    }
    if next == Some('+') {
        return ahead.refuse(
            "possessive repeats are not supported, because an automaton does not backtrack",
            "drop the last `+`, which matters only if what follows could match the repeated text",
        );
    } else if next == Some('?') {
        *cursor = ahead;
    }
    out.repeat(cursor, counts, next == Some('?'), REPEAT_LIMIT)
}

/// A `{` that starts no repeat.
fn brace(cursor: &Cursor<'_>, out: &mut Writer<'_>) {
    let rest = cursor.rest();
    let inside = &rest[..rest.bytes().take_while(|byte| b"0123456789, \t".contains(byte)).count()];
    if rest[inside.len()..].starts_with('}') && inside.contains(|c: char| c.is_ascii_digit()) {
        out.warnings.push(cursor.remark(
            "these braces are plain text here, as in Hyperscan, but may be a repeat since PCRE2 10.43",
            "write `{0,3}` with both counts and no spaces for a repeat, or `\\{` for the character",
        ));
    }
    out.character('{');
}

/// After `(*`.
fn verb(cursor: &mut Cursor<'_>) -> Step {
    match cursor.word() {
        "" => cursor.refuse("this repeat has nothing to repeat", "write `\\*` for the character"),
        "UTF" | "UTF8" | "UCP" => cursor.refuse(
            &format!("`{})` is not supported, because the syntax `pcre` matches bytes", cursor.quoted()),
            "drop it, and choose the syntax `regex` or `re2` for Unicode",
        ),
        _ => cursor.refuse(
            &format!("verbs such as `{})` are not supported: they steer PCRE's own matcher", cursor.quoted()),
            "write the pattern without it",
        ),
    }
}

/// After `(?`.
fn special_group(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    if let Some((around, len)) = Extension::around(cursor.rest()) {
        (0..len).for_each(|_| _ = cursor.next());
        out.open_around(cursor, around);
        return Ok(());
    }
    refuse_irregular(cursor)?;
    if cursor.eat("P=") {
        return pcre_escape::named_reference(cursor, out, ")");
    }
    let end = match () {
        () if cursor.eat_any(&["P<", "<"]) => ">",
        () if cursor.eat("'") => "'",
        () => return flags(cursor, out),
    };
    let name = cursor.word();
    if !(1..=NAME_BYTES).contains(&name.len()) || name.as_bytes()[0].is_ascii_digit() || !cursor.eat(end) {
        return cursor.refuse(
            &format!("expected a name of up to {NAME_BYTES} letters, digits and `_`, and then `{end}`"),
            "it cannot start with a digit",
        );
    } else if out.numbers.contains_key(name) {
        return cursor.refuse(&format!("two groups are named `{name}`"), "rename one");
    }
    out.open_capture(cursor, Some(name));
    Ok(())
}

/// After `(?`: refuses the groups that an automaton cannot match.
fn refuse_irregular(cursor: &mut Cursor<'_>) -> Step {
    let rest = cursor.rest();
    let is_numbered = rest.strip_prefix(['+', '-']).unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit());
    let (message, hint) = if cursor.eat_any(&["*", "<*"]) {
        (
            "non-atomic look-around is not supported",
            "write `(?=` or `(?<=`, which differ only in their groups",
        )
    } else if cursor.eat(">") {
        (
            "atomic groups are not supported, because an automaton does not backtrack",
            "write `(?:`, which differs only if what follows could match a part of the group's text",
        )
    } else if cursor.eat("|") {
        (
            "branch reset groups are not supported, because each group has a number of its own",
            "write `(?:`, which changes only the numbers of groups",
        )
    } else if cursor.eat("(") {
        ("conditional groups are not supported", "write each case out as an alternative")
    } else if is_numbered || cursor.eat_any(&["R", "&", "P>"]) {
        (
            "recursion and calls of groups are not supported",
            "write the group out, or use a fragment in the syntax `regex`",
        )
    } else if cursor.eat("C") {
        ("callouts are not supported", "drop it, or use a mark in the syntax `regex`")
    } else {
        return Ok(());
    };
    cursor.refuse(message, hint)
}

/// After `(?`: flags, for a new group or for the rest of this one.
fn flags(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    let resets = cursor.eat("^");
    let mut modes = if resets { Modes { lazy: out.modes.lazy, ..Modes::default() } } else { out.modes };
    let (mut value, mut has_xx) = (true, false);
    loop {
        match cursor.next() {
            Some('i') => modes.ignore_case = value,
            Some('m') => modes.multi_line = value,
            Some('n') => modes.only_named_groups = value,
            Some('s') => modes.dot_all = value,
            Some('U') => modes.lazy = value,
            Some('x') => {
                has_xx |= cursor.eat("x");
                (modes.spaced, modes.spaced_classes) = (value, value && has_xx);
            }
            Some('-') if value && !resets => value = false,
            Some(':') => break out.open(cursor),
            Some(')') => break out.settle(),
            Some('J') => {
                return cursor.refuse(
                    "the flag `J`, for groups that share a name, is not supported",
                    "drop it, and give each group its own name",
                );
            }
            _ => {
                return cursor.refuse(
                    &format!("PCRE has no group or flag `{}`", cursor.quoted()),
                    "the flags are `i`, `m`, `n`, `s`, `x`, `xx` and `U`",
                );
            }
        }
    }
    out.modes = modes;
    Ok(())
}
