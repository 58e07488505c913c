//! Over-approximates patterns with variables and back-references by regular ones.
//!
//! A *relaxed* pattern matches wherever the original does, and in some more places. The scan runs it, and
//! the slow register VM checks only near its ends. A variable becomes any text up to its capacity, and a
//! back-reference becomes a copy of its group: `(?<w>[a-z]{2})-\k<w>` relaxes to `[a-z]{2}-[a-z]{2}`.
//! Where it is small enough, that is then sharpened to `a[a-z]-a[a-z]|b[a-z]-b[a-z]|...`.

use super::expr::{Class, Expr, ascii_members};
use super::pattern::{Pattern, Syntax};
use crate::ids::ClassId;
use crate::symbols::SymbolSet;

/// The most positions that stand for one variable or back-reference. A larger group is not copied, and a
/// longer bound on any text becomes a loop.
const MAX_COPIED: usize = 128;
/// The most positions of a relaxed pattern. Beyond that, each variable and back-reference becomes a loop.
const MAX_POSITIONS: usize = 4096;

impl Syntax {
    /// The set with every pattern relaxed. Class ids stay valid, and the classes that are added tell no
    /// more characters beyond ASCII apart, so the same kind of alphabet serves both sets.
    pub(crate) fn relaxed(&self) -> Self {
        let mut relaxed = self.clone();
        let any = add(&mut relaxed.classes, Class::Bytes(SymbolSet::ALL));
        for pattern in relaxed.patterns.iter_mut().filter(|pattern| pattern.has_registers) {
            let mut relaxer = Relaxer { syntax: self, pattern, classes: &mut relaxed.classes, any: &any };
            pattern.expr = relaxer.pattern();
            pattern.has_registers = false;
            // What stands for a variable can match the empty string.
            pattern.may_be_empty = true;
        }
        relaxed
    }
}

/// The leaf for `class`, which is added to `classes` if it is new.
fn add(classes: &mut Vec<Class>, class: Class) -> Expr {
    let known = classes.iter().position(|known| *known == class);
    Expr::Class(ClassId::new(known.unwrap_or_else(|| {
        classes.push(class);
        classes.len() - 1
    })))
}

/// Relaxes one pattern.
struct Relaxer<'a> {
    syntax: &'a Syntax,
    pattern: &'a Pattern,
    classes: &'a mut Vec<Class>,
    /// Any one symbol.
    any: &'a Expr,
}

