//! From the tokens of `transducer!` to definitions. It goes on after a mistake, to find them all.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::Lit;

use super::terms::{Attributes, Call, Definition, ReplaceRule, Right, Term};
use crate::error::{Diagnostic, Text, excerpt, suggestion};
use crate::ids::SpanId;
use crate::limits;

impl Call {
    pub(crate) fn read(tokens: TokenStream) -> Self {
        let mut call = Self::default();
        call.span_id(Span::call_site());
        for tokens in flatten(tokens).split(|token| is(token, ';')).filter(|tokens| !tokens.is_empty()) {
            call.definition(tokens);
        }
        call
    }

    fn span_id(&mut self, span: Span) -> SpanId {
        self.spans.push((span, String::new()));
        SpanId::new(self.spans.len() - 1)
    }

    pub(crate) fn refuse(&mut self, span: Span, message: impl Into<String>) {
        let span_id = self.span_id(span);
        self.diagnostics.push(Diagnostic { span_id, message: message.into() });
    }

    pub(crate) fn text(&mut self, literal: &syn::LitStr) -> Text {
        Text { text: literal.value(), span_id: self.span_id(literal.span()), place: None }
    }

    fn definition(&mut self, tokens: &[TokenTree]) {
        let known = self.diagnostics.len();
        let (attributes, rest) = Attributes::read(tokens, self);
        let (visibility, rest) = rest.split_at(match rest {
            [TokenTree::Ident(word), TokenTree::Group(_), ..] if word == "pub" => 2,
            [TokenTree::Ident(word), ..] if word == "pub" => 1,
            _ => 0,
        });
        let name = rest.first().and_then(|name| syn::parse2::<Ident>(name.clone().into()).ok());
        let Some(name) = name else {
            let span = rest.first().unwrap_or(&tokens[tokens.len() - 1]).span();
            return self.refuse(span, "expected a definition, as in `pub Name = \"a\" => \"b\";`");
        };
        if name == "copy" || name == "replace" {
            return self.refuse(name.span(), format!("`{name}` is a keyword here, so choose another name"));
        } else if self.definitions.iter().any(|earlier| earlier.name == name) {
            return self.refuse(name.span(), format!("`{name}` is defined twice"));
        }
        let span_id = self.span_id(name.span());
        let mut parser = Parser { call: self, name: &name, patterns: Vec::new(), uses: Vec::new(), depth: 0 };
        let (types, body) = parser.after_name(&rest[1..]);
        let Parser { patterns, uses, .. } = parser;
        let (visibility, diagnostics) =
            (visibility.iter().cloned().collect(), self.diagnostics.split_off(known));
        self.definitions.push(Definition {
            attributes,
            visibility,
            name,
            span_id,
            patterns,
            types,
            body,
            uses,
            diagnostics,
        });
    }
}

/// The tokens, without the invisible groups that `macro_rules!` puts around its arguments.
fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let (mut flat, mut open) = (Vec::new(), vec![tokens.into_iter()]);
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push(group.stream().into_iter());
            }
            Some(token) => flat.push(token),
            None => drop(open.pop()),
        }
    }
    flat
}

pub(crate) fn is(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn literal(token: &TokenTree) -> Option<Lit> {
    let TokenTree::Literal(literal) = token else { return None };
    Some(Lit::new(literal.clone())).filter(|literal| literal.suffix().is_empty())
}

/// What follows a leading `=>`.
fn after_arrow(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    matches!(tokens, [equals, angle, ..] if is(equals, '=') && is(angle, '>')).then(|| &tokens[2..])
}

/// Reads one definition.
struct Parser<'a> {
    call: &'a mut Call,
    name: &'a Ident,
    patterns: Vec<Text>,
    uses: Vec<usize>,
    depth: u32,
}

