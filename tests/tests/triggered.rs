//! The literal scan and the suffix engines, on sets small enough for the oracles. Each test reads
//! from the runtime's counters that the path which it is about really ran.

use fastrand::Rng;
use remealy::__private::{Counter, Tier};
use remealy_compiler::__private::{FilterKind, Kernel, force, tables_of};
use remealy_compiler::{Builder, Machine};
use remealy_tests::generate::{Flavour, Set, example};
use remealy_tests::oracle::Thompson;
use remealy_tests::run::{FILTERS, assert_same, check_kernels, fed, timed};
use remealy_tests::{sampled_seeds, seeds, sorted};

/// Runs `test`, and asserts that it took each of `paths`.
#[track_caller]
fn taking(paths: &[Counter], test: impl FnOnce()) {
    let before: Vec<u64> = paths.iter().map(|path| path.read()).collect();
    test();
    for (path, before) in paths.iter().zip(before) {
        assert!(path.read() > before, "{path:?} never ran");
    }
}

/// Checks `push`, and every instruction set in chunks, against regex-automata.
#[track_caller]
fn check(machine: &Machine, set: &Set, rng: &mut Rng, input: &[u8], anchored: bool) -> usize {
    let suffixes = tables_of(machine).suffixes.as_deref().map(remealy_format::suffixes::Suffixes::read);
    assert!(suffixes.is_none_or(|tables| tables.check()), "{set:?}");
    let found: Vec<_> = timed(machine, input).into_iter().map(|(found, _)| found).collect();
    let context =
        if set.patterns.len() < 10 { format!("{set:?}") } else { format!("{} ...", set.patterns[0]) };
    assert_same(&sorted(found.clone()), &Thompson::new(&set.hirs).matches(input, anchored), input, &context);
    check_kernels(machine, rng, input, &found, &context);
    found.len()
}

fn scanned(builder: Builder, filter: FilterKind) -> Machine {
    force(builder, Kernel::Scan(filter)).build().unwrap()
}

#[test]
fn a_forced_scan_gives_the_same_sequence_at_the_same_time() {
    use Counter::*;
    let paths = [
        Probes,
        Buckets,
        Pairs,
        Grams,
        BitMatrix,
        Trie,
        Factor,
        WaitingFactor,
        NarrowSuffix,
        Gap,
        Resumed,
        LookBack,
    ];
    taking(&paths, || {
        for seed in sampled_seeds(1050) {
            let mut rng = Rng::with_seed(seed + 4_000_000);
            let (set, anchored) = (Set::random(&mut rng, Flavour::of_seed(seed)), seed % 13 == 0);
            let builder = set.builder().anchored(anchored);
            let (whole, machine) =
                (builder.build().unwrap(), scanned(builder, FILTERS[rng.usize(..FILTERS.len())]));
            for len in [3, 20, 1500] {
                let input = set.input(&mut rng, len);
                check(&machine, &set, &mut rng, &input, anchored);
                assert!(timed(&machine, &input) == timed(&whole, &input), "{seed} {set:?}");
            }
        }
    });
}

#[test]
fn a_factor_is_found_at_every_split_and_never_before_the_input() {
    let patterns = [r"\x00\x00ab", r"\bzqx", r"(?m)^kzq\b", r"^qq", r"x{40}k$", r"\Bkk", r"zk[a-c]{0,60}qzx"];
    let (set, mut rng) = (Set::new(&patterns, true), Rng::with_seed(1));
    let (x, gap) = ("x".repeat(40), "abc".repeat(20));
    let texts = [
        "ab".into(),
        "\0ab\0\0ab".into(),
        "zqx azqx\0zqx".into(),
        "kzq\nkzq_\0kzq\nkzq".into(),
        "qqq\0qq".into(),
        "kk kkk".into(),
        format!("{x}k{x}k"),
        format!("zk{gap}qzx zk{gap}aqzx"),
    ];
    for filter in FILTERS {
        let machine = scanned(set.builder(), filter);
        for input in texts.iter().map(String::as_bytes) {
            check(&machine, &set, &mut rng, input, false);
            let whole = fed(&machine, Tier::best(), &[input]);
            for (split, tier) in (0..input.len()).flat_map(|split| Tier::all().map(move |tier| (split, tier)))
            {
                assert_same(
                    &fed(&machine, tier, &[&input[..split], &input[split..]]),
                    &whole,
                    input,
                    (filter, split),
                );
            }
        }
    }
}

