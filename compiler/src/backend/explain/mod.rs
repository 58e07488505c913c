//! Describes a machine: its parts, its sizes, its kernels, and why.

mod costs;
mod text;
pub(crate) mod transducer;

use remealy_format::suffixes::Shape;

use remealy_format::set::SetTables;

use crate::alphabet::Kind;
use crate::ids::OutputId;
use crate::ir::{Filter, Group, Ir, Part, Reason, Suffix, Track};
use crate::nfa::positions::{Positions, When};
use crate::syntax::look::LookSet;

/// What a machine is made of. It displays as the text of `remealy explain`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The states of all its Mealy machines.
    pub states: usize,
    /// The positions of all its position automata.
    pub positions: usize,
    /// What a scanner remembers, besides its offset.
    pub state_bytes: usize,
    /// The size of a `Scanner` on a 64-bit target.
    pub scanner_bytes: usize,
    /// The constant tables, of which the linker may drop some.
    pub table_bytes: usize,
    /// The most bytes after a match that may have to be read before it is reported.
    pub latency: usize,
    /// The UTF-8 stage in front of the parts, if there is one.
    pub decoder: Option<String>,
    /// The parts that read every symbol, then the literal scan, then the suffix engines.
    pub parts: Vec<PartExplanation>,
    /// Up to ten rules that are expected to cost the most, the dearest first. There are none if the
    /// set is one machine, in which all rules share each step.
    pub costliest: Vec<RuleCost>,
}

/// What one rule of an [`Explanation`] is expected to cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleCost {
    /// Its name.
    pub pattern: String,
    /// A guess at the cycles for each byte, made from the patterns alone. It serves to compare rules.
    pub cycles: f64,
    /// Why, and what would make it cheaper, in words.
    pub reason: String,
}

/// One part of an [`Explanation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartExplanation {
    /// `mealy`, `positions`, `literals` (the literal scan), `sleeper` (a suffix engine) or `threads`.
    pub kind: &'static str,
    /// Its states if it is a Mealy machine, its strings if it is the literal scan, and otherwise
    /// its positions.
    pub size: usize,
    /// The names of the patterns that it reports.
    pub patterns: Vec<String>,
    /// The names of the patterns whose suffix engines it starts.
    pub wakes: Vec<String>,
    /// Why it is a part of its own, in words.
    pub reason: String,
    /// How it reads chunks, the first choice first, in words.
    pub kernels: Vec<String>,
}

