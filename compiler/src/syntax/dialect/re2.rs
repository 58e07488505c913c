//! Go's `regexp`, which has the syntax of RE2.
//!
//! Characters are Unicode, but `\b`, `\d`, `\s`, `\w` and the POSIX classes are ASCII. Under `(?i)` Go
//! folds those classes by Unicode before it negates them, and so does `regex-syntax`.

use super::class::{self, Member};
use super::cursor::{Cursor, Step};
use super::writer::{Writer, repeat_counts};

/// The most for one count, and for the product of nested counts.
const REPEAT_LIMIT: u32 = 1000;

const CATEGORIES: &str = "Cc Cf Co L Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P Pc Pd Pe Pf Pi Po Ps S Sc Sk Sm \
                          So Z Zl Zp Zs";
/// Any other name of four letters is a script's code, such as `Grek`, which Go does not know.
const SHORT_SCRIPTS: &str = "Ahom Cham Kawi Lisu Miao Modi Newa Thai Toto";

/// Rewrites the token that starts with `c`.
pub(super) fn token(cursor: &mut Cursor<'_>, out: &mut Writer<'_>, c: char) -> Step {
    if cursor.is_quoting {
        match c {
            '\\' if cursor.eat("E") => cursor.is_quoting = false,
            _ => out.character(c),
        }
        return Ok(());
    }
    if let Some(counts) = counts(cursor, c) {
        return repeat(cursor, out, counts);
    }
    match c {
        '(' if cursor.eat("?") => special_group(cursor, out)?,
        '(' => out.open_capture(cursor, None),
        ')' => out.close(cursor)?,
        '|' => out.alternative(),
        '^' => out.assertion(if out.modes.multi_line { "(?m:^)" } else { "^" }),
        '$' => out.assertion(if out.modes.multi_line { "(?m:$)" } else { "$" }),
        '.' => out.dot(),
        '[' => bracketed(cursor, out)?,
        '\\' if cursor.eat("Q") => cursor.is_quoting = true,
        '\\' if cursor.eat("A") => out.assertion(r"\A"),
        '\\' if cursor.eat("z") => out.assertion(r"\z"),
        '\\' if cursor.eat("b") => out.assertion(r"(?-u:\b)"),
        '\\' if cursor.eat("B") => out.assertion(r"(?-u:\B)"),
        '\\' => out.member(escape(cursor, out.options.ascii)?),
        _ => out.character(c),
    }
    Ok(())
}

/// Like [`repeat_counts`], but to Go braces around a number such as `01` are plain text.
fn counts(cursor: &mut Cursor<'_>, c: char) -> Option<(u32, Option<u32>)> {
    let mut ahead = cursor.clone();
    let counts = repeat_counts(&mut ahead, c)?;
    let mut numbers = cursor.rest()[..ahead.at - cursor.at].split([',', '}']);
    numbers.all(|number| number.len() < 2 || !number.starts_with('0')).then(|| {
        *cursor = ahead;
        counts
    })
}

fn repeat(cursor: &mut Cursor<'_>, out: &mut Writer<'_>, repeat: (u32, Option<u32>)) -> Step {
    let marked_lazy = cursor.eat("?");
    out.repeat(cursor, repeat, marked_lazy, REPEAT_LIMIT)?;
    if out.last().is_some_and(|atom| atom.copies > REPEAT_LIMIT) {
        let message = format!("with the repeats inside it, this is over Go's repeat limit of {REPEAT_LIMIT}");
        return cursor.refuse(&message, "lower a count, or write several repeats in a row");
    }
    let mut ahead = cursor.clone();
    if ahead.next().and_then(|c| counts(&mut ahead, c)).is_some() {
        return ahead.refuse(
            "Go has no possessive repeats, and no repeat of a repeat",
            "drop the second, or put the first in `(?:...)`",
        );
    }
    Ok(())
}

/// After `(?`: a named group, or flags.
fn special_group(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    if cursor.eat_any(&["=", "!", "<=", "<!"]) {
        return cursor.refuse("Go has no look-around", "set the option `syntax` to `regex` or `pcre`");
    } else if cursor.eat_any(&["P<", "<"]) {
        let name = cursor.word();
        if name.is_empty() || !cursor.eat(">") {
            return cursor.refuse("expected a name of letters, digits and `_`, and then `>`", "");
        }
        out.open_capture(cursor, Some(name));
        return Ok(());
    }
    let (mut modes, mut value, mut lacks_flag) = (out.modes, true, false);
    loop {
        let flag = match cursor.next() {
            Some('i') => &mut modes.ignore_case,
            Some('m') => &mut modes.multi_line,
            Some('s') => &mut modes.dot_all,
            Some('U') => &mut modes.lazy,
            Some('-') if value => {
                (value, lacks_flag) = (false, true);
                continue;
            }
            Some(end @ (':' | ')')) if !lacks_flag => {
                if end == ':' {
                    out.open(cursor);
                }
                out.modes = modes;
                return Ok(());
            }
            _ => {
                return cursor.refuse(
                    &format!("Go has no group or flag `{}`", cursor.quoted()),
                    "it has `(?:...)`, `(?P<name>...)`, and the flags `i`, `m`, `s` and `U`",
                );
            }
        };
        (*flag, lacks_flag) = (value, false);
    }
}

