//! A `RuleSet` against the derive of the same rules, and its compile time against Vectorscan's.

use std::time::Instant;

use remealy::{Patterns, RuleSet};
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};
use remealy_benches::{Tally, streamed};

include!(concat!(env!("OUT_DIR"), "/real_derives.rs"));

/// The lengths of chunks. The first is the whole input.
const CHUNKS: [usize; 3] = [usize::MAX, 1500, 64];

fn derive_of<P: Patterns>() -> fn(&[u8], usize) -> Tally {
    streamed::<P>
}

#[inline(never)]
fn loaded(set: &RuleSet, input: &[u8], chunk: usize) -> Tally {
    let (mut scanner, mut tally) = (set.scanner(), Tally::default());
    input.chunks(chunk).for_each(|chunk| scanner.feed(chunk, |m| tally.add(m.pattern, m.end)));
    scanner.finish(|m| tally.add(m.pattern, m.end));
    tally
}

fn builder(workload: &Workload) -> remealy::rule_set::Builder {
    RuleSet::builder().patterns(&workload.patterns).ascii(workload.ascii)
}

/// The speed of the set on the whole input in MB/s, and its ratio to the derive's for each of [`CHUNKS`].
fn speeds(timer: &mut Timer, workload: &Workload) -> Vec<Option<f64>> {
    let (name, input) = (workload.name.as_str(), &workload.input()[..]);
    let (derive, set) =
        (with_derive!([] name, derive_of()), builder(workload).build().expect("the rules build"));
    let pairs = CHUNKS.map(|chunk| {
        assert_eq!(loaded(&set, input, chunk), derive(input, chunk), "{name}");
        let labels = ["RuleSet", "derive"].map(|engine| format!("{engine} {}", chunk.min(input.len())));
        let engines: [(&str, &dyn Fn() -> Tally); 2] =
            [(&labels[0], &|| loaded(&set, input, chunk)), (&labels[1], &|| derive(input, chunk))];
        timer.compare(name, input.len(), &engines)
    });
    let ratios = pairs.iter().map(|pair| Some(pair[0]? / pair[1]?));
    [pairs[0][0].map(|speed| 1000.0 * speed)].into_iter().chain(ratios).collect()
}

/// The least milliseconds that `build` takes in three runs, or in one if that is slow.
fn milliseconds<T>(build: impl Fn() -> Option<T>) -> Option<f64> {
    let time = || {
        let start = Instant::now();
        build().map(|_| 1000.0 * start.elapsed().as_secs_f64())
    };
    let first = time()?;
    Some(if first > 2000.0 { first } else { first.min(time()?).min(time()?) })
}

fn compile_times(workload: &Workload) -> Vec<Option<f64>> {
    let scan = milliseconds(|| builder(workload).build().ok());
    let all = milliseconds(|| builder(workload).findings(true).spans(true).build().ok());
    #[cfg(feature = "vectorscan")]
    let peer = {
        use remealy_benches::vectorscan::{Mode, Vectorscan};
        let modes = [Mode::Block, Mode::Stream].map(|mode| milliseconds(|| Vectorscan::new(workload, mode)));
        modes.into_iter().flatten().reduce(f64::min)
    };
    #[cfg(not(feature = "vectorscan"))]
    let peer = None;
    vec![scan, all, peer, scan.zip(peer).map(|(ours, theirs)| theirs / ours)]
}

fn main() {
    let (mut timer, workloads) = (Timer::default(), workloads::real_or_secrets());
    let rows = |row: &mut dyn FnMut(&Workload) -> Vec<Option<f64>>| -> Vec<_> {
        workloads.iter().map(|workload| (workload.name.clone(), row(workload))).collect()
    };
    let (speeds, times) = (rows(&mut |workload| speeds(&mut timer, workload)), rows(&mut compile_times));
    let columns = ["RuleSet", "Ratio, whole", "Ratio, 1,500", "Ratio, 64"];
    print_table("A RuleSet in MB/s, and over the speed of the derive.", &columns, &speeds);
    let columns = ["RuleSet", "with findings and spans", "Vectorscan", "Ratio"];
    print_table("Milliseconds to compile.", &columns, &times);
}
