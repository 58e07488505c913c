//! Parses the tokens of `transducer!`, by recursive descent.
//!
//! ```text
//! call        = (definition ";")*
//! definition  = attribute* visibility? NAME (":" PATTERN "->" PATTERN)? "=" alternation
//! alternation = sequence ("|" sequence)*
//! sequence    = (term ("*" | "+" | "?")?)+
//! term        = PATTERN | "=>" STRING | "@" INTEGER | NAME | "(" alternation ")"
//!             | "copy" "(" alternation ")" | "replace" "{" (rule ",")* "}"
//! rule        = PATTERN "=>" (STRING | alternation)
//! ```
//!
//! Each level first splits its tokens at `;`, `|` or `,`. So an error spoils only its own piece, and the
//! other pieces are still checked.

use std::collections::HashMap;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::parse::Parser as _;
use syn::{Attribute, Lit};

use super::terms::{Attributes, Call, Definition, ReplaceRule, Right, Term};
use crate::error::{Text, excerpt, suggestion_or};
use crate::ids::SpanId;
use crate::limits;
use crate::source::attributes::{GivenOptions, Scope};
use crate::source::collector::Collector;
use crate::source::tokens::{flatten, is_punct};

/// The most characters of a rule that an error quotes.
const QUOTED_CHARS: usize = 60;

impl Call {
    /// Parses the tokens between the brackets of `transducer!`.
    pub(crate) fn read(tokens: TokenStream) -> Self {
        let mut reader = CallReader {
            definitions: Vec::new(),
            collector: Collector::new(Span::call_site()),
            quotes: HashMap::new(),
        };
        for tokens in flatten(tokens).split(|token| is_punct(token, ';')).filter(|tokens| !tokens.is_empty())
        {
            reader.definition(tokens);
        }
        let CallReader { definitions, collector: Collector { spans, diagnostics }, mut quotes } = reader;
        let quoted = |(index, span)| (span, quotes.remove(&SpanId::new(index)).unwrap_or_default());
        Self { definitions, spans: spans.into_iter().enumerate().map(quoted).collect(), diagnostics }
    }
}

/// A [`Call`] while it is being read.
struct CallReader {
    definitions: Vec<Definition>,
    collector: Collector,
    /// The text of each rule, for the errors that quote it.
    quotes: HashMap<SpanId, String>,
}

impl CallReader {
    /// Adds the definition in `tokens`, which are not empty, unless it has no usable name.
    fn definition(&mut self, tokens: &[TokenTree]) {
        let errors_before = self.collector.diagnostics.len();
        let (attributes, rest) = self.attributes(tokens);
        let (visibility, rest) = rest.split_at(match rest {
            [TokenTree::Ident(word), TokenTree::Group(_), ..] if word == "pub" => 2,
            [TokenTree::Ident(word), ..] if word == "pub" => 1,
            _ => 0,
        });
        let name = match self.new_name(rest.first()) {
            Ok(name) => name,
            Err(message) => {
                let span = rest.first().unwrap_or(&tokens[tokens.len() - 1]).span();
                return self.collector.refuse(span, message);
            }
        };
        let span_id = self.collector.span_id(name.span());
        let mut parser = Parser {
            call: self,
            name: &name,
            patterns: Vec::new(),
            literals: Vec::new(),
            uses: Vec::new(),
            depth: 0,
        };
        let (types, body) = parser.after_name(&rest[1..]);
        let Parser { patterns, literals, uses, .. } = parser;
        self.definitions.push(Definition {
            attributes,
            visibility: visibility.iter().cloned().collect(),
            name,
            span_id,
            patterns,
            literals,
            types,
            body,
            uses,
            diagnostics: self.collector.diagnostics.split_off(errors_before),
        });
    }