impl Relaxer<'_> {
    /// The sharpest relaxation that stays within [`MAX_POSITIONS`], or else the roughest.
    fn pattern(&mut self) -> Expr {
        let expr = &self.pattern.expr;
        let plain = self.relax(expr);
        if plain.size() > MAX_POSITIONS {
            let any_text = self.any_text(usize::MAX);
            let is_register = |expr: &Expr| matches!(expr, Expr::Variable(_) | Expr::Reference { .. });
            return expr.rebuilt(&mut |expr| is_register(expr).then(|| any_text.clone()));
        }
        self.by_first_symbol(MAX_POSITIONS / plain.size().max(1)).unwrap_or(plain)
    }

    /// Relaxes the pattern once for each symbol that its first referenced group can begin with, so that
    /// the copies of the group must begin with the same symbol. `None` if there is no such group, or that
    /// would make fewer than two or more than `most` alternatives.
    fn by_first_symbol(&mut self, most: usize) -> Option<Expr> {
        let expr = &self.pattern.expr;
        let number = self.pattern.references.first()?.group;
        // A repeated group may begin with another symbol in each round.
        let mut is_repeated = false;
        expr.visit(&mut |expr| {
            if let Expr::Repeat { body, max, .. } = expr {
                is_repeated |= *max != Some(1) && group(body, number).is_some();
            }
        });
        if is_repeated {
            return None;
        }
        let (first, rest) = split_first(group(expr, number)?)?;
        let firsts = split_class(&self.classes[first.index()]);
        if !(2..=most).contains(&firsts.len()) {
            return None;
        }
        let alternative = |first: Class| {
            let body = Box::new(Expr::Concat(vec![add(self.classes, first), rest.clone()]));
            let narrowed = Expr::Group { index: number, body };
            let is_the_group = |expr: &Expr| matches!(expr, Expr::Group { index, .. } if *index == number);
            self.relax(&expr.rebuilt(&mut |expr| is_the_group(expr).then(|| narrowed.clone())))
        };
        Some(Expr::Alt(firsts.into_iter().map(alternative).collect()))
    }

    /// Replaces each variable and back-reference in `whole`.
    fn relax(&mut self, whole: &Expr) -> Expr {
        whole.rebuilt(&mut |expr| self.register(expr, whole))
    }

    /// What stands for `expr`, if that is a variable or a back-reference in `whole`.
    fn register(&mut self, expr: &Expr, whole: &Expr) -> Option<Expr> {
        match *expr {
            Expr::Variable(variable) => Some(self.any_text(self.syntax.variables[variable].capacity)),
            Expr::Reference { group: number, slot, any_case } => {
                let body = group(whole, number).filter(|body| body.size() <= MAX_COPIED);
                let copy =
                    body.map(|body| self.copy(body, any_case)).filter(|copy| copy.size() <= MAX_COPIED);
                Some(copy.unwrap_or_else(|| self.any_text(self.pattern.references[slot].longest)))
            }
            _ => None,
        }
    }

    /// An expression for every text that a group with this `body` can capture. The assertions and marks
    /// of the group are dropped, as they do not apply where its text is repeated.
    fn copy(&mut self, body: &Expr, any_case: bool) -> Expr {
        body.rebuilt(&mut |expr| match *expr {
            Expr::Assert(_) | Expr::Mark(_) => Some(Expr::Empty),
            Expr::Variable(variable) => Some(self.any_text(self.syntax.variables[variable].capacity)),
            Expr::Reference { slot, .. } => Some(self.any_text(self.pattern.references[slot].longest)),
            Expr::Class(class) if any_case => {
                let letters = match &self.classes[class.index()] {
                    Class::Bytes(bytes) => *bytes,
                    Class::Chars(_) => SymbolSet::ASCII,
                };
                let others = letters.iter().filter(u8::is_ascii_alphabetic).map(|letter| letter ^ 0x20);
                Some(Expr::Alt(vec![expr.clone(), add(self.classes, Class::Bytes(others.collect()))]))
            }
            _ => None,
        })
    }

    /// Matches at least every text of up to `bytes` bytes.
    fn any_text(&self, bytes: usize) -> Expr {
        let max = (bytes <= MAX_COPIED).then_some(bytes as u32);
        Expr::Repeat { body: self.any.clone().into(), min: 0, max, greedy: true }
    }
}

/// The body of the group with this number.
fn group(expr: &Expr, number: usize) -> Option<&Expr> {
    match expr {
        Expr::Group { index, body } if *index == number => Some(body),
        Expr::Group { body, .. } | Expr::Repeat { body, .. } => group(body, number),
        Expr::Concat(items) | Expr::Alt(items) => items.iter().find_map(|item| group(item, number)),
        _ => None,
    }
}

/// The class that every match of `expr` begins with, and what follows that.
fn split_first(expr: &Expr) -> Option<(ClassId, Expr)> {
    match expr {
        Expr::Class(class) => Some((*class, Expr::Empty)),
        Expr::Concat(items) => {
            let (first, rest) = split_first(items.first()?)?;
            Some((first, Expr::Concat([&[rest], &items[1..]].concat())))
        }
        &Expr::Repeat { ref body, min: min @ 1.., max, greedy } => {
            let (first, rest) = split_first(body)?;
            let others =
                Expr::Repeat { body: body.clone(), min: min - 1, max: max.map(|max| max - 1), greedy };
            Some((first, Expr::Concat(vec![rest, others])))
        }
        _ => None,
    }
}

/// A class for each byte or ASCII character of `class`, and one for all its characters beyond ASCII.
/// Splitting those too would need symbols that the alphabet does not have.
fn split_class(class: &Class) -> Vec<Class> {
    let single = |byte: u8| Class::Bytes(SymbolSet::single(byte));
    match class {
        Class::Bytes(bytes) => bytes.iter().map(single).collect(),
        Class::Chars(ranges) => {
            let beyond = ranges.iter().filter(|(_, high)| !high.is_ascii());
            let beyond = Class::Chars(beyond.map(|&(low, high)| (low.max('\u{80}'), high)).collect());
            ascii_members(ranges).map(single).chain([beyond]).collect()
        }
    }
}
