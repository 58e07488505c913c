//! The output of `explain` and `bounds`.

use remealy_compiler::{Bounds, Explanation};
use serde_json::json;

pub(crate) fn explain(explanation: &Explanation, as_json: bool) -> String {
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
    let object = json!({
        "states": explanation.states,
        "positions": explanation.positions,
        "state_bytes": explanation.state_bytes,
        "scanner_bytes": explanation.scanner_bytes,
        "table_bytes": explanation.table_bytes,
        "latency": explanation.latency,
        "decoder": explanation.decoder,
        "parts": parts.collect::<Vec<_>>(),
    });
    format!("{object}\n")
}

pub(crate) fn bounds(bounds: &Bounds, as_json: bool) -> String {
    if as_json {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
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

pub(crate) fn quoted(bytes: &[u8]) -> String {
    let chunks = bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii()));
    format!("\"{}\"", chunks.collect::<String>())
}
