//! What `#[derive(Patterns)]` expands to after an error: every trait, for a machine that finds nothing.
//!
//! Without it, each use of the type would add an error of its own to the one that matters.

use proc_macro2::TokenStream;
use quote::quote;
use remealy_format::{findings, starts};
use syn::Generics;

use super::patterns::{with_findings, with_spans};
use super::target::Target;
use super::variables;
use crate::alphabet::Alphabet;
use crate::backend::tables;
use crate::ir::{Findings, Starts};

/// A set of patterns has no `generics`, but that may be the very error. `variables` are those declared.
pub(crate) fn items(target: &Target, generics: &Generics, variables: &[&str]) -> TokenStream {
    let (name, runtime) = (target.name(), target.runtime());
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let bounds = bounds.map(|bounds| &bounds.predicates);
    // The traits need `Copy`, which the type may lack because of its error. rustc checks a bound with a
    // binder only where the implementation is used.
    let for_type = quote!(for #name #arguments where for<'any> Self: ::core::marker::Copy + 'static, #bounds);

    let none = quote!(::core::option::Option::None);
    let no_starts = tables::starts::tables(&Starts::default(), &Alphabet::of_bytes(), false, &[]);
    let no_findings = tables::findings::table(&Findings::default(), false);
    // These belong to no set, whose own check would cover them.
    debug_assert!(
        starts::Starts::read(&no_starts[0]).check() && starts::Forward::read(&no_starts[1]).check()
    );
    debug_assert!(findings::Findings::read(&no_findings).check());
    let spans = with_spans(&no_starts, &none, &runtime);
    let findings = with_findings(&no_findings, &none);
    let variables = variables::stand_in(variables, target);
    quote! {
        const _: () = {
            use #runtime::__private as __remealy;
            impl #parameters #runtime::Patterns #for_type {}
            impl #parameters #runtime::WithSpans #for_type { #spans }
            impl #parameters #runtime::WithFindings #for_type { #findings }
            impl #parameters __remealy::Compiled #for_type {
                type Layout = __remealy::Sizes<0, 0, 0, 0, 0>;
                const PROGRAM: __remealy::Program<'static> = __remealy::Program::new(#none, &[], #none);
                const DIRECT: ::core::option::Option<__remealy::Direct> = #none;
                const BULK: ::core::primitive::bool = false;
                const NAMES: &'static [&'static ::core::primitive::str] = &[];
                fn from_output(_: ::core::primitive::u32) -> Self { ::core::unreachable!() }
                fn output(self) -> ::core::primitive::usize { 0 }
            }
        };
        #variables
    }
}
