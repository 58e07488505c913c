//! The implementation of `WithStream`, for a type that derives `Captures` with the option `stream`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Generics;

use super::fields;
use super::target::CapturesTarget;
use super::tokens::{declared, number, table};
use crate::backend::tables;
use crate::ir::{ParserIr, RecordIr};
use crate::source::record::{Field, FieldForm};

/// Items for the anonymous constant of the derive. `generics` are those of its other implementations. After an
/// error there is no `ir`, and they only stand in.
pub(super) fn items(ir: Option<&RecordIr>, target: &CapturesTarget<'_>, generics: &Generics) -> TokenStream {
    let (name, runtime) = (&target.input.ident, declared(target.runtime));
    let (parameters, arguments, _) = target.input.generics.split_for_impl();
    let bounds = &generics.where_clause;
    let (parser, memory, convert) = match ir.and_then(|ir| Some((ir, ir.parser.as_ref()?))) {
        Some((ir, parser)) => {
            let bytes = table(&tables::parser::table(&ir.captures, parser));
            let load = quote!(&__remealy::StreamParser::load(#bytes, REMEALY_DECODER));
            (load, parser.memory_len, convert(ir, parser, target))
        }
        None => (quote!(::core::unreachable!()), 0, quote!(let _ = __groups; ::core::unreachable!())),
    };
    let memory = number(memory);
    quote! {
        #[automatically_derived]
        impl #parameters #runtime::WithStream for #name #arguments #bounds {
            const PARSER: &'static __remealy::StreamParser<'static> = #parser;
            type State = __remealy::ParserState<[::core::primitive::u8; #memory]>;

            fn from_cells(
                __groups: &__remealy::Cells<'_>,
            ) -> ::core::result::Result<Self, #runtime::captures::FieldError> {
                #convert
            }
        }
    }
}

/// The body of `from_cells`.
fn convert(ir: &RecordIr, parser: &ParserIr, target: &CapturesTarget<'_>) -> TokenStream {
    let via = |field: &Field<'_>| match field.form() {
        FieldForm::Integer(_) | FieldForm::Span => quote!(__remealy::Directly),
        FieldForm::Borrowed | FieldForm::Parsed => quote!(__remealy::ByParsing),
    };
    let mut cells = 0..parser.cells.len();
    let values = ir.bindings.iter().map(|(variant, groups)| {
        fields::value(&target.variants[*variant], &cells.by_ref().take(groups.len()).collect::<Vec<_>>(), via)
    });
    fields::by_pattern(&quote!(__groups.pattern()), values.enumerate())
}
