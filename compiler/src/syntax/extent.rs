//! How long the texts that an expression matches are, and how many there are.

use super::Reference;
use super::expr::{Class, Expr, count_chars};
use crate::source::Variable;

/// Bounds on the texts of an expression. Lengths are in bytes, and numbers saturate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    pub(crate) shortest: usize,
    pub(crate) longest: Option<usize>,
    pub(crate) texts: u64,
}

impl Extent {
    const EMPTY: Self = Self { shortest: 0, longest: Some(0), texts: 1 };

    fn then(self, next: Self) -> Self {
        let longest = self.longest.zip(next.longest).map(|(first, second)| first.saturating_add(second));
        Self {
            shortest: self.shortest.saturating_add(next.shortest),
            longest,
            texts: self.texts.saturating_mul(next.texts),
        }
    }

    pub(crate) fn or(self, other: Self) -> Self {
        let longest = self.longest.zip(other.longest).map(|(one, other)| one.max(other));
        Self {
            shortest: self.shortest.min(other.shortest),
            longest,
            texts: self.texts.saturating_add(other.texts),
        }
    }
}

/// What the leaves of one pattern stand for.
pub(crate) struct LeafExtents<'a> {
    pub(crate) classes: &'a [Class],
    pub(crate) variables: &'a [Variable],
    pub(crate) references: &'a [Reference],
}

impl LeafExtents<'_> {
    pub(crate) fn extent(&self, expr: &Expr) -> Extent {
        let up_to = |longest: usize, texts| Extent { shortest: 0, longest: Some(longest), texts };
        match expr {
            Expr::Empty | Expr::Assert(_) | Expr::Mark(_) => Extent::EMPTY,
            Expr::Class(class) => match &self.classes[class.index()] {
                Class::Bytes(bytes) => Extent { shortest: 1, longest: Some(1), texts: bytes.len() as u64 },
                Class::Chars(ranges) => {
                    let longest = ranges.last().map(|(_, last)| last.len_utf8());
                    Extent { shortest: ranges[0].0.len_utf8(), longest, texts: count_chars(ranges) as u64 }
                }
            },
            Expr::Variable(variable) => {
                up_to(self.variables[*variable].capacity, self.variables[*variable].capacity as u64 + 1)
            }
            Expr::Reference { slot, any_case, .. } => up_to(
                self.references[*slot].longest,
                if *any_case { u64::MAX } else { self.references[*slot].texts },
            ),
            Expr::Group { body, .. } => self.extent(body),
            Expr::Concat(items) => {
                items.iter().map(|item| self.extent(item)).fold(Extent::EMPTY, Extent::then)
            }
            Expr::Alt(items) => {
                items.iter().map(|item| self.extent(item)).reduce(Extent::or).unwrap_or(Extent::EMPTY)
            }
            Expr::Repeat { body, min, max, .. } => {
                let body = self.extent(body);
                let longest = if body.longest == Some(0) {
                    Some(0)
                } else {
                    body.longest.zip(*max).map(|(len, max)| len.saturating_mul(max as usize))
                };
                let texts = max.map_or(u64::MAX, |max| {
                    body.texts.max(1).saturating_pow(max).saturating_mul(u64::from(max - min) + 1)
                });
                Extent { shortest: body.shortest.saturating_mul(*min as usize), longest, texts }
            }
        }
    }
}
