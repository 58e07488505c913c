//! Cores against the scanner, bit for bit. Every bench runs at full rate, then with resets in the
//! middle of packets, and then with stalls on both sides.

use fastrand::Rng;
use remealy_compiler::__private::testbench_on;
use remealy_compiler::{Builder, Style};
use remealy_tests::generate::{Flavour, Set};
use remealy_tests::{data, seeds};

use crate::cascades::LONG_GAP;
use crate::tools::{Folder, bench_on, with_bench};
use crate::{STYLES, listing, two_patterns};

/// Packets of one byte, of none, and of lengths that leave last beats partial.
pub(crate) fn packets(set: &Set, rng: &mut Rng) -> Vec<Vec<u8>> {
    [1, 40, 1, 1, 2, 3, 0, 8, 150, 5, 16, 1, 23, 7, 9, 64].map(|len| set.input(rng, len)).into()
}

/// Short inputs of whole and broken characters.
pub(crate) fn broken_characters() -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(5);
    let pieces = ["x", "x", "x", "-", "é", "×", "中", "€", "𐐀", "😀"].map(str::as_bytes);
    let broken: [&[u8]; 9] = [
        b"\x80",
        b"\x80",
        b"\xBF\xA9",
        b"\xC3",
        b"\xE4\xB8",
        b"\xF0\x90\x90",
        b"\xED\xA0",
        b"\xF4\x90",
        b"\xE0\x80",
    ];
    let mut packet = || {
        (0..rng.usize(2..8))
            .flat_map(|_| rng.choice([&pieces[..], &broken].concat()).unwrap().to_vec())
            .collect()
    };
    (0..100).map(|_| packet()).collect()
}

