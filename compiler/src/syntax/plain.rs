//! A pattern in the plain `regex` syntax, with the way back to the text that the user wrote.
//!
//! Extensions and dialects are both rewritten to this form, so one translator serves them all. What the
//! plain syntax cannot say is kept beside the text, by the offset of a group that stands in for it.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::look::LookSet;

/// What a group in the plain text stands in for.
pub(super) enum Extension {
    Mark(String),
    Fragment(String),
    Variable(String),
    Reference(String),
    /// An assertion of a dialect that the `regex` syntax lacks.
    Look(LookSet),
    /// A look-around. Unlike the others, this group has contents.
    Around {
        is_behind: bool,
        is_negated: bool,
    },
}

impl Extension {
    /// The look-around whose opening goes on with `rest` after its `(?`, and how many bytes of `rest` that is.
    pub(super) fn around(rest: &str) -> Option<(Self, usize)> {
        let opening = ["=", "!", "<=", "<!"].into_iter().find(|opening| rest.starts_with(opening))?;
        Some((
            Self::Around { is_behind: opening.starts_with('<'), is_negated: opening.ends_with('!') },
            opening.len(),
        ))
    }
}

#[derive(Default)]
pub(super) struct Plain {
    pub(super) text: String,
    /// The extension that the group at each offset of `text` stands for.
    pub(super) extensions: HashMap<usize, Extension>,
    /// The names that a dialect gave its groups, by number. The `regex` syntax would refuse some.
    pub(super) names: HashMap<usize, String>,
    /// The groups that a dialect refers back to. Such a reference has the number for its name.
    pub(super) referenced: HashSet<usize>,
    /// In order. Between them, `text` has the length of what was written.
    rewrites: Vec<Rewrite>,
}

/// A piece of the written text, and what it became. A comment becomes nothing.
struct Rewrite {
    written: Range<usize>,
    plain: Range<usize>,
}

impl Plain {
    pub(super) fn unchanged(text: &str) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// Notes that the bytes `written` became all of `text` from the offset `start` on.
    pub(super) fn rewrote(&mut self, written: Range<usize>, start: usize) {
        self.rewrites.push(Rewrite { written, plain: start..self.text.len() });
    }

    /// Where the bytes `span` of `text` came from.
    pub(super) fn written(&self, span: Range<usize>) -> Range<usize> {
        let last_before = |offset: usize| {
            self.rewrites[..self.rewrites.partition_point(|rewrite| rewrite.plain.start < offset)].last()
        };
        let past =
            |rewrite: &Rewrite, offset: usize| rewrite.written.end + offset.saturating_sub(rewrite.plain.end);
        // A comment that was cut exactly at the start lies before the span, and one at the end after it.
        let start = match last_before(span.start + 1) {
            Some(rewrite) if span.start < rewrite.plain.end => rewrite.written.start,
            Some(rewrite) => past(rewrite, span.start),
            None => span.start,
        };
        start..start.max(last_before(span.end).map_or(span.end, |rewrite| past(rewrite, span.end)))
    }
}
