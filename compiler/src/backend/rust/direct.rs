//! A small Mealy machine as `match` arms: readable, and with no table for firmware to store.
//!
//! For `lh+l`, the arms of the state after `lh` are:
//!
//! ```text
//! (2, b'h') => (2, &[]),
//! (2, b'l') => (1, const { &[__remealy::Event::ends(0)] }),
//! (_, _) => (0, &[]),
//! ```
//!
//! The transition with the most symbols is each state's `_`, and the last state's is that of the `match`.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::tokens::number;
use crate::dfa::mealy::{Emission, Mealy};
use crate::ir::PatternsIr;
use crate::symbols::SymbolSet;

/// The most states, and the most ranges and events in their arms. Past these, rustc's time grows much faster
/// than the machine does, and tables take over.
const MAX_STATES: usize = 100;
const MAX_RANGES: usize = 1000;

/// The functions `remealy_step` and `remealy_end`, if the whole set is one small Mealy machine.
pub(super) fn functions(ir: &PatternsIr) -> Option<[TokenStream; 2]> {
    let [part] = &ir.parts[..] else { return None };
    let is_whole_set =
        ir.suffixes.is_empty() && ir.registers.is_none() && !ir.once && !ir.lines && ir.dollars.is_empty();
    let machine = part.mealy.as_ref().filter(|machine| is_whole_set && machine.states() <= MAX_STATES)?;
    Some([step_function(machine)?, end_function(machine)])
}

/// The transition function, unless its arms pass [`MAX_RANGES`].
fn step_function(machine: &Mealy) -> Option<TokenStream> {
    let mut patterns = Vec::new();
    let mut results = Vec::new();
    let mut ranges = 0;
    for state in 0..machine.states() {
        let mut arms = machine.arms(state);
        let widest = (0..arms.len()).max_by_key(|&index| arms[index].0.len())?;
        let (_, default_target, default_emission) = arms.remove(widest);
        let from = number(state);
        for (symbols, target, emission) in arms {
            ranges += symbols.ranges().len() + emission.len();
            let symbols = symbol_pattern(&symbols);
            patterns.push(quote!((#from, #symbols)));
            results.push(step_result(target, emission));
        }
        if ranges > MAX_RANGES {
            return None;
        }
        patterns.push(if state + 1 == machine.states() { quote!((_, _)) } else { quote!((#from, _)) });
        results.push(step_result(default_target, default_emission));
    }
    let body = match &results[..] {
        // Clippy objects to a `match` with one arm.
        [only] => quote!(let _ = (state, symbol); #only),
        _ => quote!(match (state, symbol) { #(#patterns => #results,)* }),
    };
    Some(quote! {
        /// The transition function: the next state, and the outputs.
        #[inline]
        const fn remealy_step(
            state: ::core::primitive::u16,
            symbol: ::core::primitive::u8,
        ) -> (::core::primitive::u16, &'static [__remealy::Event]) {
            #body
        }
    })
}

/// The outputs of each state at the end of input, such as that of `a$` after an `a`.
fn end_function(machine: &Mealy) -> TokenStream {
    let emitting = machine.emits_at_end.iter().enumerate().filter(|&(_, &emission)| emission != 0);
    let arms: Vec<TokenStream> = emitting
        .map(|(state, &emission)| {
            let state = number(state);
            let events = events(&machine.emissions[emission as usize]);
            quote!(#state => #events)
        })
        .collect();
    let (parameter, body) = match arms.is_empty() {
        true => (quote!(_), quote!(&[])),
        false => (quote!(state), quote!(match state { #(#arms,)* _ => &[] })),
    };
    quote! {
        /// The outputs that the end of input settles.
        const fn remealy_end(#parameter: ::core::primitive::u16) -> &'static [__remealy::Event] {
            #body
        }
    }
}

fn step_result(target: usize, emission: &Emission) -> TokenStream {
    let (target, events) = (number(target), events(emission));
    quote!((#target, #events))
}

/// A static slice of events: the matches that ended before the symbol, and then those that end with it.
fn events(emission: &Emission) -> TokenStream {
    if emission.ended.is_empty() && emission.ends.is_empty() {
        return quote!(&[]);
    }
    let ended = emission.ended.iter().map(|output| number(output.index()));
    let ends = emission.ends.iter().map(|output| number(output.index()));
    let ended = ended.map(|output| quote!(__remealy::Event::ended(#output)));
    let ends = ends.map(|output| quote!(__remealy::Event::ends(#output)));
    let events = ended.chain(ends);
    quote!(const { &[#(#events),*] })
}

/// A pattern such as `b'0'..=b'9' | b'_'`.
fn symbol_pattern(symbols: &SymbolSet) -> TokenStream {
    let ranges = symbols.ranges().into_iter().map(|range| {
        let [low, high] = [*range.start(), *range.end()].map(Literal::byte_character);
        if range.start() == range.end() { low.into_token_stream() } else { quote!(#low..=#high) }
    });
    quote!(#(#ranges)|*)
}
