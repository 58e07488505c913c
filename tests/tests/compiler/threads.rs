//! Starts, variables and back-references on random patterns, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use remealy::__private::{Counter, Prefer, Tier};
use remealy_compiler::__private::{FilterKind, Kernel, force, tables_of};
use remealy_compiler::Builder;
use remealy_format::starts::Starts;
use remealy_tests::extensions::Tree;
use remealy_tests::generate::{self, Flavour, Set};
use remealy_tests::patterns::pick;
use remealy_tests::run::{pushed, with_scanner};
use remealy_tests::{oracle, sampled, sampled_seeds, seeds, spans};

use crate::{builder, errors};

#[test]
fn starts_and_leftmost_matches_agree_with_brute_force() {
    for seed in sampled_seeds(350) {
        let (mut rng, anchored) = (Rng::with_seed(seed), seed % 9 == 0);
        let set = Set::random(&mut rng, Flavour::of_seed(seed));
        let machine = set.builder().spans(true).anchored(anchored).build().unwrap();
        for len in [3, 20, 70] {
            let input = set.input(&mut rng, len);
            let (all, context) =
                (spans::all(&set.hirs, &input, anchored), (seed, &set, input.escape_ascii().to_string()));
            let chunks: Vec<&[u8]> =
                if len < 50 { input.chunks(1).collect() } else { generate::chunks(&mut rng, &input) };
            let found = spans::streamed(&machine, None, &[], &chunks);
            assert_eq!(spans::leftmost_starts(&found), spans::leftmost_starts(&all), "{context:?}");
            assert!(found.iter().map(|span| (span.0, span.2)).eq(pushed(&machine, &input)), "{context:?}");
            for prefer in [Prefer::Longest, Prefer::Shortest] {
                assert_eq!(
                    spans::streamed(&machine, Some(prefer), &[], &chunks),
                    spans::leftmost(&all, prefer),
                    "{context:?}"
                );
            }
        }
    }
}

/// Under `small`, threads find the starts that backward machines otherwise do.
#[test]
fn neither_chunks_nor_engines_change_a_span() {
    for seed in sampled_seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let set = Set::random(&mut rng, Flavour::of_seed(seed));
        let builder = set.builder().spans(true).anchored(seed % 19 == 0);
        let [machine, small] = [false, true].map(|small| builder.clone().small(small).build().unwrap());
        let input = set.input(&mut rng, 1500);
        let cut = |len: usize| input.chunks(len).collect::<Vec<_>>();
        for prefer in [None, Some(Prefer::Longest), Some(Prefer::Shortest)] {
            let expected = spans::streamed(&small, prefer, &[], &cut(16));
            for chunks in [cut(input.len()), cut(rng.usize(64..128)), generate::chunks(&mut rng, &input)] {
                let found = spans::streamed(&machine, prefer, &[], &chunks);
                assert!(found == expected, "seed {seed}: {prefer:?} {set:?}");
            }
        }
    }
}

#[test]
fn long_matches_have_the_starts_of_an_outside_engine() {
    let paths =
        [Counter::BackwardBits, Counter::Leap, Counter::LoopLeap, Counter::HeadFilter, Counter::QuietTrack];
    let before = paths.map(Counter::read);
    for seed in sampled_seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let set = Set::random(rng, if seed % 4 == 0 { Flavour::Rules } else { Flavour::Wide });
        let Some(mut outside) = spans::Outside::new(&set.hirs) else { continue };
        // With few states there is no forward machine, and the backward ones are bits.
        let builder = set.builder().spans(true).small(seed % 7 == 0);
        let builder = if seed % 5 < 2 { force(builder, Kernel::Scan(FilterKind::Pairs)) } else { builder };
        let machine = if seed % 3 == 0 { builder.max_states(3) } else { builder }.build().unwrap();
        assert!(Starts::read(&tables_of(&machine).starts.as_ref().unwrap()[0]).check(), "{set:?}");
        let input = set.input(rng, 5000);
        for prefer in [None, Some(Prefer::Longest), Some(Prefer::Shortest)] {
            let expected = match prefer {
                Some(prefer) => outside.leftmost(&input, prefer),
                None => outside.spans(&input),
            };
            for chunks in [vec![&input[..]], generate::chunks(rng, &input)] {
                let mut found = spans::streamed(&machine, prefer, &[], &chunks);
                found.sort_by_key(|&(pattern, _, end)| (end, pattern));
                assert!(found == expected, "seed {seed}: {prefer:?} {set:?}");
            }
        }
    }
    assert!(paths.iter().zip(before).all(|(path, before)| path.read() > before + sampled(100)));
}

