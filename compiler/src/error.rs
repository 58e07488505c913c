//! Diagnostics, and how they quote a pattern.
//!
//! A stage collects every [`Diagnostic`] that it can, and returns them as one [`Error`]. Stable Rust
//! cannot point inside a string literal, so a message about part of a pattern draws its own carets:
//!
//! ```text
//! this pattern can match the empty string, so it has no last byte to report
//!   [0-9]*
//!        ^ did you mean `+`?
//! ```

use std::fmt::{self, Write};
use std::ops::Range;

use crate::ids::SpanId;

/// Every error that was found in a set of patterns.
#[derive(Clone)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// Puts `diagnostics` in the order of the source.
pub(crate) fn sort_by_span(diagnostics: &mut [Diagnostic]) {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span_id);
}

impl Error {
    /// One message for each error. A message may have several lines.
    pub fn messages(&self) -> impl ExactSizeIterator<Item = &str> {
        self.diagnostics.iter().map(|diagnostic| diagnostic.message.as_str())
    }

    /// The diagnostics in the order of their spans.
    pub(crate) fn in_source_order(mut diagnostics: Vec<Diagnostic>) -> Self {
        sort_by_span(&mut diagnostics);
        Self { diagnostics }
    }

    /// `Ok` if there are no diagnostics.
    pub(crate) fn check(diagnostics: Vec<Diagnostic>) -> Result<(), Self> {
        if diagnostics.is_empty() { Ok(()) } else { Err(Self { diagnostics }) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages().collect::<Vec<_>>().join("\n"))
    }
}

/// The text of `Display`, because a build script shows `Debug` after `?` or `unwrap`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic] }
    }
}

/// One error or warning. A macro shows it at its span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub(crate) span_id: SpanId,
    pub(crate) message: String,
}

impl Diagnostic {
    /// A diagnostic about the set as a whole. In a derive it points at the type's name.
    pub(crate) fn general(message: impl Into<String>) -> Self {
        Self { span_id: SpanId::default(), message: message.into() }
    }
}

/// A pattern's text, and where the user wrote it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    pub(crate) text: String,
    pub(crate) span_id: SpanId,
    /// Such as `rules.txt:3`, where the span does not lead to the pattern itself. It starts each message.
    pub(crate) place: Option<String>,
}

impl Text {
    /// A diagnostic about this pattern as a whole.
    pub(crate) fn diagnostic(&self, message: impl fmt::Display) -> Diagnostic {
        let place = self.place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default();
        Diagnostic { span_id: self.span_id, message: format!("{place}{message}") }
    }

    /// A diagnostic that quotes the pattern, with carets under the bytes `span` and a hint after them.
    /// Only the line on which `span` starts is quoted.
    pub(crate) fn diagnostic_at(
        &self,
        span: Range<usize>,
        message: impl fmt::Display,
        hint: &str,
    ) -> Diagnostic {
        // The characters to show before, inside and after the span.
        const CONTEXT: usize = 40;
        let (before, rest) = self.text.split_at(span.start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.split('\n').next().unwrap_or_default();
        let (marked, after) = rest.split_at(span.len().min(rest.len()));

        let before = match before.char_indices().rev().nth(CONTEXT) {
            Some((start, _)) => format!("...{}", printable(&before[start..])),
            None => printable(before),
        };
        let marked = excerpt(marked, CONTEXT);
        let after = excerpt(after, CONTEXT);
        let indent = " ".repeat(columns(&before));
        let carets = "^".repeat(columns(&marked).max(1));
        let quote = format!("  {before}{marked}{after}");
        self.diagnostic(format!("{message}\n{}\n  {indent}{carets} {hint}", quote.trim_end()).trim_end())
    }
}

/// Roughly how wide a terminal draws `text`: East Asian scripts and emoji take two columns.
fn columns(text: &str) -> usize {
    let wide = |c| matches!(c, '\u{2E80}'..='\u{A4CF}' | '\u{AC00}'..='\u{D7A3}' | '\u{1F300}'..='\u{1FAFF}');
    text.chars().map(|c| 1 + usize::from(wide(c))).sum()
}

/// The first `limit` characters of `text`, made printable.
pub(crate) fn excerpt(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}...", printable(&text[..end])),
        None => printable(text),
    }
}

/// `text` on one line, with the characters escaped that could disturb a terminal or a comment.
#[must_use]
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}') {
            let _ = write!(out, "{}", c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// "did you mean ...?" for the nearest of `known`, or an empty string if none is near. Near means that
/// about a third of the letters or fewer differ, whatever their case.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    // The distance takes quadratic time.
    const LONGEST_NAME: usize = 100;
    let lower = name.to_lowercase();
    let mut nearest: Option<(usize, &str)> = None;
    for known in known {
        if name.len().max(known.len()) <= LONGEST_NAME {
            let candidate = (edit_distance(lower.as_bytes(), known.to_lowercase().as_bytes()), known);
            nearest = Some(nearest.unwrap_or(candidate).min(candidate));
        }
    }
    match nearest {
        Some((distance, known)) if distance <= name.len().max(known.len()).div_ceil(3) => {
            format!("did you mean `{known}`?")
        }
        _ => String::new(),
    }
}

/// A [`suggestion`], or the hint `otherwise` if none of `known` is near.
pub(crate) fn suggestion_or<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
    otherwise: impl FnOnce() -> String,
) -> String {
    let hint = suggestion(name, known);
    if hint.is_empty() { otherwise() } else { hint }
}

/// How many bytes must be added, dropped or changed, or neighbours swapped, to make one name the other.
/// This is the optimal string alignment distance.
fn edit_distance(left: &[u8], right: &[u8]) -> usize {
    // `rows[i][j]` is the distance between `left[..i]` and `right[..j]`.
    let mut rows = vec![vec![0; right.len() + 1]; left.len() + 1];
    for i in 0..=left.len() {
        for j in 0..=right.len() {
            rows[i][j] = match (&left[..i], &right[..j]) {
                ([], _) | (_, []) => i + j,
                ([.., a], [.., b]) if a == b => rows[i - 1][j - 1],
                ([.., a, b], [.., c, d]) if (a, b) == (d, c) => 1 + rows[i - 2][j - 2],
                _ => 1 + rows[i - 1][j - 1].min(rows[i - 1][j]).min(rows[i][j - 1]),
            };
        }
    }
    rows[left.len()][right.len()]
}

/// The message for a `name` that is not among the `known` ones of its `kind`, such as "option".
pub(crate) fn unknown(kind: &str, name: &str, known: &[impl AsRef<str>]) -> String {
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let hint =
        suggestion_or(name, known.iter().copied(), || format!("the choices are `{}`", known.join("`, `")));
    format!("unknown {kind} `{}`: {hint}", printable(name))
}
