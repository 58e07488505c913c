//! The image of a part's kernels.

use remealy_format::MIX;

use super::positions::{bits, words};
use super::{Writer, ended, ends};
use crate::ids::PositionId;
use crate::ir::{Circuit, Depth, Gate, Part, PrefilterKernel, Stage, Streams};
use crate::symbols::SymbolSet;

/// `originals` are the states of a Mealy table's copied rows. `account_at` is a place in the state.
pub(crate) fn image(part: &Part, originals: &[usize], account_at: usize) -> Vec<u8> {
    let (mut skip, mut streams) = (Writer::default(), Writer::default());
    if let Some(plan) = &part.kernels.prefilter {
        write_skip(&mut skip, part, plan, originals, account_at);
    }
    if let Some(plan) = &part.kernels.streams {
        write_streams(&mut streams, part, plan);
    }
    let mut image = Writer::default();
    if !skip.0.is_empty() || !streams.0.is_empty() {
        image.bytes(&skip.0).bytes(&streams.0);
    }
    image.0
}

fn write_skip(
    image: &mut Writer,
    part: &Part,
    skip: &PrefilterKernel,
    originals: &[usize],
    account_at: usize,
) {
    let [short_gain, long_gain] = skip.gains.map(|gain| (64.0 * gain) as usize);
    image.number(account_at).number(skip.min_len).number(short_gain).number(long_gain);
    if part.mealy.is_some() {
        let rows = skip.depths.iter().chain(originals.iter().map(|&state| &skip.depths[state]));
        image.bytes(&rows.map(|&depth| depth as u8).collect::<Vec<_>>());
    } else {
        let deep = (0..).map(PositionId).zip(&skip.depths).filter(|&(_, &depth)| depth == Depth::Deep);
        image.u64s(bits(words(&part.positions), deep.map(|(id, _)| id)));
    }
    image.bytes(&super::prefilter::draft(&skip.prefilter).write());
}

fn write_streams(image: &mut Writer, part: &Part, streams: &Streams) {
    let circuit = &streams.circuit;
    image
        .number(streams.portable.into())
        .bytes(&circuit.classes.iter().flat_map(class_test).collect::<Vec<_>>());
    image.bytes(&circuit.classes.chunks(8).flat_map(memberships).collect::<Vec<_>>());
    image.u64s(
        circuit
            .outputs
            .iter()
            .map(|stream| if stream.waits.is_empty() { ends(stream.output) } else { ended(stream.output) }),
    );

    let (words, subsets) = (words(&part.positions), &streams.subsets);
    let mut examples = vec![0; part.mealy.as_ref().map_or(0, |mealy| mealy.states())];
    let mut slots = vec![None; (2 * subsets.len()).next_power_of_two()];
    let mask = slots.len() - 1;
    for (index, &([a, b, c, d], state)) in subsets.iter().enumerate() {
        let mixed = a ^ b.rotate_left(17) ^ c.rotate_left(34) ^ d.rotate_left(51);
        let mut slot = ((mixed ^ mixed >> 32).wrapping_mul(MIX) >> 48) as usize;
        while slots[slot & mask].is_some() {
            slot += 1;
        }
        slots[slot & mask] = Some(index);
        examples[state as usize] = index;
    }
    image.number(words).u64s(subsets.iter().flat_map(|(set, _)| set[..words].iter().copied()));
    image
        .u16s(subsets.iter().map(|&(_, state)| state as usize))
        .u16s(examples)
        .u16s(slots.into_iter().map(Option::unwrap_or_default));
    image.u32s(code(circuit));
}

/// For each symbol, which of up to eight classes it is in.
fn memberships(classes: &[SymbolSet]) -> [u8; 256] {
    let mut table = [0; 256];
    for (index, class) in classes.iter().enumerate() {
        class.iter().for_each(|symbol| table[usize::from(symbol)] |= 1 << index);
    }
    table
}

/// The cheapest comparison that gives a class.
fn class_test(class: &SymbolSet) -> [u8; 36] {
    let mut test = [0; 36];
    let range =
        class.as_range().map(|(low, high, ignored)| [u8::from(class.len() > 1), low, high - low, ignored]);
    test[..4].copy_from_slice(&range.unwrap_or([2, 0, 0, 0]));
    test[4..].copy_from_slice(&class.table());
    test
}

/// The circuit for the runtime's interpreter.
fn code(circuit: &Circuit) -> Vec<usize> {
    const LOOP: usize = 3;
    const END_LOOP: usize = 4;
    const REPORT_NOW: usize = 5;
    const REPORT_SETTLED: usize = 6;
    let list = |positions: &[PositionId]| {
        [positions.len()].into_iter().chain(positions.iter().map(|id| id.index())).collect::<Vec<_>>()
    };
    let gate = |gate: &Gate| {
        [vec![gate.kind as usize, gate.position.index(), gate.class], list(&gate.inputs)].concat()
    };
    let mut code = Vec::new();
    for stage in &circuit.stages {
        match stage {
            Stage::Gate(only) => code.extend(gate(only)),
            Stage::Loop(gates) => {
                // The members are a section, whose length is in bytes.
                code.extend(
                    [LOOP, 4 * gates.len()].into_iter().chain(gates.iter().map(|gate| gate.position.index())),
                );
                code.extend(gates.iter().flat_map(gate).chain([END_LOOP]));
            }
        }
    }
    for stream in &circuit.outputs {
        code.push(if stream.waits.is_empty() { REPORT_NOW } else { REPORT_SETTLED });
        code.extend(list(&stream.now));
        code.extend((!stream.waits.is_empty()).then_some(stream.waits.len()));
        stream
            .waits
            .iter()
            .for_each(|(class, waiting)| code.extend([*class].into_iter().chain(list(waiting))));
    }
    code
}
