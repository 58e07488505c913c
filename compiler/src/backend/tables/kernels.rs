//! The tables of a part's kernels.

use remealy_format::circuit::CodeDraft;
use remealy_format::event::Event;
use remealy_format::kernels::{CYCLE, DepthsDraft, KernelsDraft, NEVER, PrefilterKernelDraft};
use remealy_format::part::AutomatonDraft;
use remealy_format::streams::{ClassTest, ClassesDraft, StreamsDraft, SubsetsDraft};

use super::positions::{bits, words};
use super::prefilter;
use crate::ids::PositionId;
use crate::ir::{Circuit, Depth, Gate, Part, Stage, Stream, Streams};
use crate::symbols::SymbolSet;

/// The kernels of `part`, whose table is `automaton`. A prefilter keeps its back-off at `back_off_at`.
pub(super) fn draft(part: &Part, automaton: &AutomatonDraft, back_off_at: usize) -> KernelsDraft {
    let prefilter = part.kernels.prefilter.as_ref().map(|kernel| {
        let tunings = kernel.tunings.each_ref().map(Option::as_ref);
        let [short_gains, long_gains] = [0, 1].map(|block| {
            tunings.map(|tuning| tuning.map_or(0, |it| (CYCLE as f64 * it.gains[block]) as u32))
        });
        PrefilterKernelDraft {
            back_off_at,
            min_lens: tunings.map(|tuning| tuning.map_or(NEVER, |tuning| tuning.min_len)),
            short_gains,
            long_gains,
            depths: depths(&kernel.depths, automaton),
            prefilter: prefilter::draft(&kernel.prefilter),
        }
    });
    KernelsDraft { prefilter, streams: part.kernels.streams.as_ref().map(|plan| streams(part, plan)) }
}

/// `depths` has an entry for each state of a Mealy machine, or else for each position.
fn depths(depths: &[Depth], automaton: &AutomatonDraft) -> DepthsDraft {
    match automaton {
        AutomatonDraft::Mealy(mealy) => {
            let of_copies = mealy.originals.iter().map(|&state| depths[usize::from(state)]);
            DepthsDraft::of_mealy(depths.iter().copied().chain(of_copies))
        }
        AutomatonDraft::Positions(positions) => {
            let deep = (0..).map(PositionId).zip(depths).filter(|&(_, &depth)| depth == Depth::Deep);
            DepthsDraft { of_rows: Vec::new(), deep_positions: bits(positions.words, deep.map(|(id, _)| id)) }
        }
    }
}

fn streams(part: &Part, Streams { circuit, subsets, tunings }: &Streams) -> StreamsDraft {
    let event = |stream: &Stream| {
        if stream.waits.is_empty() { Event::ends(stream.output.0) } else { Event::ended(stream.output.0) }
    };
    let states = part.mealy.as_ref().map_or(0, |mealy| mealy.states());
    StreamsDraft {
        min_lens: tunings.each_ref().map(|tuning| *tuning.lens.start()),
        max_lens: tunings.each_ref().map(|tuning| *tuning.lens.end()),
        classes: ClassesDraft {
            tests: circuit.classes.iter().map(class_test).collect(),
            memberships: circuit.classes.chunks(8).map(memberships).collect(),
        },
        outputs: circuit.outputs.iter().map(|stream| event(stream).0).collect(),
        subsets: SubsetsDraft::new(words(&part.positions), subsets, states),
        code: code(circuit).0,
    }
}

/// For each symbol, which of up to eight classes it is in.
fn memberships(classes: &[SymbolSet]) -> [u8; 256] {
    let mut table = [0; 256];
    for (index, class) in classes.iter().enumerate() {
        for symbol in class.iter() {
            table[usize::from(symbol)] |= 1 << index;
        }
    }
    table
}

/// The cheapest comparison that gives a class.
fn class_test(class: &SymbolSet) -> [u8; ClassTest::BYTES] {
    match class.as_range() {
        Some((symbol, ..)) if class.len() == 1 => ClassTest::Equal(symbol).write(),
        Some((low, high, ignored)) => ClassTest::Range { low, span: high - low, ignored }.write(),
        None => ClassTest::Member(&class.table()).write(),
    }
}

/// The circuit for the engine's interpreter.
fn code(circuit: &Circuit) -> CodeDraft {
    let indices = |positions: &[PositionId]| positions.iter().map(|id| id.index()).collect::<Vec<_>>();
    let write_gate = |code: &mut CodeDraft, gate: &Gate| {
        code.gate(gate.kind, gate.position.index(), gate.class, &indices(&gate.inputs));
    };
    let mut code = CodeDraft::default();
    for stage in &circuit.stages {
        match stage {
            Stage::Gate(gate) => write_gate(&mut code, gate),
            Stage::Loop(gates) => {
                code.begin_loop(&gates.iter().map(|gate| gate.position.index()).collect::<Vec<_>>());
                for gate in gates {
                    write_gate(&mut code, gate);
                }
                code.end_loop();
            }
        }
    }
    for Stream { now, waits, .. } in &circuit.outputs {
        if waits.is_empty() {
            code.report_now(&indices(now));
        } else {
            code.report_settled(
                &indices(now),
                waits.iter().map(|(class, waiting)| (*class, indices(waiting))),
            );
        }
    }
    code
}
