//! Sets with long repeats at several bytes per clock, which become cascades.

use fastrand::Rng;
use remealy_compiler::{Builder, Style};
use remealy_tests::generate::Set;
use remealy_tests::seeds;

use crate::listing;
use crate::tools::{Folder, bench_on};

/// With this rule in a set, the cascade is the smaller circuit.
pub(crate) const LONG_GAP: &str = "z[ -~]{0,400}q";

/// A rule as a secret scanner has them: words, gaps, repeats, small loops and word boundaries.
fn rule(rng: &mut Rng, lanes: usize) -> String {
    let mut rule = String::from(rng.choice(["a", "_", r"(?-u:\b)ab", "^b", "(?:ab|c)", "-b?"]).unwrap());
    for _ in 0..rng.usize(1..4) {
        let class = rng.choice(["[a-c]", "[a-c]", "[ -~]", "[ab -]", "[0-9a]", "a"]).unwrap();
        // A repeat is counted from two beats on with flows, and from eight without.
        let len = [rng.usize(1..6), rng.usize(6..4 * lanes + 9), rng.usize(8 * lanes..9 * lanes + 9)]
            [rng.usize(..3)];
        rule += &match rng.usize(..8) {
            0 | 1 => format!("{class}{{{len}}}"),
            2 => format!("{class}{{{len},}}"),
            3 => format!("{class}{{0,{len}}}"),
            4 => format!("{class}{{{},{len}}}", rng.usize(..=len)),
            5 => format!("{class}*"),
            _ => rng.choice(["(?:ab|c-)+", "é?", "[^a]", "abcabca-b", "(?:b|cc|_a)?"]).unwrap().into(),
        };
        rule += rng.choice(["", "", "_", "c", r"(?-u:\b)"]).unwrap();
    }
    rule
}

#[test]
#[ignore = "needs iverilog"]
fn random_rules_agree_as_cascades() {
    let (folder, mut counted) = (Folder::new(), 0);
    for seed in seeds(18) {
        let mut rng = Rng::with_seed(seed);
        let (lanes, ascii) = ([2, 4, 8, 3][seed as usize % 4], seed % 5 != 0);
        let mut rules = vec![LONG_GAP.to_owned()];
        rules.extend((0..4).map(|_| rule(&mut rng, lanes).replace('é', if ascii { "e" } else { "é" })));
        let set = Set::new(&rules, ascii);
        let builder = set.builder().style(Style::Positions).bytes_per_clock(lanes);
        let builder = if seed % 3 == 0 { listing(builder, lanes, Some(3)) } else { builder };
        let core = builder.verilog().unwrap();
        assert!(core.verilog().contains("as a cascade"), "{set:?}");
        counted += u64::from(core.verilog().contains(" counters"));
        let inputs: Vec<Vec<u8>> = (0..8).map(|_| set.input(&mut rng, 40 * lanes)).collect();
        folder.assert_passes(&core, &bench_on(&core, &builder, &inputs), (&set, lanes));
    }
    assert!(counted >= seeds(18).end / 3, "{counted}");
}

/// Each repeat is tried a little short, exact and a little long, from every lane. The longest have timers.
#[test]
#[ignore = "needs iverilog"]
fn counters_are_exact_in_every_lane() {
    let folder = Folder::new();
    for (lanes, len, flows) in [(2, 40, None), (3, 26, None), (8, 130, None), (4, 17, Some(2))] {
        let patterns = ["_[a-z]{N}", "_a[ -~]{0,N}!", "_[a-z]{N,}!", "a{N}", "b[a-z]{N}", LONG_GAP]
            .map(|pattern| pattern.replace('N', &len.to_string()));
        let builder = Set::new(&patterns, true).builder().bytes_per_clock(lanes);
        let builder = flows.map_or(builder.clone(), |_| listing(builder, lanes, flows));
        let core = builder.verilog().unwrap();
        assert!(core.verilog().contains("as a cascade") && core.verilog().contains(" counters"));
        let input = |shift: usize, len: usize| {
            let start = ["_", "_a_", "_abb"][(shift + len) % 3];
            format!("{}{start}{}!", "\n".repeat(shift), "a".repeat(len)).into_bytes()
        };
        let inputs = (0..lanes).flat_map(|shift| (len - 3..len + 3).map(move |len| input(shift, len)));
        let inputs: Vec<Vec<u8>> = inputs.chain([vec![b'a'; len - 1], vec![b'a'; len + 1]]).collect();
        folder.assert_passes(&core, &bench_on(&core, &builder, &inputs), (lanes, len));
    }
}

#[test]
fn a_long_repeat_takes_few_flip_flops_at_any_width() {
    for pattern in ["_[a-z]{5000}!", "_[a-z]{5000,}!", "_.{0,900}!"] {
        for lanes in [1, 4, 8] {
            let core = Builder::new().ascii(true).pattern(pattern).bytes_per_clock(lanes).verilog().unwrap();
            let registers = core.verilog().matches("\n    reg ").count();
            assert!(registers < 100 + 50 * lanes, "{pattern} has {registers} at {lanes}");
        }
    }
}

/// Past a depth of 20 circuits, the rest of a rule is one loop, so the latency stops growing.
#[test]
#[ignore = "needs iverilog"]
fn a_very_deep_rule_agrees_too() {
    let deep = |repeats: usize| Set::new(&[format!("x(?:a|bc){{{repeats}}}y"), LONG_GAP.into()], true);
    let latency = |repeats| deep(repeats).builder().bytes_per_clock(2).verilog().unwrap().latency();
    assert_eq!(latency(100), latency(200));
    let builder = deep(70).builder().bytes_per_clock(2);
    let core = builder.verilog().unwrap();
    assert!(core.verilog().contains("as a cascade"));
    let inputs = [34, 35, 36].map(|pairs| format!("x{}y", "abc".repeat(pairs)).into_bytes());
    Folder::new().assert_passes(&core, &bench_on(&core, &builder, &inputs), "deep");
}
