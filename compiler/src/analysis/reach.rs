//! How far back a thread of a rule can have started, in terms of the bytes that it has read.
//!
//! A loop takes only some bytes, and the rest of a pattern has a greatest length. So a thread of
//! `key\s*=\s*\w+` has read at most one byte that is neither white space nor in a word, and a walk
//! back from any place can stop at the second such byte. `remealy-format` describes the tables.

use super::frequency::Frequencies;
use crate::ids::ClassId;
use crate::ir::Bound;
use crate::symbols::SymbolSet;
use crate::syntax::expr::{Class, Expr};

/// A repeat that is longer than this, written out, counts as a loop.
const LONGEST_WRITTEN_OUT: usize = 128;
/// A loop is wide if less than this share of text ends it. That of `.` is 0.02, and of `\S` 0.18.
const WIDE: f64 = 0.06;
/// A class with more bytes than this has more than letters, digits and a few signs.
const LARGE_CLASS: usize = 80;
/// The bytes after the first of a character in UTF-8.
const CONTINUATIONS: SymbolSet = SymbolSet([0, 0, !0, 0]);

/// Measures expressions that have no variables or back-references.
pub(crate) struct Measure<'a> {
    classes: &'a [Class],
    /// For each class, the bytes that its UTF-8 sequences can have.
    bytes: Vec<SymbolSet>,
    /// For each class, whether a loop of it is wide.
    are_wide: Vec<bool>,
    frequencies: &'a Frequencies,
}

impl<'a> Measure<'a> {
    pub(crate) fn new(classes: &'a [Class], frequencies: &'a Frequencies) -> Self {
        let bytes_of = |class: &Class| match class {
            Class::Bytes(bytes) => *bytes,
            Class::Chars(ranges) => {
                let ascii = ranges.iter().flat_map(|&(low, high)| low as u32..=(high as u32).min(127));
                ascii.map(|code| code as u8).collect::<SymbolSet>() | !SymbolSet::ASCII
            }
        };
        let bytes: Vec<SymbolSet> = classes.iter().map(bytes_of).collect();
        let are_wide = bytes.iter().map(|&bytes| is_wide(bytes, frequencies)).collect();
        Self { classes, bytes, are_wide, frequencies }
    }

    /// How many bytes of ordinary text a walk back is expected to read before `bound` stops it.
    pub(crate) fn expected_walk(&self, bound: &Bound) -> f64 {
        let share = |bytes: SymbolSet| self.frequencies.of(&(bytes & SymbolSet::ASCII)).max(1e-9);
        let walk = 1.0 / (share(bound.counted) / (bound.count + 1) as f64 + share(bound.refused));
        bound.bytes.map_or(walk, |bytes| walk.min(bytes as f64))
    }

    /// The bound for any thread of `expr`, whose matches have at most so many `bytes`.
    pub(crate) fn bound(&self, expr: &Expr, bytes: Option<usize>) -> Bound {
        // The bytes of loops are `free`: a thread can have any number of them, so only the others are
        // counted. Leaving those of short repeats free too gives a smaller count of rarer bytes, which
        // may stop a walk sooner, so both are tried.
        let [of_loops, of_repeats] = [LONGEST_WRITTEN_OUT, 1].map(|longest| {
            let mut free = SymbolSet::EMPTY;
            expr.visit(&mut |expr| match expr {
                Expr::Repeat { body, .. } if repeats_beyond(expr, longest) => free |= self.bytes_in(body),
                // A character counts once, for its first byte.
                Expr::Class(class) if matches!(self.classes[class.index()], Class::Chars(_)) => {
                    free |= CONTINUATIONS;
                }
                _ => {}
            });
            Bound { bytes, count: self.count(expr, &!free), counted: !free, refused: !self.bytes_in(expr) }
        });
        if self.expected_walk(&of_repeats) < self.expected_walk(&of_loops) { of_repeats } else { of_loops }
    }

    fn bytes_in(&self, expr: &Expr) -> SymbolSet {
        let mut bytes = SymbolSet::EMPTY;
        expr.visit(&mut |expr| {
            if let Expr::Class(class) = expr {
                bytes |= self.bytes[class.index()];
            }
        });
        bytes
    }

