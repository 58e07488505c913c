//! Warns of spellings that are valid in the `regex` syntax, but were likely written for another tool.
//!
//! Each check looks for a sign that the `regex` meaning was not the one wanted, such as a set operation
//! that changes nothing. A pattern gets only its first warning, since one choice of `syntax` mends all.

use regex_syntax::ast::{
    AssertionKind, Ast, ClassAsciiKind, ClassBracketed, ClassPerlKind, ClassSet, ClassSetItem,
    RepetitionKind, Span,
};

use super::advice::{PERL_LIKE, TOOLS};
use crate::source::Dialect;

/// A spelling that means something else elsewhere.
pub(super) struct Doubt {
    pub(super) span: Span,
    pub(super) message: &'static str,
    /// The spellings that leave no doubt.
    pub(super) hint: &'static str,
    /// The dialects that have the other meaning.
    pub(super) elsewhere: &'static [Dialect],
}

/// The first doubt about `ast`, which was parsed from `plain`. The parser has limited its depth.
pub(super) fn first_doubt(ast: &Ast, plain: &str) -> Option<Doubt> {
    let first = |asts: &[Ast]| asts.iter().find_map(|ast| first_doubt(ast, plain));
    match ast {
        Ast::Repetition(outer)
            if matches!(*outer.ast, Ast::Repetition(_)) && outer.op.kind == RepetitionKind::OneOrMore =>
        {
            Some(Doubt {
                span: outer.op.span,
                message: "this `+` repeats a repeat, but in PCRE it makes the repeat possessive",
                hint: "no syntax here has possessive repeats: drop it, or write it as in `(?:a{2})+`",
                elsewhere: &[],
            })
        }
        Ast::Repetition(repetition) => first_doubt(&repetition.ast, plain),
        Ast::Group(group) => first_doubt(&group.ast, plain),
        Ast::Alternation(alternation) => first(&alternation.asts),
        Ast::Concat(concat) => angle_bracket(&concat.asts).or_else(|| first(&concat.asts)),
        Ast::ClassBracketed(class) => in_class(class, plain),
        Ast::Flags(set)
            if text(&set.span, plain) == "(?R)" && plain[set.span.end.offset..].starts_with([')', '|']) =>
        {
            Some(Doubt {
                span: set.span,
                message: "this sets the flag `R` for nothing, but in PCRE it is recursion",
                hint: "for nesting, use a fragment and the option `max_depth`",
                elsewhere: &[],
            })
        }
        _ => None,
    }
}

fn text<'a>(span: &Span, plain: &'a str) -> &'a str {
    &plain[span.start.offset..span.end.offset]
}

/// A `\<` or `\>` among `items` where no word can start or end.
fn angle_bracket(items: &[Ast]) -> Option<Doubt> {
    items.iter().enumerate().find_map(|(index, item)| {
        let Ast::Assertion(assertion) = item else { return None };
        let (before, after) = (items[..index].last(), items.get(index + 1));
        let (outside, inside) = match assertion.kind {
            AssertionKind::WordBoundaryStartAngle => (before, after),
            AssertionKind::WordBoundaryEndAngle => (after, before),
            _ => return None,
        };
        (outside.and_then(is_word) == Some(true) || inside.and_then(is_word) == Some(false)).then_some(Doubt {
            span: assertion.span,
            message: "this is the edge of a word, which cannot be here, but in Go and PCRE an angle bracket",
            hint: "drop the `\\` for the character",
            elsewhere: &PERL_LIKE,
        })
    })
}

/// Whether `ast` matches word characters or others, if that is plain to see.
fn is_word(ast: &Ast) -> Option<bool> {
    match ast {
        Ast::Literal(literal) if literal.c.is_ascii() => Some(regex_syntax::is_word_byte(literal.c as u8)),
        Ast::ClassPerl(class) if !class.negated => Some(class.kind != ClassPerlKind::Space),
        Ast::Repetition(repeat) if repeat.op.kind == RepetitionKind::OneOrMore => is_word(&repeat.ast),
        _ => None,
    }
}

fn in_class(class: &ClassBracketed, plain: &str) -> Option<Doubt> {
    let doubt = |span, message, hint, elsewhere| Some(Doubt { span, message, hint, elsewhere });
    let posix_name =
        |span| text(span, plain).strip_prefix("[:").and_then(|inside: &str| inside.strip_suffix(":]"));
    if posix_name(&class.span).and_then(ClassAsciiKind::from_name).is_some() {
        let message =
            "this is a class of the letters and `:`, because a POSIX class must stand inside a class";
        return doubt(class.span, message, "double the brackets, as in `[[:digit:]]`", &[]);
    }
    let items = match &class.kind {
        ClassSet::Item(item) => items_of(item),
        ClassSet::BinaryOp(operation) => {
            let (left, right) = (ascii_members(&operation.lhs), ascii_members(&operation.rhs));
            let has_punctuation =
                |set: u128| (0..128u8).any(|c| set >> c & 1 == 1 && c.is_ascii_punctuation());
            let is_idle = match (left, right) {
                (Some(0), _) | (_, Some(0)) => true,
                (Some(left), Some(right)) => left & right == 0 && has_punctuation(left | right),
                _ => false,
            };
            let span = Span::new(operation.lhs.span().end, operation.rhs.span().start);
            let message =
                "this is an operator on two classes that share nothing, but elsewhere two characters";
            return doubt(span, message, "put `\\` before each for the characters", &TOOLS)
                .filter(|_| is_idle);
        }
    };
    for item in items {
        match item {
            ClassSetItem::Bracketed(inner) if posix_name(&inner.span).is_some() => {
                let message = "no POSIX class has this name, so this is a class of the letters and `:`";
                return doubt(inner.span, message, "check the name", &[]);
            }
            ClassSetItem::Bracketed(inner) if !inner.negated => {
                let message = "this is a class inside a class, but elsewhere its `[` is just a character";
                let hint = "write `\\[` for the character, or drop the inner brackets";
                return doubt(inner.span, message, hint, &TOOLS);
            }
            _ => {}
        }
    }
    None
}

fn items_of(item: &ClassSetItem) -> &[ClassSetItem] {
    match item {
        ClassSetItem::Union(union) => &union.items,
        _ => std::slice::from_ref(item),
    }
}

/// The members of `set` as bits, if it is a list of ASCII characters, ranges, `\d` and `\w`.
fn ascii_members(set: &ClassSet) -> Option<u128> {
    let ClassSet::Item(item) = set else { return None };
    let range =
        |low: char, high: char| high.is_ascii().then(|| (!0 << low as u8) & (!0 >> (127 - high as u8)));
    items_of(item).iter().try_fold(0, |bits: u128, item| {
        let more: u128 = match item {
            ClassSetItem::Empty(_) => 0,
            ClassSetItem::Literal(literal) => range(literal.c, literal.c)?,
            ClassSetItem::Range(members) => range(members.start.c, members.end.c)?,
            ClassSetItem::Perl(class) if !class.negated => match class.kind {
                ClassPerlKind::Digit => range('0', '9')?,
                ClassPerlKind::Word => {
                    range('0', '9')? | range('A', 'Z')? | range('_', '_')? | range('a', 'z')?
                }
                ClassPerlKind::Space => return None,
            },
            _ => return None,
        };
        Some(bits | more)
    })
}
