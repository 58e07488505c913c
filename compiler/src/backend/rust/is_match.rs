//! The `const fn` behind `is_match!`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use remealy_format::set::SetTables;

use super::statics;
use crate::ir::PatternsIr;

/// A block whose value is a `const fn(&[u8]) -> bool`. `runtime` is the path of the `remealy` crate.
pub(crate) fn function(
    ir: &PatternsIr,
    tables: &SetTables,
    matches_empty_input: bool,
    runtime: &impl ToTokens,
) -> TokenStream {
    debug_assert!(ir.parts.iter().all(|part| part.kernels.streams.is_none()), "`small` leaves circuits out");
    let statics = statics::items(ir, tables);
    let program = statics::program(tables);
    let [state, scratch, burst] = statics::sizes(tables);
    let if_empty = matches_empty_input.then(|| quote!(input.is_empty() ||));
    quote!({
        use #runtime::__private as __remealy;
        #(#statics)*
        const REMEALY_PROGRAM: __remealy::Program<'static> = #program;
        const fn remealy_is_match(input: &[::core::primitive::u8]) -> ::core::primitive::bool {
            #if_empty REMEALY_PROGRAM.is_match::<#state, #scratch, #burst>(input)
        }
        remealy_is_match
    })
}
