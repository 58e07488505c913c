//! Random patterns on both engines, against the `regex` crate, group for group.

use fastrand::Rng;
use remealy::__private::Matcher;
use remealy_compiler::__private::{Capturer, Kernel, Mode, force};
use remealy_compiler::EmptyLoops;
use remealy_tests::captures::{Regex, Spans, both, matches, spans, trimmed};
use remealy_tests::generate::{Flavour, Set};
use remealy_tests::{sampled, sampled_seeds, seeds};

use crate::oracle::{self};

/// Returns whether the search had a tagged machine.
fn agrees_with_regex(set: &Set, inputs: &[Vec<u8>]) -> bool {
    let regex = Regex::new(&set.patterns[0], set.ascii);
    let [searchers, parsers] =
        [Mode::Search, Mode::Whole].map(|mode| both(&set.builder(), mode, EmptyLoops::Allow));
    for input in inputs {
        let (found, whole, text) = (regex.search(input), regex.whole(input), String::from_utf8_lossy(input));
        let found_in_text = regex.search_text(&text);
        for (searcher, parser) in searchers.iter().zip(&parsers) {
            let case =
                || format!("{set:?} on \"{}\", tagged: {}", input.escape_ascii(), searcher.table.is_tagged);
            assert_eq!(trimmed(spans(searcher, Mode::Search, input)), found, "{}", case());
            assert_eq!(trimmed(spans(parser, Mode::Whole, input)), whole, "whole: {}", case());
            if let Some(expected) = &found_in_text {
                assert_eq!(&trimmed(spans(searcher, Mode::Search, &text)), expected, "text: {}", case());
            }
        }
    }
    searchers[0].table.is_tagged
}

fn random_patterns_agree(atoms: &[&str], ascii: bool, rounds: u64) {
    let mut tagged = 0;
    for seed in seeds(rounds) {
        let rng = &mut Rng::with_seed(seed);
        let set = Set::new(&[oracle::pattern(rng, atoms, 2 + (seed % 3) as u32)], ascii);
        tagged += u64::from(agrees_with_regex(&set, &oracle::inputs(rng, &set)));
    }
    assert!(tagged > rounds / 3, "only {tagged} had a tagged machine");
}

#[test]
fn nested_and_lazy_loops_agree_with_regex() {
    random_patterns_agree(oracle::LETTERS, true, 500);
}

#[test]
fn empty_loops_agree_with_regex() {
    random_patterns_agree(oracle::WITH_EMPTY, true, 800);
}

#[test]
fn assertions_agree_with_regex() {
    random_patterns_agree(oracle::WITH_ASSERTIONS, true, 500);
}

#[test]
fn unicode_agrees_with_regex() {
    random_patterns_agree(oracle::WITH_UNICODE, false, 300);
}

#[test]
fn raw_bytes_among_characters_agree_with_regex() {
    random_patterns_agree(oracle::WITH_RAW_BYTES, false, 200);
}

#[test]
fn long_fields_agree_with_regex() {
    let atoms = ["[^;]*", "[^;, ]+", ".*", ".*?", "(?s:.)+", ";", ",", " ", "é", "(?m:$)"];
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let set = Set::new(&[oracle::pattern(rng, &atoms, 2)], seed % 2 == 0);
        let pieces: [&[u8]; 9] =
            [b";", b",", b" ", b"\n", "é".as_bytes(), b"\xFF", b"x", b":<:<:<:", b"abcdefghijklm"];
        let mut input = |count| (0..count).flat_map(|_| rng.choice(pieces).unwrap()).copied().collect();
        agrees_with_regex(&set, &[2, 3, 4, 6, 9, 14, 30].map(&mut input));
    }
}

#[test]
fn a_prefilter_loses_no_match() {
    let kernels = remealy_tests::run::FILTERS.map(Kernel::Prefilter);
    let mut prefiltered = kernels.map(|_| 0);
    for seed in sampled_seeds(210) {
        let rng = &mut Rng::with_seed(seed);
        let parts = Set::random(rng, Flavour::of_seed(seed));
        let set = Set::new(&[format!("({})", parts.patterns.join(")|("))], parts.ascii);
        let (regex, inputs) =
            (Regex::new(&set.patterns[0], set.ascii), [30, 200, 3000].map(|len| parts.input(rng, len)));
        let expected = inputs.each_ref().map(|input| regex.search(input));
        for (kernel, prefiltered) in kernels.into_iter().zip(&mut prefiltered) {
            // No states at all leave the Pike VM, with a prefilter in front.
            let builder = if rng.bool() { set.builder() } else { set.builder().max_states(0) };
            let capturer = Capturer::new(&force(builder, kernel), Mode::Search, EmptyLoops::Allow).unwrap();
            *prefiltered += u64::from(capturer.table.has_prefilter);
            for (input, expected) in inputs.iter().zip(&expected) {
                let found = trimmed(spans(&capturer, Mode::Search, input));
                assert!(found == *expected, "{kernel:?}: {set:?} on \"{}\"", input.escape_ascii());
            }
        }
    }
    assert!(prefiltered.iter().all(|&count| count > sampled(10)), "{prefiltered:?}");
}