/// After `\`: a character or a class.
fn escape(cursor: &mut Cursor<'_>, ascii: bool) -> Step<Member> {
    let c = cursor.escaped()?;
    let set = |members| Ok(Member::Set(class::set(members, c.is_ascii_uppercase())));
    let code = match c {
        'd' | 'D' => return set("0-9"),
        's' | 'S' => return set(r"\t\n\f\r "),
        'w' | 'W' => return set("0-9A-Za-z_"),
        'p' | 'P' if ascii => return needs_unicode(cursor),
        'p' | 'P' => return property(cursor, c == 'P').map(Member::Set),
        'a' => 0x07,
        't' => 0x09,
        'n' => 0x0A,
        'v' => 0x0B,
        'f' => 0x0C,
        'r' => 0x0D,
        'x' => hex(cursor)?,
        '0'..='7' if c == '0' || cursor.peek().is_some_and(|next| next.is_digit(8)) => {
            cursor.at -= 1;
            cursor.number(8, 3).unwrap_or_default()
        }
        '1'..='9' | 'k' => {
            return cursor.refuse("Go has no back-references", "the syntax `regex` has `\\k<name>`");
        }
        _ if c.is_ascii() && !c.is_ascii_alphanumeric() => c.into(),
        _ => {
            let hint = match c {
                'Z' => "write `\\z`, or `\\n?\\z`",
                'C' => "for any byte, write `(?s:.)` and set the option `ascii`",
                'e' => "write `\\x1B`",
                'h' => "write `[ \\t]`",
                'u' | 'U' => "write `\\x{...}`",
                _ => "drop the `\\` for the character",
            };
            return cursor.refuse(&format!("Go has no escape `{}` here", cursor.quoted()), hint);
        }
    };
    if ascii && code > 0xFF { needs_unicode(cursor) } else { Ok(Member::Code(code)) }
}

fn needs_unicode<T>(cursor: &Cursor<'_>) -> Step<T> {
    cursor.refuse(
        "with the option `ascii` this would have to be one byte",
        "drop the option, or write bytes such as `\\xC3`",
    )
}

/// After `\x`.
fn hex(cursor: &mut Cursor<'_>) -> Step<u32> {
    let start = cursor.at;
    let code = if cursor.eat("{") {
        cursor.number(16, usize::MAX).filter(|&code| cursor.eat("}") && code <= char::MAX.into())
    } else {
        cursor.number(16, 2).filter(|_| cursor.at == start + 2)
    };
    code.ok_or_else(|| {
        cursor.remark("this is not the code of a character", "write two digits, or up to `\\x{10FFFF}`")
    })
}

/// After `\p` or `\P`: a general category or a script.
fn property(cursor: &mut Cursor<'_>, negated: bool) -> Step<String> {
    let rest = cursor.rest();
    let name = match cursor.next() {
        Some('{') => cursor.until("}").unwrap_or_default(),
        letter => &rest[..letter.map_or(0, char::len_utf8)],
    };
    let (name, negated) = name.strip_prefix('^').map_or((name, negated), |name| (name, !negated));
    let is_in = |list: &str| list.split(' ').any(|known| known == name);
    let script = format!(r"\p{{sc={name}}}");
    // `regex-syntax` would also take other spellings of a script, and other properties.
    let is_script = || {
        name.starts_with(|c: char| c.is_ascii_uppercase())
            && name.contains(|c: char| c.is_ascii_lowercase())
            && name.chars().all(|c| c.is_ascii_alphabetic() || c == '_')
            && (name.len() != 4 || is_in(SHORT_SCRIPTS))
            && regex_syntax::parse(&script).is_ok()
    };
    let members = match name {
        "Any" => r"\p{Any}".into(),
        // Go leaves out the code points that are not assigned.
        "C" => r"\p{Cc}\p{Cf}\p{Co}".into(),
        "Cs" => String::new(),
        _ if is_in(CATEGORIES) => format!(r"\p{{gc={name}}}"),
        _ if is_script() => script,
        _ => {
            return cursor.refuse(
                &format!("Go has no Unicode class `{}`", cursor.quoted()),
                "name a category, as in `\\p{Lu}`, or a script, as in `\\p{Greek}`",
            );
        }
    };
    Ok(class::set(&members, negated))
}

/// After `[`.
fn bracketed(cursor: &mut Cursor<'_>, out: &mut Writer<'_>) -> Step {
    let (negated, ascii) = (cursor.eat("^"), out.options.ascii);
    let (first, mut members) = (cursor.at, String::new());
    while cursor.at == first || !cursor.eat("]") {
        cursor.start = cursor.at;
        if let Some(name) = cursor.posix_name() {
            members += &class::posix(cursor, name)?;
            continue;
        }
        match member(cursor, ascii)? {
            Member::Set(set) => members += &set,
            Member::Code(low) if !cursor.rest().starts_with("-]") && cursor.eat("-") => {
                let Member::Code(high) = member(cursor, ascii)? else { return class::class_in_range(cursor) };
                class::check_range(cursor, low, high)?;
                class::push_range(&mut members, low, high);
            }
            Member::Code(code) => class::push_range(&mut members, code, code),
        }
    }
    out.class(&class::set(&members, negated));
    Ok(())
}

fn member(cursor: &mut Cursor<'_>, ascii: bool) -> Step<Member> {
    match cursor.next() {
        None => Err(cursor.unclosed_class()),
        Some('\\') => escape(cursor, ascii),
        Some(c) if ascii && !c.is_ascii() => needs_unicode(cursor),
        Some(c) => Ok(Member::Code(c.into())),
    }
}