    /// The most bytes of `counted` in a match. No unbounded repeat may have any.
    fn count(&self, expr: &Expr, counted: &SymbolSet) -> usize {
        match expr {
            Expr::Class(class) => self.bytes[class.index()].meets(counted).into(),
            Expr::Concat(items) => items.iter().map(|item| self.count(item, counted)).sum(),
            Expr::Alt(items) => items.iter().map(|item| self.count(item, counted)).max().unwrap_or(0),
            Expr::Group { body, .. } => self.count(body, counted),
            Expr::Repeat { body, max, .. } => self.count(body, counted) * max.unwrap_or(0) as usize,
            _ => 0,
        }
    }

    fn is_wide_loop(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Repeat { body, .. } if repeats_beyond(expr, LONGEST_WRITTEN_OUT) => match **body {
                Expr::Class(class) => self.are_wide[class.index()],
                _ => is_wide(self.bytes_in(body), self.frequencies),
            },
            _ => false,
        }
    }

    fn wide_loops(&self, expr: &Expr) -> usize {
        let mut count = 0;
        expr.visit(&mut |expr| count += usize::from(self.is_wide_loop(expr)));
        count
    }

    /// `expr` without the rounds of its wide loops. The rounds that an unbounded one must take stay.
    pub(crate) fn outside_wide_loops(&self, expr: &Expr) -> Expr {
        expr.rebuilt(&mut |expr| match expr {
            &Expr::Repeat { ref body, min, max, greedy } if self.is_wide_loop(expr) => {
                let min = if max.is_none() { min } else { 0 };
                Some(Expr::Repeat { body: self.outside_wide_loops(body).into(), min, max: Some(min), greedy })
            }
            _ => None,
        })
    }

    /// Beginnings of `expr` that may serve as its head, the shortest first: all that comes before a
    /// repeat of a large class, and all before a wide loop.
    pub(crate) fn heads(&self, expr: &Expr) -> [Expr; 2] {
        let is_broad = |expr: &Expr| matches!(expr, Expr::Repeat { body, .. } if repeats_beyond(expr, 1) && self.bytes_in(body).len() > LARGE_CLASS);
        [before(expr, &is_broad).0, before(expr, &|expr| self.is_wide_loop(expr)).0]
    }

    /// The class of the only wide loop in `expr`, if that is like `.*` and is entered at most once.
    pub(crate) fn only_wide_loop(&self, expr: &Expr) -> Option<ClassId> {
        let (mut class, mut is_repeated) = (None, false);
        expr.visit(&mut |expr| {
            let Expr::Repeat { body, max, .. } = expr else { return };
            match **body {
                Expr::Class(body) if max.is_none() && self.is_wide_loop(expr) => class = Some(body),
                _ => is_repeated |= *max != Some(1) && self.wide_loops(body) > 0,
            }
        });
        class.filter(|_| self.wide_loops(expr) == 1 && !is_repeated)
    }
}

/// What every match of `expr` begins with, up to its first part that `is_cut`. Also says whether
/// that is all of it.
fn before(expr: &Expr, is_cut: &dyn Fn(&Expr) -> bool) -> (Expr, bool) {
    match expr {
        _ if is_cut(expr) => (Expr::Empty, false),
        Expr::Concat(items) => {
            let mut is_whole = true;
            let mut shorten = |item| is_whole.then(|| before(item, is_cut)).inspect(|part| is_whole = part.1);
            (Expr::Concat(items.iter().map_while(&mut shorten).map(|(part, _)| part).collect()), is_whole)
        }
        Expr::Alt(items) => {
            let parts: Vec<(Expr, bool)> = items.iter().map(|item| before(item, is_cut)).collect();
            let is_whole = parts.iter().all(|&(_, is_whole)| is_whole);
            (Expr::Alt(parts.into_iter().map(|(part, _)| part).collect()), is_whole)
        }
        Expr::Group { body, .. } => before(body, is_cut),
        Expr::Repeat { body, .. } if !before(body, is_cut).1 => (Expr::Empty, false),
        _ => (expr.clone(), true),
    }
}

/// Whether `expr` is a repeat that has no end, or more than `longest` positions.
fn repeats_beyond(expr: &Expr, longest: usize) -> bool {
    matches!(expr, Expr::Repeat { max, .. } if max.is_none_or(|max| max > 1 && expr.size() > longest))
}

fn is_wide(bytes: SymbolSet, frequencies: &Frequencies) -> bool {
    bytes.len() > LARGE_CLASS && frequencies.of(&(!bytes & SymbolSet::ASCII)) < WIDE
}
