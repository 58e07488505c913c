//! How long the texts that an expression matches are, and how many there are.

use super::expr::{Class, Expr, count_chars};
use super::pattern::{Pattern, Reference, Syntax};
use crate::source::Variable;

/// Bounds on the texts of an expression. Lengths are in bytes, and numbers saturate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    pub(crate) shortest: usize,
    /// `None` if there is no bound.
    pub(crate) longest: Option<usize>,
    /// At most this many different texts match.
    pub(crate) texts: u64,
}

impl Extent {
    const EMPTY: Self = Self { shortest: 0, longest: Some(0), texts: 1 };

    /// The extent of a concatenation.
    fn then(self, next: Self) -> Self {
        let longest = self.longest.zip(next.longest).map(|(first, second)| first.saturating_add(second));
        Self {
            shortest: self.shortest.saturating_add(next.shortest),
            longest,
            texts: self.texts.saturating_mul(next.texts),
        }
    }

    /// The extent of an alternation.
    pub(crate) fn or(self, other: Self) -> Self {
        let longest = self.longest.zip(other.longest).map(|(one, other)| one.max(other));
        Self {
            shortest: self.shortest.min(other.shortest),
            longest,
            texts: self.texts.saturating_add(other.texts),
        }
    }
}

impl Syntax {
    /// The extent of one of the set's patterns.
    pub(crate) fn extent(&self, pattern: &Pattern) -> Extent {
        self.extent_in(pattern, &pattern.expr)
    }

    /// The extent of a part of one.
    pub(crate) fn extent_in(&self, pattern: &Pattern, part: &Expr) -> Extent {
        LeafExtents {
            classes: &self.classes,
            replaces_strays: self.replaces_strays,
            variables: &self.variables,
            references: &pattern.references,
        }
        .extent(part)
    }
}

/// The tables that the leaves of one pattern index into.
pub(crate) struct LeafExtents<'a> {
    pub(crate) classes: &'a [Class],
    /// As in [`Syntax`].
    pub(crate) replaces_strays: bool,
    pub(crate) variables: &'a [Variable],
    pub(crate) references: &'a [Reference],
}

impl LeafExtents<'_> {
    /// Bounds on what `expr` matches. Assertions are taken to hold.
    pub(crate) fn extent(&self, expr: &Expr) -> Extent {
        let up_to = |longest: usize, texts| Extent { shortest: 0, longest: Some(longest), texts };
        match expr {
            Expr::Empty | Expr::Assert(_) | Expr::Around(_) | Expr::Mark(_) => Extent::EMPTY,
            Expr::Class(class) => match &self.classes[class.index()] {
                Class::Bytes(bytes) => Extent { shortest: 1, longest: Some(1), texts: bytes.len() as u64 },
                class @ Class::Chars(ranges) => {
                    let longest = ranges.last().map(|(_, last)| last.len_utf8());
                    let (shortest, strays) = match self.replaces_strays && class.has_replacement() {
                        true => (1, 128),
                        false => (ranges[0].0.len_utf8(), 0),
                    };
                    Extent { shortest, longest, texts: count_chars(ranges) as u64 + strays }
                }
            },
            Expr::Variable(variable) => {
                // Each value but the empty one takes at least a byte of the capacity.
                let capacity = self.variables[*variable].capacity;
                up_to(capacity, capacity as u64 + 1)
            }
            Expr::Reference { slot, any_case, .. } => {
                let group = &self.references[*slot];
                up_to(group.longest, if *any_case { u64::MAX } else { group.texts })
            }
            Expr::Group { body, .. } => self.extent(body),
            Expr::Concat(items) => {
                items.iter().map(|item| self.extent(item)).fold(Extent::EMPTY, Extent::then)
            }
            Expr::Alt(items) => {
                items.iter().map(|item| self.extent(item)).reduce(Extent::or).unwrap_or(Extent::EMPTY)
            }
            Expr::Repeat { body, min, max, .. } => {
                let body = self.extent(body);
                let longest = if body.longest == Some(0) || *max == Some(0) {
                    Some(0)
                } else {
                    body.longest.zip(*max).map(|(len, max)| len.saturating_mul(max as usize))
                };
                // Each count from `min` to `max` gives at most `body.texts` to the power `max`.
                let texts = max.map_or(u64::MAX, |max| {
                    body.texts.max(1).saturating_pow(max).saturating_mul(u64::from(max - min) + 1)
                });
                Extent { shortest: body.shortest.saturating_mul(*min as usize), longest, texts }
            }
        }
    }
}
