//! The expressions that turn the groups of a match into a value of the user's type.
//!
//! They read `__groups`, which has the number of the pattern, and methods that convert a group. The tokens of the
//! fields' types are the user's own, so that an error in one points there.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Type;

use crate::source::record::{Field, Variant};

/// An expression for the result, given the number and the value of each pattern that it can be.
pub(super) fn by_pattern(
    pattern: &TokenStream,
    values: impl IntoIterator<Item = (usize, TokenStream)>,
) -> TokenStream {
    let (mut patterns, mut values): (Vec<_>, Vec<_>) = values.into_iter().unzip();
    let (_, last) = (patterns.pop(), values.pop());
    quote!(::core::result::Result::Ok(match #pattern { #(#patterns => #values,)* _ => #last }))
}

/// An expression that builds a variant. Each field is converted from its entry of `groups`, in the way that `via`
/// names.
pub(super) fn value(
    variant: &Variant<'_>,
    groups: &[usize],
    via: impl Fn(&Field<'_>) -> TokenStream,
) -> TokenStream {
    debug_assert_eq!(variant.fields.len(), groups.len());
    let owner = &variant.name;
    let fields = variant.fields.iter().zip(groups).map(|(field, group)| {
        let (member, name, kind, via) = (&field.member, &field.name, field.kind, via(field));
        let method = if field.is_optional { quote!(optional) } else { quote!(required) };
        let kind_name = type_name(kind);
        let for_errors = quote!(&__remealy::Field { owner: #owner, name: #name, kind: #kind_name });
        quote!(#member: __groups.#method::<#kind, #via>(#group, #for_errors)?)
    });
    let path = variant.ident.map(|ident| quote!(::#ident));
    quote!(Self #path { #(#fields),* })
}

/// The way to convert a field in a slice, which rustc infers.
pub(super) fn inferred(_: &Field<'_>) -> TokenStream {
    quote!(_)
}

/// A type as people write it, such as `&'a [u8]`, for the message of a field that does not convert.
pub(super) fn type_name(kind: &Type) -> String {
    fn append(text: &mut String, tokens: TokenStream) {
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        for token in tokens {
            let (open, inner, close) = match token {
                TokenTree::Group(group) => match group.delimiter() {
                    Delimiter::Parenthesis => ("(".into(), group.stream(), ")"),
                    Delimiter::Bracket => ("[".into(), group.stream(), "]"),
                    Delimiter::Brace => ("{".into(), group.stream(), "}"),
                    Delimiter::None => (String::new(), group.stream(), ""),
                },
                leaf => (leaf.to_string(), TokenStream::new(), ""),
            };
            if text.ends_with(is_word) && open.starts_with(|letter| is_word(letter) || letter == '[') {
                text.push(' ');
            }
            text.push_str(&open);
            append(text, inner);
            text.push_str(close);
        }
    }

    let mut text = String::new();
    append(&mut text, kind.to_token_stream());
    text
}
