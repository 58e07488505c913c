//! Errors, and how they point into a pattern.

use std::fmt::{self, Write};
use std::ops::Range;

use crate::ids::SpanId;

/// Every mistake that was found in a set of patterns.
#[derive(Clone)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// One message for each mistake. A message may have several lines.
    pub fn messages(&self) -> impl ExactSizeIterator<Item = &str> {
        self.diagnostics.iter().map(|diagnostic| diagnostic.message.as_str())
    }

    /// The diagnostics in the order of their spans.
    pub(crate) fn in_source_order(mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span_id);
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

/// The same text, since this is what a build script shows after `?` or `unwrap`.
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub(crate) span_id: SpanId,
    pub(crate) message: String,
}

impl Diagnostic {
    /// A mistake of the set as a whole.
    pub(crate) fn general(message: impl Into<String>) -> Self {
        Self { span_id: SpanId::default(), message: message.into() }
    }
}

/// A pattern's text, and where the user wrote it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    pub(crate) text: String,
    pub(crate) span_id: SpanId,
    /// Such as `rules.txt:3`, where the site alone does not say.
    pub(crate) place: Option<String>,
}

impl Text {
    pub(crate) fn diagnostic(&self, message: impl fmt::Display) -> Diagnostic {
        let place = self.place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default();
        Diagnostic { span_id: self.span_id, message: format!("{place}{message}") }
    }

    /// A mistake that quotes the pattern, with carets under `span` and a hint after them.
    pub(crate) fn diagnostic_at(
        &self,
        span: Range<usize>,
        message: impl fmt::Display,
        hint: &str,
    ) -> Diagnostic {
        const CONTEXT: usize = 40;
        let (before, rest) = self.text.split_at(span.start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.split('\n').next().unwrap_or_default();
        let (marked, after) = rest.split_at(span.len().min(rest.len()));

        let before = match before.char_indices().rev().nth(CONTEXT) {
            Some((start, _)) => format!("...{}", printable(&before[start..])),
            None => printable(before),
        };
        let (marked, after) = (excerpt(marked, CONTEXT), excerpt(after, CONTEXT));
        let (indent, carets) = (" ".repeat(columns(&before)), "^".repeat(columns(&marked).max(1)));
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

/// "did you mean ...?" for the nearest of `known`, or nothing if none is near.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LONGEST_NAME: usize = 100;
    let lower = name.to_lowercase();
    (known.into_iter())
        .filter(|known| name.len().max(known.len()) <= LONGEST_NAME)
        .map(|known| (typos(lower.as_bytes(), known.to_lowercase().as_bytes()), known))
        .min()
        .filter(|&(distance, known)| distance <= name.len().max(known.len()).div_ceil(3))
        .map(|(_, known)| format!("did you mean `{known}`?"))
        .unwrap_or_default()
}

/// How many bytes must be added, dropped, changed or swapped to make one name the other.
fn typos(left: &[u8], right: &[u8]) -> usize {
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

/// The message for a `name` that is none of the few that are `known`.
pub(crate) fn unknown(kind: &str, name: &str, known: &[&str]) -> String {
    let mut hint = suggestion(name, known.iter().copied());
    if hint.is_empty() {
        hint = format!("the choices are `{}`", known.join("`, `"));
    }
    format!("unknown {kind} `{}`: {hint}", printable(name))
}
