//! The tables behind `regex!` and `bytes_regex!`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use remealy_format::captures::ScanGuide;
use remealy_format::set::{ScannerSizes, SetTables};

use super::matcher::{MatcherCode, group_names};
use super::tokens::{length, option, table};
use super::{circuit, statics};
use crate::backend::tables;
use crate::ir::{CaptureEngine, CapturesIr, Matcher, RegexIr, RegexScan};

/// The contents of a block whose value is a `&'static CompiledRegex`. `runtime` is the path of the `remealy` crate.
pub(crate) fn tables(ir: &RegexIr, pattern: &str, runtime: &impl ToTokens) -> TokenStream {
    let captures = &ir.search.0;
    let scan = ir.scan.as_ref().map(|scan| (scan, tables::of_set(&scan.machine)));
    // The scan has the same decoder, which takes long to lay out.
    let decoder = scan.as_ref().and_then(|(_, tables)| tables.decoder.clone());
    let decoder = table(&decoder.unwrap_or_else(|| tables::captures::decoder(captures)));

    let lent_words = length(ir.lent_words);
    let lend = quote!(__remealy::lend::<[::core::primitive::usize; #lent_words]>);
    let load = |(captures, matcher): &(CapturesIr, Matcher)| {
        let matcher = MatcherCode::new(captures, matcher).load(&quote!(REMEALY_DECODER_TABLE));
        quote!(&#matcher.lending(#lend))
    };
    let (search, groups) = (load(&ir.search), option(ir.groups.as_ref().map(load)));
    let names = group_names(&captures.groups[0]);
    let scan = scan
        .filter(|(_, tables)| fits_iterators(tables.sizes))
        .map(|(scan, tables)| with_scan(scan, &tables));
    let lexer = match &ir.search.1.main {
        CaptureEngine::Code(machine) | CaptureEngine::Table(machine) if ir.runs_on => {
            tables::lexer::of_search(machine, &captures.alphabet).as_deref().map(table)
        }
        _ => None,
    };
    let lexer = lexer.map(|lexer| quote!(.with_lexer(#lexer)));
    let guide = table(&tables::captures::regex_guide(ir));
    quote! {
        use #runtime::__private as __remealy;
        static REMEALY_DECODER_TABLE: &[::core::primitive::u8] = #decoder;
        static REMEALY_REGEX: __remealy::CompiledRegex = {
            let search = __remealy::RegexSearch::new(#search, #guide);
            let search = __remealy::if_simd!({ search #scan #lexer } else { search });
            __remealy::CompiledRegex::new(#pattern, #names, search, #groups, #lend)
        };
        &REMEALY_REGEX
    }
}

/// Whether the iterators have room for a scanner. One that is larger has so many bits that it would gain little.
fn fits_iterators(ScannerSizes { state_len, scratch_words, burst }: ScannerSizes) -> bool {
    state_len <= ScanGuide::STATE_LEN
        && scratch_words <= ScanGuide::SCRATCH_WORDS
        && burst <= ScanGuide::BURST
}

/// The call that gives a search its scan.
fn with_scan(scan: &RegexScan, tables: &SetTables) -> TokenStream {
    let (statics, circuits) = (statics::items(&scan.machine, tables), circuit::items(&scan.machine));
    let (program, guide) = (statics::program(tables), table(&tables::captures::scan_guide(scan)));
    quote!(.with_scan({
        #(#statics)*
        #(#circuits)*
        static REMEALY_SCAN: __remealy::Scan<'static> = __remealy::Scan::load(#program, #guide);
        &REMEALY_SCAN
    }))
}