/// `push` steps the threads at every byte, which the test against brute force checks.
#[test]
fn leaping_to_candidates_changes_no_match() {
    let patterns = [
        r"\b(?<w>[a-z]{1,4}) \k<w>\b",
        r"(?<w>[aé中]{1,3})-\k<w>",
        r"(?i-u)(?<w>\bab?|[bc]{1,2})=\k<w>",
        r"(?<q>[ab]).*\k<q>$",
        r"(?:(?<c>[ab])c\k<c>)+",
        r"key(?s:.*)(?$v);",
        r"(?m)^k(?$v)\b",
        r"^(?$v)[^;]*;",
        r"(?<b>(?s-u:.))\k<b>{2}\b",
        r"(?<c>[aé])\k<c>|..\b;",
    ];
    let pieces = [
        "a",
        "b",
        "c",
        "A",
        "ab",
        "é",
        "中",
        " ",
        " ",
        "-",
        "=",
        ";",
        "\n",
        "\nk",
        "key",
        "aca",
        "~~~~~~~~~~~~~~~~",
    ];
    let (leaps, mut matched) = (Counter::Leap.read(), BTreeSet::new());
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let chosen = [patterns[seed as usize % patterns.len()], "ab;", pick(rng, &patterns)];
        let chosen = &chosen[..1 + seed as usize / patterns.len() % 3];
        let has_variable = chosen.iter().any(|pattern| pattern.contains("$v"));
        let builder = if has_variable { builder(chosen).variable("v", 8) } else { builder(chosen) };
        let (machine, values) = (builder.spans(true).build().unwrap(), vec![b"a".to_vec(), "bé".into()]);
        let bound = &[values][..has_variable.into()];
        let input = format!("a{}aca", String::from_iter((0..2000).map(|_| pick(rng, &pieces)))).into_bytes();
        let [expected, whole, chunked] =
            [Vec::new(), vec![&input[..]], generate::chunks(rng, &input)].map(|chunks| {
                let mut found = Vec::new();
                with_scanner(&machine, Tier::best(), |scanner| {
                    bound.iter().for_each(|values| scanner.bind(0, values).unwrap());
                    let mut add = |pattern, end| found.push((pattern, end));
                    input.iter().filter(|_| chunks.is_empty()).for_each(|&byte| scanner.push(byte, &mut add));
                    chunks.iter().for_each(|chunk| scanner.feed(chunk, &mut add));
                    scanner.finish(add);
                });
                found
            });
        assert!(whole == expected && chunked == expected, "seed {seed}: {chosen:?}");
        let spans = spans::streamed(&machine, None, bound, &generate::chunks(rng, &input));
        assert!(
            spans.iter().map(|span| (span.0, span.2)).eq(expected.iter().copied()),
            "seed {seed}: {chosen:?}"
        );
        assert!(spans == spans::streamed(&machine, None, bound, &[&input]), "seed {seed}: {chosen:?}");
        matched.extend(expected.iter().map(|&(index, _)| chosen[index]));
    }
    assert!(matched.len() == patterns.len() + 1 && Counter::Leap.read() > leaps + 1000, "{matched:?}");
}

/// A random pattern, as a tree and as text. With `bounded` it has no star. `groups` has, for each group so far,
/// whether it is closed.
fn random_tree(rng: &mut Rng, depth: u32, bounded: bool, groups: &mut Vec<bool>) -> (Tree, String) {
    let closed: Vec<usize> = (0..groups.len()).filter(|&group| groups[group]).collect();
    let mut inner = |rng: &mut Rng| random_tree(rng, depth - 1, bounded, groups);
    match if depth == 0 { rng.u8(..4) } else { rng.u8(..14) } {
        0 | 1 if !closed.is_empty() => {
            let group = pick(rng, &closed);
            (Tree::Reference { group, any_case: false }, format!(r"\k<g{group}>"))
        }
        2 if rng.bool() => {
            let variable = rng.usize(..2);
            (Tree::Variable(variable), format!("(?$v{variable})"))
        }
        0..4 => {
            let atoms = ["a", "b", "[ab]", "[ab]", "a", "é", ".", " ", r"\b", r"(?-u:\B)", "$"];
            let atom = if rng.u8(..40) == 0 { r"(?-u:\xA9)" } else { pick(rng, &atoms) };
            (Tree::Plain(oracle::parse(atom, false)), atom.into())
        }
        4..9 => {
            let ((left, first), (right, second)) = (inner(rng), inner(rng));
            (Tree::Concat(vec![left, right]), first + &second)
        }
        9 => {
            let ((left, first), (right, second)) = (inner(rng), inner(rng));
            (Tree::Alt(vec![left, right]), format!("(?:{first}|{second})"))
        }
        10 | 11 => {
            let ((body, text), (most, operator)) = (
                inner(rng),
                pick(rng, &[(Some(1), "?"), (Some(2), "{0,2}"), (None, "*")][..3 - usize::from(bounded)]),
            );
            (Tree::Repeat(body.into(), 0, most), format!("(?:{text}){operator}"))
        }
        _ if closed.len() < 2 => random_group(rng, depth - 1, groups),
        _ => inner(rng),
    }
}

