//! The implementation of `WithStream`, for a type that derives `Captures` with the option `stream`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Generics;

use super::target::CapturesTarget;
use super::tokens::{declared, length, number, table};
use super::{arms, fields};
use crate::backend::tables;
use crate::backend::tables::parser::LeftOut;
use crate::ir::{ParserEngine, ParserIr, RecordIr};
use crate::limits::SMALL_STATES;
use crate::source::record::{Field, FieldForm};

/// Items for the anonymous constant of the derive. `generics` are those of its other implementations. After an
/// error there is no `ir`, and they only stand in.
pub(super) fn items(ir: Option<&RecordIr>, target: &CapturesTarget<'_>, generics: &Generics) -> TokenStream {
    let (name, runtime) = (&target.input.ident, declared(target.runtime));
    let (parameters, arguments, _) = target.input.generics.split_for_impl();
    let bounds = &generics.where_clause;
    let (parser, memory, convert) = match ir.and_then(|ir| Some((ir, ir.parser.as_ref()?))) {
        Some((ir, parser)) => (load(ir, parser), parser.memory_len, convert(ir, parser, target)),
        None => (quote!(::core::unreachable!()), 0, quote!(let _ = __groups; ::core::unreachable!())),
    };
    let memory = length(memory);
    quote! {
        #[automatically_derived]
        impl #parameters #runtime::WithStream for #name #arguments #bounds {
            const PARSER: &'static __remealy::StreamParser<'static> = #parser;
            type State = __remealy::ParserState<[::core::primitive::u8; #memory]>;

            #[inline]
            fn from_cells(
                __groups: &__remealy::Cells<'_>,
            ) -> ::core::result::Result<Self, #runtime::captures::FieldError> {
                #convert
            }
        }
    }
}

/// An expression for the parser's tables. A build without kernels is taken to be firmware. It gets no prefilter, and
/// the transitions of a small machine as code, which takes a fraction of the room.
fn load(ir: &RecordIr, parser: &ParserIr) -> TokenStream {
    let load = |left_out| {
        let bytes = table(&tables::parser::table(&ir.captures, parser, left_out));
        quote!(__remealy::StreamParser::load(#bytes, REMEALY_DECODER))
    };
    let arms = match &parser.engine {
        ParserEngine::Machine(machine) if machine.rows.len() <= SMALL_STATES => {
            let rows = tables::parser::transitions(machine);
            arms::expression(&machine.partition.classes, &rows, |row| number(row).into_token_stream())
        }
        _ => None,
    };
    let lean = load(LeftOut { prefilter: true, transitions: arms.is_some() });
    let lean = match arms {
        Some(arms) => quote!(#lean.with_transitions(|state, symbol| { #arms })),
        None if parser.prefilter.is_none() => return quote!(&#lean),
        None => lean,
    };
    if parser.is_small {
        return quote!(&#lean);
    }
    let full = load(LeftOut::default());
    quote!(&__remealy::if_simd!({ #full } else { #lean }))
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
