//! GNU `grep -E`, in the locale `C.UTF-8`, or in `C` with the option `ascii`.
//!
//! grep sees one line at a time, so nothing here takes a line feed. It has two matchers, its own and
//! glibc's, and picks one by the rest of the pattern. What those two read differently is refused.

use super::class::{self, Member};
use super::cursor::{Cursor, Step};
use super::locale;
use super::writer::{Writer, repeat_counts};

const REPEAT_LIMIT: u32 = 32_767;

/// Rewrites the token that starts with `c`.
pub(super) fn token(cursor: &mut Cursor<'_>, out: &mut Writer<'_>, c: char) -> Step {
    if "*+?{".contains(c) && out.last().is_none_or(|atom| atom.is_assertion) {
        return cursor.refuse(
            &format!("this `{c}` has nothing to repeat, and grep has no one meaning for that"),
            &format!("write `\\{c}` for the character, or drop it"),
        );
    }
    let counts = if c == '{' { interval(cursor)? } else { repeat_counts(cursor, c) };
    if let Some(counts) = counts {
        return out.repeat(cursor, counts, false, REPEAT_LIMIT);
    }
    match c {
        '(' => out.open_capture(cursor, None),
        ')' if out.is_in_group() => out.close(cursor)?,
        '|' => out.alternative(),
        // Each line is a pattern of its own.
        '\n' => {
            out.check_closed()?;
            out.alternative();
        }
        '^' => out.assertion("(?m:^)"),
        '$' => out.assertion("(?m:$)"),
        '.' => out.dot(),
        '[' => bracketed(cursor, out)?,
        '\\' => escape(cursor, out)?,
        _ => literal(out, c),
    }
    Ok(())
}

/// After `{`: the counts, of which either may be left out. `None` if the brace is plain text.
fn interval(cursor: &mut Cursor<'_>) -> Step<Option<(u32, Option<u32>)>> {
    let mut ahead = cursor.clone();
    let min = ahead.number(10, usize::MAX);
    let has_comma = ahead.eat(",");
    let max = if has_comma { ahead.number(10, usize::MAX) } else { min };
    if (has_comma || min.is_some()) && ahead.eat("}") {
        *cursor = ahead;
        Ok(Some((min.unwrap_or(0), max)))
    } else if ahead.eat_any(&["}", ",", r"\,", r"\0"]) {
        ahead
            .refuse("this is no repeat", "write `{n}`, `{n,}`, `{,m}` or `{n,m}`, or `\\{` for the character")
    } else {
        Ok(None)
    }
}

fn literal(out: &mut Writer<'_>, c: char) {
    if out.modes.ignore_case && !out.options.ascii {
        let mut members = String::new();
        push_range(&mut members, out, c, c);
        out.folded_class(&class::set(&members, false));
    } else {
        out.member(Member::Code(c.into()));
    }
}

/// After a `\` that is not in a class.
fn escape(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    let c = cursor.escaped()?;
    let named = |name| locale::class(name, out.options.ascii).unwrap_or_default();
    match c {
        'w' | 'W' => write_class(out, &(named("alnum") + "_"), c == 'W'),
        's' | 'S' => write_class(out, &named("space"), c == 'S'),
        'b' | 'B' | '<' | '>' => out.assertion(&format!("\\{c}")),
        '`' => out.assertion("(?m:^)"),
        '\'' => out.assertion("(?m:$)"),
        '\n' => cursor.refuse("a line of the pattern ends in a `\\`", "write `\\\\` for the character")?,
        '1'..='9' => cursor.refuse(
            "back-references are not supported in the syntax `ere`",
            "the syntaxes `pcre` and `regex` have them, for groups of bounded length",
        )?,
        _ if c.is_ascii_alphanumeric() => {
            let hint = match c {
                'd' => "write `[0-9]` for a digit",
                'D' => "write `[^0-9]` for all but a digit",
                't' => "write a tab itself, or `[[:blank:]]`",
                _ => "drop the `\\`, or choose another syntax",
            };
            if out.modes.ignore_case && c.is_ascii_lowercase() {
                return cursor
                    .refuse(&format!("grep has no one meaning for `\\{c}` when it ignores case"), hint);
            }
            out.warnings.push(cursor.remark(&format!("to grep, `\\{c}` is just `{c}`"), hint));
            literal(out, c);
        }
        _ => literal(out, c),
    }
    Ok(())
}

fn write_class(out: &mut Writer<'_>, members: &str, negated: bool) {
    let class = if negated { format!(r"[^{members}\n]") } else { format!(r"[{members}--\n]") };
    if out.options.ascii { out.class(&class) } else { out.folded_class(&class) }
}

