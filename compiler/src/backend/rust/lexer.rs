//! The implementation of `WithTokens`, for a type that derives `Captures` with the option `tokens`.
//!
//! A hidden set of patterns cuts the input, and a function makes a value of each piece.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Generics;

use super::matcher::MatcherCode;
use super::patterns::{Declaration, PatternsCode};
use super::target::{CapturesTarget, Target};
use super::tokens::{declared, length, table};
use super::{fields, stand_in};
use crate::backend::tables;
use crate::ir::{LexerIr, Place, RecordIr, TokenGroups};
use crate::source::derive::Shape;

/// Items for the anonymous constant of the derive. `generics` are those of its other implementations. After an
/// error there is no `ir`, and they only stand in.
pub(super) fn items(ir: Option<&RecordIr>, target: &CapturesTarget<'_>, generics: &Generics) -> TokenStream {
    let (name, visibility, runtime) = (&target.input.ident, &target.input.vis, declared(target.runtime));
    let (own_parameters, arguments, own_bounds) = target.input.generics.split_for_impl();
    let (parameters, _, bounds) = generics.split_for_impl();
    let set = Target {
        name: "RemealyLexer".into(),
        visibility: "pub".into(),
        shape: Shape::Index,
        runtime: target.runtime.into(),
    };
    let (lexer, kept, convert) = match ir.and_then(|ir| Some((ir, ir.lexer.as_ref()?))) {
        Some((ir, lexer)) => (machines(lexer, &set), lexer.groups.len(), convert(ir, lexer, target)),
        None => {
            let unreachable = quote!(let _ = (__haystack, __token); ::core::unreachable!());
            (stand_in::items(&set, &Generics::default(), &[]), 0, unreachable)
        }
    };
    let with_tokens = quote!(#runtime::WithTokens<'__input>);
    quote! {
        #[doc(hidden)]
        #[derive(::core::clone::Clone, ::core::marker::Copy)]
        pub struct RemealyLexer(::core::primitive::u32);
        #lexer

        #[automatically_derived]
        impl #parameters #with_tokens for #name #arguments #bounds {
            type Lexer = RemealyLexer;
            const KEPT: ::core::primitive::usize = #kept;

            #[inline(always)]
            fn from_token(
                __haystack: __remealy::Haystack<'__input>,
                __token: #runtime::Span<RemealyLexer>,
            ) -> ::core::result::Result<Self, #runtime::captures::FieldError> {
                #convert
            }
        }

        impl #own_parameters #name #arguments #own_bounds {
            /// Cuts the input into tokens, each with its place. The longest match wins, and then the first variant.
            #[inline]
            #visibility fn tokens<'__input, __Input: #runtime::captures::LexerInput + ?::core::marker::Sized>(
                input: &'__input __Input,
            ) -> #runtime::captures::Lexer<'__input, Self, __Input::Slice>
            where
                Self: #with_tokens,
            {
                <Self as #with_tokens>::tokens(input)
            }
        }
    }
}

/// The set of patterns, and the matcher for groups if there is one.
fn machines(lexer: &LexerIr, set: &Target) -> TokenStream {
    let tables = tables::of_set(&lexer.machine);
    let mut items = PatternsCode::new(&lexer.machine, &tables, set, Declaration::Generated).to_token_stream();
    if let Some((captures, matcher)) = &lexer.matcher {
        let decoder = table(&tables.decoder.unwrap_or_default());
        let matcher = MatcherCode::new(captures, matcher).load(&quote!(#decoder));
        items.extend(quote!(static REMEALY_TOKEN_GROUPS: &__remealy::Matcher<'static> = &#matcher;));
    }
    items
}

/// The body of `from_token`.
fn convert(ir: &RecordIr, lexer: &LexerIr, target: &CapturesTarget<'_>) -> TokenStream {
    let words = length(lexer.matcher.as_ref().map_or(0, |(_, matcher)| matcher.scratch_words));
    let values = ir.bindings.iter().zip(&lexer.groups).map(|((variant, wanted), groups)| {
        let value = fields::value(&target.variants[*variant], wanted, fields::inferred);
        match groups {
            _ if wanted.is_empty() => value,
            TokenGroups::Fixed(places) => {
                let slots = places.iter().map(|place| match *place {
                    Place::AfterStart(bytes) => quote!(__token.start.wrapping_add(#bytes)),
                    Place::BeforeEnd(bytes) => quote!(__token.end.wrapping_sub(#bytes)),
                });
                quote!({
                    let __slots = [#(#slots),*];
                    let __groups = __remealy::Groups::at(__haystack, &__slots);
                    #value
                })
            }
            TokenGroups::Matched => quote!({
                let mut __slots = [0; #words];
                let __groups = __remealy::Groups::inside(__haystack, __token.range(), REMEALY_TOKEN_GROUPS, &mut __slots);
                #value
            }),
        }
    });
    // Variants without fields come out of a table, so that only the others take a branch of their own.
    let (plain, with_fields): (Vec<_>, Vec<_>) =
        values.enumerate().partition(|&(pattern, _)| ir.bindings[pattern].1.is_empty());
    let has_fields = ir.bindings.iter().map(|(_, groups)| !groups.is_empty());
    let pattern = quote!(__pattern);
    let result = match (plain.is_empty(), with_fields.is_empty()) {
        (false, false) => {
            let (plain, with_fields) =
                (fields::by_pattern(&pattern, plain), fields::by_pattern(&pattern, with_fields));
            quote!(if let ::core::option::Option::Some(true) = const { &[#(#has_fields),*] }.get(__pattern) { #with_fields } else { #plain })
        }
        _ => fields::by_pattern(&pattern, [plain, with_fields].concat()),
    };
    quote!(let (_, __pattern) = (__haystack, __token.pattern.0 as ::core::primitive::usize); #result)
}
