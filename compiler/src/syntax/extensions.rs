//! Parses a pattern, which is of a dialect or may use remealy's extensions to the `regex` syntax.
//!
//! Those are marks `(?@name)`, fragments `(?&name)`, variables `(?$name)`, back-references `\k<name>`,
//! look-around and comments `(?#...)`. Each is an error to `regex-syntax`, so a pattern that it accepts has none. Any
//! other pattern is rewritten and parsed again: comments are cut out, and every other extension becomes a
//! group, which the translator recognises by its offset.
//!
//! ```text
//! as written:  a(?#why)(?@End)b
//! plain:       a(?:___)b
//! ```

use std::ops::Range;

use regex_syntax::ast::{self, Ast, ErrorKind};

use super::dialect::{self, Remark};
use super::plain::{Extension, Plain};
use super::{advice, spelling};
use crate::error::{Diagnostic, Text};
use crate::limits;
use crate::source::{Dialect, Options};

/// A pattern's syntax tree, with the text that its spans refer to.
pub(super) struct Parsed<'a> {
    /// The pattern as the user wrote it.
    pub(super) text: &'a Text,
    pub(super) ast: Ast,
    /// The pattern in the plain `regex` syntax. The spans of `ast` point into this.
    pub(super) plain: Plain,
    pub(super) warnings: Vec<Diagnostic>,
}

/// How each extension begins.
const OPENINGS: [&str; 5] = ["(?#", "(?@", "(?&", "(?$", "\\k<"];
/// The length of each of [`OPENINGS`].
const OPENING_LEN: usize = 3;

impl<'a> Parsed<'a> {
    pub(super) fn new(text: &'a Text, options: &Options) -> Result<Self, Diagnostic> {
        if text.text.len() > limits::PATTERN_BYTES {
            let limit = limits::PATTERN_BYTES;
            return Err(text.diagnostic(format!("this pattern is over the length limit of {limit} bytes")));
        }
        let ast = Ast::empty(ast::Span::splat(ast::Position::new(0, 1, 1)));
        let quote = |Remark { span, message, hint }| text.diagnostic_at(span, message, &hint);
        let (plain, warnings) = dialect::rewrite(&text.text, options).map_err(quote)?;
        let mut parsed = Self { text, ast, plain, warnings: warnings.into_iter().map(quote).collect() };
        let parse = |plain: &str| {
            ast::parse::ParserBuilder::new()
                .nest_limit(limits::NESTING)
                .build()
                .parse(plain)
                .map_err(Box::new)
        };
        let mut result = parse(&parsed.plain.text);
        if result.as_ref().is_err_and(|error| {
            matches!(
                error.kind(),
                ErrorKind::FlagUnrecognized
                    | ErrorKind::EscapeUnrecognized
                    | ErrorKind::UnsupportedLookAround
            )
        }) {
            parsed.replace_extensions()?;
            result = parse(&parsed.plain.text);
        }
        parsed.ast = result.map_err(|error| {
            let (message, hint) = advice::explain(&error, &parsed.plain.text, &text.text, options);
            parsed.diagnostic(error.span(), message, &hint)
        })?;
        if options.dialect == Dialect::Regex
            && let Some(doubt) = spelling::first_doubt(&parsed.ast, &parsed.plain.text)
        {
            let hint = advice::or_choose(doubt.hint, doubt.elsewhere, &text.text, options);
            parsed.warnings.push(parsed.diagnostic(&doubt.span, doubt.message, &hint));
        }
        Ok(parsed)
    }

    /// A diagnostic that quotes the pattern as it was written. `span` is in `plain`.
    pub(super) fn diagnostic(
        &self,
        span: &ast::Span,
        message: impl std::fmt::Display,
        hint: &str,
    ) -> Diagnostic {
        self.text.diagnostic_at(self.written(span), message, hint)
    }

    /// Where a span of `plain` is in the text as the user wrote it.
    pub(super) fn written(&self, span: &ast::Span) -> Range<usize> {
        dialect::whole_characters(&self.text.text, self.plain.written(span.start.offset..span.end.offset))
    }

