//! Sets with look-around or `ignore`, against the brute-force matcher.

use fastrand::Rng;
use remealy_compiler::__private::{Kernel, force};
use remealy_compiler::Builder;
use remealy_tests::around::{self, BruteForce};
use remealy_tests::findings::{self, Finding};
use remealy_tests::spans::Spanned;
use remealy_tests::trees::{self, Shape, Tree};
use remealy_tests::{rule_set, run, sampled, sampled_seeds};

use crate::{builder, case, check_scan, check_searches, ends, error, rules};

/// The findings of each pattern, by start.
pub(crate) fn expected_findings(text: &BruteForce<'_>, trees: &[Tree]) -> Vec<Finding> {
    let own = |(index, tree)| text.captures(tree, |_| true).into_iter().map(move |groups| (index, groups));
    findings::by_start(trees.iter().enumerate().flat_map(own).collect())
}

/// The same patterns on another plan.
fn replanned(builder: Builder, seed: u64) -> Builder {
    match seed % 7 {
        1 => builder.max_states(2),
        2 => force(builder, Kernel::Streams),
        3 => force(builder, Kernel::Scan(run::FILTERS[seed as usize / 7 % run::FILTERS.len()])),
        4 => force(builder, Kernel::Prefilter(run::FILTERS[seed as usize / 7 % run::FILTERS.len()])),
        _ => builder,
    }
}

#[test]
fn a_number_of_three_digits_is_not_found_in_a_longer_one() {
    assert_eq!(ends(&Builder::new().pattern("(?<![0-9])[0-9]{3}(?![0-9])"), "12 345 6789 000"), [6, 15]);
}

#[test]
fn random_sets_report_every_end_within_their_latency() {
    let (mut late, mut refused) = (0, 0);
    for seed in sampled_seeds(600) {
        let ((trees, ascii), rng, anchored) =
            (trees::set(seed, true), &mut Rng::with_seed(seed), seed % 11 == 0);
        let machine = match replanned(builder(&trees, ascii).anchored(anchored), seed).build() {
            Err(error) if error.to_string().contains("could wait without bound") => {
                refused += 1;
                continue;
            }
            machine => machine.unwrap_or_else(|error| panic!("{}: {error}", case(seed, &trees, b""))),
        };
        let latency = machine.explain().latency as u64;
        late += u64::from(ascii && latency > 1);
        for len in [3, 12, 40, 300] {
            let input = around::input(rng, len, false);
            let (all, case) =
                (BruteForce::new(&input, ascii).spans(&trees, anchored), case(seed, &trees, &input));
            check_scan(&machine, rng, &input, &all, &case);
            assert!(
                run::timed(&machine, &input).iter().all(|&((_, end), read)| read <= end + latency),
                "{case}"
            );
        }
    }
    assert!(
        late > sampled(60) && (1..sampled(120)).contains(&refused),
        "{late} are late, and {refused} refused"
    );
}

#[test]
fn random_sets_give_their_starts_and_findings() {
    for seed in sampled_seeds(400) {
        let ((trees, ascii), rng) = (trees::set(seed, false), &mut Rng::with_seed(seed));
        let anchored = seed % 11 == 0;
        let set = rules(&replanned(
            builder(&trees, ascii).anchored(anchored).spans(true).findings(!anchored),
            seed,
        ));
        // The brute-force matcher is slow on long inputs.
        for len in [4, 30, if seed % 16 == 0 { 400 } else { 70 }] {
            let input = around::input(rng, len, false);
            let (text, case) = (BruteForce::new(&input, ascii), case(seed, &trees, &input));
            check_searches(&set, rng, &input, &text.spans(&trees, anchored), &case);
            if !anchored {
                assert_eq!(
                    rule_set::findings(&set, rng, &input, &case),
                    expected_findings(&text, &trees),
                    "{case}"
                );
            }
        }
    }
}

