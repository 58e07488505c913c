// The start of the program that `main.rs` writes. The rest has the modules, the derives and `measure_all`.
#![allow(unused, unexpected_cfgs)]

use peers::Engine;
use remealy::{Patterns, Scanner};
use tally::Tally;

mod workloads {
    pub struct Workload {
        pub patterns: Vec<String>,
        pub ascii: bool,
    }
}

fn scan<P: Patterns>(input: &[u8]) -> Tally {
    let (mut scanner, mut tally) = (Scanner::<P>::new(), Tally::default());
    scanner.feed(input, |found| tally.add(found.pattern.index(), found.end));
    scanner.finish(|found| tally.add(found.pattern.index(), found.end));
    tally
}

fn vectorscan(workload: &workloads::Workload) -> Vec<Engine> {
    #[cfg(feature = "vectorscan")]
    if let Some(peer) = vectorscan::Vectorscan::new(workload, vectorscan::Mode::Block) {
        return vec![Box::new(move |input| peer.scan(input))];
    }
    Vec::new()
}

/// Prints the best speed of each engine over all its settings. They take turns, so that a slow spell of the machine
/// cannot fall on one of them alone, and so that Node.js has optimised each before its last turns.
fn measure<P: Patterns>(patterns: &[&str], ascii: bool, input: &[u8]) {
    const TURNS: usize = 40;
    const TURN_SECONDS: f64 = 0.004;
    let workload =
        workloads::Workload { patterns: patterns.iter().map(|&pattern| pattern.into()).collect(), ascii };
    let engines: [Vec<Engine>; 5] = [
        vec![Box::new(scan::<P>)],
        vectorscan(&workload),
        peers::regex_automata(&workload),
        peers::lazy_dfa(&workload, input),
        peers::aho_corasick(&workload),
    ];
    let (expected, mut speeds) = (scan::<P>(input), [None::<f64>; 5]);
    for _ in 0..TURNS {
        for (settings, speed) in engines.iter().zip(&mut speeds) {
            for engine in settings {
                let turn = host::seconds();
                let mut now = turn;
                while now - turn < TURN_SECONDS {
                    let start = host::seconds();
                    assert_eq!(engine(std::hint::black_box(input)), expected, "{patterns:?}");
                    now = host::seconds();
                    *speed = Some(speed.unwrap_or(0.0).max(input.len() as f64 / (now - start) / 1e9));
                }
            }
        }
    }
    host::print(&(speeds.map(|speed| speed.map_or("-".into(), |speed| speed.to_string())).join(" ") + "\n"));
}

fn main() {
    host::print_panics();
    host::print(&format!("{}\n", remealy::__private::Tier::best().name()));
    measure_all();
}
