//! The macro's work: a type for each definition, and any errors on their spans.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::terms::{Call, Definition};
use super::{Evaluator, Route, Transducer};
use crate::error::Error;

/// Expands `transducer!`. The first token is the path of the runtime crate.
#[must_use]
pub fn transducer(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let (runtime, call) = (tokens.next().into_token_stream(), Call::read(tokens.collect()));
    let results = super::compile(&call, &vec![true; call.definitions.len()], Route::Best);
    let mut diagnostics = call.diagnostics.clone();
    diagnostics.extend(
        results.iter().filter_map(|result| result.as_ref().err()).flat_map(|error| error.diagnostics.clone()),
    );
    let spans: Vec<_> = call.spans.iter().map(|&(span, _)| span).collect();
    let mut expansion = crate::expand::errors(&Error { diagnostics }, &spans);
    for (definition, result) in call.definitions.iter().zip(&results) {
        let runtime =
            definition.attributes.runtime.as_ref().map_or(runtime.clone(), ToTokens::to_token_stream);
        expansion.extend(items(definition, result.as_ref().ok(), &runtime));
    }
    expansion
}

/// After a mistake there is no `transducer`, and the type stands in so that its uses add no errors.
fn items(definition: &Definition, transducer: Option<&Transducer>, runtime: &TokenStream) -> TokenStream {
    let Definition { attributes, visibility, name, .. } = definition;
    let named = |word: &'static str| {
        attributes.others.iter().filter(move |attribute| attribute.path().is_ident(word))
    };
    let (others, conditions) = (&attributes.others, named("cfg"));
    let doc = named("doc").next().is_none().then(|| quote!(#[doc = "A transducer compiled by remealy."]));
    let image = transducer.map(|transducer| &transducer.image);
    let bytes = Literal::byte_string(image.map_or(&[], |image| &image.bytes));
    let [held, scratch] = image.map_or([0, 0], |image| [image.held, image.scratch_per_byte]);

    let streaming = match transducer.map(|transducer| &transducer.evaluator) {
        // An implementation that never applies is what lets rustc give the reason. The binder puts
        // off its error until something asks, and the tuple makes rustc use this trait's message.
        Some(Evaluator::TwoPass(_, obstacle, _)) => {
            let message = format!("`{name}` cannot stream: {obstacle}").replace('{', "{{").replace('}', "}}");
            quote! {
                #[diagnostic::on_unimplemented(
                    message = #message,
                    label = "this transducer needs two passes",
                    note = "give it the whole input, as `Transducer::rewrite` does"
                )]
                pub trait RemealyBoundedDelay {}
                impl #runtime::Streaming for #name where for<'any> (#name,): RemealyBoundedDelay {}
            }
        }
        _ => quote!(impl #runtime::Streaming for #name {}),
    };
    quote! {
        #doc
        #[derive(
            ::core::clone::Clone,
            ::core::marker::Copy,
            ::core::fmt::Debug,
            ::core::default::Default,
            ::core::cmp::PartialEq,
            ::core::cmp::Eq,
            ::core::hash::Hash,
        )]
        #(#others)*
        #visibility struct #name;

        #(#conditions)*
        const _: () = {
            static REMEALY_TABLES: #runtime::__private::Rewriting<'static> = #runtime::__private::Rewriting::load(#bytes);
            impl #runtime::__private::CompiledTransducer for #name {
                type Held = #runtime::__private::Held<#held>;
                const TABLES: &'static #runtime::__private::Rewriting<'static> = &REMEALY_TABLES;
            }
            impl #runtime::Transducer for #name {
                const SCRATCH_PER_BYTE: ::core::primitive::usize = #scratch;
            }
            #streaming
            // A definition may be there only for later ones to use.
            let _ = #name;
        };
    }
}
