//! The unit struct of one definition of `transducer!`, and its implementations.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Attribute;

use super::tokens::table;
use crate::backend::tables::transducer::TransducerTable;
use crate::ir::{Evaluator, TransducerIr};

/// What a definition says about its type, and the path of the `remealy` crate.
pub(crate) struct TransducerTarget<'a> {
    /// Those that are not remealy's own, such as docs and `cfg`.
    pub(crate) attributes: &'a [Attribute],
    pub(crate) visibility: &'a TokenStream,
    pub(crate) name: &'a Ident,
    pub(crate) runtime: TokenStream,
}

/// After an error there is nothing `compiled`, and the type only stands in, so that its uses add no errors.
pub(crate) fn items(
    compiled: Option<(&TransducerIr, &TransducerTable)>,
    target: &TransducerTarget<'_>,
) -> TokenStream {
    let TransducerTarget { attributes, visibility, name, runtime } = target;
    let named =
        |word: &'static str| attributes.iter().filter(move |attribute| attribute.path().is_ident(word));
    let conditions = named("cfg");
    let doc = named("doc").next().is_none().then(|| quote!(#[doc = "A transducer compiled by remealy."]));

    let (ir, serialized) = compiled.unzip();
    let refused = TransducerTable::refused();
    let TransducerTable { bytes, held, scratch_per_byte } = serialized.unwrap_or(&refused);
    let bytes = table(bytes);
    let streaming = streaming(ir, target);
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
        #(#attributes)*
        #visibility struct #name;

        #(#conditions)*
        const _: () = {
            static REMEALY_TABLES: #runtime::__private::Rewriting<'static> = #runtime::__private::Rewriting::load(#bytes);
            impl #runtime::__private::CompiledTransducer for #name {
                type Held = #runtime::__private::Held<#held>;
                const TABLES: &'static #runtime::__private::Rewriting<'static> = &REMEALY_TABLES;
            }
            impl #runtime::Transducer for #name {
                const SCRATCH_PER_BYTE: ::core::primitive::usize = #scratch_per_byte;
            }
            #streaming
            // A definition may be there only for later ones to use, which must not count as dead code.
            let _ = #name;
        };
    }
}

/// The implementation of `Streaming`. For a transducer that needs two passes it has a bound that never
/// holds, on a trait whose message makes rustc tell the user why.
fn streaming(ir: Option<&TransducerIr>, target: &TransducerTarget<'_>) -> TokenStream {
    let TransducerTarget { name, runtime, .. } = target;
    let Some(Evaluator::TwoPass(two_pass)) = ir.map(|ir| &ir.evaluator) else {
        return quote!(impl #runtime::Streaming for #name {});
    };
    // rustc reads the message as a format string.
    let message =
        format!("`{name}` cannot stream: {}", two_pass.reason()).replace('{', "{{").replace('}', "}}");
    // The binder puts the error off until something needs `Streaming`. The tuple makes rustc use this trait's
    // message and not that of `Streaming`.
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
