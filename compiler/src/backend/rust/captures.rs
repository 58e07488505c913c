//! Writes the expansion. It is tokens and not text, so that an error in a field's type points there.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::{DeriveInput, Generics, parse_quote};

use super::{tagged, tokens};
use crate::backend::tables;
use crate::ir::{Matcher, RecordIr};
use crate::source::record::{Record, Variant};

/// Without `compiled` it only stands in after a mistake, so that uses of the type add no errors.
pub(crate) fn implementation(
    input: &DeriveInput,
    record: &Record<'_>,
    compiled: Option<&RecordIr>,
) -> TokenStream {
    let (name, runtime) = (&input.ident, tokens(&record.derive.runtime));
    let (own_parameters, arguments, own_bounds) = input.generics.split_for_impl();
    let mut generics = Generics { where_clause: parse_quote!(#own_bounds), ..parse_quote!(#own_parameters) };
    let lifetimes = input.generics.lifetimes().map(|parameter| &parameter.lifetime);
    generics.params.insert(0, parse_quote!('__input: #(#lifetimes)+*));
    let kinds = record.variants.iter().flat_map(|variant| &variant.fields).map(|field| field.kind);
    for kind in kinds.filter(|kind| {
        input.generics.type_params().any(|known| known.ident == kind.to_token_stream().to_string())
    }) {
        generics.make_where_clause().predicates.push(parse_quote!(#kind: ::core::str::FromStr));
    }
    let (parameters, _, bounds) = generics.split_for_impl();

    let (tables, constants, convert) = match compiled {
        Some(compiled) => (statics(compiled), constants(compiled), convert(record, compiled)),
        None => (TokenStream::new(), stand_in_constants(), quote!(let _ = __groups; ::core::unreachable!())),
    };
    let functions = inherent_functions(input, &runtime);
    quote! {
        const _: () = {
            use #runtime::__private as __remealy;
            #tables

            #[automatically_derived]
            impl #parameters #runtime::Captures<'__input> for #name #arguments #bounds {}

            #[automatically_derived]
            impl #parameters __remealy::Record<'__input> for #name #arguments #bounds {
                #constants

                #[inline]
                fn convert(
                    __groups: &__remealy::Groups<'__input, '_>,
                ) -> ::core::result::Result<Self, #runtime::captures::FieldError> {
                    #convert
                }
            }

            #functions
        };
    }
}

fn statics(RecordIr { captures, whole, search, .. }: &RecordIr) -> TokenStream {
    let [whole, search] = [whole, search].map(|matcher: &Matcher| {
        let code = matcher.code().map(|machine| tagged::closure(machine, matcher.prefilter.is_some()));
        (tables::captures::matcher(captures, matcher), code)
    });
    let load = |(table, code): &(Vec<u8>, Option<String>)| {
        let table = Literal::byte_string(table);
        let code = code.as_deref().map(tokens).map_or_else(|| quote!(None), |code| quote!(Some(#code)));
        quote!(&__remealy::Matcher::load(#table, REMEALY_DECODER, ::core::option::Option::#code))
    };
    let decoder = Literal::byte_string(&tables::captures::decoder(captures));
    let (whole, search) = (load(&whole), if search == whole { quote!(REMEALY_WHOLE) } else { load(&search) });
    quote! {
        static REMEALY_DECODER: &[::core::primitive::u8] = #decoder;
        static REMEALY_WHOLE: &__remealy::Matcher<'static> = #whole;
        static REMEALY_SEARCH: &__remealy::Matcher<'static> = #search;
    }
}

fn constants(RecordIr { captures, whole, search, .. }: &RecordIr) -> TokenStream {
    let names = captures.groups.iter().map(|groups| {
        let names = groups.iter().map(|name| name.as_deref().unwrap_or_default());
        quote!(&["", #(#names),*])
    });
    let (whole, search) = (whole.scratch_words, search.scratch_words);
    quote! {
        const WHOLE: &'static __remealy::Matcher<'static> = REMEALY_WHOLE;
        const SEARCH: &'static __remealy::Matcher<'static> = REMEALY_SEARCH;
        const GROUPS: &'static [&'static [&'static ::core::primitive::str]] = &[#(#names),*];
        type WholeScratch = [::core::primitive::usize; #whole];
        type SearchScratch = [::core::primitive::usize; #search];
    }
}

fn stand_in_constants() -> TokenStream {
    quote! {
        const WHOLE: &'static __remealy::Matcher<'static> = ::core::unreachable!();
        const SEARCH: &'static __remealy::Matcher<'static> = ::core::unreachable!();
        const GROUPS: &'static [&'static [&'static ::core::primitive::str]] = &[];
        type WholeScratch = [::core::primitive::usize; 0];
        type SearchScratch = [::core::primitive::usize; 0];
    }
}

fn convert(record: &Record<'_>, compiled: &RecordIr) -> TokenStream {
    let mut values: Vec<TokenStream> =
        compiled.bindings.iter().map(|(variant, groups)| value(&record.variants[*variant], groups)).collect();
    let (last, numbers) = (values.pop(), 0..values.len());
    quote!(::core::result::Result::Ok(match __groups.pattern { #(#numbers => #values,)* _ => #last }))
}

fn value(variant: &Variant<'_>, groups: &[usize]) -> TokenStream {
    let (owner, ident) = (&variant.name, variant.ident.into_iter());
    let fields = variant.fields.iter().zip(groups).map(|(field, group)| {
        let (member, name, kind) = (&field.member, &field.name, field.kind);
        let method = if field.is_optional { quote!(optional) } else { quote!(required) };
        let shown = spelling(&kind.to_token_stream().to_string());
        quote!(#member: __groups.#method::<#kind, _>(#group, &__remealy::Field { owner: #owner, name: #name, kind: #shown })?)
    });
    quote!(Self #(::#ident)* { #(#fields),* })
}

/// The trait's functions again, so that they can be called without it in scope.
fn inherent_functions(input: &DeriveInput, runtime: &TokenStream) -> TokenStream {
    let (name, visibility) = (&input.ident, &input.vis);
    let (parameters, arguments, bounds) = input.generics.split_for_impl();
    let (module, result) = (quote!(#runtime::captures), quote!(::core::result::Result));
    let input = quote!('__input, __Input: #module::Input + ?::core::marker::Sized);
    let captures = quote!(#runtime::Captures<'__input>);
    quote! {
        impl #parameters #name #arguments #bounds {
            /// Matches the whole input, and converts the groups.
            ///
            /// # Errors
            /// If the input does not match, or a group does not convert to its field.
            #[inline]
            #visibility fn parse<#input>(input: &'__input __Input) -> #result<Self, #module::ParseError>
            where
                Self: #captures,
            {
                <Self as #captures>::parse(input)
            }

            /// The leftmost match.
            ///
            /// # Errors
            /// If one of its groups does not convert to its field.
            #[inline]
            #visibility fn find<#input>(input: &'__input __Input) -> #result<::core::option::Option<Self>, #module::FieldError>
            where
                Self: #captures,
            {
                <Self as #captures>::find(input)
            }

            /// Every match from left to right, without overlaps.
            #[inline]
            #visibility fn find_iter<#input>(input: &'__input __Input) -> #module::FindIter<'__input, Self>
            where
                Self: #captures,
            {
                <Self as #captures>::find_iter(input)
            }

            /// Copies the input to a writer, with what a closure or a template writes in the
            /// place of each match. Returns the number of matches.
            ///
            /// # Errors
            /// If a group does not convert to its field, or if writing fails.
            #[inline]
            #visibility fn replace_all<#input, __Writer: #module::Writer<__Via> + ?::core::marker::Sized, __Via>(
                input: &'__input __Input,
                writer: &mut __Writer,
                replace: impl ::core::ops::FnMut(Self, &mut #module::Replacement<'_>) -> ::core::fmt::Result,
            ) -> #result<::core::primitive::usize, #module::ReplaceError<__Writer::Error>>
            where
                Self: #captures,
            {
                <Self as #captures>::replace_all(input, writer, replace)
            }
        }
    }
}

/// A type as people write it, from tokens that have a space after each.
fn spelling(tokens: &str) -> String {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut text = String::new();
    for token in tokens.split(' ') {
        if text.ends_with(is_word) && token.starts_with(|letter| is_word(letter) || letter == '[') {
            text.push(' ');
        }
        text += token;
    }
    text
}