/// The count of symbols read saturates at 65,535.
#[test]
fn the_start_of_input_is_not_mistaken_in_a_long_stream() {
    let (set, mut rng) = (Set::new(&["^zqx", "^.{0,30}kzq", "^[a-z]*_q"], true), Rng::with_seed(2));
    let input = ["zqx".repeat(21_840), "kzq zqx_q".repeat(9)].concat();
    assert_eq!(check(&scanned(set.builder(), FilterKind::Pairs), &set, &mut rng, input.as_bytes(), false), 1);
}

#[test]
fn a_large_engine_runs_on_its_live_words() {
    let rules = [r"zq(?:[a-c]x|[b-d]y){150}\b", r"kz[a-z]{300}(?:_|$)", r"(?:[ab]k?){100}qzqx[a-c]{200}"];
    for (set, mut rng) in
        [Set::new(&rules, true), Set::new(&rules, false)].iter().zip(seeds(2).map(Rng::with_seed))
    {
        let input = set.input(&mut rng, 20_000);
        taking(&[Counter::WideSuffix], || {
            assert!(check(&scanned(set.builder(), FilterKind::Pairs), set, &mut rng, &input, false) > 0)
        });
    }
}

/// A set of `count` patterns that `pattern` makes, as the planner would have it by default.
fn check_many(count: usize, paths: &[Counter], pattern: impl Fn(&mut Rng) -> String) -> Machine {
    let mut rng = Rng::with_seed(count as u64);
    let patterns: Vec<String> = (0..count).map(|_| pattern(&mut rng)).collect();
    let mut machine = None;
    for ascii in [false, true] {
        let set = Set::new(&patterns, ascii);
        let (built, mut input) =
            (machine.insert(set.builder().max_states(2000).build().unwrap()), set.input(&mut rng, 3000));
        for hir in set.hirs.iter().take(100) {
            input.push(b'\n');
            example(&mut rng, hir, &mut input);
        }
        taking(paths, || assert!(check(built, &set, &mut rng, &input, false) > 10));
    }
    machine.unwrap()
}

fn word(rng: &mut Rng, len: std::ops::Range<usize>) -> String {
    (0..rng.usize(len)).map(|_| char::from(*rng.choice(b"abcdefgks").unwrap())).collect()
}

#[test]
fn thousands_of_words_need_no_automaton() {
    let machine =
        check_many(4000, &[Counter::Grams, Counter::Trie, Counter::Pairs, Counter::WaitingFactor], |rng| {
            match rng.u8(..20) {
                0 => format!(r"(?i){}", word(rng, 4..12)),
                1 => format!(r"\b{}\b", word(rng, 3..12)),
                2 => word(rng, 3..8) + "_that_many_words_end_with",
                3 => word(rng, 4..6) + "[0-9]",
                _ => word(rng, 4..14),
            }
        });
    let parts = machine.explain().parts;
    assert_eq!(parts[0].kind, "literals");
    // A few words are much rarer before their last letter, and get an engine for that.
    assert!(parts.len() < 40 && parts[1..].iter().all(|part| part.kind == "sleeper"));
}

#[test]
fn patterns_with_no_literal_are_looked_up_at_every_symbol() {
    let class = |rng: &mut Rng| {
        format!("[{}]", (0..rng.usize(2..6)).map(|_| rng.char('A'..='T')).collect::<String>())
    };
    let machine = check_many(700, &[Counter::BitMatrix, Counter::Factor], |rng| {
        let item =
            |_| if rng.u8(..6) == 0 { format!(".{{1,{}}}", rng.u8(1..5)) + &class(rng) } else { class(rng) };
        (0..8).map(item).collect()
    });
    assert!(machine.explain().to_string().contains("a bit matrix at every byte"));
}

