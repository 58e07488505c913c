//! Describes a machine: its parts, its sizes, its kernels, and why.

use std::fmt;

use super::image::Images;
use crate::alphabet::Kind;
use crate::automata::positions::{Positions, When};
use crate::error::excerpt;
use crate::ids::OutputId;
use crate::ir::{Filter, Ir, Part, Reason, Shape, Sleeper};
use crate::lean::Iterate;
use crate::syntax::guard::Guard;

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
    /// The parts that are always awake, then those that sleep.
    pub parts: Vec<PartExplanation>,
}

/// One part of an [`Explanation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartExplanation {
    /// `mealy`, `positions`, `sleeper` or `threads`.
    pub kind: &'static str,
    /// Its states if it is a Mealy machine, and otherwise its positions.
    pub size: usize,
    /// The names of the patterns that it reports.
    pub patterns: Vec<String>,
    /// The names of the patterns whose sleepers it wakes.
    pub wakes: Vec<String>,
    /// Why it is a part of its own, in words.
    pub reason: String,
    /// How it reads chunks, the first choice first, in words.
    pub kernels: Vec<String>,
}

pub(crate) fn explain(ir: &Ir, images: &Images) -> Explanation {
    let names =
        |outputs: &[OutputId]| outputs.iter().map(|output| ir.outputs[output.index()].name.clone()).gather();
    let awake = ir.parts.iter().map(|part| PartExplanation {
        kind: if part.mealy.is_some() { "mealy" } else { "positions" },
        size: part.mealy.as_ref().map_or(part.positions.len(), |mealy| mealy.states()),
        patterns: names(&part.outputs),
        wakes: names(&part.prefixes),
        reason: reason(part.reason).into(),
        kernels: if ir.bulk { kernels(part) } else { vec!["one byte at a time, as `small` asks".into()] },
    });
    let asleep = ir.sleepers.iter().map(|sleeper| PartExplanation {
        kind: "sleeper",
        size: sleeper.positions.len(),
        patterns: names(&[sleeper.output]),
        wakes: Vec::new(),
        reason: sleeper_reason(sleeper),
        kernels: Vec::new(),
    });
    let threads = ir.threads.iter().zip(&images.threads).map(|(threads, (_, bytes))| PartExplanation {
        kind: "threads",
        size: threads.nodes.len(),
        patterns: ir.outputs.iter().map(|output| output.name.clone()).gather(),
        wakes: Vec::new(),
        reason: format!(
            "{} need registers; at most {} are alive at once, in {bytes} bytes",
            if ir.parts.is_empty() { "variables and back-references" } else { "starts" },
            count(threads.capacity, "thread", "threads"),
        ),
        kernels: Vec::new(),
    });
    let parts: Vec<PartExplanation> = awake.chain(asleep).chain(threads).gather();
    let size =
        |is_mealy| parts.iter().filter(|part| (part.kind == "mealy") == is_mealy).map(|part| part.size).sum();
    let waits = |positions: &Positions| {
        positions.0.iter().flat_map(|position| &position.reports).any(|report| report.when != When::Now)
    };
    let waits = ir.parts.iter().any(|part| waits(&part.positions))
        || ir.sleepers.iter().any(|sleeper| waits(&sleeper.positions));
    let waits = waits
        || ir
            .threads
            .iter()
            .flat_map(|threads| &threads.nodes)
            .flat_map(|node| &node.reports)
            .any(|(_, way)| way.guard != Guard::OPEN);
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
    let state_bytes = images.sizes[0];
    let scanner_bytes = (state_bytes + 12).next_multiple_of(8);
    Explanation {
        states: size(true),
        positions: size(false),
        state_bytes,
        scanner_bytes,
        table_bytes: images.table_bytes(),
        latency,
        decoder,
        parts,
    }
}

fn count(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

fn reason(reason: Reason) -> &'static str {
    match reason {
        Reason::Whole => "the whole set fits one machine",
        Reason::Literals => "the set does not fit one machine; these are its literals and literal prefixes",
        Reason::Classes => {
            "the set does not fit one machine; these have classes early on, which would multiply the literals' states"
        }
        Reason::Predicted => {
            "a repeat can hold many threads in too many ways for a Mealy machine, and no prefix is rare enough to sleep behind"
        }
        Reason::OverBudget => {
            "as a Mealy machine it passed the state budget, and no prefix is rare enough to sleep behind"
        }
    }
}

fn sleeper_reason(sleeper: &Sleeper) -> String {
    let cause =
        if sleeper.explosive { "a repeat can hold many threads" } else { "the set does not fit one machine" };
    let counters = sleeper.fields.iter().filter(|field| field.shape != Shape::Any).count();
    format!(
        "{cause}; stored in {} with {}",
        count(sleeper.bits(), "bit", "bits"),
        count(counters, "counter", "counters")
    )
}

fn kernels(part: &Part) -> Vec<String> {
    let mut kernels = Vec::new();
    if let Some(skip) = &part.kernels.skip {
        let filter = match &skip.filter {
            Filter::Probes(probes) => format!("comparing {} rare bytes", probes.len()),
            Filter::Buckets { distances, buckets } => {
                format!("{} buckets of {} bytes", buckets.len(), distances.len())
            }
            Filter::Grams { len, .. } => format!("hashing pieces of {len} bytes"),
        };
        let windows = count(skip.windows, "rare string", "rare strings");
        kernels.push(format!(
            "skip by {filter}, as every match has one of {windows} (about {:.2} cycles a byte)",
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

fn list(names: &[String]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| excerpt(name, 60)).gather();
    let more = if names.len() > SHOWN { format!(" and {} more", names.len() - SHOWN) } else { String::new() };
    shown.join(", ") + &more
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "parts:    {}", self.parts.len())?;
        writeln!(f, "states:   {}", self.states)?;
        if self.positions > 0 {
            writeln!(f, "bits:     {} positions", self.positions)?;
        }
        writeln!(f, "scanner:  {} bytes, of which {} are state", self.scanner_bytes, self.state_bytes)?;
        writeln!(f, "tables:   {} bytes", self.table_bytes)?;
        match self.latency {
            0 => writeln!(f, "latency:  none; a match is reported with its last byte")?,
            bytes => {
                writeln!(f, "latency:  up to {}, to settle an assertion", count(bytes, "byte", "bytes"))?
            }
        }
        if let Some(decoder) = &self.decoder {
            writeln!(f, "decoder:  {decoder}")?;
        }
        for (index, part) in self.parts.iter().enumerate() {
            match part.kind {
                "mealy" => writeln!(
                    f,
                    "\npart {index}: a minimal Mealy machine of {}",
                    count(part.size, "state", "states")
                )?,
                "threads" => writeln!(f, "\npart {index}: threads on {} positions", part.size)?,
                "positions" => {
                    writeln!(f, "\npart {index}: a bit-parallel automaton of {} positions", part.size)?
                }
                _ => writeln!(
                    f,
                    "\npart {index}: {} positions that sleep until their prefix is seen",
                    part.size
                )?,
            }
            for (title, names) in [("reports:", &part.patterns), ("wakes:", &part.wakes)] {
                if !names.is_empty() {
                    writeln!(f, "  {title:8} {}", list(names))?;
                }
            }
            writeln!(f, "  why:     {}", part.reason)?;
            for (index, kernel) in part.kernels.iter().enumerate() {
                writeln!(f, "  {:8} {kernel}", if index == 0 { "kernel:" } else { "else:" })?;
            }
        }
        Ok(())
    }
}
