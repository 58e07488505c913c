//! Cores with look-around, near matches and `ignore`, against the scanner.

use fastrand::Rng;
use remealy_compiler::Builder;
use remealy_tests::{around, seeds, trees};

use crate::tools::{Folder, bench_on, with_bench};
use crate::{STYLES, listing};

/// The forms of a core: its bytes a clock, whether it gives a list, and its flows.
const FORMS: [(usize, bool, Option<usize>); 6] = [
    (1, false, None),
    (4, false, None),
    (8, false, None),
    (1, true, None),
    (4, true, None),
    (3, true, Some(3)),
];

fn in_form(builder: Builder, (lanes, is_list, flows): (usize, bool, Option<usize>)) -> Builder {
    if is_list { listing(builder, lanes, flows) } else { builder.bytes_per_clock(lanes) }
}

fn set(patterns: &[&str]) -> Builder {
    patterns.iter().fold(Builder::new(), |builder, pattern| builder.pattern(pattern))
}

/// Checks `builder` in every form, on every beginning of `text`. Each output must match in it.
fn check(builder: &Builder, text: &str) {
    let (folder, machine) = (Folder::new(), builder.build().unwrap());
    let rules = remealy::rule_set::Builder::from(builder.clone()).build().unwrap();
    for output in 0..rules.len() {
        assert!(
            rules.matches(text).any(|found| found.pattern == output),
            "{output} of {}",
            machine.explain()
        );
    }
    let packets: Vec<Vec<u8>> = (0..=text.len()).map(|len| text.as_bytes()[..len].to_vec()).collect();
    for form in FORMS {
        let builder = in_form(builder.clone(), form);
        let core = builder.verilog().unwrap_or_else(|error| panic!("{error}"));
        folder.assert_passes(&core, &bench_on(&core, &builder, &packets), (text, form));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn random_sets_with_look_around_agree() {
    let (folder, mut checked, mut late) = (Folder::new(), 0, 0);
    for seed in seeds(48) {
        let ((trees, ascii), rng) = (trees::set(seed, false), &mut Rng::with_seed(seed));
        let builder = trees.iter().fold(Builder::new(), |builder, tree| builder.pattern(&tree.to_string()));
        let (style, form) = (rng.choice(STYLES).unwrap(), rng.choice(FORMS).unwrap());
        let builder = in_form(builder.ascii(ascii).anchored(seed % 11 == 0).style(style), form);
        let core = match builder.verilog() {
            Err(error) if error.to_string().contains("Unicode word boundary") => continue,
            core => core.unwrap_or_else(|error| panic!("seed {seed}: {error}")),
        };
        // Icarus takes seconds over a core of this size.
        if core.verilog().len() > 150_000 {
            continue;
        }
        let packets = [1, 40, 1, 2, 3, 0, 8, 100, 5, 16, 7].map(|len| around::input(rng, len, false));
        folder.assert_passes(&core, &bench_on(&core, &builder, &packets), (seed, style, form));
        checked += 1;
        late += u64::from(ascii && builder.build().unwrap().explain().latency > 1);
    }
    assert!(checked > seeds(24).end && late > 0, "{checked} were checked, and {late} are late");
}

#[test]
#[ignore = "needs iverilog"]
fn a_long_look_ahead_crosses_beats_and_packets() {
    let patterns = ["(?<![0-9])[0-9]{3}(?![0-9])", "a(?=bcdefghijk)", "b(?!cdx)", "c"];
    check(&set(&patterns).ascii(true), "12 345 6789 abcdefghijk abcdx 000");
    check(&set(&["é(?=中.x)", "(?<!é)中"]), "é中😀x中é中é-");
}

#[test]
#[ignore = "needs iverilog"]
fn near_matches_agree() {
    check(&set(&["GAATTC", "TATA[AT]A"]).ascii(true).mismatches(1), "GAATTAGACTTCTATCAAGGATTG");
    check(&set(&[r"\bcolou?r\b", "^ab+cd"]).ascii(true).edits(1), "abbd colr, collour xcolor");
    check(&set(&["café"]).edits(1), "caf c€fé cafeé");
}

#[test]
#[ignore = "needs iverilog"]
fn ignored_bytes_are_passed_over() {
    check(
        &set(&["GAATTC"]).ascii(true).mismatches(1).ignore(r"[\r\n]"),
        "GAA\r\nTTA\nGAC\n\n\n\n\n\n\n\n\nTTC\n",
    );
    check(&set(&["^ab", "(?<!a)bc"]).ascii(true).ignore(" "), "  a b c b  c");
}

#[test]
#[ignore = "needs iverilog"]
fn the_dollar_of_pcre_holds_before_a_last_line_feed() {
    check(&set(&["ab$", r"b$\n"]).syntax("pcre"), "ab\nab\n\nab\n");
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn the_generated_bench_passes_and_the_core_is_lint_free() {
    let folder = Folder::new();
    for builder in [set(&["(?<!x)a(?=bcd)", "b"]), set(&["GAATTC"]).edits(1).ignore(r"\n")] {
        for form in [FORMS[0], FORMS[2], FORMS[5]] {
            let (core, bench) = with_bench(&in_form(builder.clone().ascii(true), form));
            folder.assert_passes(&core, &bench, form);
            folder.assert_lint_free(&core);
        }
    }
}

#[test]
fn what_hardware_cannot_wait_for_is_refused() {
    let error = |builder: Builder| builder.ascii(true).verilog().expect_err("it is refused").to_string();
    assert!(error(set(&["a(?=bc)"]).bare(true)).contains("bare"));
    assert!(error(set(&["a(?=b)"]).ignore(" ")).contains("hardware cannot wait for what follows a match"));
    assert!(set(&["(?<!ab)c"]).ascii(true).bare(true).verilog().is_ok());
}