#[test]
fn trying_one_start_at_a_time_agrees_with_regex() {
    let mut attempted = 0;
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let atoms = [oracle::LETTERS, oracle::WITH_ASSERTIONS, oracle::WITH_UNICODE][seed as usize % 3];
        let set = Set::new(&[format!("([ab].{{2}}){}", oracle::pattern(rng, atoms, 2))], false);
        // The first budget that is enough for one start is seldom enough for all.
        let build = |states| {
            Capturer::new(&set.builder().max_states(states), Mode::Search, EmptyLoops::Allow).unwrap()
        };
        let Some(capturer) =
            [5, 7, 10, 15, 25].into_iter().map(build).find(|capturer| capturer.table.attempts)
        else {
            continue;
        };
        attempted += 1;
        let regex = Regex::new(&set.patterns[0], false);
        for input in [3, 10, 40, 200, 1000].map(|len| set.input(rng, len)) {
            assert!(
                trimmed(spans(&capturer, Mode::Search, &input)) == regex.search(&input),
                "{set:?} on \"{}\"",
                input.escape_ascii()
            );
        }
    }
    assert!(attempted > 100, "{attempted}");
}

#[test]
fn several_patterns_match_as_their_alternation_does() {
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let set = Set::new(&[(); 3].map(|()| oracle::pattern(rng, oracle::WITH_ASSERTIONS, 2)), true);
        let regex = regex_automata::meta::Regex::builder()
            .configure(regex_automata::meta::Config::new().utf8_empty(false))
            .build_many_from_hir(&set.hirs)
            .unwrap();
        let capturers = both(&set.builder(), Mode::Search, EmptyLoops::Allow);
        for input in oracle::inputs(rng, &set) {
            let (patterns, groups): (Vec<usize>, Vec<Spans>) = (regex.captures_iter(&input))
                .map(|found| {
                    (
                        found.pattern().unwrap().as_usize(),
                        found.iter().map(|span| Some(span?.range())).collect(),
                    )
                })
                .unzip();
            for capturer in &capturers {
                let (ours, spans): (Vec<usize>, Vec<Spans>) =
                    matches(capturer, Mode::Search, &input).into_iter().unzip();
                assert_eq!(
                    (&ours, trimmed(spans)),
                    (&patterns, trimmed(groups.clone())),
                    "{set:?} on {input:?}"
                );
            }
        }
    }
}

#[test]
fn skipping_empty_loops_agrees_with_the_definition() {
    let inputs = oracle::every_string("ab", 4);
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        // The syntax tree of `regex` turns a loop that never reads into `?`, so each atom can read.
        let pattern =
            oracle::pattern(rng, &["a", "b", "a?", "b??", "(?:|b)", "(?:a|$)"], 2).replace("{0}", "");
        let set = Set::new(&[pattern], true);
        for capturer in both(&set.builder(), Mode::Whole, EmptyLoops::Skip) {
            for input in &inputs {
                let groups = capturer.patterns[0].2.len();
                let expected = oracle::whole_skipping_empty_loops(&set.hirs[0], groups, input.as_bytes());
                assert_eq!(spans(&capturer, Mode::Whole, input).pop(), expected, "{set:?} on {input:?}");
            }
        }
    }
}

#[test]
fn the_last_iterations_in_a_full_parse_are_the_groups_of_regex() {
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let set = Set::new(&[oracle::pattern(rng, oracle::WITH_ASSERTIONS, 3)], true);
        let capturer = Capturer::new(&set.builder().small(true), Mode::Search, EmptyLoops::Allow).unwrap();
        let (matcher, regex) =
            (Matcher::load(&capturer.table.bytes, &[], None), Regex::new(&set.patterns[0], true));
        for input in oracle::inputs(rng, &set) {
            for expected in regex.search(&input) {
                let whole = expected[0].clone().unwrap();
                let units = (whole.start..=whole.end).map(|at| (at, matcher.unit(&input, at)));
                let steps =
                    units.map(|(at, unit)| (at, unit.symbol.filter(|_| at < whole.end), unit.contexts));
                let (mut groups, mut open) = (vec![None; 1 + capturer.patterns[0].2.len()], Vec::new());
                for bracket in capturer.tree(steps).unwrap() {
                    if bracket.opens {
                        open.push(bracket);
                    } else {
                        let opened =
                            open.pop().filter(|opened| opened.group == bracket.group).expect("brackets nest");
                        groups[bracket.group] = Some(opened.at..bracket.at);
                    }
                }
                assert_eq!(trimmed(vec![groups]), [expected], "{set:?} on {input:?}");
            }
        }
    }
}
