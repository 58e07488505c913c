//! Reads the text of a `transducer!` into a [`Term`] for the path enumerator. It shares no code
//! with remealy, and is only for text that remealy has accepted, so it has no diagnostics.

use std::collections::HashMap;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use regex_syntax::ast::{self, Ast};
use syn::Lit;

use crate::leaves::{Flags, turns};
use crate::paths::{Rule, Term};

/// The definition called `name`. Types are passed over, as they change no output.
///
/// `None` for what this reader does not know: fragments and the other extensions in patterns.
pub fn read(definitions: &str, name: &str) -> Option<Term> {
    let mut reader = Reader::default();
    for tokens in trees(definitions.parse().ok()?).split(|token| is(token, ';')) {
        if !tokens.is_empty() {
            reader.definition(tokens)?;
        }
    }
    reader.earlier.remove(name)
}

fn trees(tokens: TokenStream) -> Vec<TokenTree> {
    tokens.into_iter().collect()
}

fn is(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn literal(token: &TokenTree) -> Option<Lit> {
    let TokenTree::Literal(literal) = token else { return None };
    Some(Lit::new(literal.clone()))
}

fn emit(token: &TokenTree) -> Option<Term> {
    match literal(token)? {
        Lit::Str(text) => Some(Term::Emit(text.value().into())),
        Lit::ByteStr(bytes) => Some(Term::Emit(bytes.value())),
        _ => None,
    }
}

fn weight(token: &TokenTree, sign: i64) -> Option<Term> {
    let Lit::Int(number) = literal(token)? else { return None };
    Some(Term::Weight(sign * number.base10_parse::<i64>().ok()?))
}

/// Whether `tokens` has the option `name`, in any attribute `#[remealy(...)]`.
fn has_option(tokens: &[TokenTree], name: &str) -> bool {
    tokens.iter().any(|token| {
        let TokenTree::Group(attribute) = token else { return false };
        let [TokenTree::Ident(path), TokenTree::Group(options)] = &trees(attribute.stream())[..] else {
            return false;
        };
        path == "remealy" && options.stream().into_iter().any(|option| option.to_string() == name)
    })
}

#[derive(Default)]
struct Reader {
    earlier: HashMap<String, Term>,
    /// The options of the definition being read.
    options: Flags,
}

impl Reader {
    fn definition(&mut self, tokens: &[TokenTree]) -> Option<()> {
        let (head, body) = tokens.split_at(tokens.iter().position(|token| is(token, '='))?);
        let name = head.iter().rfind(|token| matches!(token, TokenTree::Ident(_)))?;
        self.options.ascii = has_option(head, "ascii");
        self.options.case_insensitive = has_option(head, "case_insensitive");
        self.earlier.insert(name.to_string(), self.alternation(&body[1..])?);
        Some(())
    }

    fn alternation(&self, tokens: &[TokenTree]) -> Option<Term> {
        let terms = tokens.split(|token| is(token, '|')).map(|tokens| self.sequence(tokens));
        let mut terms = terms.collect::<Option<Vec<_>>>()?;
        if terms.len() == 1 { terms.pop() } else { Some(Term::Alt(terms)) }
    }

    fn sequence(&self, mut tokens: &[TokenTree]) -> Option<Term> {
        let mut terms = Vec::new();
        while let Some(first) = tokens.first() {
            let (term, len) = match tokens {
                [_, _, text, ..] if is(first, '=') => (emit(text)?, 3),
                [_, minus, number, ..] if is(first, '@') && is(minus, '-') => (weight(number, -1)?, 3),
                [_, number, ..] if is(first, '@') => (weight(number, 1)?, 2),
                [TokenTree::Punct(operator), ..] => {
                    (Term::Repeat(Box::new(terms.pop()?), operator.as_char()), 1)
                }
                [TokenTree::Ident(word), TokenTree::Group(group), ..] if word == "copy" => {
                    (Term::Copy(self.alternation(&trees(group.stream()))?.into()), 2)
                }
                [TokenTree::Ident(_), TokenTree::Group(group), ..]
                    if group.delimiter() == Delimiter::Brace =>
                {
                    (self.replace(&trees(group.stream()))?, 2)
                }
                [TokenTree::Ident(name), ..] => (self.earlier.get(&name.to_string())?.clone(), 1),
                [TokenTree::Group(group), ..] => (self.alternation(&trees(group.stream()))?, 1),
                _ => (written_out(&pattern(first)?, &mut self.options.clone())?, 1),
            };
            terms.push(term);
            tokens = &tokens[len..];
        }
        if terms.len() == 1 { terms.pop() } else { Some(Term::Concat(terms)) }
    }

    fn replace(&self, tokens: &[TokenTree]) -> Option<Term> {
        let rule = |tokens: &[TokenTree]| {
            let [left, _equals, _angle, right @ ..] = tokens else { return None };
            let right = match right {
                [text @ TokenTree::Literal(_)] => {
                    Term::Concat(vec![Term::Repeat(Term::atom("(?s-u:.)").into(), '*'), emit(text)?])
                }
                _ => self.alternation(right)?,
            };
            Some(Rule { left: self.options.leaf(&pattern(left)?)?, right })
        };
        let rules = tokens.split(|token| is(token, ',')).filter(|tokens| !tokens.is_empty());
        rules.map(rule).collect::<Option<_>>().map(Term::Replace)
    }
}

fn pattern(token: &TokenTree) -> Option<Ast> {
    let Lit::Str(text) = literal(token)? else { return None };
    ast::parse::Parser::new().parse(&text.value()).ok()
}

/// A pattern with one atom for each of its positions, as those are where paths meet.
fn written_out(ast: &Ast, flags: &mut Flags) -> Option<Term> {
    let mut each = |asts: &[Ast]| asts.iter().map(|ast| written_out(ast, flags)).collect::<Option<_>>();
    Some(match ast {
        Ast::Concat(concat) => Term::Concat(each(&concat.asts)?),
        Ast::Alternation(alternation) => Term::Alt(each(&alternation.asts)?),
        Ast::Group(group) => written_out(&group.ast, &mut flags.inside(group))?,
        Ast::Flags(set) => {
            flags.changes.push(set.flags.clone());
            Term::Concat(Vec::new())
        }
        Ast::Repetition(repetition) => repeated(&written_out(&repetition.ast, flags)?, turns(repetition)),
        leaf => Term::Atom(leaf.to_string(), flags.leaf(leaf)?),
    })
}

/// Writes `a{2,}` as `a a+`, and `a{1,3}` as `a (a a?)?`.
fn repeated(body: &Term, (least, most): (u32, Option<u32>)) -> Term {
    let optional = |rest, _| Term::Repeat(Term::Concat(vec![body.clone(), rest]).into(), '?');
    let (copies, rest) = match most {
        None if least == 0 => (0, Term::Repeat(body.clone().into(), '*')),
        None => (least - 1, Term::Repeat(body.clone().into(), '+')),
        Some(most) => (least, (least..most).fold(Term::Concat(Vec::new()), optional)),
    };
    Term::Concat(std::iter::repeat_n(body.clone(), copies as usize).chain([rest]).collect())
}
