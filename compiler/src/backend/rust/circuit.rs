//! A position automaton as straight-line code over bit streams, which have a bit for each symbol of a block.
//!
//! In that code `pN` is the symbols at which position N is active, and `aN` is `pN` moved on by one: the
//! symbols that come straight after it. The runtime's `latch` does that move, and keeps the last bit for the
//! next block. For `ab`:
//!
//! ```text
//! let p0 = block.class(0);
//! let a0 = block.latch(0, p0);
//! let p1 = a0.and(block.class(1));
//! block.latch(1, p1);
//! block.report(p1);
//! ```
//!
//! Positions on a cycle are computed again until they stop growing. Nothing unused may be bound or imported,
//! as code from a build script is linted like the user's own.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use remealy_format::circuit::MAX_POSITIONS;

use super::tokens::number;
use crate::ids::PositionId;
use crate::ir::{Circuit, Gate, GateKind, PatternsIr, Stage, Stream};

/// The most gates that are written out for one set. Each takes some milliseconds to compile, so the runtime
/// interprets the circuits that come after these.
const MAX_GATES: usize = 2048;

/// The type that runs the circuit of the part with this index, and how many positions it has room for.
pub(super) fn type_of(ir: &PatternsIr, part: usize) -> (TokenStream, usize) {
    match written(ir).any(|(index, _)| index == part) {
        true => (type_name(part).into_token_stream(), ir.parts[part].positions.len()),
        // One size for all, so that it is compiled once.
        false => (quote!(__remealy::Interpreter), MAX_POSITIONS),
    }
}

fn type_name(part: usize) -> Ident {
    format_ident!("RemealyCircuit{part}")
}

/// The circuits that become code, each with the index of its part.
fn written(ir: &PatternsIr) -> impl Iterator<Item = (usize, &Circuit)> {
    let with_streams = ir.parts.iter().enumerate().filter(|(_, part)| part.kernels.streams.is_some());
    with_streams.scan(MAX_GATES, |room, (index, part)| {
        *room = room.checked_sub(part.positions.len())?;
        Some((index, &part.kernels.streams.as_ref()?.circuit))
    })
}

/// For each of those, its type with its implementation of the runtime's `Circuit`.
pub(super) fn items(ir: &PatternsIr) -> Vec<TokenStream> {
    written(ir).map(|(index, circuit)| implementation(&type_name(index), circuit)).collect()
}

fn implementation(name: &Ident, circuit: &Circuit) -> TokenStream {
    let mut writer = CircuitWriter { read_after: read_after(circuit), uses_bits: false };
    let stages: TokenStream = circuit.stages.iter().map(|stage| writer.stage(stage)).collect();
    let outputs: Vec<TokenStream> = circuit.outputs.iter().map(|output| writer.output(output)).collect();
    let import = writer.uses_bits.then(|| {
        quote!(
            use __remealy::Bits as _;
        )
    });
    quote! {
        struct #name;

        impl __remealy::Circuit for #name {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn clock<'a, B: __remealy::Block<'a>>(block: &mut B) -> ::core::primitive::bool {
                #import
                #stages
                #(block.report(#outputs);)*
                true
            }
        }
    }
}

struct CircuitWriter {
    /// The positions whose `aN` is read.
    read_after: HashSet<PositionId>,
    /// Whether the code so far calls a method of the runtime's trait `Bits`.
    uses_bits: bool,
}