pub(crate) fn explain(ir: &Ir, tables: &SetTables) -> Explanation {
    let names =
        |outputs: &[OutputId]| outputs.iter().map(|output| ir.outputs[output.index()].name.clone()).collect();
    let reading = ir.parts.iter().map(|part| PartExplanation {
        kind: if part.mealy.is_some() { "mealy" } else { "positions" },
        size: part.mealy.as_ref().map_or(part.positions.len(), |mealy| mealy.states()),
        patterns: names(&part.outputs),
        wakes: names(&part.prefixes),
        reason: reason(part.reason).into(),
        kernels: if ir.bulk { kernels(part) } else { vec!["one byte at a time, as `small` asks".into()] },
    });
    let triggered = &ir.triggered;
    let scan = (!triggered.factors.is_empty()).then(|| {
        let triggers = triggered.factors.iter().filter_map(|factor| factor.output.index().checked_sub(ir.outputs.len()));
        let engines = triggers.map(|trigger| &triggered.engines[triggered.triggers[trigger].engine]);
        let (mut words, mut started): (_, Vec<OutputId>) = (triggered.words.clone(), engines.flat_map(|engine| &engine.outputs).copied().collect());
        words.sort_unstable();
words.dedup();
        started.sort_unstable();
started.dedup();
        let history = count(triggered.history(), "symbol", "symbols");
        let group = |group: &Group| {
            let strings = count(group.factors.len(), "string", "strings");
            let how = group.filter.as_ref().map_or("a bit matrix at every byte".into(), filter);
            format!("{how} for {strings} (about {:.2} cycles a byte)", group.cost)
        };
        PartExplanation {
            kind: "literals",
            size: triggered.factors.len(),
            patterns: names(&words),
            wakes: names(&started),
            reason: format!("the set does not fit one machine; every match of these has a rare string within its first {history}"),
            kernels: triggered.groups.iter().flatten().filter(|_| ir.bulk).map(group).collect(),
        }
    });
    let engines = triggered.engines.iter().map(|engine| PartExplanation {
        kind: "sleeper",
        size: engine.positions.len(),
        patterns: names(&engine.outputs),
        wakes: Vec::new(),
        reason: suffix_reason(engine),
        kernels: Vec::new(),
    });
    let threads = |tracks: &[Track], reason: String| PartExplanation {
        kind: "threads",
        size: tracks.iter().map(|track| track.threads.nodes.len()).sum(),
        patterns: tracks.iter().flat_map(|track| -> Vec<String> { names(&track.outputs) }).collect(),
        wakes: Vec::new(),
        reason: format!(
            "{reason}; there is room for {}",
            count(tracks.iter().map(|track| track.threads.capacity).sum(), "thread", "threads")
        ),
        kernels: Vec::new(),
    };
    let registers = ir.registers.iter().map(|track| {
        threads(
            std::slice::from_ref(track),
            "variables and back-references need registers, near the candidates that the parts find".into(),
        )
    });
    let starts = ir.starts.iter().zip(&tables.starts).map(|(starts, [bytes, _])| {
        let table = remealy_format::starts::Starts::read(bytes);
        let (history, state) = (table.room, table.state_len);
        threads(&starts.tracks, format!("for starts, a stream has {history} bytes of history and {state} for the threads of long rules"))
    });
    let parts: Vec<PartExplanation> =
        reading.chain(scan).chain(engines).chain(registers).chain(starts).collect();
    let size =
        |kinds: &[&str]| parts.iter().filter(|part| kinds.contains(&part.kind)).map(|part| part.size).sum();
    let waits = |positions: &Positions| {
        positions.0.iter().flat_map(|position| &position.reports).any(|report| report.when != When::Now)
    };
    let waits = ir.parts.iter().any(|part| waits(&part.positions))
        || triggered.engines.iter().any(|engine| waits(&engine.positions))
        || triggered.factors.iter().any(|factor| factor.when != When::Now);
    let waits = waits
        || ir
            .registers
            .iter()
            .flat_map(|track| &track.threads.nodes)
            .flat_map(|node| &node.reports)
            .any(|(_, way)| way.looks != LookSet::OPEN);
    let (decoder, latency) = match &ir.alphabet.kind {
        Kind::Bytes => (None, usize::from(waits)),
        Kind::Chars(classes) => (
            Some(format!("UTF-8, into {} beyond ASCII", count(classes.count, "class", "classes"))),
            4 * usize::from(waits),
        ),
        Kind::Pairs(_) => {
            (Some("UTF-8, marking the word characters among raw bytes".into()), if waits { 4 } else { 3 })
        }
    };
    let state_bytes = tables.sizes.state_len;
    let scanner_bytes = (state_bytes + 12).next_multiple_of(8);
    Explanation {
        states: size(&["mealy"]),
        positions: size(&["positions", "sleeper", "threads"]),
        state_bytes,
        scanner_bytes,
        table_bytes: tables.table_bytes(),
        latency,
        decoder,
        parts,
        costliest: costs::costliest(ir),
    }
}

fn count(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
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
            "a repeat can hold many threads in too many ways for a Mealy machine, and nothing in it is rare enough to wait for"
        }
        Reason::OverBudget => {
            "as a Mealy machine it passed the state budget, and nothing in it is rare enough to wait for"
        }
    }
}

fn suffix_reason(engine: &Suffix) -> String {
    let cause =
        if engine.explosive { "a repeat can hold many threads" } else { "the set does not fit one machine" };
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
    if let Some(skip) = &part.kernels.prefilter {
        let filter = filter(&skip.prefilter.filter);
        let factors = count(skip.prefilter.factors, "rare string", "rare strings");
        kernels.push(format!(
            "skip by {filter}, as every match has one of {factors} (about {:.2} cycles a byte)",
            skip.cost
        ));
    }
    if let Some(streams) = &part.kernels.streams {
        let (positions, classes) = (
            count(part.positions.len(), "position", "positions"),
            count(streams.circuit.classes.len(), "class", "classes"),
        );
        kernels.push(format!(
            "bit streams, as it has only {positions} and {classes} (about {:.2} cycles a byte)",
            streams.cost
        ));
    }
    let last = if part.mealy.is_some() { "eight lanes" } else { "one bit a position" };
    kernels
        .push(format!("{last}, which suits any input (about {:.2} cycles a byte)", part.kernels.base_cost));
    kernels
}
