//! Puts the plan of a set into words and figures.

use remealy_format::width::PerWidth;

use remealy_format::set::SetTables;
use remealy_format::starts::Starts;
use remealy_format::suffixes::Shape;

use super::costs;
use super::explanation::{Explanation, PartExplanation};
use super::text::count;
use crate::alphabet::Kind;
use crate::ids::OutputId;
use crate::ir::{Filter, Group, Part, PatternsIr, Reason, StreamsTuning, Suffix, Track};

/// What a `Scanner` has beside its state, on a 64-bit target.
const SCANNER_HEADER_BYTES: usize = 12;

pub(crate) fn explain(ir: &PatternsIr, tables: &SetTables) -> Explanation {
    let mut parts: Vec<PartExplanation> = ir.parts.iter().map(|part| reading_part(ir, part)).collect();
    parts.extend((!ir.suffixes.factors.is_empty()).then(|| literal_scan(ir)));
    parts.extend(ir.suffixes.engines.iter().map(|engine| suffix_engine(ir, engine)));
    if let Some(track) = &ir.registers {
        let reason = "variables and back-references need registers, near the candidates that the parts find";
        parts.push(threads(ir, std::slice::from_ref(track), reason));
    }
    if let (Some(starts), Some([table, _])) = (&ir.starts, &tables.starts) {
        let Starts { room, state_len, .. } = Starts::read(table);
        let reason = format!(
            "for starts, a stream has {room} bytes of history and {state_len} for the threads of long rules"
        );
        parts.push(threads(ir, &starts.tracks, &reason));
    }
    let size =
        |kinds: &[&str]| parts.iter().filter(|part| kinds.contains(&part.kind)).map(|part| part.size).sum();
    let state_bytes = tables.sizes.state_len;
    Explanation {
        states: size(&["mealy"]),
        positions: size(&["positions", "sleeper", "threads"]),
        state_bytes,
        scanner_bytes: (state_bytes + SCANNER_HEADER_BYTES).next_multiple_of(8),
        table_bytes: tables.table_bytes(),
        latency: latency(ir),
        decoder: decoder(&ir.alphabet.kind),
        parts,
        costliest: costs::costliest(ir),
    }
}

fn names(ir: &PatternsIr, outputs: &[OutputId]) -> Vec<String> {
    outputs.iter().map(|output| ir.outputs[output.index()].name.clone()).collect()
}

/// A part that reads every symbol.
fn reading_part(ir: &PatternsIr, part: &Part) -> PartExplanation {
    PartExplanation {
        kind: if part.mealy.is_some() { "mealy" } else { "positions" },
        size: part.mealy.as_ref().map_or(part.positions.len(), |mealy| mealy.states()),
        patterns: names(ir, &part.outputs),
        wakes: names(ir, &part.prefixes),
        reason: reason(part.reason).into(),
        kernels: if ir.bulk { kernels(part) } else { vec!["one byte at a time, as `small` asks".into()] },
    }
}

fn literal_scan(ir: &PatternsIr) -> PartExplanation {
    let scan = &ir.suffixes;
    // Triggers are numbered after the set's own outputs and late reports.
    let triggers =
        scan.factors.iter().filter_map(|factor| factor.output.index().checked_sub(ir.first_trigger()));
    let started = triggers.flat_map(|trigger| &scan.engines[scan.triggers[trigger].engine].outputs);
    let distinct = |mut outputs: Vec<OutputId>| {
        outputs.sort_unstable();
        outputs.dedup();
        names(ir, &outputs)
    };
    let kernel = |group: &Group| {
        let strings = count(group.factors.len(), "string", "strings");
        let how = group.filter.as_ref().map_or("a bit matrix at every byte".into(), filter);
        format!("{how} for {strings} (about {:.2} cycles a byte)", group.cost)
    };
    let history = count(scan.history(), "symbol", "symbols");
    let rare = format!("every match of these has a literal factor within its first {history}");
    PartExplanation {
        kind: "literals",
        size: scan.factors.len(),
        patterns: distinct(scan.words.clone()),
        wakes: distinct(started.copied().collect()),
        reason: format!("the set does not fit one machine; {rare}"),
        kernels: scan.groups.iter().flatten().filter(|_| ir.bulk).map(kernel).collect(),
    }
}

fn suffix_engine(ir: &PatternsIr, engine: &Suffix) -> PartExplanation {
    PartExplanation {
        kind: "sleeper",
        size: engine.positions.len(),
        patterns: names(ir, &engine.outputs),
        wakes: Vec::new(),
        reason: suffix_reason(engine),
        kernels: Vec::new(),
    }
}