    /// Writes `plain` anew, without extensions. It follows the `regex` syntax only as far as is needed to
    /// tell where a group can start: not after `\`, in a class, or in a comment of the `x` flag.
    fn replace_extensions(&mut self) -> Result<(), Diagnostic> {
        let text = self.text.text.as_str();
        self.plain.text.clear();
        let mut at = 0;
        // How many classes are open. They can nest, as in `[a[^b]]`.
        let mut classes = 0;
        // Whether the flag `x` is on: outside all groups, and then in each open group.
        let mut verbose = vec![false];
        while let Some(c) = text[at..].chars().next() {
            let rest = &text[at..];
            let is_verbose = verbose.last() == Some(&true);
            // The bytes to copy unchanged.
            let len = match c {
                '\\' | '(' if classes == 0 && OPENINGS.iter().any(|opening| rest.starts_with(opening)) => {
                    at += self.replace_extension(at)?;
                    continue;
                }
                '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
                '#' if is_verbose => rest.find('\n').unwrap_or(rest.len()),
                '[' => {
                    classes += 1;
                    class_opening_len(rest, is_verbose)
                }
                ']' if classes > 0 => {
                    classes -= 1;
                    1
                }
                _ if classes > 0 => c.len_utf8(),
                '(' => {
                    open_group(rest, &mut verbose);
                    if let Some((around, len)) = rest.strip_prefix("(?").and_then(Extension::around) {
                        let (start, end) = (self.plain.text.len(), at + "(?".len() + len);
                        self.plain.extensions.insert(start, around);
                        self.plain.text.push_str("(?:");
                        self.plain.rewrote(at..end, start);
                        at = end;
                        continue;
                    }
                    1
                }
                ')' => {
                    verbose.pop();
                    1
                }
                _ => c.len_utf8(),
            };
            self.plain.text.push_str(&rest[..len]);
            at += len;
        }
        Ok(())
    }

    /// Cuts out or replaces the extension at offset `at` of the written text, and returns its length
    /// there.
    fn replace_extension(&mut self, at: usize) -> Result<usize, Diagnostic> {
        let rest = &self.text.text[at..];
        let closing = if rest.starts_with('(') { ')' } else { '>' };
        let Some(close) = rest.find(closing) else {
            return Err(self.text.diagnostic_at(
                at..at + OPENING_LEN,
                "this is never closed",
                &format!("add `{closing}`"),
            ));
        };
        let name = &rest[OPENING_LEN..close];
        let len = close + 1;
        let kind = match &rest[..OPENING_LEN] {
            "(?@" => Extension::Mark,
            "(?&" => Extension::Fragment,
            "(?$" => Extension::Variable,
            "\\k<" => Extension::Reference,
            _ => {
                self.plain.rewrote(at..at + len, self.plain.text.len());
                return Ok(len);
            }
        };
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(self.text.diagnostic_at(
                at..at + len,
                "expected a name of letters, digits and `_`",
                "",
            ));
        }
        self.plain.extensions.insert(self.plain.text.len(), kind(name.into()));
        // The stand-in is as long as the extension, so the spans after it stay right.
        self.plain.text.extend(["(?:", &"_".repeat(name.len()), ")"]);
        Ok(len)
    }
}

/// Pushes whether the flag `x` is on inside the group that `rest` starts with.
fn open_group(rest: &str, verbose: &mut Vec<bool>) {
    let mut inside = verbose.last() == Some(&true);
    let flags = rest.strip_prefix("(?").unwrap_or_default();
    let (flags, after) = flags.split_at(flags.find(|c: char| !"imsuxRU-".contains(c)).unwrap_or(flags.len()));
    if let Some(place) = flags.find('x') {
        inside = !flags[..place].contains('-');
    }
    // Flags without a colon last to the end of the group around them.
    if let (true, Some(outside)) = (after.starts_with(')'), verbose.last_mut()) {
        *outside = inside;
    }
    verbose.push(inside);
}

/// The length of the `[` that starts `rest`, with any `^` after it, and any `]` that comes first and so is
/// a member of the class.
fn class_opening_len(rest: &str, is_verbose: bool) -> usize {
    let blank = |c: char| is_verbose && c.is_whitespace();
    let inside = rest[1..].trim_start_matches(blank);
    let inside = inside.strip_prefix('^').unwrap_or(inside).trim_start_matches(blank);
    rest.len() - inside.strip_prefix(']').unwrap_or(inside).len()
}
