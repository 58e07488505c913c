//! Replays the recorded cases on its standard input with the best instruction set, and then prints the digests of the
//! searches. It fails if a result differs, or if a kernel never ran.

#[path = "../../../src/cases.rs"]
#[expect(dead_code, reason = "only reading is needed here")]
mod cases;
#[path = "../../../../tools/wasm_host.rs"]
#[expect(unused, reason = "nothing is timed here")]
mod host;

use std::io::{BufRead, BufReader};

use cases::{Case, read_tables};
use remealy_engine::{Counter, Tier, with_scanner};
use remealy_format::set::SetTables;
use targets::searches::{LONG, SEARCHES, SHORT};

/// What the recorded cases must reach.
const KERNELS: &[Counter] = {
    use Counter::*;
    &[BitStreams, Lanes, PrefilterKernel, Probes, Buckets, Pairs, Grams, BitMatrix, ShortChars]
};
/// What the searches must reach. Their circuits are generated code.
const OF_SEARCHES: &[Counter] = &[Counter::BitStreams, Counter::ByteStops, Counter::ParserJump];
/// What both must reach, and nothing may without vectors.
const OF_VECTORS: [Counter; 2] = [Counter::VectorStreams, Counter::NarrowVectors];

/// How often some paths have run on the best instruction set.
struct Counts(Vec<(Counter, u64)>);

impl Counts {
    fn of(counters: &[Counter]) -> Self {
        Self(counters.iter().chain(&OF_VECTORS).map(|&counter| (counter, 0)).collect())
    }

    fn during(&mut self, work: impl FnOnce()) {
        let before: Vec<u64> = self.0.iter().map(|(counter, _)| counter.read()).collect();
        work();
        self.0
            .iter_mut()
            .zip(before)
            .for_each(|((counter, count), before)| *count += counter.read() - before);
    }

    fn check(&self, what: &str) {
        let tier = Tier::best().name();
        host::print(&format!("{what} on {tier}: {:?}\n", self.0));
        for (counter, count) in &self.0 {
            assert_eq!(*count > 0, tier != "portable" || !OF_VECTORS.contains(counter), "{counter:?}");
        }
    }
}

fn replay(tables: &SetTables, tier: Tier, case: &Case) {
    let whole = [case.chunks.concat()];
    for chunks in [&whole[..], &case.chunks] {
        let mut found = Vec::new();
        with_scanner(tables, tier, |scanner| {
            chunks.iter().for_each(|chunk| scanner.feed(chunk, |pattern, end| found.push((pattern, end))));
            scanner.finish(|pattern, end| found.push((pattern, end)));
        });
        let (tier, input) = (tier.name(), whole[0].escape_ascii());
        assert!(found == case.expected, "a case of {} differs on {tier}: \"{input}\"", case.test);
    }
}

fn main() {
    host::print_panics();
    let (mut input, mut counts) = (BufReader::with_capacity(1 << 20, host::input()), Counts::of(KERNELS));
    let (mut tables, mut cases) = (None, 0);
    while !input.fill_buf().unwrap().is_empty() {
        let case = Case::read(&mut input);
        if !case.new_tables.is_empty() {
            tables = Some(read_tables(&case.new_tables));
        }
        let tables = tables.as_ref().unwrap();
        if Tier::best().name() == "portable" {
            // The plain loops take longest, so only the target that is least like the others runs them.
            Tier::all().take(1).for_each(|scalar| replay(tables, scalar, &case));
        }
        counts.during(|| replay(tables, Tier::best(), &case));
        cases += 1;
    }
    counts.check(&format!("{cases} cases"));

    let mut counts = Counts::of(OF_SEARCHES);
    for search in SEARCHES {
        counts.during(|| {
            host::print(&format!("{}\n{}\n", search.run(&mut [0; SHORT]), search.run(&mut [0; LONG])))
        });
    }
    counts.check("searches");
}
