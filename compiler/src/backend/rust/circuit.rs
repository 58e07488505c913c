//! A circuit as straight-line code. `pN` is the stream of position N, and `aN` is the symbols
//! that come after it.

use std::collections::HashSet;

use crate::backend::put;
use crate::ids::PositionId;
use crate::ir::{Circuit, Gate, GateKind, Stage};

const INDENT: &str = "                ";

pub(super) fn implementation(name: &str, circuit: &Circuit) -> String {
    let needed_after = needed_after(circuit);
    let after = |id: &PositionId| format!("a{}", id.0);
    let latch = |body: &mut String, id: PositionId| {
        let binding = if needed_after.contains(&id) { format!("let a{} = ", id.0) } else { String::new() };
        put!(body, "{INDENT}{binding}block.latch({0}, p{0});", id.0);
    };
    let mut body = String::new();
    for stage in &circuit.stages {
        match stage {
            Stage::Gate(gate) => {
                put!(body, "{INDENT}let p{} = {};", gate.position.0, stream(gate, after));
                latch(&mut body, gate.position);
            }
            Stage::Loop(gates) => {
                body += &fixed_point(gates);
                gates.iter().for_each(|gate| latch(&mut body, gate.position));
            }
        }
    }
    for output in &circuit.outputs {
        let waits = output.waits.iter().map(|(class, waiting)| {
            format!("{}.and(block.class({class}))", union(waiting.iter().map(after)))
        });
        let ends = match (&output.waits[..], &output.now[..]) {
            ([], now) => union(now.iter().map(|id| format!("p{}", id.0))),
            (_, []) => union(waits),
            (_, now) => format!("{}.without({})", union(waits), union(now.iter().map(after))),
        };
        put!(body, "{INDENT}block.report({ends});");
    }
    let import = if body.contains(").") || body.contains(".and(") || body.contains(".or(") {
        "use __remealy::Bits as _;"
    } else {
        ""
    };
    format!(
        "        struct {name};

        impl __remealy::Circuit for {name} {{
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn clock<'a, B: __remealy::Block<'a>>(block: &mut B) -> ::core::primitive::bool {{
{INDENT}{import}
{body}{INDENT}true
            }}
        }}
"
    )
}

/// The positions whose `aN` is read. Inside a loop it is computed on the spot.
fn needed_after(circuit: &Circuit) -> HashSet<PositionId> {
    let mut needed = HashSet::new();
    for stage in &circuit.stages {
        let gates = match stage {
            Stage::Gate(gate) => std::slice::from_ref(gate),
            Stage::Loop(gates) => gates,
        };
        let inputs = gates.iter().flat_map(|gate| &gate.inputs);
        needed.extend(inputs.filter(|&&input| gates.iter().all(|gate| gate.position != input)));
    }
    for output in circuit.outputs.iter().filter(|output| !output.waits.is_empty()) {
        needed.extend(output.waits.iter().flat_map(|(_, waiting)| waiting).chain(&output.now));
    }
    needed
}

fn union(streams: impl Iterator<Item = String>) -> String {
    let mut streams: Vec<String> = streams.collect();
    // A balanced tree, as a long chain of calls would overflow rustc's stack.
    while streams.len() > 1 {
        streams = streams.chunks(2).map(|pair| pair.join(".or(") + &")"[..pair.len() - 1]).collect();
    }
    streams.pop().unwrap_or_else(|| "block.none()".into())
}

fn stream(gate: &Gate, after: impl Fn(&PositionId) -> String) -> String {
    let (class, entries) = (format!("block.class({})", gate.class), union(gate.inputs.iter().map(after)));
    match gate.kind {
        GateKind::Start => class,
        GateKind::Step => format!("{entries}.and({class})"),
        GateKind::Repeat => format!("block.repeat({}, {entries}, {class})", gate.position.0),
    }
}

/// Computes the gates until those that an earlier one reads have stopped growing.
fn fixed_point(gates: &[Gate]) -> String {
    let is_read_early =
        |index: usize| gates[..index].iter().any(|earlier| earlier.inputs.contains(&gates[index].position));
    let after = |id: &PositionId| match gates.iter().any(|gate| gate.position == *id) {
        true => format!("block.after({0}, p{0})", id.0),
        false => format!("a{}", id.0),
    };
    let (mut out, mut before, mut body, mut growth) =
        (String::new(), String::new(), String::new(), Vec::new());
    for (index, gate) in gates.iter().enumerate() {
        let id = gate.position.0;
        if is_read_early(index) {
            put!(out, "{INDENT}let mut p{id} = block.none();");
            put!(before, "{INDENT}    let was{id} = p{id};");
            growth.push(format!("p{id}.without(was{id})"));
        } else {
            put!(out, "{INDENT}let mut p{id};");
        }
        put!(body, "{INDENT}    p{id} = {};", stream(gate, after));
    }
    put!(
        out,
        "{INDENT}loop {{\n{before}{body}{INDENT}    if !{}.any() {{\n{INDENT}        break;\n{INDENT}    }}",
        union(growth.into_iter())
    );
    put!(
        out,
        "{INDENT}    if !block.spend({}) {{\n{INDENT}        return false;\n{INDENT}    }}\n{INDENT}}}",
        gates.len()
    );
    out
}
