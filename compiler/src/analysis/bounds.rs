//! How many threads a set of patterns can have at once, counted on the patterns as written.

use super::capacity;
use super::waiting::{MERGED, UNMERGED, WaitingSearch};
use crate::alphabet::{Alphabet, Kind};
use crate::error::Error;
use crate::nfa::glushkov::{Form, Glushkov, SizeBudget};
use crate::syntax::Syntax;

/// The most threads that a set of patterns can have at once.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The greatest number of positions that wait for the next symbol at once.
    pub threads: usize,
    /// False if `threads` is only an upper bound: the search ran out of its budget, or the set
    /// has variables, back-references, or Unicode word boundaries among raw bytes.
    pub threads_exact: bool,
    /// A shortest input after which that many wait. If `threads` is not exact, the best found.
    pub witness: Vec<u8>,
    /// The same when runs that reach one position are not merged. `None` if it has no bound.
    pub copies: Option<u64>,
    /// False if `copies` is only an upper bound, for the same reasons.
    pub copies_exact: bool,
    /// If the copies have no bound: a prefix, and a word that adds copies each time it follows.
    pub pump: Option<(Vec<u8>, Vec<u8>)>,
}

/// How many waiting positions each search may look at.
const WORK: usize = 6_000_000;

/// Why some patterns have no bounds.
pub(super) const AS_WRITTEN: &str = "threads are counted on the patterns as written, which leaves out those of look-around, `mismatches` and `edits`";

/// The bounds of a set as it was written.
pub(crate) fn bounds(syntax: &Syntax, anchored: bool, with_copies: bool) -> Result<Bounds, Error> {
    let (alphabet, mut graph, mut budget) =
        (Alphabet::of_chars(syntax)?, Glushkov::default(), SizeBudget::new());
    for pattern in &syntax.patterns {
        if pattern.exact.is_some() {
            return Err(pattern.text.diagnostic(AS_WRITTEN).into());
        }
        let mut own = Glushkov::default();
        own.add(&pattern.expr, Form::AsWritten, &alphabet, &mut budget)
            .map_err(|message| pattern.text.diagnostic(message))?;
        graph.append(if pattern.has_registers {
            capacity::unrolled(&own, &pattern.references, syntax, &alphabet).0
        } else {
            own
        });
    }
    // Pairs of symbols must agree with each other, and registers with the input. The search
    // knows of neither, so it may find more than any input gives.
    let is_faithful = !matches!(alphabet.kind, Kind::Pairs(_)) && !syntax.has_registers();
    let (written, mut search) = (graph.written, WaitingSearch::new(graph, &alphabet, anchored));
    // A stray continuation byte looks like the character before it, which gives no fewer threads.
    search.symbols.retain(|&symbol| !is_faithful || alphabet.example(symbol).is_some());
    let threads = search.most(MERGED, WORK, written as u64);
    let copies = search.explore(UNMERGED, if with_copies { WORK } else { 0 }, u64::MAX, &search.lasting());
    let is_known = threads.complete || threads.count == written as u64;
    let pump = copies.pump.map(|word| (copies.witness, word));
    Ok(Bounds {
        threads: if is_known { threads.count as usize } else { written },
        threads_exact: is_known && is_faithful,
        witness: threads.witness,
        copies: match (&pump, copies.complete) {
            (Some(_), _) => None,
            (None, true) => Some(copies.count),
            (None, false) => search.paths(),
        },
        copies_exact: (copies.complete || pump.is_some()) && is_faithful,
        pump,
    })
}