#[test]
fn rules_that_begin_alike_share_one_machine() {
    let machine = check_many(120, &[Counter::NarrowSuffix, Counter::Resumed], |rng| {
        let field = rng.choice([r"\d+", ".*", r"[^ ]+", ".{30}"]).unwrap();
        format!(
            r"(?m)^\w{{3}} [0-9:]{{8}} [\w.]+ {}: {} {field} {}$",
            word(rng, 1..2),
            word(rng, 1..5),
            word(rng, 2..5)
        )
    });
    let reading: Vec<_> = machine.explain().parts.into_iter().filter(|part| part.kind != "sleeper").collect();
    let shapes: Vec<_> =
        reading.iter().map(|part| (part.kind, part.patterns.len(), part.wakes.len())).collect();
    assert_eq!(shapes, [("mealy", 0, 120)]);
}

#[test]
fn beginnings_too_many_for_one_machine_share_a_few() {
    let machine = check_many(400, &[Counter::NarrowSuffix], |rng| {
        (0..3).map(|_| format!(" [^ ]+/{}", word(rng, 2..4).to_uppercase())).collect::<String>() + " "
    });
    let machines = machine.explain().parts.iter().filter(|part| part.kind == "mealy").count();
    assert!((2..=16).contains(&machines), "{machines}");
}

#[test]
fn a_gap_after_an_assertion_is_still_a_counter() {
    let (set, mut rng) =
        (Set::new(&[r"zqx\b.{0,300}kz", r"(?m)qzk$(?s:.){0,17}\bq"], true), Rng::with_seed(6));
    let (machine, input) = (scanned(set.builder(), FilterKind::Pairs), set.input(&mut rng, 20_000));
    assert!(machine.explain().positions < 50);
    taking(&[Counter::Gap], || assert!(check(&machine, &set, &mut rng, &input, false) > 0));
}

#[test]
fn rules_with_the_same_literal_share_an_engine() {
    let machine = check_many(60, &[Counter::Gap], |rng| {
        format!("key{}=.{{0,{}}}[0-9]{{{}}}", rng.u8(..15), rng.u8(17..40), rng.u8(5..20))
    });
    assert!(machine.explain().parts.iter().filter(|part| part.kind == "sleeper").count() < 30);
}

#[test]
fn every_trigger_and_match_of_one_symbol_fits_the_buffer() {
    let patterns: Vec<String> = (1..1400)
        .map(|rule| format!(r"[ab]{{{}}}zqxk{}", rule % 7 + 1, ["", r"\b", "k*", r"k*\b"][rule % 4]))
        .collect();
    let (set, mut rng) = (Set::new(&patterns, true), Rng::with_seed(3));
    for filter in [FilterKind::Pairs, FilterKind::Grams] {
        assert!(
            check(
                &scanned(set.builder(), filter),
                &set,
                &mut rng,
                b"abababazqxk abababazqxkk abababazqxk",
                false
            ) > 3000
        );
    }
}

#[test]
fn explain_sums_a_thousand_rules_up_and_names_the_dear_ones() {
    let mut rng = Rng::with_seed(5);
    let rules = (0..1000).fold(Builder::new().ascii(true), |builder, rule| {
        builder.named_pattern(&format!("rule-{rule}"), &format!("{}_{rule}_.{{40}}!", word(&mut rng, 4..8)))
    });
    let explanation = rules
        .named_pattern("no-literal", "[a-z].{40}[0-9]")
        .named_pattern("short", "ey.{40}!")
        .build()
        .unwrap()
        .explain();
    let mut dearest: Vec<&str> =
        explanation.costliest.iter().take(2).map(|rule| rule.pattern.as_str()).collect();
    dearest.sort_unstable();
    assert_eq!(dearest, ["no-literal", "short"]);
    let text = explanation.to_string();
    assert!(text.lines().count() < 45 && text.contains("short: it runs at each `ey`"), "{text}");
}