impl Parser<'_> {
    /// Notes a mistake. The term stands in for what was wrong.
    fn refuse(&mut self, span: Span, message: impl Into<String>) -> Term {
        self.call.refuse(span, message);
        Term::Concat(Vec::new())
    }

    fn after_name(&mut self, tokens: &[TokenTree]) -> (Option<[usize; 2]>, Term) {
        match tokens {
            [equals, body @ ..] if is(equals, '=') => (None, self.alternation(body, equals.span())),
            [colon, input, minus, angle, output, equals, body @ ..]
                if is(colon, ':') && is(minus, '-') && is(angle, '>') && is(equals, '=') =>
            {
                let (input, output) = (self.pattern(input), self.pattern(output));
                (input.zip(output).map(Into::into), self.alternation(body, equals.span()))
            }
            _ => {
                let span = tokens.first().map_or(self.name.span(), TokenTree::span);
                (None, self.refuse(span, "expected `=`, or a type as in `Name: \"in\" -> \"out\" =`"))
            }
        }
    }

    fn pattern(&mut self, token: &TokenTree) -> Option<usize> {
        let Some(Lit::Str(text)) = literal(token) else {
            self.refuse(token.span(), r#"expected a pattern in a string; a raw byte is `r"(?-u:\xFF)"`"#);
            return None;
        };
        self.patterns.push(self.call.text(&text));
        Some(self.patterns.len() - 1)
    }

    fn output(&mut self, token: Option<&TokenTree>, arrow: Span) -> Vec<u8> {
        match token.and_then(literal) {
            Some(Lit::Str(text)) => text.value().into_bytes(),
            Some(Lit::ByteStr(bytes)) => bytes.value(),
            _ => {
                self.refuse(
                    token.map_or(arrow, TokenTree::span),
                    "expected a string or a byte string after `=>`",
                );
                Vec::new()
            }
        }
    }

    /// `around` is what to point at if a term is missing.
    fn alternation(&mut self, tokens: &[TokenTree], around: Span) -> Term {
        if self.depth > limits::NESTING {
            return self
                .refuse(around, format!("this is over the nesting limit of {} levels", limits::NESTING));
        }
        self.depth += 1;
        let around = tokens.iter().rfind(|token| is(token, '|')).map_or(around, TokenTree::span);
        let mut terms = Vec::new();
        for tokens in tokens.split(|token| is(token, '|')) {
            terms.push(self.sequence(tokens, around));
        }
        self.depth -= 1;
        if terms.len() == 1 { terms.remove(0) } else { Term::Alt(terms) }
    }

    fn sequence(&mut self, mut tokens: &[TokenTree], around: Span) -> Term {
        let Some(first) = tokens.first() else {
            return self.refuse(around, "a term is missing here; `\"\"` is the one that reads nothing");
        };
        let rule = self.call.span_id(first.span());
        self.call.spans[rule.index()].1 = excerpt(&spelled(tokens), 60);
        let mut terms = Vec::new();
        while let Some(first) = tokens.first() {
            let Some((mut term, rest)) = self.term(tokens, rule) else { break };
            tokens = rest;
            if let [operator, rest @ ..] = tokens
                && (is(operator, '*') || is(operator, '+') || is(operator, '?'))
            {
                tokens = rest;
                term = if is(first, '=') || is(first, '@') {
                    let hint = format!("put the whole rule in brackets, as in `(\"a\" => \"b\"){operator}`");
                    self.refuse(operator.span(), format!("an output or a weight cannot repeat: {hint}"))
                } else {
                    let (optional, loops) = (!is(operator, '+'), !is(operator, '?'));
                    Term::Repeat {
                        body: Box::new(term),
                        optional,
                        loops,
                        span_id: self.call.span_id(operator.span()),
                    }
                };
            }
            terms.push(term);
        }
        if terms.len() == 1 { terms.remove(0) } else { Term::Concat(terms) }
    }

    /// The first term and what follows it, or `None` if the rest cannot be understood.
    fn term<'t>(&mut self, tokens: &'t [TokenTree], rule: SpanId) -> Option<(Term, &'t [TokenTree])> {
        if let Some(rest) = after_arrow(tokens) {
            let output = self.output(rest.first(), tokens[0].span());
            return Some((Term::Emit { output, rule }, rest.get(1..)?));
        }
        let (first, rest) = tokens.split_first()?;
        let term = match first {
            TokenTree::Literal(_) => Term::Pattern { index: self.pattern(first)?, rule },
            TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => {
                self.alternation(&flatten(group.stream()), group.span())
            }
            TokenTree::Ident(word) if word == "copy" || word == "replace" => {
                return self.keyword(word, rest, rule);
            }
            TokenTree::Ident(name) if name != "pub" && !starts_definition(rest) => self.named(name),
            _ if is(first, '@') => return self.weight(first.span(), rest),
            _ => {
                let message = match first {
                    TokenTree::Ident(_) => "expected `;` before this definition",
                    _ => "expected a pattern, `=>`, `@`, `copy(...)`, `replace {...}`, a name or `(`",
                };
                self.refuse(first.span(), message);
                return None;
            }
        };
        Some((term, rest))
    }

    fn keyword<'t>(
        &mut self,
        word: &Ident,
        tokens: &'t [TokenTree],
        rule: SpanId,
    ) -> Option<(Term, &'t [TokenTree])> {
        let copies = word == "copy";
        let (delimiter, example) = match copies {
            true => (Delimiter::Parenthesis, "copy(\"[a-z]\")"),
            false => (Delimiter::Brace, "replace { \"a\" => \"b\" }"),
        };
        let group = match tokens.first() {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => group,
            _ => {
                self.refuse(word.span(), format!("expected brackets after `{word}`, as in `{example}`"));
                return None;
            }
        };
        let inside = flatten(group.stream());
        let term = if let ([pattern @ TokenTree::Literal(_)], true) = (&inside[..], copies) {
            // A lone pattern is no rule of its own.
            Term::Copy(Box::new(Term::Pattern { index: self.pattern(pattern)?, rule }))
        } else if copies {
            Term::Copy(Box::new(self.alternation(&inside, group.span())))
        } else {
            let rules = inside.split(|token| is(token, ',')).filter(|tokens| !tokens.is_empty());
            Term::Replace(rules.filter_map(|tokens| self.rule(tokens)).collect())
        };
        Some((term, &tokens[1..]))
    }

    fn rule(&mut self, tokens: &[TokenTree]) -> Option<ReplaceRule> {
        let pattern = self.pattern(&tokens[0])?;
        let right = match after_arrow(&tokens[1..]) {
            Some(text @ ([] | [TokenTree::Literal(_)])) => {
                Right::Text(self.output(text.first(), tokens[1].span()))
            }
            Some([TokenTree::Literal(_), next, ..]) => {
                let hint = match is(next, '@') {
                    true => "`replace` takes no weights, as the longest match wins, and then the first rule",
                    false => "a transducer that begins with a pattern goes in brackets",
                };
                Right::Transducer(
                    self.refuse(next.span(), format!("expected `,` after the replacement: {hint}")),
                )
            }
            Some(term) => Right::Transducer(self.alternation(term, tokens[1].span())),
            None => {
                let span = tokens.get(1).unwrap_or(&tokens[0]).span();
                Right::Transducer(self.refuse(span, "expected `=>` after the pattern of a rule"))
            }
        };
        Some(ReplaceRule { pattern, right })
    }

    fn weight<'t>(&mut self, at: Span, tokens: &'t [TokenTree]) -> Option<(Term, &'t [TokenTree])> {
        let negative = tokens.first().is_some_and(|token| is(token, '-'));
        let tokens = &tokens[usize::from(negative)..];
        let weight = match tokens.first().and_then(literal) {
            Some(Lit::Int(number)) => number.base10_parse::<i64>().ok(),
            _ => None,
        };
        let weight = weight.and_then(|weight| if negative { weight.checked_neg() } else { Some(weight) });
        let Some(Ok(weight)) = weight.map(i32::try_from) else {
            self.refuse(tokens.first().map_or(at, TokenTree::span), "expected a weight after `@`: an `i32`");
            return None;
        };
        Some((Term::Weight(weight), &tokens[1..]))
    }

    fn named(&mut self, name: &Ident) -> Term {
        if let Some(index) = self.call.definitions.iter().position(|earlier| earlier.name == *name) {
            self.uses.push(index);
            return Term::Name(index);
        } else if name == self.name {
            return self.refuse(name.span(), format!("`{name}` cannot use itself: repeat with `*` or `+`"));
        }
        let known: Vec<String> =
            self.call.definitions.iter().map(|earlier| earlier.name.to_string()).collect();
        let mut hint =
            suggestion(&name.to_string(), known.iter().map(String::as_str).chain(["copy", "replace"]));
        if hint.is_empty() {
            hint = "define it earlier in this `transducer!`".into();
        }
        self.refuse(name.span(), format!("unknown name `{name}`: {hint}"))
    }
}

/// Whether the name before `tokens` is being defined, not used.
fn starts_definition(tokens: &[TokenTree]) -> bool {
    tokens.first().is_some_and(|next| is(next, ':') || is(next, '=') && after_arrow(tokens).is_none())
}

/// The start of a sequence as people write it. What is inside nested brackets is left out.
fn spelled(tokens: &[TokenTree]) -> String {
    let mut text = String::new();
    for token in tokens.iter().take(30) {
        let word = match token {
            TokenTree::Group(group) => match &flatten(group.stream())[..] {
                _ if group.delimiter() == Delimiter::Brace => "{...}".into(),
                [only @ (TokenTree::Literal(_) | TokenTree::Ident(_))] => format!("({only})"),
                _ => "(...)".into(),
            },
            _ => token.to_string(),
        };
        let joined = text.is_empty() || text.ends_with("copy") || text.ends_with('-');
        text += if joined || matches!(&*word, ">" | "*" | "+" | "?") { "" } else { " " };
        text += &word;
    }
    text
}