impl CircuitWriter {
    /// The statements that bind `pN` for each gate of the stage, and latch it.
    fn stage(&mut self, stage: &Stage) -> TokenStream {
        let streams = match stage {
            Stage::Gate(gate) => {
                let (active, stream) = (active(&gate.position), self.gate(gate, &[]));
                quote!(let #active = #stream;)
            }
            Stage::Loop(gates) => self.fixed_point(gates),
        };
        let latches = gates_of(stage).iter().map(|Gate { position, .. }| {
            let (index, active, after) = (number(position.index()), active(position), after(position));
            let binding = self.read_after.contains(position).then(|| quote!(let #after =));
            quote!(#binding block.latch(#index, #active);)
        });
        quote!(#streams #(#latches)*)
    }

    /// An expression for the stream of a gate. An input in the gate's own `cycle` has not been latched yet,
    /// so it is moved on where it is read.
    fn gate(&mut self, gate: &Gate, cycle: &[Gate]) -> TokenStream {
        let class = class(gate.class);
        let entries = gate.inputs.iter().map(|input| match contains(cycle, *input) {
            true => {
                let (index, active) = (number(input.index()), active(input));
                quote!(block.after(#index, #active))
            }
            false => after(input),
        });
        match gate.kind {
            GateKind::Start => class,
            GateKind::Step => {
                let entries = self.union(entries.collect());
                self.operation(&entries, "and", &class)
            }
            GateKind::Repeat => {
                let (index, entries) = (number(gate.position.index()), self.union(entries.collect()));
                quote!(block.repeat(#index, #entries, #class))
            }
        }
    }

    /// A loop that computes the gates of a cycle in order, until no stream that an earlier gate reads has
    /// grown. If the block runs out of fuel first, `clock` returns `false`, and another kernel takes over.
    fn fixed_point(&mut self, cycle: &[Gate]) -> TokenStream {
        let mut declarations = TokenStream::new();
        let mut snapshots = TokenStream::new();
        let mut updates = TokenStream::new();
        let mut growths = Vec::new();
        for (index, gate) in cycle.iter().enumerate() {
            let active = active(&gate.position);
            if cycle[..index].iter().any(|earlier| earlier.inputs.contains(&gate.position)) {
                let before = format_ident!("was{}", gate.position.index()).into_token_stream();
                declarations.extend(quote!(let mut #active = block.none();));
                snapshots.extend(quote!(let #before = #active;));
                growths.push(self.operation(&active, "without", &before));
            } else {
                declarations.extend(quote!(let mut #active;));
            }
            let stream = self.gate(gate, cycle);
            updates.extend(quote!(#active = #stream;));
        }
        debug_assert!(!growths.is_empty(), "a cycle has an edge that leads back");
        let (growth, cost) = (self.union(growths), number(cycle.len()));
        quote! {
            #declarations
            loop {
                #snapshots
                #updates
                if !#growth.any() {
                    break;
                }
                if !block.spend(#cost) {
                    return false;
                }
            }
        }
    }

    /// An expression for the symbols at which an output is reported.
    fn output(&mut self, Stream { now, waits, .. }: &Stream) -> TokenStream {
        if waits.is_empty() {
            return self.union(now.iter().map(active).collect());
        }
        let mut settled = Vec::new();
        for (settling, waiting) in waits {
            let waiting = self.union(waiting.iter().map(after).collect());
            settled.push(self.operation(&waiting, "and", &class(*settling)));
        }
        let settled = self.union(settled);
        if now.is_empty() {
            return settled;
        }
        // A match that waited is left out if one that did not wait has the same end.
        let reported = self.union(now.iter().map(after).collect());
        self.operation(&settled, "without", &reported)
    }

    /// A balanced tree of `or`, as a long chain of calls would overflow rustc's stack.
    fn union(&mut self, mut streams: Vec<TokenStream>) -> TokenStream {
        while streams.len() > 1 {
            let joined = streams.chunks(2).map(|pair| match pair {
                [left, right] => self.operation(left, "or", right),
                _ => pair[0].clone(),
            });
            streams = joined.collect();
        }
        streams.pop().unwrap_or_else(|| quote!(block.none()))
    }

    /// A call of a method of `Bits`.
    fn operation(&mut self, left: &TokenStream, method: &str, right: &TokenStream) -> TokenStream {
        self.uses_bits = true;
        let method = format_ident!("{method}");
        quote!(#left.#method(#right))
    }
}

/// The positions whose `aN` is read by a later stage or by an output.
fn read_after(circuit: &Circuit) -> HashSet<PositionId> {
    let mut read = HashSet::new();
    for gates in circuit.stages.iter().map(gates_of) {
        read.extend(gates.iter().flat_map(|gate| &gate.inputs).filter(|&&input| !contains(gates, input)));
    }
    for output in circuit.outputs.iter().filter(|output| !output.waits.is_empty()) {
        read.extend(output.waits.iter().flat_map(|(_, waiting)| waiting).chain(&output.now));
    }
    read
}

fn gates_of(stage: &Stage) -> &[Gate] {
    match stage {
        Stage::Gate(gate) => std::slice::from_ref(gate),
        Stage::Loop(gates) => gates,
    }
}

fn contains(gates: &[Gate], position: PositionId) -> bool {
    gates.iter().any(|gate| gate.position == position)
}

/// The variable `pN`.
fn active(position: &PositionId) -> TokenStream {
    format_ident!("p{}", position.index()).into_token_stream()
}

/// The variable `aN`.
fn after(position: &PositionId) -> TokenStream {
    format_ident!("a{}", position.index()).into_token_stream()
}

/// An expression for the symbols that are in one of the circuit's classes.
fn class(index: usize) -> TokenStream {
    let index = number(index);
    quote!(block.class(#index))
}
