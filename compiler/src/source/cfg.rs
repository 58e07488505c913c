//! The conditions of `cfg` and `cfg_attr`, for Rust files that are read without rustc.
//!
//! rustc takes every option that it was not given to be false. Here that would be a guess about how the
//! crate is built, so a condition has a third value: undecided.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Lit};

use super::tokens::{is_punct, is_word};
use crate::error::{excerpt, printable};
use crate::limits;

/// What stands in `cfg(...)`.
#[derive(Clone, Debug)]
pub(crate) enum Condition {
    /// An option as rustc's `--cfg` spells it: `unix` or `feature="std"`.
    Option(String),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    /// The text of anything else, such as a variable of `macro_rules!`. It is never decided.
    Unreadable(String),
}

impl Condition {
    pub(super) fn read(tokens: &[TokenTree]) -> Self {
        Self::read_nested(tokens, 0)
    }

    fn read_nested(tokens: &[TokenTree], depth: u32) -> Self {
        let unreadable = || Self::Unreadable(tokens.iter().cloned().collect::<TokenStream>().to_string());
        match tokens {
            _ if depth > limits::NESTING => Self::Unreadable("...".into()),
            [word] if is_word(word, "true") => Self::All(Vec::new()),
            [word] if is_word(word, "false") => Self::Any(Vec::new()),
            [TokenTree::Ident(name)] => Self::Option(option(&name.to_string(), None)),
            [TokenTree::Ident(name), equals, TokenTree::Literal(value)] if is_punct(equals, '=') => {
                let Lit::Str(value) = Lit::new(value.clone()) else { return unreadable() };
                Self::Option(option(&name.to_string(), Some(&value.value())))
            }
            [TokenTree::Ident(operator), TokenTree::Group(list)] => {
                let mut operands = Vec::new();
                for operand in split_at_commas(list.stream()) {
                    operands.push(Self::read_nested(&operand, depth + 1));
                }
                match operator.to_string().as_str() {
                    "all" => Self::All(operands),
                    "any" => Self::Any(operands),
                    "not" if operands.len() == 1 => operands.remove(0).negated(),
                    _ => unreadable(),
                }
            }
            _ => unreadable(),
        }
    }

    pub(super) fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// When a thing with these attributes is compiled.
    pub(super) fn of(attributes: &[Conditional]) -> Self {
        let mut conditions = Vec::new();
        for attribute in attributes {
            if let Some(arguments) = attribute.arguments_of("cfg") {
                let own = Self::read(&split_at_commas(arguments).concat());
                conditions.push(Self::Any(vec![attribute.condition.clone().negated(), own]));
            }
        }
        Self::All(conditions)
    }
}

fn option(name: &str, value: Option<&str>) -> String {
    let name = name.strip_prefix("r#").unwrap_or(name);
    value.map_or_else(|| name.into(), |value| format!("{name}={value:?}"))
}

fn split_at_commas(list: TokenStream) -> Vec<Vec<TokenTree>> {
    let tokens: Vec<TokenTree> = list.into_iter().collect();
    tokens.split(|token| is_punct(token, ',')).filter(|item| !item.is_empty()).map(Vec::from).collect()
}

/// An attribute, taken out of any `cfg_attr` around it.
pub(super) struct Conditional {
    /// When the attribute applies.
    pub(super) condition: Condition,
    /// What would stand between `#[` and `]`.
    pub(super) tokens: Vec<TokenTree>,
}

impl Conditional {
    /// The attributes that `#[tokens]` stands for, in their order.
    pub(super) fn expand(tokens: TokenStream) -> Vec<Self> {
        let mut expanded = Vec::new();
        let mut pending = vec![(Vec::new(), tokens.into_iter().collect::<Vec<_>>())];
        while let Some((mut conditions, tokens)) = pending.pop() {
            match &tokens[..] {
                [name, TokenTree::Group(list)]
                    if is_word(name, "cfg_attr") && conditions.len() < limits::NESTING as usize =>
                {
                    let mut items = split_at_commas(list.stream()).into_iter();
                    conditions.extend(items.next().map(|first| Condition::read(&first)));
                    pending.extend(items.rev().map(|item| (conditions.clone(), item)));
                }
                _ => expanded.push(Self { condition: Condition::All(conditions), tokens }),
            }
        }
        expanded
    }

    /// The attributes that `attributes` stand for.
    pub(super) fn all_of(attributes: &[Attribute]) -> Vec<Self> {
        attributes.iter().flat_map(|attribute| Self::expand(attribute.meta.to_token_stream())).collect()
    }

    /// The outer attributes among the top-level `tokens` of an item.
    pub(super) fn all_in(tokens: &[TokenTree]) -> Vec<Self> {
        let mut attributes = Vec::new();
        for pair in tokens.windows(2) {
            if let [hash, TokenTree::Group(group)] = pair
                && is_punct(hash, '#')
                && group.delimiter() == Delimiter::Bracket
            {
                attributes.extend(Self::expand(group.stream()));
            }
        }
        attributes
    }

