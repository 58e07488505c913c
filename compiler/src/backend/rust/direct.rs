//! A small Mealy machine as two functions, whose bodies are [`arms`](super::arms).

use proc_macro2::TokenStream;
use quote::quote;

use super::arms;
use super::tokens::number;
use crate::dfa::mealy::{Emission, Mealy};
use crate::ir::PatternsIr;
use crate::limits::SMALL_STATES;

/// The most states without the option `small`. A table of more builds and runs faster, though it is larger.
const MAX_STATES: usize = 100;
/// The most events in all arms.
const MAX_EVENTS: usize = 1000;

/// The functions `remealy_step` and `remealy_end`, if the whole set is one small Mealy machine.
pub(super) fn functions(ir: &PatternsIr) -> Option<[TokenStream; 2]> {
    let [part] = &ir.parts[..] else { return None };
    let is_whole_set = ir.suffixes.is_empty()
        && ir.registers.is_none()
        && !ir.once
        && !ir.lines
        && ir.dollars.is_empty()
        && ir.late.is_empty()
        && ir.ignored.is_empty();
    let max_states = if ir.bulk { MAX_STATES } else { SMALL_STATES };
    let machine = part.mealy.as_ref().filter(|machine| is_whole_set && machine.states() <= max_states)?;
    Some([step_function(machine)?, end_function(machine)])
}

/// The transition function, unless it would be too large.
fn step_function(machine: &Mealy) -> Option<TokenStream> {
    let transitions: Vec<_> = machine.next.iter().copied().zip(machine.emits.iter().copied()).collect();
    let rows: Vec<_> = transitions.chunks(machine.width()).map(<[_]>::to_vec).collect();
    let mut event_count = 0;
    let body = arms::expression(&machine.partition.classes, &rows, |(target, emission)| {
        let emission = &machine.emissions[emission as usize];
        event_count += emission.len();
        let (target, events) = (number(target as usize), events(emission));
        quote!((#target, #events))
    });
    let body = body.filter(|_| event_count <= MAX_EVENTS)?;
    Some(quote! {
        /// The transition function: the next state, and the outputs.
        #[inline]
        const fn remealy_step(
            state: ::core::primitive::usize,
            symbol: ::core::primitive::u8,
        ) -> (::core::primitive::usize, &'static [__remealy::Event]) {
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
        const fn remealy_end(#parameter: ::core::primitive::usize) -> &'static [__remealy::Event] {
            #body
        }
    }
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
