//! Cores that give a list, with and without flows, against the scanner.
//!
//! Every bench runs at full rate, where only a match may cost the input a clock. Then it runs with resets in
//! the middle of packets, with a sink that waits until the core is full, and with stalls on both sides.

use fastrand::Rng;
use remealy_compiler::Builder;
use remealy_tests::generate::{Flavour, Set};
use remealy_tests::seeds;

use crate::simulation::{broken_characters, packets};
use crate::tools::{Folder, bench_on, with_bench};
use crate::{STYLES, listing, two_patterns};

fn check_random_sets(flows: &[Option<usize>]) {
    let folder = Folder::new();
    for lanes in [1, 4, 8] {
        let (mut rng, mut checked) = (Rng::with_seed((100 * flows.len() + lanes) as u64), 0);
        while checked < seeds(4).end {
            let set = Set::random(&mut rng, Flavour::of_seed(checked));
            let (style, flows) = (rng.choice(STYLES).unwrap(), *rng.choice(flows).unwrap());
            let builder = listing(set.builder().anchored(rng.usize(..8) == 0).style(style), lanes, flows);
            let core = match builder.verilog() {
                Err(error) if error.to_string().contains("Unicode word boundary") => continue,
                core => core.unwrap(),
            };
            // Icarus takes seconds over a core of this size.
            if core.verilog().len() > 200_000 {
                continue;
            }
            let bench = bench_on(&core, &builder, &packets(&set, &mut rng));
            folder.assert_passes(&core, &bench, (&set, style, lanes, flows));
            checked += 1;
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn random_sets_agree_as_lists() {
    check_random_sets(&[None]);
}

#[test]
#[ignore = "needs iverilog"]
fn random_sets_agree_in_interleaved_flows() {
    check_random_sets(&[1, 2, 3, 16, 100].map(Some));
}

/// Up to four outputs end on every byte, for longer than any queue is deep. Their numbers take two digits.
#[test]
#[ignore = "needs iverilog"]
fn a_match_at_every_byte_loses_nothing() {
    let folder = Folder::new();
    let mut patterns: Vec<String> = (0..14).map(|number| format!("b{number}")).collect();
    (patterns[0], patterns[3], patterns[9], patterns[13]) =
        (r"a\B".into(), ".".into(), "aa".into(), "a+".into());
    for (lanes, flows) in [1, 4, 8].into_iter().flat_map(|lanes| [(lanes, None), (lanes, Some(3))]) {
        let inputs = [vec![b'a'; 20], b"b1b12ab7".repeat(9), vec![b'c'; 300 * lanes], vec![b'a'; 90]];
        let builder = listing(Set::new(&patterns, true).builder(), lanes, flows);
        let core = builder.verilog().unwrap();
        folder.assert_passes(&core, &bench_on(&core, &builder, &inputs), (lanes, flows));
    }
}

/// With no match, the bench allows no clock without a beat, but for the idle clocks that the header states.
#[test]
#[ignore = "needs iverilog"]
fn near_misses_go_in_at_full_rate() {
    let folder = Folder::new();
    let short = (0..400).map(|number| b"abcbcabcb"[..number % 9].to_vec());
    let inputs: Vec<Vec<u8>> = short.chain([b"abcb".repeat(600)]).collect();
    for (lanes, flows, idle) in
        [(8, None, "0 idle clocks"), (1, Some(4), "0 idle clocks"), (8, Some(4), "1 idle clock")]
    {
        let builder = listing(two_patterns(), lanes, flows);
        let core = builder.verilog().unwrap();
        assert!(core.verilog().contains(&format!(": {idle}.")));
        let bench = bench_on(&core, &builder, &inputs);
        assert!(bench.contains("MATCHES = 0;"));
        folder.assert_passes(&core, &bench, (lanes, flows));
    }
}

/// A packet may end inside a character, or before the character that settles a match.
#[test]
#[ignore = "needs iverilog"]
fn characters_and_look_ahead_cross_packets() {
    let (folder, inputs) = (Folder::new(), broken_characters());
    let set = Set::new(&["é|中", r"x\b", "[x😀]", r".\B|-", "x.$"], false);
    for (lanes, flows) in [(1, Some(2)), (3, Some(5)), (2, None)] {
        let builder = listing(set.builder(), lanes, flows);
        let core = builder.verilog().unwrap();
        folder.assert_passes(&core, &bench_on(&core, &builder, &inputs[..50]), (lanes, flows));
    }
}

/// One result has no digit to find. Many outputs, or many lanes, take several.
#[test]
#[ignore = "needs iverilog"]
fn the_generated_bench_passes_with_any_number_of_levels() {
    let folder = Folder::new();
    let words = |count: usize| {
        (0..count).fold(Builder::new().ascii(true), |builder, number| builder.pattern(&number.to_string()))
    };
    for (outputs, lanes, flows) in [(1, 1, None), (1, 13, Some(1)), (100, 1, None), (2, 64, Some(1000))] {
        let (core, bench) = with_bench(&listing(words(outputs), lanes, flows));
        folder.assert_passes(&core, &bench, (outputs, lanes, flows));
    }
}