fn check_random_sets(style: Style) {
    let folder = Folder::new();
    for lanes in [1, 4, 8] {
        // Some sets fit no Mealy machine, or no RAM. They are checked too, but do not count.
        let (mut rng, wanted) = (Rng::with_seed(100 * style as u64 + lanes as u64), seeds(7).end);
        let (mut in_style, mut tried) = (0, 0);
        while in_style < wanted {
            let set = Set::random(&mut rng, Flavour::of_seed(tried));
            tried += 1;
            assert!(tried < 5 * wanted, "few sets can be built in the style {style}");
            let builder = set.builder().anchored(rng.usize(..8) == 0).style(style).bytes_per_clock(lanes);
            let core = match builder.verilog() {
                Err(error) if error.to_string().contains("Unicode word boundary") => continue,
                core => core.unwrap(),
            };
            // Icarus takes seconds over a core of this size.
            if core.verilog().len() > 400_000 {
                continue;
            }
            in_style +=
                u64::from(style == Style::Positions || core.verilog().contains(&format!("style {style}")));
            let bench = bench_on(&core, &builder, &packets(&set, &mut rng));
            folder.assert_passes(&core, &bench, (&set, style, lanes));
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn random_sets_agree_as_positions() {
    check_random_sets(Style::Positions);
}

#[test]
#[ignore = "needs iverilog"]
fn random_sets_agree_as_one_hot_machines() {
    check_random_sets(Style::OneHot);
}

#[test]
#[ignore = "needs iverilog"]
fn random_sets_agree_as_binary_machines() {
    check_random_sets(Style::Binary);
}

#[test]
#[ignore = "needs iverilog"]
fn random_sets_agree_in_block_ram() {
    check_random_sets(Style::Ram);
}

#[test]
#[ignore = "needs iverilog"]
fn marks_and_anchors_work_at_odd_and_full_widths() {
    let folder = Folder::new();
    let builder = Builder::new().ascii(true).named_pattern("Pulse", "lh+(?@Falling)l").pattern(r"^ab|\bc+$");
    for (style, lanes) in [(Style::Auto, 64), (Style::Auto, 13), (Style::Binary, 3), (Style::Ram, 2)] {
        let (core, bench) = with_bench(&builder.clone().style(style).bytes_per_clock(lanes));
        folder.assert_passes(&core, &bench, (style, lanes));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn bare_cores_report_in_the_cycle_of_the_byte() {
    let folder = Folder::new();
    for (style, lanes) in STYLES.into_iter().flat_map(|style| [(style, 1), (style, 2)]) {
        for builder in [two_patterns(), Builder::new().pattern("^é.[^x]")] {
            let (core, bench) = with_bench(&builder.bare(true).style(style).bytes_per_clock(lanes));
            folder.assert_passes(&core, &bench, (style, lanes));
        }
    }
}

/// Word boundaries see stray continuation bytes as the `regex` crate does, and wait for a whole
/// character, or for the proof that there is none.
#[test]
#[ignore = "needs iverilog"]
fn word_boundaries_are_right_around_broken_characters() {
    let (folder, packets) = (Folder::new(), broken_characters());
    let builder = [r"\bx", r"\Bx", r"\b{start-half}x", r"x\b", r"x\B", r".\b{end-half}", "x.$"]
        .into_iter()
        .fold(Builder::new(), Builder::pattern);
    for (style, lanes) in [(Style::Positions, 1), (Style::OneHot, 2), (Style::Ram, 1)] {
        let builder = builder.clone().style(style).bytes_per_clock(lanes);
        let core = builder.verilog().unwrap();
        folder.assert_passes(&core, &bench_on(&core, &builder, &packets), (style, lanes));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn counters_hold_the_only_the_oldest_and_the_youngest_thread() {
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(6));
    // The last repeat can hold any threads at all, so it stays a shift register.
    let patterns =
        ["_[^_]{17}", "x.{16,}y", "x.{0,16}y", r"\B(?:_[a-y]{15}é?)+$", "^[^y]{33}é", "x[a-z]{20}"];
    for set in
        [Set::new(&patterns.map(|pattern| pattern.replace('é', "e")), true), Set::new(&patterns, false)]
    {
        let mut packets: Vec<Vec<u8>> = (0..12).map(|_| set.input(&mut rng, 150)).collect();
        for (len, filler) in
            (13..20).flat_map(|len| [&b"a"[..], "é".as_bytes(), b"x"].map(|filler| (len, filler)))
        {
            packets.extend([&b"y"[..], b"\xC3y"].map(|end| [b"_x", &filler.repeat(len)[..], end].concat()));
        }
        let core = set.builder().verilog().unwrap();
        assert!(core.verilog().contains("in 5 counters"), "{}", &core.verilog()[..600]);
        folder.assert_passes(&core, &bench_on(&core, &set.builder(), &packets), &set);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn chained_lanes_agree_too() {
    let builder = Builder::new()
        .ascii(true)
        .pattern("(?:a[^b]{3}|b[^c]{4}|c.)+d")
        .style(Style::OneHot)
        .bytes_per_clock(8);
    let (core, bench) = with_bench(&builder);
    assert!(core.verilog().contains("runs through all the lanes"));
    Folder::new().assert_passes(&core, &bench, "chained");
}

/// Here the expected bits are the data's own, and not the scanner's.
#[test]
#[ignore = "needs iverilog, and the data folder named by REMEALY_DATA"]
fn conformance_patterns_have_the_right_ends() {
    let (folder, mut checked) = (Folder::new(), 0);
    for (index, data::Conformance { pattern, ascii, mut cases }) in
        data::conformance().into_iter().step_by(6).enumerate()
    {
        cases.retain(|case| case.input.len() <= 300);
        let builder = Builder::new().ascii(ascii).pattern(&pattern).bytes_per_clock([1, 4, 8][index % 3]);
        let core = builder.verilog().unwrap_or_else(|error| panic!("{pattern}: {error}"));
        if cases.is_empty() || core.verilog().len() > 400_000 {
            continue;
        }
        let packets: Vec<Vec<u8>> = cases.iter().map(|case| case.input.clone()).collect();
        let mut answers = cases.iter().map(|case| case.ends.iter().map(|&end| (0, end as usize)).collect());
        let bench = testbench_on(&core, &packets, |_| answers.next().unwrap()).unwrap();
        folder.assert_passes(&core, &bench, &pattern);
        checked += 1;
    }
    assert!(checked >= 100, "{checked}");
}

#[test]
#[ignore = "needs iverilog, and the data folder named by REMEALY_DATA"]
fn secrets_are_found_by_every_rule() {
    let (input, expected) = data::planted("secrets-96.txt", true).remove(0);
    let builder = Builder::new().ascii(true).rule_file(data::path("rules/secrets-96.txt"));
    // For each rule, the lines up to its first match. The prose between them only costs time.
    let around = |rule: usize| {
        let end = expected.iter().find(|&&(found, _)| found == rule).unwrap().1 as usize;
        let mut slices = (1..).map(|len: usize| input[end.saturating_sub(16 * len)..end + 1].to_vec());
        let machine = Set::new(&data::rules("secrets-96.txt")[rule..=rule], true).builder().build().unwrap();
        slices.find(|packet| !remealy_tests::run::pushed(&machine, packet).is_empty()).unwrap()
    };
    let packets: Vec<Vec<u8>> = (0..96).map(around).collect();
    let core = builder.verilog().unwrap();
    Folder::new().assert_passes(&core, &bench_on(&core, &builder, &packets), "secrets");

    // At width Icarus is too slow for them all, so each round takes another twelfth, in flows.
    for first in seeds(1).map(|seed| (10 + seed as usize) % 12) {
        let rules: Vec<String> = data::rules("secrets-96.txt").into_iter().skip(first).step_by(12).collect();
        let packets: Vec<Vec<u8>> = packets.iter().skip(first).step_by(12).cloned().collect();
        let builder = listing(Set::new(&rules, true).builder().pattern(LONG_GAP), 8, Some(4));
        let core = builder.verilog().unwrap();
        assert!(core.verilog().contains("as a cascade"));
        Folder::new().assert_passes(&core, &bench_on(&core, &builder, &packets), rules);
    }
}
