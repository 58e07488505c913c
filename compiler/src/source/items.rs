//! Cuts the tokens of a Rust file into items, each with the condition under which it is compiled.
//!
//! An item is whatever ends in `;` or `{...}`, so statements count too.

use std::collections::VecDeque;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::cfg::{Condition, Conditional};
use super::tokens::{is_punct, is_word};

pub(super) struct RustItem<'a> {
    pub(super) tokens: &'a [TokenTree],
    pub(super) attributes: &'a [Conditional],
    /// Its own conditions, and those of all that is around it.
    pub(super) conditions: &'a [Condition],
}

/// Visits the items of `file`, and then those inside each bracketed group that `enters` accepts, breadth
/// first. `enters` also gets the item's tokens before the group. Deep nesting needs no stack.
pub(super) fn visit(
    file: TokenStream,
    enters: fn(&[TokenTree], &Group) -> bool,
    visitor: &mut dyn FnMut(RustItem<'_>),
) {
    let mut queue = VecDeque::from([(file, Vec::new(), false)]);
    while let Some((block, mut conditions, is_cfg_select)) = queue.pop_front() {
        let block: Vec<TokenTree> = block.into_iter().collect();
        let mut arms = Arms { is_cfg_select, earlier: Vec::new() };
        let mut rest = &block[..];
        while !rest.is_empty() {
            if let [_, bang, TokenTree::Group(inner), after @ ..] = rest
                && is_punct(&rest[0], '#')
                && is_punct(bang, '!')
            {
                add(&mut conditions, Condition::of(&Conditional::expand(inner.stream())));
                rest = after;
                continue;
            }
            let tokens;
            (tokens, rest) =
                rest.split_at(rest.iter().position(ends_item).map_or(rest.len(), |last| last + 1));
            let attributes = Conditional::all_in(tokens);
            let around = conditions.len();
            add(&mut conditions, arms.condition(tokens, Condition::of(&attributes)));
            for (index, token) in tokens.iter().enumerate() {
                if let TokenTree::Group(group) = token
                    && enters(&tokens[..index], group)
                {
                    let is_cfg_select = ends_with_macro(&tokens[..index], "cfg_select");
                    queue.push_back((group.stream(), conditions.clone(), is_cfg_select));
                }
            }
            visitor(RustItem { tokens, attributes: &attributes, conditions: &conditions });
            conditions.truncate(around);
        }
    }
}

/// Leaves out what is plainly true, so that nesting alone does not make the list grow.
fn add(conditions: &mut Vec<Condition>, condition: Condition) {
    if !matches!(&condition, Condition::All(operands) if operands.is_empty()) {
        conditions.push(condition);
    }
}

fn ends_item(token: &TokenTree) -> bool {
    is_punct(token, ';') || matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// Whether `tokens` end in `name!`.
pub(super) fn ends_with_macro(tokens: &[TokenTree], name: &str) -> bool {
    matches!(tokens, [.., word, bang] if is_word(word, name) && is_punct(bang, '!'))
}

/// The arms of `cfg_if!` and `cfg_select!`, of which only the first that holds is compiled.
struct Arms {
    is_cfg_select: bool,
    /// The conditions of the arms so far.
    earlier: Vec<Condition>,
}

impl Arms {
    /// The condition of the next item of the block, whose attributes give it `own`.
    fn condition(&mut self, tokens: &[TokenTree], own: Condition) -> Condition {
        let own = match tokens {
            [head @ .., equals, _, _] if self.is_cfg_select && is_punct(equals, '=') => {
                match head.rsplit(|token| is_punct(token, ',')).next().unwrap_or_default() {
                    [other] if is_word(other, "_") => own,
                    head => Condition::read(head),
                }
            }
            [first, ..] if is_word(first, "else") && !self.earlier.is_empty() => own,
            [first, hash, ..] if is_word(first, "if") && is_punct(hash, '#') => {
                self.earlier.clear();
                own
            }
            _ => {
                self.earlier.clear();
                return own;
            }
        };
        let none_earlier = Condition::Any(self.earlier.clone()).negated();
        self.earlier.push(own.clone());
        Condition::All(vec![none_earlier, own])
    }
}