fn threads(ir: &PatternsIr, tracks: &[Track], reason: &str) -> PartExplanation {
    let capacity = count(tracks.iter().map(|track| track.threads.capacity).sum(), "thread", "threads");
    PartExplanation {
        kind: "threads",
        size: tracks.iter().map(|track| track.threads.nodes.len()).sum(),
        patterns: tracks.iter().flat_map(|track| names(ir, &track.outputs)).collect(),
        wakes: Vec::new(),
        reason: format!("{reason}; there is room for {capacity}"),
        kernels: Vec::new(),
    }
}

/// The most bytes after a match that may be read before it is reported.
fn latency(ir: &PatternsIr) -> usize {
    // A carriage return waits for the next byte, and the first byte of a mark for two. For PCRE's `$`, a line
    // feed waits for the next byte.
    let held = if ir.lines { 2 } else { usize::from(!ir.dollars.is_empty()) };
    held + ir.automata_latency()
}

fn decoder(kind: &Kind) -> Option<String> {
    match kind {
        Kind::Bytes => None,
        Kind::Chars(classes) => {
            Some(format!("UTF-8, into {} beyond ASCII", count(classes.count, "class", "classes")))
        }
        Kind::Pairs(_) => Some("UTF-8, marking the word characters among raw bytes".into()),
    }
}

fn reason(reason: Reason) -> &'static str {
    match reason {
        Reason::Whole => "the whole set fits one machine",
        Reason::Literals => "the set does not fit one machine; these are its literals and literal prefixes",
        Reason::Prefixes => {
            "these rules begin alike, or with a loop, so one machine follows all their beginnings"
        }
        Reason::Classes => {
            "the set does not fit one machine; these have classes early on, which would multiply the literals' states"
        }
        Reason::Predicted => {
            "a repeat or an error can hold many threads in too many ways for a Mealy machine, and nothing in it is rare enough to wait for"
        }
        Reason::OverBudget => {
            "as a Mealy machine it passed the state budget, and nothing in it is rare enough to wait for"
        }
    }
}

fn suffix_reason(engine: &Suffix) -> String {
    let cause = if engine.explosive {
        "a repeat or an error can hold many threads"
    } else {
        "the set does not fit one machine"
    };
    let counters = count(
        engine.fields.iter().filter(|field| field.shape != Shape::Any).count() + engine.gaps.len(),
        "counter",
        "counters",
    );
    let looks_back =
        engine.look_back.as_ref().map(|back| format!("; looks back up to {} symbols", back.reach));
    format!(
        "{cause}; stored in {} with {counters}{}",
        count(engine.bits(), "bit", "bits"),
        looks_back.unwrap_or_default()
    )
}

fn filter(filter: &Filter) -> String {
    match filter {
        Filter::Probes(probes) => format!("comparing {} rare bytes", probes.len()),
        Filter::Buckets { distances, buckets } => {
            format!("{} buckets of {} bytes", buckets.len(), distances.len())
        }
        Filter::Pairs(_) => "looking up pairs of bytes".into(),
        Filter::Grams { len, .. } => format!("hashing pieces of {len} bytes"),
    }
}

fn kernels(part: &Part) -> Vec<String> {
    let mut kernels = Vec::new();
    if let Some(kernel) = &part.kernels.prefilter {
        let filter = filter(&kernel.prefilter.filter);
        let factors = count(kernel.prefilter.factors, "literal factor", "literal factors");
        let costs = by_width(kernel.tunings.each_ref().map(|tuning| Some(tuning.as_ref()?.cost)));
        kernels
            .push(format!("a prefilter, to skip by {filter}, as every match has one of {factors} ({costs})"));
    }
    if let Some(streams) = &part.kernels.streams {
        let (positions, classes) = (
            count(part.positions.len(), "position", "positions"),
            count(streams.circuit.classes.len(), "class", "classes"),
        );
        let costs = by_width(streams.tunings.each_ref().map(StreamsTuning::long_cost));
        kernels.push(format!("bit streams, as it has only {positions} and {classes} ({costs})"));
    }
    let last = if part.mealy.is_some() { "eight lanes" } else { "one bit a position" };
    kernels
        .push(format!("{last}, which suits any input (about {:.2} cycles a byte)", part.kernels.base_cost));
    kernels
}

/// The cost of a kernel on each width of vector that takes it, from the widest.
fn by_width(costs: PerWidth<Option<f64>>) -> String {
    const VECTORS: PerWidth<&str> = ["without vectors", "on 128 bits", "on 256 bits", "on 512 bits"];
    let taken = costs.into_iter().zip(VECTORS).rev().filter_map(|(cost, vectors)| Some((cost?, vectors)));
    let phrase = |(index, (cost, vectors))| match index {
        0 => format!("about {cost:.2} cycles a byte {vectors}"),
        _ => format!(", {cost:.2} {vectors}"),
    };
    taken.enumerate().map(phrase).collect()
}