/// These find their starts backwards, as plain patterns do.
#[test]
fn patterns_that_are_only_guarded_give_their_starts() {
    for seed in sampled_seeds(200) {
        let (rng, ascii) = (&mut Rng::with_seed(seed), seed % 3 > 0);
        let (shape, mut plain) = (Shape::new(ascii), Shape::new(ascii));
        plain.asserts = false;
        let mut guarded = || {
            let mut items = Vec::new();
            for _ in 0..rng.usize(..3) {
                let class = Tree::Leaf(["a", "[^a]", r"\w", r"\s", "(?s:.)"][rng.usize(..5)]);
                items.push(Tree::Around(["<!", "<!", "<="][rng.usize(..3)], class.into()));
            }
            items.extend((rng.usize(..5) == 0).then_some(Tree::Leaf(r"\b")));
            items.push(plain.reading(rng));
            items.extend((0..rng.usize(..3)).map(|_| shape.around(rng, 1)));
            Tree::Concat(items)
        };
        let trees = [guarded(), guarded()];
        let set = rules(&replanned(builder(&trees, ascii).spans(true), seed));
        for len in [3, 30, if seed % 16 == 0 { 400 } else { 70 }] {
            let input = around::input(rng, len, false);
            let all = BruteForce::new(&input, ascii).spans(&trees, false);
            check_searches(&set, rng, &input, &all, &case(seed, &trees, &input));
        }
    }
}

#[test]
fn with_lines_no_look_around_sees_past_its_line() {
    for seed in sampled_seeds(120) {
        let ((trees, ascii), rng) = (trees::set(seed, false), &mut Rng::with_seed(seed));
        let set = rules(&builder(&trees, ascii).lines(true).spans(true));
        let (mut input, mut all) = (Vec::new(), Vec::new());
        for _ in 0..12 {
            let mut line = around::input(rng, 10, true);
            line.retain(|&byte| byte != b'\n');
            let (spans, offset) = (BruteForce::new(&line, ascii).spans(&trees, false), input.len() as u64);
            all.extend(
                spans.into_iter().map(|(pattern, start, end)| (pattern, offset + start, offset + end)),
            );
            input.extend([&line[..], if rng.bool() { b"\n" } else { b"\r\n" }].concat());
        }
        check_searches(&set, rng, &input, &all, &case(seed, &trees, &input));
    }
}

/// An input with bytes to be ignored all over it, inside characters too.
pub(crate) struct Padded {
    pub(crate) bytes: Vec<u8>,
    /// Where each byte of the plain input is.
    places: Vec<u64>,
}

impl Padded {
    pub(crate) const CLASS: &str = r"[~\r\xFE]";

    pub(crate) fn new(rng: &mut Rng, plain: &[u8]) -> Self {
        let (mut bytes, mut places, odds) = (Vec::new(), Vec::new(), rng.usize(2..30));
        for byte in plain.iter().map(Some).chain([None]) {
            let run = if rng.usize(..odds) > 0 { 0 } else { [1, 1, 2, 150][rng.usize(..4)] };
            bytes.extend((0..run).map(|_| b"~\r\xFE"[rng.usize(..3)]));
            places.push(bytes.len() as u64);
            bytes.extend(byte);
        }
        Self { bytes, places }
    }

    pub(crate) fn spans(&self, plain: Vec<Spanned>) -> Vec<Spanned> {
        plain
            .into_iter()
            .map(|(pattern, start, end)| {
                (pattern, self.places[start as usize], self.places[end as usize - 1] + 1)
            })
            .collect()
    }

    /// None of the groups may be empty.
    fn findings(&self, mut plain: Vec<Finding>) -> Vec<Finding> {
        for group in plain.iter_mut().flat_map(|(_, groups)| groups).flatten() {
            *group = self.places[group.start] as usize..self.places[group.end - 1] as usize + 1;
        }
        plain
    }
}

#[test]
fn ignored_bytes_change_only_the_offsets() {
    let mut with_starts = 0;
    for seed in sampled_seeds(120) {
        let ((trees, ascii), rng, anchored) =
            (trees::set(seed, false), &mut Rng::with_seed(seed), seed % 11 == 0);
        let builder = replanned(builder(&trees, ascii).anchored(anchored).ignore(Padded::CLASS), seed);
        let machine = builder.build().unwrap();
        let searching = |builder: Builder| match remealy::rule_set::Builder::from(builder).build() {
            Err(error)
                if error.to_string().contains("with `ignore`")
                    || error.to_string().contains("or `ignore`") =>
            {
                None
            }
            set => Some(set.unwrap()),
        };
        let (starts, finder) = (searching(builder.clone().spans(true)), searching(builder.findings(true)));
        with_starts += u64::from(starts.is_some());
        for len in [4, 25, 200] {
            let plain = around::input(rng, len, false);
            let (text, padded) = (BruteForce::new(&plain, ascii), Padded::new(rng, &plain));
            let (input, all) = (&padded.bytes, padded.spans(text.spans(&trees, anchored)));
            let case = case(seed, &trees, input);
            check_scan(&machine, rng, input, &all, &case);
            starts.iter().for_each(|set| check_searches(set, rng, input, &all, &case));
            if let Some(set) = finder.as_ref().filter(|_| !anchored) {
                assert_eq!(
                    rule_set::findings(set, rng, input, &case),
                    padded.findings(expected_findings(&text, &trees)),
                    "{case}"
                );
            }
        }
    }
    assert!(with_starts > sampled(24), "{with_starts}");
}

