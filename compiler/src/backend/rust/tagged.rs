//! A small tagged machine as Rust, in which the state is the place in the code.
//!
//! Rust has no `goto`. Each state is a loop that follows a labelled block, and the blocks nest, so a
//! `break` reaches any later state:
//!
//! ```text
//! 'dispatch: loop {
//!     'to1: {
//!         'to0: { match state { 1 => break 'to1, _ => {} } }
//!         'at0: loop { ... break 'to1; ... continue 'at0; }
//!     }
//!     'at1: loop { ... state = 0; continue 'dispatch; }
//! }
//! ```
//!
//! The states are in reverse postorder, so only the back edges of cycles set `state` and go through the
//! `match`. The runtime's `SymbolCursor` reads the input.

use std::cmp::Ordering;

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::tokens::{number, table};
use crate::dfa::tagged::{Acceleration, Next, OFFSET, Register, Tagged, Transition, UNSET};
use crate::symbols::SymbolSet;

/// A closure of the runtime's type `Code`. It needs `__remealy` in scope.
///
/// If it `idles`, it returns in an idle state, so that a prefilter or a scan can move the search on.
pub(super) fn closure(tagged: &Tagged, idles: bool) -> TokenStream {
    let order = reverse_postorder(tagged);
    let mut writer = TaggedWriter::new(tagged, &order, idles);
    let bodies: Vec<TokenStream> = order.iter().map(|&state| writer.state(state)).collect();

    // The first state needs no arm, as the code falls through to it.
    let dispatched = order[1..].iter().filter(|&&state| writer.is_dispatched[state]);
    let arms = dispatched.map(|&state| {
        let (block, state) = (block_label(state), number(state));
        quote!(#state => break #block)
    });
    let mut states = quote!(match state { #(#arms,)* _ => {} });
    for (&state, body) in order.iter().zip(bodies) {
        let (block, own_loop) = (block_label(state), loop_label(state));
        states = quote!(#block: { #states } #own_loop: loop { #body });
    }

    let registers = number(tagged.registers);
    let classes = table(&tagged.partition.class_of);
    let start = start_state(tagged);
    quote!(|symbols, bytes, from, busy_until, registers| {
        let registers = &mut registers[..#registers];
        let mut cursor = __remealy::SymbolCursor::new(symbols, #classes, bytes, from);
        let mut state = #start;
        'dispatch: loop { #states }
    })
}

/// An expression for the first state, which depends on the symbol before if a pattern looks behind.
fn start_state(tagged: &Tagged) -> TokenStream {
    let starts = tagged.starts.map(number);
    if tagged.starts.iter().all(|&start| start == tagged.starts[0]) {
        let only = &starts[0];
        return quote!(#only);
    }
    quote!([#(#starts),*][cursor.behind()])
}

/// The reachable states, each before those that it leads to, except along the back edges of cycles.
fn reverse_postorder(tagged: &Tagged) -> Vec<usize> {
    // The plan writes only small machines as code, which bounds the depth.
    fn visit(tagged: &Tagged, state: usize, visited: &mut [bool], postorder: &mut Vec<usize>) {
        if std::mem::replace(&mut visited[state], true) {
            return;
        }
        for transition in &tagged.rows[state].transitions {
            if let Next::State(next) = transition.next {
                visit(tagged, next, visited, postorder);
            }
        }
        postorder.push(state);
    }

    let mut visited = vec![false; tagged.rows.len()];
    let mut order = Vec::new();
    for start in tagged.starts {
        visit(tagged, start, &mut visited, &mut order);
    }
    order.reverse();
    order
}

struct TaggedWriter<'a> {
    tagged: &'a Tagged,
    idles: bool,
    /// The place of each state in the code.
    places: Vec<usize>,
    /// Whether each state is entered through the `match`: it is a start, or the target of a back edge.
    is_dispatched: Vec<bool>,
}

impl<'a> TaggedWriter<'a> {
    fn new(tagged: &'a Tagged, order: &[usize], idles: bool) -> Self {
        let mut places = vec![0; tagged.rows.len()];
        for (place, &state) in order.iter().enumerate() {
            places[state] = place;
        }
        let is_dispatched = (0..tagged.rows.len()).map(|state| tagged.starts.contains(&state)).collect();
        Self { tagged, idles, places, is_dispatched }
    }

    /// The body of a state's loop: pass a run if the state is accelerated, read a symbol, and branch on it.
    fn state(&mut self, state: usize) -> TokenStream {
        let tagged = self.tagged;
        let acceleration = tagged.acceleration(state);
        let mut arms = tagged.arms(state);
        let mut code = acceleration.as_ref().map(|run| self.pass_run(run)).unwrap_or_default();

        // If every character beyond ASCII ends the search in the same way, none needs to be decoded.
        let stops_beyond_ascii = |(arm, symbols): &(&Transition, SymbolSet)| {
            matches!(arm.next, Next::Stop(_)) && symbols.includes(&!SymbolSet::ASCII)
        };
        let reads_bytes = tagged.reads_bytes || arms.iter().any(stops_beyond_ascii);
        let read = if reads_bytes { quote!(read_byte) } else { quote!(read) };
        let at_end = self.transition(state, &tagged.rows[state].at_end);
        code.extend(quote!(if cursor.#read() { #at_end }));

        // The last arm needs no test. It is the one that fails, or else the accelerated one, whose symbols
        // have mostly been passed, or else the widest.
        let is_accelerated =
            |arm: &Transition| acceleration.as_ref().is_some_and(|run| run.transition == arm);
        arms.sort_by_key(|(arm, symbols)| (arm.next == Next::Stop(None), is_accelerated(arm), symbols.len()));
        let ((last, _), tested) = arms.split_last().expect("every symbol has a transition");
        for (arm, symbols) in tested {
            let (test, action) = (self.test(*symbols), self.transition(state, arm));
            code.extend(quote!(if #test { #action }));
        }
        code.extend(self.transition(state, last));
        code
    }

    /// Passes the bytes on which an accelerated state loops. Its moves are done once, for the last of them.
    fn pass_run(&self, Acceleration { transition, symbols, exits }: &Acceleration<'_>) -> TokenStream {
        debug_assert!(transition.moves.iter().all(|&[_, source]| source == OFFSET));
        let has_passed = match exits {
            Some(exits) => {
                let exits = exits.map(Literal::u8_unsuffixed);
                quote!(cursor.pass_to_exit([#(#exits),*]))
            }
            None => {
                let classes = self.class_mask(*symbols);
                quote!(cursor.pass_classes(#classes))
            }
        };
        let targets = transition.moves.iter().map(|&[target, _]| Literal::u8_unsuffixed(target));
        quote!(if #has_passed { #(registers[#targets] = cursor.at - 1;)* })
    }

    /// An expression for whether the symbol that was read is one of `symbols`.
    fn test(&self, symbols: SymbolSet) -> TokenStream {
        if let [only] = &symbols.ranges()[..] {
            let [low, high] = [*only.start(), *only.end()].map(Literal::u8_unsuffixed);
            return quote!(cursor.is_within(#low, #high));
        }
        let classes = self.class_mask(symbols);
        quote!(cursor.is_among(#classes))
    }

    /// A bit for each class of the machine that is inside `symbols`.
    fn class_mask(&self, symbols: SymbolSet) -> Literal {
        let classes = self.tagged.partition.classes.iter().enumerate();
        let inside = classes.filter(|(_, class)| symbols.includes(class));
        Literal::u64_unsuffixed(inside.fold(0, |mask, (index, _)| mask | 1 << index))
    }

    /// The statements of a transition out of the state `from`. They end by leaving or repeating its loop.
    fn transition(&mut self, from: usize, Transition { next, moves }: &Transition) -> TokenStream {
        let moves = moves.iter().map(|&[target, source]| assignment(target, source));
        match *next {
            Next::Stop(None) => quote!(return __remealy::Outcome::Failed(cursor.at);),
            Next::Stop(Some(pattern)) => {
                let pattern = number(pattern);
                quote!(#(#moves)* return __remealy::Outcome::Matched(#pattern);)
            }
            Next::State(to) => {
                let return_if_idle = (self.idles && self.tagged.rows[to].idle).then(|| {
                    quote!(if cursor.at >= busy_until {
                        return __remealy::Outcome::Idle(cursor.at);
                    })
                });
                let jump = self.jump(from, to);
                quote!(#(#moves)* cursor.advance(); #return_if_idle #jump)
            }
        }
    }

    fn jump(&mut self, from: usize, to: usize) -> TokenStream {
        match self.places[to].cmp(&self.places[from]) {
            Ordering::Greater => {
                let block = block_label(to);
                quote!(break #block;)
            }
            Ordering::Equal => {
                let own_loop = loop_label(to);
                quote!(continue #own_loop;)
            }
            Ordering::Less => {
                self.is_dispatched[to] = true;
                let to = number(to);
                quote!(state = #to; continue 'dispatch;)
            }
        }
    }
}

/// The label of the block that ends just before a state.
fn block_label(state: usize) -> Lifetime {
    Lifetime::new(&format!("'to{state}"), Span::call_site())
}

/// The label of a state's own loop.
fn loop_label(state: usize) -> Lifetime {
    Lifetime::new(&format!("'at{state}"), Span::call_site())
}

fn assignment(target: Register, source: Register) -> TokenStream {
    let target = Literal::u8_unsuffixed(target);
    match source {
        OFFSET => quote!(registers[#target] = cursor.at;),
        UNSET => quote!(registers[#target] = __remealy::UNSET;),
        _ => {
            let source = Literal::u8_unsuffixed(source);
            quote!(registers[#target] = registers[#source];)
        }
    }
}
