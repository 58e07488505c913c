//! Regular patterns that match wherever those with variables and back-references do, and in some
//! more places. The scan runs these, and threads check only near their ends.

use super::expr::{Class, Expr};
use super::{Pattern, Syntax};
use crate::ids::ClassId;
use crate::symbols::SymbolSet;

/// A variable or a group with more positions than this stands for any text.
const MAX_COPIED: usize = 128;
/// The most positions of a relaxed pattern, beyond which it is made rougher.
const MAX_POSITIONS: usize = 4096;

impl Syntax {
    /// The same set without registers. Its classes begin with those of `self`, and the others
    /// suit any alphabet that those do.
    pub(crate) fn relaxed(&self) -> Self {
        let mut relaxed = self.clone();
        let any = add(&mut relaxed.classes, Class::Bytes(SymbolSet::ALL));
        for pattern in relaxed.patterns.iter_mut().filter(|pattern| pattern.has_registers) {
            let mut relaxer = Relaxer { syntax: self, pattern, classes: &mut relaxed.classes, any: &any };
            let expr = relaxer.pattern();
            (pattern.expr, pattern.has_registers, pattern.has_empty_value) = (expr, false, true);
        }
        relaxed
    }
}

fn add(classes: &mut Vec<Class>, class: Class) -> Expr {
    let known = classes.iter().position(|known| *known == class);
    Expr::Class(ClassId::new(known.unwrap_or_else(|| {
        classes.push(class);
        classes.len() - 1
    })))
}

struct Relaxer<'a> {
    syntax: &'a Syntax,
    pattern: &'a Pattern,
    classes: &'a mut Vec<Class>,
    /// Any one symbol.
    any: &'a Expr,
}

impl Relaxer<'_> {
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

    /// One alternative for each first symbol of a group, as its copies must begin with the same one.
    /// For a doubled word that leaves one pair of words in thirteen.
    fn by_first_symbol(&mut self, most: usize) -> Option<Expr> {
        let (expr, number) = (&self.pattern.expr, self.pattern.references.first()?.group);
        let mut is_repeated = false;
        expr.visit(&mut |expr| {
            is_repeated |= matches!(expr, Expr::Repeat { body, max, .. } if *max != Some(1) && group(body, number).is_some());
        });
        let (first, rest) = split_first(group(expr, number).filter(|_| !is_repeated)?)?;
        let single = |byte: u8| Class::Bytes(SymbolSet::single(byte));
        let firsts: Vec<Class> = match &self.classes[first.index()] {
            Class::Bytes(bytes) => bytes.iter().map(single).collect(),
            Class::Chars(ranges) => {
                let ascii = ranges.iter().flat_map(|&(low, high)| low as u32..=(high as u32).min(127));
                let beyond = ranges.iter().filter(|(_, high)| !high.is_ascii());
                let beyond = Class::Chars(beyond.map(|&(low, high)| (low.max('\u{80}'), high)).collect());
                ascii.map(|code| single(code as u8)).chain([beyond]).collect()
            }
        };
        let fits = (2..=most).contains(&firsts.len());
        let alternative = |first: Class| {
            let body = Box::new(Expr::Concat(vec![add(self.classes, first), rest.clone()]));
            let narrowed = Expr::Group { index: number, body };
            let is_the_group = |expr: &Expr| matches!(expr, Expr::Group { index, .. } if *index == number);
            self.relax(&expr.rebuilt(&mut |expr| is_the_group(expr).then(|| narrowed.clone())))
        };
        fits.then(|| Expr::Alt(firsts.into_iter().map(alternative).collect()))
    }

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

    /// What the text of a group matches when it stands elsewhere, where no assertion need hold.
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
