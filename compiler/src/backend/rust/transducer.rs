//! Writes the type of one definition of `transducer!`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::backend::tables::transducer::TransducerTable;
use crate::ir::{Evaluator, TransducerIr};
use crate::source::transducer::terms::Definition;

/// After a mistake there is no `transducer`, and the type stands in so that its uses add no errors.
pub(crate) fn items(
    definition: &Definition,
    transducer: Option<(&TransducerIr, &TransducerTable)>,
    runtime: &TokenStream,
) -> TokenStream {
    let Definition { attributes, visibility, name, .. } = definition;
    let named = |word: &'static str| {
        attributes.others.iter().filter(move |attribute| attribute.path().is_ident(word))
    };
    let (others, conditions) = (&attributes.others, named("cfg"));
    let doc = named("doc").next().is_none().then(|| quote!(#[doc = "A transducer compiled by remealy."]));
    let image = transducer.map(|(_, table)| table);
    let bytes = Literal::byte_string(image.map_or(&[], |image| &image.bytes));
    let [held, scratch] = image.map_or([0, 0], |image| [image.held, image.scratch_per_byte]);

    let streaming = match transducer.map(|(ir, _)| &ir.evaluator) {
        // An implementation that never applies is what lets rustc give the reason. The binder puts
        // off its error until something asks, and the tuple makes rustc use this trait's message.
        Some(Evaluator::TwoPass(crate::ir::TwoPass { obstacle, .. })) => {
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