    /// What is in the brackets, if the attribute is `name(...)`.
    pub(super) fn arguments_of(&self, name: &str) -> Option<TokenStream> {
        match &self.tokens[..] {
            [word, TokenTree::Group(arguments)] if is_word(word, name) => Some(arguments.stream()),
            _ => None,
        }
    }
}

/// The options that are known to be true or false.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cfg(Vec<(String, bool)>);

/// The part of a condition that keeps it from being decided.
pub(crate) struct Undecided<'a>(&'a Condition);

impl Cfg {
    /// Each entry is `name` or `name="value"`, with or without the quotes. A leading `!` makes it false.
    pub(crate) fn new(entries: &[impl AsRef<str>]) -> Result<Self, String> {
        let mut cfg = Self::default();
        for entry in entries.iter().map(AsRef::as_ref) {
            let Some((option, holds)) = read_entry(entry) else {
                return Err(format!(
                    "`{}` is not a cfg option: write `name` or `name=\"value\"`, after `!` if it is false",
                    printable(entry)
                ));
            };
            if cfg.get(&option) == Some(!holds) {
                return Err(format!("the cfg option `{option}` is given as both true and false"));
            }
            cfg.0.push((option, holds));
        }
        Ok(cfg)
    }

    fn get(&self, option: &str) -> Option<bool> {
        self.0.iter().find(|(known, _)| known == option).map(|&(_, holds)| holds)
    }

    pub(crate) fn evaluate<'a>(&self, condition: &'a Condition) -> Result<bool, Undecided<'a>> {
        let (operands, decisive) = match condition {
            Condition::Option(option) => return self.get(option).ok_or(Undecided(condition)),
            Condition::Unreadable(_) => return Err(Undecided(condition)),
            Condition::Not(operand) => return self.evaluate(operand).map(|holds| !holds),
            Condition::All(operands) => (operands, false),
            Condition::Any(operands) => (operands, true),
        };
        let mut result = Ok(!decisive);
        for operand in operands {
            match self.evaluate(operand) {
                Ok(holds) if holds == decisive => return Ok(decisive),
                Err(undecided) if result.is_ok() => result = Err(undecided),
                _ => {}
            }
        }
        result
    }

    /// Whether `condition` is true or undecided.
    pub(crate) fn may_hold(&self, condition: &Condition) -> bool {
        self.evaluate(condition).unwrap_or(true)
    }

    /// Decides the options that follow from `condition` having the value `holds`.
    pub(super) fn assume(&mut self, condition: &Condition, holds: bool) {
        match condition {
            Condition::Option(option) if self.get(option).is_none() => self.0.push((option.clone(), holds)),
            Condition::Option(_) | Condition::Unreadable(_) => {}
            Condition::Not(operand) => self.assume(operand, !holds),
            Condition::All(operands) | Condition::Any(operands) => {
                // A true `all` or a false `any` fixes every operand. Otherwise one that is left alone is fixed.
                let fixes_all = holds == matches!(condition, Condition::All(_));
                let mut open = Vec::new();
                for operand in operands {
                    if self.evaluate(operand).ok() != Some(!holds) {
                        open.push(operand);
                    }
                }
                if fixes_all || open.len() == 1 {
                    open.into_iter().for_each(|operand| self.assume(operand, holds));
                }
            }
        }
    }
}

fn read_entry(entry: &str) -> Option<(String, bool)> {
    let negated = entry.trim().strip_prefix('!');
    let entry = negated.unwrap_or(entry);
    let (name, value) =
        entry.split_once('=').map_or((entry, None), |(name, value)| (name, Some(value.trim())));
    let value = match value {
        Some(quoted) if quoted.contains('"') => Some(syn::parse_str::<syn::LitStr>(quoted).ok()?.value()),
        bare => bare.map(String::from),
    };
    let tokens: Vec<TokenTree> = name.parse::<TokenStream>().ok()?.into_iter().collect();
    let Condition::Option(name) = Condition::read(&tokens) else { return None };
    Some((option(&name, value.as_deref()), negated.is_none()))
}

impl Undecided<'_> {
    /// Says that `what` depends on the condition, and how to decide it.
    pub(crate) fn message(&self, what: &str) -> String {
        match self.0 {
            Condition::Option(option) => format!(
                "{what} depends on `cfg({option})`: pass `--cfg '{option}'` if it holds and `--cfg '!{option}'` \
                 if not, or the same to `Builder::from_rust_file_with_cfg`"
            ),
            Condition::Unreadable(text) => format!(
                "{what} depends on `cfg({})`, which cannot be evaluated here: use only options, `all`, `any` \
                 and `not`",
                excerpt(text, 60)
            ),
            _ => unreachable!("only the leaves of a condition are undecided"),
        }
    }
}