/// Adds a range, and in UTF-8 its other cases too. For bytes, the plain syntax folds as grep does.
fn push_range(members: &mut String, out: &Writer<'_>, low: char, high: char) {
    if out.modes.ignore_case && !out.options.ascii {
        for range in locale::any_case(low, high).iter() {
            class::push_range(members, range.start().into(), range.end().into());
        }
    } else {
        class::push_range(members, low.into(), high.into());
    }
}

/// One part of a class.
enum Element {
    Character(char),
    /// `[=a=]`, which is the character alone but cannot be an end of a range.
    Equivalent(char),
    Named(String),
}

/// After `[`. A `\` is an ordinary character in here.
fn bracketed(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    let negated = cursor.eat("^");
    let (rest, first, mut members) = (cursor.rest(), cursor.at, String::new());
    let mut has_only_characters = true;
    while cursor.at == first || !cursor.eat("]") {
        cursor.start = cursor.at;
        if cursor.at > first && !cursor.rest().starts_with("-]") && cursor.eat("-") {
            return cursor.refuse("this `-` follows a range or a class", "put it last for the character");
        }
        has_only_characters &= !["[:", "[.", "[="].iter().any(|opening| cursor.rest().starts_with(opening));
        match element(cursor, out)? {
            Element::Character(low) if !cursor.rest().starts_with("-]") && cursor.eat("-") => {
                let Element::Character(high) = element(cursor, out)? else {
                    return class::class_in_range(cursor);
                };
                check_range(cursor, out, low, high)?;
                push_range(&mut members, out, low, high);
                has_only_characters = false;
            }
            Element::Character(c) | Element::Equivalent(c) => push_range(&mut members, out, c, c),
            Element::Named(class) => members += &class,
        }
    }
    let inside = &rest[..cursor.at - first - 1];
    if has_only_characters
        && inside.starts_with(':')
        && inside.ends_with(':')
        && inside.contains(|c| c != ':')
    {
        cursor.start = cursor.token().start;
        return cursor.refuse("a POSIX class must stand inside a class", "write it as in `[[:alpha:]]`");
    }
    write_class(out, &members, negated);
    Ok(())
}

fn element(cursor: &mut Cursor<'_>, out: &Writer<'_>) -> Step<Element> {
    let c = cursor.next().filter(|&c| c != '\n').ok_or_else(|| cursor.unclosed_class())?;
    let Some(mark @ (':' | '.' | '=')) = cursor.peek().filter(|_| c == '[') else {
        return Ok(Element::Character(c));
    };
    cursor.next();
    let name = cursor.until(&format!("{mark}]")).filter(|name| !name.contains('\n'));
    let name = name.ok_or_else(|| cursor.unclosed_class())?;
    match (mark, name.as_bytes()) {
        (':', _) => {
            let name =
                if out.modes.ignore_case && matches!(name, "upper" | "lower") { "alpha" } else { name };
            let class = locale::class(name, out.options.ascii);
            class.map_or_else(|| class::unknown_posix(cursor), |class| Ok(Element::Named(class)))
        }
        ('.', &[byte]) => Ok(Element::Character(byte.into())),
        (_, &[byte]) => Ok(Element::Equivalent(byte.into())),
        _ => cursor.refuse(
            "in the locales `C` and `C.UTF-8`, a collating element is one ASCII character",
            "write the characters themselves",
        ),
    }
}

fn check_range(cursor: &Cursor<'_>, out: &Writer<'_>, low: char, high: char) -> Step {
    if !out.options.ascii && !low.max(high).is_ascii() {
        return cursor.refuse(
            "a range beyond ASCII depends on the locale, and grep refuses it in `C.UTF-8`",
            "list the characters, or choose the syntax `regex` for a range of code points",
        );
    }
    class::check_range(cursor, low.into(), high.into())?;
    // To ignore case, grep adds the other case of each member, but glibc takes the upper case of the ends.
    let upper = |c: char| c.to_ascii_uppercase();
    let by_members = |c: char| (low..=high).contains(&c) || (low..=high).contains(&c.to_ascii_lowercase());
    let by_ends = |c: char| (upper(low)..=upper(high)).contains(&c);
    if out.modes.ignore_case && ('\0'..='\x7F').map(upper).any(|c| by_members(c) != by_ends(c)) {
        return cursor.refuse(
            "grep has no one meaning for this range when it ignores case",
            "give the letters a range of their own, as in `a-z`",
        );
    }
    Ok(())
}
