//! Helpers on raw tokens. Reading tokens spares users the build time of `syn`'s parser for all of Rust.

use std::collections::VecDeque;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

pub(super) fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

pub(super) fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

/// The tokens, without the invisible groups that `macro_rules!` puts around its arguments.
pub(super) fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let mut flat = Vec::new();
    let mut open = vec![tokens.into_iter()];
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

/// The top-level tokens of `file`, and then those inside each bracketed group that `enters` accepts,
/// breadth first. `enters` also gets the tokens before the group. Deep nesting needs no stack.
pub(super) fn blocks(
    file: TokenStream,
    enters: fn(&[TokenTree], &Group) -> bool,
) -> impl Iterator<Item = Vec<TokenTree>> {
    let mut queue = VecDeque::from([file]);
    std::iter::from_fn(move || {
        let block: Vec<TokenTree> = queue.pop_front()?.into_iter().collect();
        for (index, token) in block.iter().enumerate() {
            if let TokenTree::Group(group) = token
                && enters(&block[..index], group)
            {
                queue.push_back(group.stream());
            }
        }
        Some(block)
    })
}