/// A random named group of bounded length, while there are fewer than three.
fn random_group(rng: &mut Rng, depth: u32, groups: &mut Vec<bool>) -> (Tree, String) {
    if groups.len() == 3 {
        return random_tree(rng, 0, true, groups);
    }
    let group = groups.len();
    groups.push(false);
    let (body, text) = random_tree(rng, depth.min(2), true, groups);
    groups[group] = true;
    (Tree::Group(group, body.into()), format!("(?<g{group}>{text})"))
}

#[test]
fn variables_and_back_references_agree_with_brute_force() {
    let (mut built, mut matched) = (0, 0);
    for seed in sampled_seeds(600) {
        let (rng, groups) = (&mut Rng::with_seed(seed), &mut Vec::new());
        let (head, first) =
            if seed % 3 == 0 { random_tree(rng, 2, false, groups) } else { random_group(rng, 2, groups) };
        let (tail, second) = random_tree(rng, 3, false, groups);
        let (tree, pattern) = (Tree::Concat(vec![head, tail]), first + &second);
        let word = |rng: &mut Rng, len| {
            (0..rng.usize(len))
                .flat_map(|_| pick(rng, &["a", "a", "b", "b", "é", " "]).bytes())
                .collect::<Vec<u8>>()
        };
        let values: Vec<Vec<Vec<u8>>> =
            (0..2).map(|_| (0..rng.u8(1..3)).map(|_| word(rng, 0..3)).collect()).collect();
        let used: Vec<usize> = (0..2).filter(|variable| pattern.contains(&format!("$v{variable}"))).collect();
        let (base, bound) = (
            builder(&[&pattern]).spans(true),
            used.iter().map(|&variable| values[variable].clone()).collect::<Vec<_>>(),
        );
        let late =
            used.iter().fold(base.clone(), |builder, variable| builder.variable(&format!("v{variable}"), 8));
        let early = used.iter().fold(base, |builder, &variable| {
            values[variable]
                .iter()
                .fold(builder, |builder, value| builder.bind(&format!("v{variable}"), value))
        });
        for (builder, bound) in [(late, &bound[..]), (early, &[])] {
            let machine = match builder.build().map_err(|error| error.to_string()) {
                Ok(machine) => machine,
                Err(error) if error.contains("empty string") || error.contains("limit of 2048 threads") => {
                    continue;
                }
                Err(error) => panic!("{pattern}: {error}"),
            };
            built += 1;
            for _ in 0..4 {
                let input = word(rng, 0..16);
                let all = tree.matches(0, &input, &values);
                let (expected, context) = (
                    spans::leftmost_starts(&all),
                    (seed, &pattern, &values, String::from_utf8_lossy(&input)),
                );
                let (head, tail) = input.split_at(rng.usize(..=input.len()));
                assert_eq!(spans::streamed(&machine, None, bound, &[head, tail]), expected, "{context:?}");
                assert_eq!(
                    spans::streamed(&machine, Some(Prefer::Longest), bound, &[head, tail]),
                    spans::leftmost(&all, Prefer::Longest),
                    "{context:?}"
                );
                let mut ends = Vec::new();
                with_scanner(&machine, Tier::best(), |scanner| {
                    bound.iter().enumerate().for_each(|(index, values)| scanner.bind(index, values).unwrap());
                    [head, tail].iter().for_each(|chunk| scanner.feed(chunk, |_, end| ends.push(end)));
                    scanner.finish(|_, end| ends.push(end));
                });
                assert!(ends.into_iter().eq(expected.iter().map(|span| span.2)), "{context:?}");
                matched += u64::from(!all.is_empty() && pattern.contains(r"\k"));
            }
        }
    }
    assert!(built > sampled(600) && matched > sampled(400), "{built} {matched}");
}

#[test]
fn a_back_reference_builds_exactly_where_fixed_memory_is_enough() {
    for pattern in [
        r#"(?<q>['"]).*\k<q>"#,
        r"<(?<t>[a-z]{1,20})>[^<]*</\k<t>>",
        r"(?<w>[a-z]{1,8}) .{0,10}\k<w>",
        r"(?<b>(?s-u:.))\k<b>{7}",
    ] {
        assert!(builder(&[pattern]).build().is_ok(), "{pattern}");
    }
    for (pattern, cause) in [
        (r"(?<w>[a-z]{1,8}) .*\k<w>", "Bound the repeats between"),
        (r"(?<w>[a-z]+) \k<w>", "longer than the limit of 254 bytes"),
        (r"\k<w>(?<w>a)", "no group named `w` is closed before"),
        (r"(?i)(?<w>a)\k<w>", "can ignore only ASCII case"),
        (r"(a)\1", r"write `\k<w>`"),
    ] {
        assert!(matches!(&errors(&builder(&[pattern]))[..], [only] if only.contains(cause)), "{pattern}");
    }
    assert!(errors(&Builder::new().variable("v", 5000).pattern("(?$v)"))[0].contains("limit of 4096 bytes"));
}
