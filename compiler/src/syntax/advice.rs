//! Explains the errors of `regex-syntax`. Many are another tool's spelling, so they name that construct,
//! and any option `syntax` under which the whole pattern is accepted.

use regex_syntax::ast::{self, ErrorKind};

use super::dialect;
use crate::source::{Dialect, Options};

/// The dialects that a hint may offer.
pub(super) const TOOLS: [Dialect; 3] = [Dialect::Re2, Dialect::Pcre, Dialect::Ere];
/// Those of them in which `\` starts an escape everywhere.
pub(super) const PERL_LIKE: [Dialect; 2] = [Dialect::Re2, Dialect::Pcre];

/// Other tools' constructs: how each may start, what it is, and what to write for it.
type Constructs = [(&'static [&'static str], &'static str, &'static str)];

const ESCAPES: &Constructs = &[
    (&[r"\Q", r"\E"], r"quoting with `\Q...\E`", r"put `\` before each special character"),
    (&[r"\h", r"\H"], r"`\h` or `\H`, for horizontal space,", r"write `[ \t]` or `[^ \t]`"),
    (&[r"\V"], r"`\V`, for all but vertical space,", r"write `[^\n-\r]`"),
    (&[r"\e"], r"`\e`, for the escape character,", r"write `\x1B`"),
    (&[r"\c"], r"a control character such as `\cA`", r"write it in hex, as in `\x01`"),
    (&[r"\o"], "an octal escape", r"write it in hex, as in `\x41`"),
    (&[r"\Z"], r"`\Z`, for the end or a last line feed,", r"did you mean `\z`?"),
    (&[r"\R"], r"`\R`, for any line break,", r"write `(?:\r\n|[\n-\r])`"),
    (&[r"\N"], r"`\N`, for all but a line feed,", r"write `[^\n]`"),
    (&[r"\C"], r"`\C`, for any byte,", "write `(?s-u:.)`"),
    (&[r"\X"], r"`\X`, for a grapheme,", r"`\P{M}\p{M}*` is close"),
    (&[r"\K"], r"`\K`, which moves the start of a match,", "drop it, and put a group around the rest"),
    (&[r"\G"], r"`\G`, for the end of the last match,", r"write `\A` for the start of the input"),
    (&[r"\g", r"\k"], "this form of back-reference", r"a back-reference is `\k<name>`"),
];

/// These follow `(?`.
const GROUPS: &Constructs = &[
    (&[">"], "an atomic group", "write `(?:`, if what follows cannot match a part of the group's text"),
    (&["|"], "a branch reset group", "write `(?:`, which changes only the numbers of groups"),
    (&["'"], "a group name in quotes", "write `(?<name>`"),
    (&["("], "a conditional group", "write each case out as an alternative"),
    (&["P="], "this form of back-reference", r"a back-reference is `\k<name>`"),
    (&["P>", "+", "0", "1", "2", "3", "4", "5", "6", "7", "8", "9"], "a call of a group", "use a fragment"),
];

/// The message and the hint for `error`. Its span is in `plain`, which was written as `written`.
pub(super) fn explain(error: &ast::Error, plain: &str, written: &str, options: &Options) -> (String, String) {
    let (before, rest) = plain.split_at(error.span().start.offset);
    let (kind, mut offered) = (error.kind(), &PERL_LIKE[..]);
    let lacks = |construct: &str, hint| (format!("{construct} is not in the syntax `regex`"), hint);
    let find = |constructs: &Constructs| {
        let found = constructs.iter().find(|(starts, ..)| starts.iter().any(|start| rest.starts_with(start)));
        found.map_or((kind.to_string(), ""), |&(_, construct, hint)| lacks(construct, hint))
    };
    let (message, hint) = match kind {
        ErrorKind::NestLimitExceeded(limit) => {
            return (format!("this pattern is over the nesting limit of {limit} levels"), String::new());
        }
        ErrorKind::UnsupportedLookAround => (
            "a look-around must open with nothing between its signs".into(),
            "write `(?=`, `(?!`, `(?<=` or `(?<!`",
        ),
        ErrorKind::UnsupportedBackreference => match rest.as_bytes() {
            [_, b'0', ..] | [_, b'1'..=b'7', b'0'..=b'7', ..] => {
                lacks("an octal escape", r"write it in hex, as in `\x41` for `\101`")
            }
            _ => (
                "a back-reference must be by name".into(),
                r"name the group, as in `(?<w>...)`, and write `\k<w>`",
            ),
        },
        ErrorKind::EscapeUnrecognized => find(ESCAPES),
        ErrorKind::FlagUnrecognized if before.ends_with("(?") => find(GROUPS),
        ErrorKind::ClassRangeLiteral => {
            ("a class cannot be an end of a range".into(), r"write `\-` for the character")
        }
        ErrorKind::ClassEscapeInvalid => {
            ("an assertion cannot stand in a class".into(), r"write `\x08` for a backspace, or drop the `\`")
        }
        ErrorKind::RepetitionCountUnclosed | ErrorKind::RepetitionCountDecimalEmpty => {
            // Only to grep is `{,3}` a repeat.
            offered = if before.ends_with('{') && rest.starts_with(',') { &[Dialect::Ere] } else { &TOOLS };
            ("this `{` starts no repeat".into(), r"write `{n}`, `{n,}` or `{n,m}`, or `\{` for the character")
        }
        ErrorKind::RepetitionMissing if is_verb(before, rest) => lacks("a verb of PCRE", "drop it"),
        ErrorKind::RepetitionMissing => (kind.to_string(), r"put `\` before it for the character"),
        ErrorKind::ClassUnclosed => {
            offered = &TOOLS;
            (kind.to_string(), r"add `]`, or write `\[` for the character")
        }
        ErrorKind::GroupUnclosed => (kind.to_string(), r"add `)`, or write `\(` for the character"),
        ErrorKind::GroupUnopened => (kind.to_string(), r"write `\)` for the character"),
        ErrorKind::ClassRangeInvalid | ErrorKind::RepetitionCountInvalid => {
            (kind.to_string(), "swap the two ends")
        }
        _ => (kind.to_string(), ""),
    };
    (message, or_choose(hint, offered, written, options))
}

fn is_verb(before: &str, rest: &str) -> bool {
    before.ends_with('(') && matches!(rest.as_bytes(), [b'*', b'A'..=b'Z', ..])
}

/// `hint`, and then those of the `offered` dialects that take the pattern `written` without a remark.
pub(super) fn or_choose(hint: &str, offered: &[Dialect], written: &str, options: &Options) -> String {
    let mut names = Vec::new();
    for &dialect in offered.iter().filter(|_| options.dialect == Dialect::Regex) {
        // A back-reference may yet be refused for the length of its group.
        if dialect::rewrite(written, &Options { dialect, ..options.clone() })
            .is_ok_and(|(plain, warnings)| warnings.is_empty() && plain.referenced.is_empty())
        {
            names.push(dialect.name());
        }
    }
    match (hint, names.join("` or `")) {
        (_, names) if names.is_empty() => hint.into(),
        ("", names) => format!("set the option `syntax` to `{names}`"),
        (_, names) => format!("{hint}; or set the option `syntax` to `{names}`"),
    }
}