#[test]
fn a_match_waits_only_while_an_earlier_one_is_in_doubt() {
    let machine = Builder::new().ascii(true).pattern("a(?=bcd)").pattern("b").build().unwrap();
    assert_eq!(machine.explain().latency, 3);
    assert_eq!(run::timed(&machine, b"b abcd abx"), [((1, 1), 1), ((0, 3), 6), ((1, 4), 6), ((1, 9), 10)]);
}

#[test]
fn a_look_ahead_that_the_match_settles_may_have_a_loop() {
    let password = Builder::new().pattern(r"(?m)^(?=.*\d)\w{8,}$");
    assert_eq!(ends(&password, "abcdefgh\nabcdefg1\na1\n12345678"), [17, 29]);
    assert_eq!(ends(&Builder::new().pattern(r"a(?=.*)"), "aa"), [1, 2]);
}

#[test]
fn a_look_ahead_that_can_wait_for_ever_is_refused_with_an_input() {
    let message = error(&Builder::new().pattern("foo(?=-.*bar)"));
    assert!(
        message.contains(r#"on "foo-aaaaa", and so on, it is still open whether a match ends at 3"#),
        "{message}"
    );
    assert!(error(&Builder::new().pattern(r"(?=.*\d)\w{8,}")).contains("could wait without bound"));
}

#[test]
fn look_around_past_a_limit_or_beside_registers_is_refused() {
    for (pattern, message) in [
        ("(?<!a.{20})b", "is over the limit of 60000 states or"),
        ("a(?=b{1025})", "limit of 1024 characters past the end"),
        (r"(?<w>a)\k<w>(?!b)", "cannot also have look-around"),
        (r"(?<w>a)(?!\k<w>)", "cannot have a mark or a back-reference inside it"),
        ("(?<=a)(?=b)", "can match the empty string"),
    ] {
        let error = error(&Builder::new().ascii(true).pattern(pattern));
        assert!(error.contains(message), "{pattern}: {error}");
    }
    // A look-behind that begins the pattern is only more pattern to the scan.
    assert_eq!(ends(&Builder::new().pattern("(?<=a.{20})b"), &format!("a{}", "b".repeat(22))), [22]);
}

#[test]
fn a_group_in_a_look_around_is_an_error_where_groups_are_reported() {
    let builder = Builder::new().pattern("(?!(0|6))[0-9]");
    assert_eq!(ends(&builder, "0169"), [2, 4]);
    assert!(error(&builder.findings(true)).contains("a group inside a look-around cannot be captured"));
}

#[test]
fn marks_fragments_and_once_go_with_look_around() {
    let builder = Builder::new()
        .ascii(true)
        .define("edge", r"(?!\d\d)")
        .named_pattern("Whole", r"(?<!x)a(?&edge)(?@Half)\d");
    let found = |builder: &Builder| {
        rules(builder).matches("a1 xa2 a34 a5").map(|m| (m.pattern, m.end)).collect::<Vec<_>>()
    };
    assert_eq!(found(&builder), [(1, 1), (0, 2), (1, 12), (0, 13)]);
    assert_eq!(found(&builder.once(true)), [(1, 1), (0, 2)]);
}

#[test]
fn ignore_takes_one_class_in_any_syntax() {
    assert_eq!(ends(&Builder::new().syntax("literal").pattern("a.b").ignore(r"\s"), "a\r\n. b axb"), [6]);
    for wrong in ["ab", "", "[", "é", r"\b", "a+"] {
        assert!(
            error(&Builder::new().pattern("a").ignore(wrong)).contains("`ignore` takes one class of bytes"),
            "{wrong}"
        );
    }
    assert!(
        Builder::new().pattern("a b").ignore(" ").warnings()[0].contains("it needs a byte that is ignored")
    );
}
