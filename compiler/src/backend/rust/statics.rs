//! The serialized tables of a set of patterns, as statics.
//!
//! Each `load` is a `const fn`, so rustc reads the tables while it compiles, and nothing is left to do when
//! the program starts.

use proc_macro2::TokenStream;
use quote::quote;
use remealy_format::set::{ScannerSizes, SetTables};

use super::circuit;
use super::tokens::{MAX_ON_16_BITS, length, number, option, table, unless_16_bits};
use crate::ir::PatternsIr;

/// The statics that [`program`] and [`decoder`] refer to, one item each.
pub(super) fn items(ir: &PatternsIr, tables: &SetTables) -> Vec<TokenStream> {
    let mut items = Vec::new();
    if let Some(bytes) = tables.decoder.as_deref().map(table) {
        items.push(quote! {
            static REMEALY_DECODER: __remealy::Decoder<'static> = __remealy::Decoder::load(#bytes);
        });
    }
    if let Some(bytes) = tables.registers.as_deref().map(table) {
        let decoder = decoder(tables);
        items.push(quote! {
            static REMEALY_REGISTERS: __remealy::Registers<'static> =
                __remealy::Registers::load(#bytes, #decoder);
        });
    }
    if let Some(bytes) = tables.late.as_deref().map(table) {
        let bytes = unless_16_bits(
            8 * tables.sizes.state_len,
            || format!("a state of {} bits", 8 * tables.sizes.state_len),
            bytes,
        );
        items.push(quote!(static REMEALY_LATE: __remealy::Late<'static> = __remealy::Late::load(#bytes);));
    }
    if let Some(bytes) = tables.ignored.as_deref().map(table) {
        items.push(
            quote!(static REMEALY_IGNORED: __remealy::Ignored<'static> = __remealy::Ignored::load(#bytes);),
        );
    }
    items.push(parts(ir, tables));
    if let Some(bytes) = tables.suffixes.as_deref().map(table) {
        // These two numbers can be large though the table is small.
        let gaps = ir.suffixes.engines.iter().flat_map(|engine| &engine.gaps);
        let (gap, bits) = (gaps.map(|gap| gap.len).max().unwrap_or(0), 8 * tables.sizes.state_len);
        let bytes = unless_16_bits(gap, || format!("a count to {gap}"), bytes);
        let bytes = unless_16_bits(bits, || format!("a state of {bits} bits"), bytes);
        items.push(quote! {
            static REMEALY_SUFFIXES: __remealy::Suffixes<'static> = __remealy::Suffixes::load(#bytes);
        });
    }
    items
}

/// The static with every part. A part with a circuit refers to the type that [`circuit::items`] defines.
fn parts(ir: &PatternsIr, tables: &SetTables) -> TokenStream {
    debug_assert_eq!(ir.parts.len(), tables.parts.len());
    let count = number(tables.parts.len());
    let parts = ir.parts.iter().zip(&tables.parts).enumerate().map(|(index, (part, of_part))| {
        let (automaton, mut kernels) = (table(&of_part.part), table(&of_part.kernels));
        if of_part.kernels.len() > MAX_ON_16_BITS {
            kernels = quote!(__remealy::if_simd!({ #kernels } else { b"" }));
        }
        let load = quote!(__remealy::Part::load(#automaton, #kernels));
        if part.kernels.streams.is_none() {
            return load;
        }
        let (circuit, positions) = circuit::type_of(ir, index);
        let positions = number(positions);
        quote!({
            let part = #load;
            __remealy::if_simd!({ part.with_circuit::<#circuit, #positions>() } else { part })
        })
    });
    quote!(static REMEALY_PARTS: [__remealy::Part<'static>; #count] = [#(#parts),*];)
}

/// An expression for the UTF-8 decoder, as an `Option`.
pub(super) fn decoder(tables: &SetTables) -> TokenStream {
    option(tables.decoder.is_some().then(|| quote!(&REMEALY_DECODER)))
}

/// An expression for the `Program`, which ties the statics together.
pub(super) fn program(tables: &SetTables) -> TokenStream {
    let decoder = decoder(tables);
    let suffixes = option(tables.suffixes.is_some().then(|| quote!(&REMEALY_SUFFIXES)));
    let with_registers = tables.registers.is_some().then(|| quote!(.with_registers(&REMEALY_REGISTERS)));
    let late = tables.late.is_some().then(|| quote!(.with_late(&REMEALY_LATE)));
    let ignored = tables.ignored.is_some().then(|| quote!(.ignoring(&REMEALY_IGNORED)));
    let once = tables
        .once_at
        .map(|(at, len)| [at, len].map(number))
        .map(|[at, len]| quote!(.reporting_once(#at, #len)));
    let lines = tables.lines_at.map(number).map(|at| quote!(.by_lines(#at)));
    let dollars = tables.dollars.as_ref().map(|(at, outputs)| (number(*at), table(outputs)));
    let dollars = dollars.map(|(at, outputs)| quote!(.with_dollars(#at, #outputs)));
    quote!(__remealy::Program::new(#decoder, &REMEALY_PARTS, #suffixes) #with_registers #late #ignored #once #lines #dollars)
}

/// The bytes of a scanner's state, the words of its scratch, and the most events of one byte.
pub(super) fn sizes(tables: &SetTables) -> [TokenStream; 3] {
    let ScannerSizes { state_len, scratch_words, burst } = tables.sizes;
    [state_len, scratch_words, burst].map(length)
}
