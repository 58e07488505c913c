//! All matches of each workload, against the peers. `docs/performance.md` has the method.

use remealy::__private::{Tier, feed_on};
use remealy::{Patterns, Scanner};
use remealy_benches::Tally;
use remealy_benches::peers::{self, Engine};
use remealy_benches::report::{chart, print_table};
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};

include!(concat!(env!("OUT_DIR"), "/all_derives.rs"));

const CHUNKS: [usize; 2] = [1500, 64];

/// The speed in GB/s of each engine, by its label.
struct Speeds(Vec<(String, f64)>);

/// The bytes of a `Scanner`, and of a stream of Vectorscan.
type Sizes = [Option<f64>; 2];

impl Speeds {
    /// The fastest of those whose labels start with one of `labels`.
    fn of(&self, labels: &[&str]) -> Option<f64> {
        let wanted = self.0.iter().filter(|(label, _)| labels.iter().any(|wanted| label.starts_with(wanted)));
        wanted.map(|&(_, speed)| speed).reduce(f64::max)
    }

    fn best_peer(&self) -> Option<f64> {
        self.of(&["Vectorscan whole", "regex-automata", "lazy DFA", "aho-corasick"])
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

type Scan = fn(Tier, &[u8], usize) -> Tally;

fn scanner_for<P: Patterns>() -> (Scan, usize) {
    (scan::<P>, size_of::<Scanner<P>>())
}

fn engines(workload: &Workload, input: &[u8]) -> (Vec<(String, Engine)>, Sizes) {
    let (scan, size) = with_derive!([] workload.name.as_str(), scanner_for());
    let ours = |label: &str, tier: Tier, chunk: usize| -> (String, Engine) {
        (format!("remealy {label}"), Box::new(move |input| scan(tier, input, chunk)))
    };
    #[cfg_attr(not(feature = "vectorscan"), expect(unused_mut))]
    let mut sizes = [Some(size as f64), None];
    let mut engines = vec![ours("whole", Tier::best(), usize::MAX)];
    engines.extend(
        Tier::all()
            .filter(|tier| ["AVX2", "portable"].contains(&tier.name()))
            .map(|tier| ours(tier.name(), tier, usize::MAX)),
    );
    engines.extend(CHUNKS.map(|chunk| ours(&chunk.to_string(), Tier::best(), chunk)));
    for (peer, settings) in [
        ("regex-automata", peers::regex_automata(workload)),
        ("lazy DFA", peers::lazy_dfa(workload, input)),
        ("aho-corasick", peers::aho_corasick(workload)),
    ] {
        engines.extend(
            settings.into_iter().enumerate().map(|(setting, engine)| (format!("{peer} {setting}"), engine)),
        );
    }
    #[cfg(feature = "vectorscan")]
    {
        use remealy_benches::vectorscan::{Mode, Vectorscan};
        if let Some(block) = Vectorscan::new(workload, Mode::Block) {
            engines.push(("Vectorscan whole, block".into(), Box::new(move |input| block.scan(input))));
        }
        if let Some(stream) = Vectorscan::new(workload, Mode::Stream).map(std::rc::Rc::new) {
            sizes[1] = Some(stream.stream_size() as f64);
            for (label, chunk) in CHUNKS
                .map(|chunk| (chunk.to_string(), chunk))
                .into_iter()
                .chain([("whole, stream".into(), usize::MAX)])
            {
                let stream = stream.clone();
                engines.push((
                    format!("Vectorscan {label}"),
                    Box::new(move |input| stream.scan_chunks(input, chunk)),
                ));
            }
        }
    }
    (engines, sizes)
}

fn measure(timer: &mut Timer, workload: &Workload) -> (Speeds, Sizes) {
    let (name, input) = (workload.name.as_str(), &workload.input()[..]);
    // The peers take long to build, so that is skipped if a filter leaves the workload out.
    if timer.speed(name, "reading it", input.len(), || input.is_ascii()).is_none() {
        return (Speeds(Vec::new()), [None; 2]);
    }
    let (engines, sizes) = engines(workload, input);
    let expected = engines[0].1(input);
    assert_eq!(expected.count, workload.matches.unwrap_or(expected.count), "{name}");
    for (label, found) in
        engines.iter().map(|(label, engine)| (label, engine(input))).filter(|&(_, found)| found != expected)
    {
        // Vectorscan is a peer and no oracle, so a difference is noted and it is timed anyway.
        assert!(label.starts_with("Vectorscan"), "{name}: {label} gives {found:?} and not {expected:?}");
        println!("note: on {name}, {label} finds {} matches of {}", found.count, expected.count);
    }
    let runs: Vec<_> = engines.iter().map(|(_, engine)| move || engine(input)).collect();
    let named: Vec<(&str, &dyn Fn() -> Tally)> =
        engines.iter().zip(&runs).map(|((label, _), run)| (label.as_str(), run as _)).collect();
    let speeds = timer.compare(name, input.len(), &named);
    let labelled =
        named.iter().zip(speeds).filter_map(|((label, _), speed)| Some((label.to_string(), speed?)));
    (Speeds(labelled.collect()), sizes)
}

/// Speeds are shown in `unit`, of which a GB/s has `scale`.
fn print(title: &str, (unit, scale): (&str, f64), results: &[(String, (Speeds, Sizes))]) {
    let ratio = |ours: Option<f64>, theirs: Option<f64>| Some(ours? / theirs?);
    let rows = |row: &dyn Fn(&Speeds) -> Vec<Option<f64>>| {
        let scaled = |speeds: &Speeds| {
            Speeds(speeds.0.iter().map(|(label, speed)| (label.clone(), speed * scale)).collect())
        };
        results.iter().map(|(name, (speeds, _))| (name.clone(), row(&scaled(speeds)))).collect::<Vec<_>>()
    };
    print_table(
        &format!("{title}, whole input, in {unit}. remealy runs on {}.", Tier::best().name()),
        &[
            "remealy",
            "AVX2",
            "portable",
            "Vectorscan",
            "dense DFA",
            "lazy DFA",
            "aho-corasick",
            "Ratio",
            "Ratio, AVX2",
        ],
        &rows(&|speeds| {
            let labels = [
                "remealy whole",
                "remealy AVX2",
                "remealy portable",
                "Vectorscan whole",
                "regex-automata",
                "lazy DFA",
                "aho-corasick",
            ];
            let columns = labels.map(|label| speeds.of(&[label]));
            [&columns[..], &[ratio(columns[0], speeds.best_peer()), ratio(columns[1], speeds.best_peer())]]
                .concat()
        }),
    );
    print_table(
        &format!("{title}, in chunks of 1,500 and 64 bytes, in {unit}."),
        &["remealy, 1,500", "Vectorscan", "Ratio", "remealy, 64", "Vectorscan", "Ratio"],
        &rows(&|speeds| {
            let pairs = CHUNKS.map(|chunk| {
                ["remealy", "Vectorscan"].map(|engine| speeds.of(&[&format!("{engine} {chunk}")]))
            });
            pairs.into_iter().flat_map(|[ours, theirs]| [ours, theirs, ratio(ours, theirs)]).collect()
        }),
    );
    let sizes: Vec<_> = results.iter().map(|(name, (_, sizes))| (name.clone(), sizes.to_vec())).collect();
    print_table(&format!("{title}, the bytes of a stream's state."), &["remealy", "Vectorscan"], &sizes);
}

fn main() {
    let (mut timer, mut bars) = (Timer::default(), Vec::new());
    let groups = [
        ("Real rule sets", ("MB/s", 1000.0), workloads::real()),
        ("Generated rule sets", ("MB/s", 1000.0), workloads::large()),
        ("Small sets", ("GB/s", 1.0), workloads::main()),
        ("Small sets of other shapes", ("GB/s", 1.0), workloads::others()),
    ];
    let results = groups.map(|(title, unit, workloads)| {
        let measured =
            workloads.iter().map(|workload| (workload.name.clone(), measure(&mut timer, workload)));
        (title, unit, measured.collect::<Vec<_>>())
    });
    for (title, unit, results) in &results {
        print(title, *unit, results);
        bars.extend(results.iter().filter_map(|(name, (speeds, _))| {
            Some((name.clone(), speeds.of(&["remealy whole"])?, speeds.best_peer()?))
        }));
    }
    if let Some(path) = std::env::var_os("REMEALY_CHART") {
        std::fs::write(path, chart(&bars)).expect("the chart can be written");
    }
}
