//! The implementations of `Patterns`, `WithSpans` and `WithFindings` for a compiled set.
//!
//! The runtime allocates nothing, so every buffer's size is an associated type or a constant here.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use remealy_format::event::EVENTS_OF_BLOCK;
use remealy_format::findings::Findings;
use remealy_format::reach::NONE;
use remealy_format::set::SetTables;
use remealy_format::starts::Starts;

use super::target::Target;
use super::tokens::{length, number, option, table};
use super::{circuit, conversions, direct, statics, variables};
use crate::ir::PatternsIr;

/// How many events a set with bulk kernels can hold when it runs ahead of an iterator.
const EVENTS_AHEAD: usize = 256;

/// The code of a set of patterns. As tokens it is a derive's expansion, and [`file`](super::file) lays the
/// same pieces out as text.
pub(crate) struct PatternsCode {
    /// The struct of the variables, if there are any. Users name it, so it is outside the anonymous constant.
    pub(super) public_items: Option<TokenStream>,
    /// The contents of the anonymous constant.
    pub(super) items: Vec<TokenStream>,
    /// The further contents that only a runtime with the `simd` feature can compile.
    pub(super) simd_items: Vec<TokenStream>,
}

/// Who has declared the type.
#[derive(Clone, Copy)]
pub(crate) enum Declaration {
    Generated,
    /// It may then lack `Copy`, which a derive cannot see.
    ByUser,
}

/// The one item that fails if the type `name` lacks `Copy`. Its function's name is in rustc's message.
pub(crate) fn must_be_copy(name: &Ident) -> TokenStream {
    quote! {
        const _: () = {
            const fn patterns_must_be_clone_and_copy<T: ::core::marker::Copy>() {}
            patterns_must_be_clone_and_copy::<#name>();
        };
    }
}

impl PatternsCode {
    pub(crate) fn new(
        ir: &PatternsIr,
        tables: &SetTables,
        target: &Target,
        declaration: Declaration,
    ) -> Self {
        let (name, runtime) = (target.name(), target.runtime());
        // rustc checks a bound with a binder only where the implementation is used. Without it, each would
        // add an error about a private trait to that of `must_be_copy`.
        let implementor = match declaration {
            Declaration::Generated => quote!(#name),
            Declaration::ByUser => quote!(#name where for<'any> Self: ::core::marker::Copy),
        };
        let variables = ir.registers.as_ref().map_or(&[][..], |track| &track.threads.variables);
        let direct = direct::functions(ir);
        let compiled = compiled(ir, tables, target, &implementor, direct.is_some());
        let decoder = statics::decoder(tables);

        let mut items = vec![quote!(use #runtime::__private as __remealy;)];
        items.extend(direct.into_iter().flatten());
        items.push(match variables {
            [] => quote!(impl #runtime::Patterns for #implementor {}),
            _ => variables::methods(variables, ir.starts.is_some(), target, &implementor),
        });
        if let Some(starts) = &tables.starts {
            let members = with_spans(starts, &decoder, &runtime);
            items.push(quote!(impl #runtime::WithSpans for #implementor { #members }));
        }
        if let Some(findings) = &tables.findings {
            let members = with_findings(findings, &decoder);
            items.push(quote!(impl #runtime::WithFindings for #implementor { #members }));
        }
        items.push(compiled);
        items.extend(statics::items(ir, tables));

        let public_items = (!variables.is_empty()).then(|| variables::declaration(variables, target));
        Self { public_items, items, simd_items: circuit::items(ir) }
    }
}

impl ToTokens for PatternsCode {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { public_items, items, simd_items } = self;
        let simd =
            (!simd_items.is_empty()).then(|| quote!(__remealy::if_simd! {{ #(#simd_items)* } else {}}));
        tokens.extend(quote! {
            #public_items
            const _: () = { #(#items)* #simd };
        });
    }
}

/// The implementation of the private trait `Compiled`, which the public traits are built on.
fn compiled(
    ir: &PatternsIr,
    tables: &SetTables,
    target: &Target,
    implementor: &TokenStream,
    has_direct: bool,
) -> TokenStream {
    let [state, scratch, burst] = statics::sizes(tables);
    let bulk = ir.bulk;
    let [ahead, block] = if bulk { [EVENTS_AHEAD, EVENTS_OF_BLOCK] } else { [0, 0] }.map(number);
    let program = statics::program(tables);
    let direct =
        option(has_direct.then(|| quote!(__remealy::Direct { step: remealy_step, end: remealy_end })));
    let names = ir.outputs.iter().map(|output| &output.name);
    let conversions = conversions::functions(&target.shape);
    quote! {
        impl __remealy::Compiled for #implementor {
            type Layout = __remealy::Sizes<
                #state, #scratch, #burst, { __remealy::room(#burst, #ahead) }, { __remealy::room(#burst, #block) }
            >;
            const PROGRAM: __remealy::Program<'static> = #program;
            const DIRECT: ::core::option::Option<__remealy::Direct> = #direct;
            const BULK: ::core::primitive::bool = #bulk;
            const NAMES: &'static [&'static ::core::primitive::str] = &[#(#names),*];
            #conversions
        }
    }
}

/// The members of `WithSpans`, from the table that finds starts and the one that only leftmost matches
/// need. They are two constants, so that a program without leftmost matches does not link the second.
pub(super) fn with_spans(
    [starts, forward]: &[Vec<u8>; 2],
    decoder: &TokenStream,
    runtime: &TokenStream,
) -> TokenStream {
    let sizes = Starts::read(starts);
    let tracks = length(sizes.tracks.len());
    let state = length(sizes.state_len);
    let history = length(sizes.room + sizes.held_len());
    let kept = number(usize::from(sizes.run_up == NONE));
    let (starts, forward) = (table(starts), table(forward));
    quote! {
        type Tracks = __remealy::Tracks<#tracks, #state>;
        const TRACKS: __remealy::Tracks<#tracks, #state> = __remealy::Tracks::UNUSED;
        type History = [::core::primitive::u8; #history];
        const HISTORY: [::core::primitive::u8; #history] = [0; #history];
        type KeptSearch = [::core::option::Option<__remealy::KeptSearch<Self>>; #kept];
        const STARTS: __remealy::Starts<'static> = __remealy::Starts::load(#starts, #decoder);
        const LEFTMOST: __remealy::Starts<'static> = <Self as #runtime::WithSpans>::STARTS.with_forward(#forward);
    }
}

/// The members of `WithFindings`, from the table of findings.
pub(super) fn with_findings(findings: &[u8], decoder: &TokenStream) -> TokenStream {
    let sizes = Findings::read(findings);
    let [slots, cursors, scratch] = [sizes.slots, sizes.cursors, sizes.scratch_words].map(length);
    let findings = table(findings);
    quote! {
        type Slots = [::core::primitive::usize; #slots];
        type Cursors = [::core::primitive::usize; #cursors];
        type Scratch = [::core::primitive::usize; #scratch];
        const FINDER: &'static __remealy::Finder<'static> = &__remealy::Finder::load(#findings, #decoder);
    }
}
