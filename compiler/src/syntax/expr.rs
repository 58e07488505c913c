//! The syntax tree of a pattern, with flags applied and fragments spliced in.

use super::look::LookSet;
use crate::ids::{AroundId, ClassId, OutputId};
use crate::symbols::SymbolSet;

/// A regular expression over numbered classes. Its depth is limited, so functions on it may recurse.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Empty,
    /// Reads one byte or character of a class.
    Class(ClassId),
    Assert(LookSet),
    /// A look-around. To the functions here it is a leaf that reads nothing.
    Around(AroundId),
    /// Reports an output when the pattern has matched up to here.
    Mark(OutputId),
    /// One of the values of a variable that is bound at run time.
    Variable(usize),
    /// A back-reference: the text of the group numbered `group` again. Threads keep that text in register
    /// `slot`. With `any_case`, ASCII letters may differ in case.
    Reference {
        group: usize,
        slot: usize,
        any_case: bool,
    },
    Concat(Vec<Expr>),
    Alt(Vec<Expr>),
    Repeat {
        body: Box<Expr>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
    /// A capture group. Groups are numbered from 1 by their opening brackets, fragments included.
    Group {
        index: usize,
        body: Box<Expr>,
    },
}

/// `(?=body)`, `(?!body)`, `(?<=body)` or `(?<!body)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Around {
    pub(crate) is_behind: bool,
    pub(crate) is_negated: bool,
    pub(crate) body: Expr,
}

/// What one position accepts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    /// One byte. ASCII characters are always in this form.
    Bytes(SymbolSet),
    /// One character, from sorted and disjoint ranges. The last range goes beyond ASCII.
    Chars(Vec<(char, char)>),
}

impl Class {
    /// Whether it has U+FFFD, as which Go reads a byte that is not UTF-8.
    pub(crate) fn has_replacement(&self) -> bool {
        let has_it = |&(low, high): &(char, char)| (low..=high).contains(&char::REPLACEMENT_CHARACTER);
        matches!(self, Self::Chars(ranges) if ranges.iter().any(has_it))
    }
}

/// How many code points some ranges have.
pub(crate) fn count_chars(ranges: &[(char, char)]) -> usize {
    ranges.iter().map(|&(low, high)| high as usize - low as usize + 1).sum()
}

/// The ASCII characters in some ranges.
pub(crate) fn ascii_members(ranges: &[(char, char)]) -> impl Iterator<Item = u8> {
    ranges.iter().flat_map(|&(low, high)| low as u32..=(high as u32).min(0x7F)).map(|code| code as u8)
}

impl Expr {
    /// What an outline has for an assertion that it leaves out. It always holds, but unlike [`Expr::Empty`] it keeps
    /// the pattern from being taken for a plain string.
    pub(crate) const UNKNOWN: Self = Self::Assert(LookSet::OPEN);

    /// Whether a look-around is anywhere in it.
    pub(crate) fn has_around(&self) -> bool {
        let mut found = false;
        self.visit(&mut |expr| found |= matches!(expr, Self::Around(_)));
        found
    }

