//! The implementation of `Captures` for a type that derives it.
//!
//! The type has two matchers, one for `parse` and one for `find`, and a function that converts the groups of a
//! match to its fields. The options `stream` and `tokens` add a [`parser`] and a [`lexer`].

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Generics, Type, parse_quote};

use super::fields::{self, type_name};
use super::matcher::{MatcherCode, group_names};
use super::target::CapturesTarget;
use super::tokens::{declared, length, table};
use super::{lexer, parser};
use crate::backend::tables;
use crate::ir::RecordIr;

/// The derive's expansion. After an error there is no `ir`, and the implementation only stands in, so that
/// uses of the type add no errors.
pub(crate) fn implementation(ir: Option<&RecordIr>, target: &CapturesTarget<'_>) -> TokenStream {
    let (name, runtime) = (&target.input.ident, declared(target.runtime));
    let (_, arguments, _) = target.input.generics.split_for_impl();
    let generics = generics_with_input(target);
    let (parameters, _, bounds) = generics.split_for_impl();

    let statics = ir.map(statics);
    let constants = ir.map_or_else(stand_in_constants, constants);
    let convert = match ir {
        Some(ir) => {
            let value = |(variant, groups): &(usize, Vec<usize>)| {
                fields::value(&target.variants[*variant], groups, fields::inferred)
            };
            fields::by_pattern(&quote!(__groups.pattern), ir.bindings.iter().map(value).enumerate())
        }
        None => quote!(let _ = __groups; ::core::unreachable!()),
    };
    let functions = inherent_functions(target.input, &runtime);
    let stream = target.options.stream.then(|| parser::items(ir, target, &generics));
    let tokens = target.options.tokens.then(|| lexer::items(ir, target, &generics));
    quote! {
        const _: () = {
            use #runtime::__private as __remealy;
            #statics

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
            #stream
            #tokens
        };
    }
}

/// The type's generics, with the lifetime `'__input`, which outlives all its own, and with `FromStr` asked of
/// each type parameter that is the type of a field.
fn generics_with_input(target: &CapturesTarget<'_>) -> Generics {
    let own = &target.input.generics;
    // Without its feature `clone-impls`, `syn` can copy only through tokens.
    let (parameters, _, bounds) = own.split_for_impl();
    let mut generics = Generics { where_clause: parse_quote!(#bounds), ..parse_quote!(#parameters) };
    let lifetimes = own.lifetimes().map(|parameter| &parameter.lifetime);
    generics.params.insert(0, parse_quote!('__input: #(#lifetimes)+*));

    let is_parameter = |kind: &&Type| own.type_params().any(|parameter| parameter.ident == type_name(kind));
    let kinds = target.variants.iter().flat_map(|variant| &variant.fields).map(|field| field.kind);
    for kind in kinds.filter(is_parameter) {
        generics.make_where_clause().predicates.push(parse_quote!(#kind: ::core::str::FromStr));
    }
    generics
}

/// The decoder and the two matchers. Where the matchers come out the same, one serves for both.
fn statics(RecordIr { captures, around, whole, search, .. }: &RecordIr) -> TokenStream {
    let decoder = table(&tables::captures::decoder(captures));
    let [of_whole, of_search] = around.as_ref().map_or([captures; 2], <[_; 2]>::each_ref);
    let (whole, search) = (MatcherCode::new(of_whole, whole), MatcherCode::new(of_search, search));
    let load = |code: MatcherCode| {
        let matcher = code.load(&quote!(REMEALY_DECODER));
        quote!(&#matcher)
    };
    let search = if search.is_same_as(&whole) { quote!(REMEALY_WHOLE) } else { load(search) };
    let whole = load(whole);
    quote! {
        static REMEALY_DECODER: &[::core::primitive::u8] = #decoder;
        static REMEALY_WHOLE: &__remealy::Matcher<'static> = #whole;
        static REMEALY_SEARCH: &__remealy::Matcher<'static> = #search;
    }
}

/// The constants and types of the private trait `Record`.
fn constants(RecordIr { captures, whole, search, lines, .. }: &RecordIr) -> TokenStream {
    let names = captures.groups.iter().map(|groups| group_names(groups));
    let (whole, search) = (length(whole.scratch_words), length(search.scratch_words));
    quote! {
        const WHOLE: &'static __remealy::Matcher<'static> = REMEALY_WHOLE;
        const SEARCH: &'static __remealy::Matcher<'static> = REMEALY_SEARCH;
        const GROUPS: &'static [&'static [&'static ::core::primitive::str]] = &[#(#names),*];
        const BY_LINES: ::core::primitive::bool = #lines;
        type WholeScratch = [::core::primitive::usize; #whole];
        type SearchScratch = [::core::primitive::usize; #search];
    }
}

fn stand_in_constants() -> TokenStream {
    quote! {
        const WHOLE: &'static __remealy::Matcher<'static> = ::core::unreachable!();
        const SEARCH: &'static __remealy::Matcher<'static> = ::core::unreachable!();
        const GROUPS: &'static [&'static [&'static ::core::primitive::str]] = &[];
        const BY_LINES: ::core::primitive::bool = false;
        type WholeScratch = [::core::primitive::usize; 0];
        type SearchScratch = [::core::primitive::usize; 0];
    }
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
