//! `remealy explain`, `bounds` and `dot`: what a machine is like.

use clap::{ArgMatches, Args};
use remealy_compiler::__private::{Capturer, Mode, quoted};
use remealy_compiler::{Bounds, Builder, EmptyLoops, Explanation};
use serde_json::json;

use crate::output::hex;
use crate::patterns::{Patterns, switched_on};
use crate::rewrite;
use crate::rewrite::Pick;
use crate::status::Failure;

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  remealy explain -e 'a(b|c)+d' -e 'lh+l'
  remealy explain -f src/events.rs --json       a derive, or a transducer";

const BOUNDS_EXAMPLES: &str = "\
Examples:
  remealy bounds -e 'a.{8}b'
  remealy bounds --anchored -e '(a|a|a|d)*p' --json";

const DOT_EXAMPLES: &str = "\
Examples:
  remealy dot -e 'lh+l' | dot -Tsvg > machine.svg
  remealy dot --positions -e 'a(b|c)+d' | dot -Tpng > positions.png
  remealy dot --captures -e '([a-z]+)=([0-9]+)' | dot -Tsvg > tagged.svg";

#[derive(Args)]
#[command(after_help = EXPLAIN_EXAMPLES)]
pub(crate) struct Explain {
    /// As with the option `small`: without the bulk kernels
    #[arg(long)]
    small: bool,
    /// As with the option `spans`: with what finds starts
    #[arg(long)]
    spans: bool,
    /// As with the option `findings`: with the search of each rule
    #[arg(long)]
    findings: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pick: Pick,
    #[command(flatten)]
    patterns: Patterns,
}

#[derive(Args)]
#[command(after_help = BOUNDS_EXAMPLES)]
pub(crate) struct ThreadBounds {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    patterns: Patterns,
}

#[derive(Args)]
#[command(after_help = DOT_EXAMPLES)]
pub(crate) struct Dot {
    /// Draw the position automaton instead of the Mealy machine
    #[arg(long)]
    positions: bool,
    /// Draw the tagged machine of `remealy capture`, or with --positions its prioritized automaton
    #[arg(long)]
    captures: bool,
    /// Also draw the edges that only restart
    #[arg(long)]
    all_edges: bool,
    #[command(flatten)]
    pick: Pick,
    #[command(flatten)]
    patterns: Patterns,
}

pub(crate) fn explain(args: &Explain, matches: &ArgMatches) -> Result<String, Failure> {
    if let Some(transducer) = args.pick.transducer(matches)? {
        return Ok(rewrite::explain(&transducer, args.json));
    }
    let builder = switched_on(
        args.patterns.builder(matches)?,
        &[(args.small, Builder::small), (args.spans, Builder::spans), (args.findings, Builder::findings)],
    );
    Ok(explanation_text(&builder.build()?.explain(), args.json))
}

pub(crate) fn bounds(args: &ThreadBounds, matches: &ArgMatches) -> Result<String, Failure> {
    Ok(bounds_text(&args.patterns.builder(matches)?.bounds()?, args.json))
}

pub(crate) fn dot(args: &Dot, matches: &ArgMatches) -> Result<String, Failure> {
    if let Some(transducer) = args.pick.transducer(matches)? {
        return Ok(transducer.dot());
    }
    let builder = args.patterns.builder(matches)?;
    Ok(match (args.captures, args.positions) {
        (true, positions) => {
            let capturer = Capturer::new(&builder, Mode::Search, EmptyLoops::Allow)?;
            if positions { capturer.dot_positions() } else { capturer.dot(args.all_edges) }
        }
        (false, true) => builder.build()?.dot_positions(),
        (false, false) if args.all_edges => builder.build()?.dot_all_edges(),
        (false, false) => builder.build()?.dot(),
    })
}

fn explanation_text(explanation: &Explanation, as_json: bool) -> String {
    if !as_json {
        return explanation.to_string();
    }
    let parts = explanation.parts.iter().map(|part| {
        json!({
            "kind": part.kind,
            "size": part.size,
            "patterns": part.patterns,
            "wakes": part.wakes,
            "reason": part.reason,
            "kernels": part.kernels,
        })
    });
    let mut object = json!({
        "states": explanation.states,
        "positions": explanation.positions,
        "state_bytes": explanation.state_bytes,
        "scanner_bytes": explanation.scanner_bytes,
        "table_bytes": explanation.table_bytes,
        "latency": explanation.latency,
        "decoder": explanation.decoder,
        "parts": parts.collect::<Vec<_>>(),
    });
    if !explanation.costliest.is_empty() {
        let rules = explanation.costliest.iter();
        object["costliest"] = rules
            .map(|rule| json!({ "pattern": rule.pattern, "cycles": rule.cycles, "reason": rule.reason }))
            .collect();
    }
    format!("{object}\n")
}

fn bounds_text(bounds: &Bounds, as_json: bool) -> String {
    if as_json {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let pump = bounds.pump.as_ref().map(|(prefix, word)| {
            json!({ "prefix": text(prefix), "prefix_hex": hex(prefix), "repeat": text(word), "repeat_hex": hex(word) })
        });
        let object = json!({
            "threads": bounds.threads,
            "threads_exact": bounds.threads_exact,
            "witness": text(&bounds.witness),
            "witness_hex": hex(&bounds.witness),
            "copies": bounds.copies,
            "copies_exact": bounds.copies_exact,
            "pump": pump,
        });
        return format!("{object}\n");
    }
    const OVER_BUDGET: &str = "the search ran out of its budget, or cannot follow these patterns exactly";
    let threads = match bounds.threads_exact {
        true => format!("{}, after the input {}", bounds.threads, quoted(&bounds.witness)),
        false => format!("at most {} (an upper bound: {OVER_BUDGET})", bounds.threads),
    };
    let copies = match (bounds.copies, &bounds.pump, bounds.copies_exact) {
        (Some(copies), _, true) => copies.to_string(),
        (Some(copies), _, false) => format!("at most {copies} (an upper bound: {OVER_BUDGET})"),
        (None, Some((prefix, word)), true) => {
            format!("unbounded: after {}, each {} adds more", quoted(prefix), quoted(word))
        }
        (None, ..) => format!("no bound is known: {OVER_BUDGET}"),
    };
    format!("threads: {threads}\ncopies:  {copies}\n")
}