    /// The attributes at the start of `tokens`, and the tokens after them.
    fn attributes<'t>(&mut self, mut tokens: &'t [TokenTree]) -> (Attributes, &'t [TokenTree]) {
        let mut given = GivenOptions::default();
        let mut others = Vec::new();
        while let [hash, TokenTree::Group(group), rest @ ..] = tokens
            && is_punct(hash, '#')
            && group.delimiter() == Delimiter::Bracket
        {
            let parsed = Attribute::parse_outer.parse2(tokens[..2].iter().cloned().collect());
            for attribute in parsed.map_err(|error| self.collector.note(Err(error))).unwrap_or_default() {
                if attribute.path().is_ident("remealy") {
                    given.add(&attribute, Scope::Transducer, &mut self.collector);
                } else {
                    others.push(attribute);
                }
            }
            tokens = rest;
        }
        (Attributes { others, source: given.source, runtime: given.runtime }, tokens)
    }

    /// `token` as the name of a new definition, or why it cannot be that.
    fn new_name(&self, token: Option<&TokenTree>) -> Result<Ident, String> {
        match token.and_then(|token| syn::parse2::<Ident>(token.clone().into()).ok()) {
            None => Err("expected a definition, as in `pub Name = \"a\" => \"b\";`".into()),
            Some(name) if name == "copy" || name == "replace" => {
                Err(format!("`{name}` is a keyword here, so choose another name"))
            }
            Some(name) if self.definitions.iter().any(|earlier| earlier.name == name) => {
                Err(format!("`{name}` is defined twice"))
            }
            Some(name) => Ok(name),
        }
    }
}

/// The literal in `token`, unless it has a suffix such as `u8`.
fn literal(token: &TokenTree) -> Option<Lit> {
    let TokenTree::Literal(literal) = token else { return None };
    Some(Lit::new(literal.clone())).filter(|literal| literal.suffix().is_empty())
}

/// What follows a leading `=>`.
fn after_arrow(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    matches!(tokens, [equals, angle, ..] if is_punct(equals, '=') && is_punct(angle, '>'))
        .then(|| &tokens[2..])
}

/// Reads the type and the body of one definition.
struct Parser<'a> {
    call: &'a mut CallReader,
    /// The name that is being defined.
    name: &'a Ident,
    patterns: Vec<Text>,
    literals: Vec<String>,
    uses: Vec<usize>,
    /// How many alternations are open. It bounds the recursion.
    depth: u32,
}

