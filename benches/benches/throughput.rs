//! All matches of each workload, against the peers. `docs/performance.md` has the method.

use remealy::__private::{Tier, feed_on};
use remealy::{Patterns, Scanner};
use remealy_benches::report::{chart, print_table};
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};
use remealy_benches::{Tally, peers};

include!(concat!(env!("OUT_DIR"), "/derives.rs"));

const CHUNKS: [usize; 2] = [1500, 64];

/// Speeds in GB/s.
#[derive(Default)]
struct Speeds {
    best: Option<f64>,
    avx2: Option<f64>,
    portable: Option<f64>,
    chunked: [Option<f64>; 2],
    vectorscan: Option<f64>,
    vectorscan_chunked: [Option<f64>; 2],
    regex_automata: Option<f64>,
    aho_corasick: Option<f64>,
}

impl Speeds {
    fn best_peer(&self) -> Option<f64> {
        [self.vectorscan, self.regex_automata, self.aho_corasick].into_iter().flatten().reduce(f64::max)
    }
}

#[inline(never)]
fn scan<P: Patterns>(tier: Tier, input: &[u8], chunk: usize) -> Tally {
    let (mut scanner, mut tally) = (Scanner::<P>::new(), Tally::default());
    for chunk in input.chunks(chunk) {
        feed_on(&mut scanner, tier, chunk, |m| tally.add(m.pattern.index(), m.end));
    }
    scanner.finish(|m| tally.add(m.pattern.index(), m.end));
    tally
}

fn scanner_for<P: Patterns>() -> fn(Tier, &[u8], usize) -> Tally {
    scan::<P>
}

fn measure(timer: &mut Timer, workload: &Workload) -> Speeds {
    let (name, input) = (workload.name.as_str(), &workload.input()[..]);
    let scan = with_derive!([] name, scanner_for());
    let expected = scan(Tier::best(), input, input.len());
    assert_eq!(expected.count, workload.matches.unwrap_or(expected.count), "{name}");

    let mut ours = |tier: Option<Tier>, label: &str, chunk: usize| {
        assert_eq!(scan(tier?, input, chunk), expected, "{name} {label}");
        let tier = tier?;
        timer.speed(name, &format!("remealy {label}"), input.len(), || scan(tier, input, chunk))
    };
    let named = |name| Tier::all().find(|tier| tier.name() == name);
    let mut speeds = Speeds {
        best: ours(Some(Tier::best()), "whole", input.len()),
        avx2: ours(named("AVX2"), "AVX2", input.len()),
        portable: ours(named("portable"), "portable", input.len()),
        chunked: CHUNKS.map(|chunk| ours(Some(Tier::best()), &chunk.to_string(), chunk)),
        ..Speeds::default()
    };
    // The peers take long to build, so that is skipped if a filter leaves the workload out.
    if speeds.best.is_none() || std::env::var_os("REMEALY_NO_PEERS").is_some() {
        return speeds;
    }
    let mut fastest = |peer: &str, engines: Vec<peers::Engine>| {
        let speeds = engines.iter().enumerate().filter_map(|(setting, engine)| {
            assert_eq!(engine(input), expected, "{name} {peer}");
            timer.speed(name, &format!("{peer} {setting}"), input.len(), || engine(input))
        });
        speeds.reduce(f64::max)
    };
    speeds.regex_automata = fastest("regex-automata", peers::regex_automata(workload));
    speeds.aho_corasick = fastest("aho-corasick", peers::aho_corasick(workload));
    #[cfg(feature = "vectorscan")]
    measure_vectorscan(timer, workload, input, expected, &mut speeds);
    speeds
}

#[cfg(feature = "vectorscan")]
fn measure_vectorscan(
    timer: &mut Timer,
    workload: &Workload,
    input: &[u8],
    expected: Tally,
    speeds: &mut Speeds,
) {
    use remealy_benches::vectorscan::{Mode, Vectorscan};
    let mut time = |label: &str, scan: &dyn Fn() -> Tally| {
        // It is a peer and no oracle, so a difference is noted and it is timed anyway.
        if scan() != expected {
            println!(
                "note: on {}, Vectorscan {label} finds {} matches of {}",
                workload.name,
                scan().count,
                expected.count
            );
        }
        timer.speed(&workload.name, &format!("Vectorscan {label}"), input.len(), scan)
    };
    speeds.vectorscan =
        Vectorscan::new(workload, Mode::Block).and_then(|block| time("block", &|| block.scan(input)));
    if let Some(stream) = Vectorscan::new(workload, Mode::Stream) {
        speeds.vectorscan_chunked =
            CHUNKS.map(|chunk| time(&chunk.to_string(), &|| stream.scan_chunks(input, chunk)));
        let whole = time("stream", &|| stream.scan_chunks(input, input.len()));
        speeds.vectorscan = speeds.vectorscan.into_iter().chain(whole).reduce(f64::max);
    }
}

fn print(title: &str, results: &[(String, Speeds)]) {
    let ratio = |ours: Option<f64>, theirs: Option<f64>| Some(ours? / theirs?);
    let rows = |row: &dyn Fn(&Speeds) -> Vec<Option<f64>>| {
        results.iter().map(|(name, speeds)| (name.clone(), row(speeds))).collect::<Vec<_>>()
    };
    print_table(
        &format!("{title}, whole input, in GB/s. remealy runs on {}.", Tier::best().name()),
        &[
            "remealy",
            "AVX2",
            "portable",
            "Vectorscan",
            "regex-automata",
            "aho-corasick",
            "Ratio",
            "Ratio, AVX2",
        ],
        &rows(&|of| {
            let ratios = [ratio(of.best, of.best_peer()), ratio(of.avx2, of.best_peer())];
            [of.best, of.avx2, of.portable, of.vectorscan, of.regex_automata, of.aho_corasick]
                .into_iter()
                .chain(ratios)
                .collect()
        }),
    );
    print_table(
        &format!("{title}, in chunks of 1,500 and 64 bytes, in GB/s."),
        &["remealy, 1,500", "Vectorscan", "Ratio", "remealy, 64", "Vectorscan", "Ratio"],
        &rows(&|of| {
            of.chunked
                .into_iter()
                .zip(of.vectorscan_chunked)
                .flat_map(|(ours, theirs)| [ours, theirs, ratio(ours, theirs)])
                .collect()
        }),
    );
}

fn main() {
    let mut timer = Timer::default();
    let mut run = |workloads: Vec<Workload>| -> Vec<(String, Speeds)> {
        workloads.iter().map(|workload| (workload.name.clone(), measure(&mut timer, workload))).collect()
    };
    let (main, others) = (run(workloads::main()), run(workloads::others()));
    print("The main workloads", &main);
    print("Other shapes", &others);
    if let Some(path) = std::env::var_os("REMEALY_CHART") {
        let bars = main
            .iter()
            .chain(&others)
            .filter_map(|(name, speeds)| Some((name.clone(), speeds.best?, speeds.best_peer()?)));
        std::fs::write(path, chart(&bars.collect::<Vec<_>>())).expect("the chart can be written");
    }
}