    /// How many leaves it has once its repeats are written out. `a{2,5}` has five, and `a*` one.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Concat(items) | Self::Alt(items) => {
                items.iter().map(Self::size).fold(0, usize::saturating_add)
            }
            Self::Group { body, .. } => body.size(),
            Self::Repeat { body, min, max, .. } => {
                body.size().saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
            _ => 1,
        }
    }

    /// How many of the leaves that [`size`](Self::size) counts are classes that are `wanted`.
    pub(crate) fn count(&self, wanted: &impl Fn(ClassId) -> bool) -> usize {
        match self {
            Self::Class(class) => wanted(*class).into(),
            Self::Concat(items) | Self::Alt(items) => items.iter().map(|item| item.count(wanted)).sum(),
            Self::Group { body, .. } => body.count(wanted),
            Self::Repeat { body, min, max, .. } => body.count(wanted) * max.unwrap_or(*min).max(1) as usize,
            _ => 0,
        }
    }

    /// The classes in order, if this is a whole pattern with its final mark, and nothing but a sequence
    /// of classes, such as `ab[cd]`.
    pub(crate) fn as_string(&self) -> Option<Vec<ClassId>> {
        let Self::Concat(pattern) = self else { return None };
        let [Self::Concat(items), Self::Mark(_)] = &pattern[..] else { return None };
        let mut classes = Vec::with_capacity(items.len());
        for item in items {
            match item {
                Self::Class(class) => classes.push(*class),
                Self::Empty => {}
                _ => return None,
            }
        }
        Some(classes)
    }

    /// What it matches one after another, through its groups and without its marks.
    pub(crate) fn sequence(&self) -> Vec<&Self> {
        match self {
            Self::Concat(items) => items.iter().flat_map(Self::sequence).collect(),
            Self::Group { body, .. } => body.sequence(),
            Self::Empty | Self::Mark(_) => Vec::new(),
            _ => vec![self],
        }
    }

    /// The class, if that is all that it matches.
    pub(crate) fn as_class(&self) -> Option<ClassId> {
        if let [&Self::Class(class)] = self.sequence()[..] { Some(class) } else { None }
    }

    /// Calls `visit` on this node and on every node inside it, parents first.
    pub(crate) fn visit(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Concat(items) | Self::Alt(items) => items.iter().for_each(|item| item.visit(visit)),
            Self::Repeat { body, .. } | Self::Group { body, .. } => body.visit(visit),
            _ => {}
        }
    }

    /// A copy with some nodes replaced. `replace` is asked about each node, parents first, and is not
    /// asked about the inside of a node that it replaces.
    pub(crate) fn rebuilt(&self, replace: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        replace(self).unwrap_or_else(|| match self {
            Self::Concat(items) => Self::Concat(items.iter().map(|item| item.rebuilt(replace)).collect()),
            Self::Alt(items) => Self::Alt(items.iter().map(|item| item.rebuilt(replace)).collect()),
            &Self::Repeat { ref body, min, max, greedy } => {
                Self::Repeat { body: body.rebuilt(replace).into(), min, max, greedy }
            }
            Self::Group { index, body } => Self::Group { index: *index, body: body.rebuilt(replace).into() },
            leaf => leaf.clone(),
        })
    }

    /// The most classes that a match reads, or `None` if there is a loop. The expression must have no
    /// variables or back-references.
    pub(crate) fn longest(&self) -> Option<usize> {
        match self {
            Self::Class(_) => Some(1),
            Self::Concat(items) => items.iter().try_fold(0, |sum, item| Some(sum + item.longest()?)),
            Self::Alt(items) => items.iter().try_fold(0, |most, item| Some(item.longest()?.max(most))),
            Self::Group { body, .. } => body.longest(),
            Self::Repeat { body, max, .. } => Some(body.longest()? * (*max)? as usize),
            _ => Some(0),
        }
    }

    /// How many classes a match reads, if all matches read equally many. The expression must have no
    /// variables or back-references.
    pub(crate) fn only_len(&self) -> Option<usize> {
        match self {
            Self::Class(_) => Some(1),
            Self::Concat(items) => items.iter().try_fold(0, |sum, item| Some(sum + item.only_len()?)),
            Self::Alt(items) => items
                .first()?
                .only_len()
                .filter(|&len| items[1..].iter().all(|item| item.only_len() == Some(len))),
            Self::Group { body, .. } => body.only_len(),
            Self::Repeat { body, min, max, .. } => {
                Some(body.only_len()? * max.filter(|max| max == min)? as usize)
            }
            _ => Some(0),
        }
    }

    /// The contexts in which it matches the empty string.
    pub(crate) fn matches_empty(&self) -> LookSet {
        match self {
            Self::Class(_) => LookSet(0),
            Self::Assert(looks) => *looks,
            Self::Concat(items) => LookSet(items.iter().fold(!0, |open, item| open & item.matches_empty().0)),
            Self::Alt(items) => LookSet(items.iter().fold(0, |open, item| open | item.matches_empty().0)),
            Self::Group { body, .. } | Self::Repeat { body, min: 1.., .. } => body.matches_empty(),
            _ => LookSet::OPEN,
        }
    }

    /// Whether a mark of `output` is anywhere in it.
    fn has_mark(&self, output: OutputId) -> bool {
        match self {
            Self::Mark(mark) => *mark == output,
            Self::Concat(items) | Self::Alt(items) => items.iter().any(|item| item.has_mark(output)),
            Self::Repeat { body, .. } | Self::Group { body, .. } => body.has_mark(output),
            _ => false,
        }
    }

    /// Whether it begins with a class that is not repeated or optional, apart from assertions. Then
    /// [`trim_start`](Self::trim_start) leaves it whole, and no edge leads back to its beginning.
    pub(crate) fn begins_plainly(&self) -> bool {
        match self {
            Self::Class(_) => true,
            Self::Concat(items) => items
                .iter()
                .find(|item| !matches!(item, Self::Empty | Self::Assert(_)))
                .is_some_and(Self::begins_plainly),
            Self::Alt(items) => items.iter().all(Self::begins_plainly),
            Self::Group { body, .. } => body.begins_plainly(),
            _ => false,
        }
    }

    /// Drops from the front what cannot change where `output` is reported, given that a match
    /// may start anywhere. For example `[a-z]{0,50}x+y` ends wherever `xy` does.
    pub(crate) fn trim_start(self, output: OutputId) -> Self {
        match self {
            Self::Mark(mark) if mark != output => Self::Empty,
            Self::Repeat { min: 0, ref body, .. } if !body.has_mark(output) => Self::Empty,
            Self::Repeat { min: 1, body, .. } if !body.has_mark(output) => body.trim_start(output),
            // A match with more than `min` rounds ends where the match of its last `min` rounds does.
            Self::Repeat { min, body, greedy, .. } if !body.has_mark(output) => {
                Self::Repeat { body, min, max: Some(min), greedy }
            }
            Self::Group { body, .. } => body.trim_start(output),
            Self::Alt(items) => {
                let items: Vec<Self> = items.into_iter().map(|item| item.trim_start(output)).collect();
                let skippable = items.iter().any(|item| matches!(item, Self::Empty));
                if skippable && !items.iter().any(|item| item.has_mark(output)) {
                    Self::Empty
                } else {
                    Self::Alt(items)
                }
            }
            Self::Concat(items) => {
                // Trim item after item, until something is left of one.
                let mut items = items.into_iter();
                match items
                    .by_ref()
                    .map(|item| item.trim_start(output))
                    .find(|item| !matches!(item, Self::Empty))
                {
                    Some(first) => Self::Concat(std::iter::once(first).chain(items).collect()),
                    None => Self::Empty,
                }
            }
            other => other,
        }
    }
}