impl Parser<'_> {
    /// Adds a diagnostic, and returns an empty term to stand in for the wrong one.
    fn refuse(&mut self, span: Span, message: impl Into<String>) -> Term {
        self.call.collector.refuse(span, message);
        Term::Concat(Vec::new())
    }

    /// Reads `= body` or `: "input" -> "output" = body`. Returns the two patterns of the type, and the
    /// body.
    fn after_name(&mut self, tokens: &[TokenTree]) -> (Option<[usize; 2]>, Term) {
        match tokens {
            [equals, body @ ..] if is_punct(equals, '=') => (None, self.alternation(body, equals.span())),
            [colon, input, minus, angle, output, equals, body @ ..]
                if is_punct(colon, ':')
                    && is_punct(minus, '-')
                    && is_punct(angle, '>')
                    && is_punct(equals, '=') =>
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

    /// Adds the pattern in `token` to `patterns`, and returns its index there.
    fn pattern(&mut self, token: &TokenTree) -> Option<usize> {
        let Some(Lit::Str(text)) = literal(token) else {
            self.refuse(token.span(), r#"expected a pattern in a string; a raw byte is `r"(?-u:\xFF)"`"#);
            return None;
        };
        self.patterns.push(self.call.collector.text(&text));
        self.literals.push(token.to_string());
        Some(self.patterns.len() - 1)
    }

    /// The bytes of the string after an `=>`. If there is no token, the error points at `arrow`.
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

    /// Reads sequences with `|` between them. If one is empty, the error points at the last `|`, or else
    /// at `around`.
    fn alternation(&mut self, tokens: &[TokenTree], around: Span) -> Term {
        if self.depth > limits::NESTING {
            return self
                .refuse(around, format!("this is over the nesting limit of {} levels", limits::NESTING));
        }
        self.depth += 1;
        let around = tokens.iter().rfind(|token| is_punct(token, '|')).map_or(around, TokenTree::span);
        let mut terms = Vec::new();
        for tokens in tokens.split(|token| is_punct(token, '|')) {
            terms.push(self.sequence(tokens, around));
        }
        self.depth -= 1;
        if terms.len() == 1 { terms.remove(0) } else { Term::Alt(terms) }
    }

    /// Reads terms that follow each other. They are one *rule*, which errors quote.
    fn sequence(&mut self, mut tokens: &[TokenTree], around: Span) -> Term {
        let Some(first) = tokens.first() else {
            return self.refuse(around, "a term is missing here; `\"\"` is the one that reads nothing");
        };
        let rule = self.call.collector.span_id(first.span());
        self.call.quotes.insert(rule, excerpt(&quote(tokens), QUOTED_CHARS));
        let mut terms = Vec::new();
        while let Some(first) = tokens.first() {
            let Some((mut term, rest)) = self.term(tokens, rule) else { break };
            tokens = rest;
            if let [operator, rest @ ..] = tokens
                && (is_punct(operator, '*') || is_punct(operator, '+') || is_punct(operator, '?'))
            {
                tokens = rest;
                term = self.repeat(term, first, operator);
            }
            terms.push(term);
        }
        if terms.len() == 1 { terms.remove(0) } else { Term::Concat(terms) }
    }

    /// `body` under the `operator` `*`, `+` or `?`. `first` is the first token of `body`.
    fn repeat(&mut self, body: Term, first: &TokenTree, operator: &TokenTree) -> Term {
        if is_punct(first, '=') || is_punct(first, '@') {
            let hint = format!("put the whole rule in brackets, as in `(\"a\" => \"b\"){operator}`");
            return self.refuse(operator.span(), format!("an output or a weight cannot repeat: {hint}"));
        }
        Term::Repeat {
            body: Box::new(body),
            optional: !is_punct(operator, '+'),
            loops: !is_punct(operator, '?'),
            span_id: self.call.collector.span_id(operator.span()),
        }
    }

    /// The first term and the tokens after it, or `None` if the rest of the sequence cannot be
    /// understood.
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
            _ if is_punct(first, '@') => return self.weight(first.span(), rest),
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

    /// Reads the brackets after `word`, which is `copy` or `replace`. Returns as [`term`](Self::term)
    /// does.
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
            // For `copy("x")` an error quotes the rule around it, which says more than `"x"` would.
            Term::Copy(Box::new(Term::Pattern { index: self.pattern(pattern)?, rule }))
        } else if copies {
            Term::Copy(Box::new(self.alternation(&inside, group.span())))
        } else {
            let rules = inside.split(|token| is_punct(token, ',')).filter(|tokens| !tokens.is_empty());
            Term::Replace(rules.filter_map(|tokens| self.replace_rule(tokens)).collect())
        };
        Some((term, &tokens[1..]))
    }

    /// Reads one rule of a `replace`: a pattern, `=>`, and a string or a transducer.
    fn replace_rule(&mut self, tokens: &[TokenTree]) -> Option<ReplaceRule> {
        let pattern = self.pattern(&tokens[0])?;
        let right = match after_arrow(&tokens[1..]) {
            Some(text @ ([] | [TokenTree::Literal(_)])) => {
                Right::Text(self.output(text.first(), tokens[1].span()))
            }
            Some([TokenTree::Literal(_), next, ..]) => {
                let hint = match is_punct(next, '@') {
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

    /// Reads the integer after the `@` at `at`. Returns as [`term`](Self::term) does.
    fn weight<'t>(&mut self, at: Span, tokens: &'t [TokenTree]) -> Option<(Term, &'t [TokenTree])> {
        let negative = tokens.first().is_some_and(|token| is_punct(token, '-'));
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

    /// Resolves a name to an earlier definition of the same call.
    fn named(&mut self, name: &Ident) -> Term {
        if let Some(index) = self.call.definitions.iter().position(|earlier| earlier.name == *name) {
            self.uses.push(index);
            return Term::Name(index);
        } else if name == self.name {
            return self.refuse(name.span(), format!("`{name}` cannot use itself: repeat with `*` or `+`"));
        }
        let known: Vec<String> =
            self.call.definitions.iter().map(|earlier| earlier.name.to_string()).collect();
        let known = known.iter().map(String::as_str).chain(["copy", "replace"]);
        let hint =
            suggestion_or(&name.to_string(), known, || "define it earlier in this `transducer!`".into());
        self.refuse(name.span(), format!("unknown name `{name}`: {hint}"))
    }
}

/// Whether the name before `tokens` is being defined, not used.
fn starts_definition(tokens: &[TokenTree]) -> bool {
    tokens
        .first()
        .is_some_and(|next| is_punct(next, ':') || is_punct(next, '=') && after_arrow(tokens).is_none())
}

/// The start of a sequence as a person would write it. What is inside nested brackets is left out.
fn quote(tokens: &[TokenTree]) -> String {
    const MAX_TOKENS: usize = 30;
    let mut text = String::new();
    for token in tokens.iter().take(MAX_TOKENS) {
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
