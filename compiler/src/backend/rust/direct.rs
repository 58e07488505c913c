//! A small Mealy machine as `match` arms: readable, and with no table for firmware to store.

use super::number;
use crate::backend::put;
use crate::dfa::mealy::Emission;
use crate::ir::Ir;
use crate::symbols::SymbolSet;

/// Past these, rustc's time grows much faster than the machine does, and tables take over.
const MAX_STATES: usize = 100;
const MAX_RANGES: usize = 1000;

/// `remealy_step` and `remealy_end`, if the machine is one small part.
pub(super) fn functions(ir: &Ir) -> Option<String> {
    let ([part], true) = (&ir.parts[..], ir.triggered.is_empty() && ir.registers.is_none()) else {
        return None;
    };
    let machine = part.mealy.as_ref().filter(|machine| machine.states() <= MAX_STATES && !ir.once)?;
    // The last state's arm is the catch-all.
    let state_pattern =
        |state: usize| if state + 1 == machine.states() { "_".into() } else { state.to_string() };
    let (mut arms, mut ends, mut ranges) = (String::new(), String::new(), 0);
    for state in 0..machine.states() {
        let mut transitions = machine.arms(state);
        let widest = (0..transitions.len()).max_by_key(|&index| transitions[index].0.len())?;
        let (_, other_target, other_emission) = transitions.remove(widest);
        for (symbols, target, emission) in transitions {
            ranges += symbols.ranges().len() + emission.len();
            put!(arms, "            ({state}, {}) => ({target}, {}),", pattern(&symbols), events(emission));
        }
        put!(
            arms,
            "            ({}, _) => ({other_target}, {}),",
            state_pattern(state),
            events(other_emission)
        );
        if machine.emits_at_end[state] != 0 {
            put!(
                ends,
                "            {state} => {},",
                events(&machine.emissions[machine.emits_at_end[state] as usize])
            );
        }
    }
    let (parameter, end) = match ends.is_empty() {
        true => ("_", "&[]".to_owned()),
        false => ("state", format!("match state {{\n{ends}            _ => &[],\n        }}")),
    };
    let (u16, u8, events) =
        ("::core::primitive::u16", "::core::primitive::u8", "&'static [__remealy::Event]");
    let step = match arms.lines().count() {
        1 => format!(
            "let _ = (state, symbol);\n        {}",
            arms.split_once("=> ")?.1.trim_end_matches([',', '\n'])
        ),
        _ => format!("match (state, symbol) {{\n{arms}        }}"),
    };
    (ranges <= MAX_RANGES).then(|| {
        format!(
            "    // The transition function: the next state, and the outputs.
    #[inline]
    const fn remealy_step(state: {u16}, symbol: {u8}) -> ({u16}, {events}) {{
        {step}
    }}

    // The outputs that the end of input settles.
    const fn remealy_end({parameter}: {u16}) -> {events} {{
        {end}
    }}

"
        )
    })
}

fn events(emission: &Emission) -> String {
    let ended =
        emission.ended.iter().map(|output| format!("__remealy::Event::ended({})", number(output.index())));
    let ends =
        emission.ends.iter().map(|output| format!("__remealy::Event::ends({})", number(output.index())));
    let events: Vec<String> = ended.chain(ends).collect();
    if events.is_empty() { "&[]".into() } else { format!("const {{ &[{}] }}", events.join(", ")) }
}

fn pattern(symbols: &SymbolSet) -> String {
    let literal = |symbol: u8| format!("b'{}'", symbol.escape_ascii());
    let ranges = symbols.ranges().into_iter().map(|range| match range.into_inner() {
        (low, high) if low == high => literal(low),
        (low, high) => format!("{}..={}", literal(low), literal(high)),
    });
    ranges.collect::<Vec<_>>().join(" | ")
}
