//! `mismatches` and `edits`, against the recurrence of edit distance.

use fastrand::Rng;
use remealy_compiler::Builder;
use remealy_tests::around::{self, BruteForce};
use remealy_tests::trees::{Shape, Tree};
use remealy_tests::{sampled, sampled_seeds};

use crate::sets::Padded;
use crate::{builder, case, check_scan, check_searches, ends, error, rules};

fn loosened(builder: Builder, errors: usize, indels: bool) -> Builder {
    if indels { builder.edits(errors) } else { builder.mismatches(errors) }
}

#[test]
fn a_restriction_site_is_found_with_one_mismatch() {
    assert_eq!(ends(&Builder::new().pattern("GAATTC").mismatches(1), "GAATTAGACTTC"), [6, 12]);
}

#[test]
fn random_patterns_are_found_within_their_distance() {
    let mut checked = 0;
    for seed in sampled_seeds(120) {
        let (rng, ascii, anchored) = (&mut Rng::with_seed(seed), seed % 3 > 0, seed % 13 == 0);
        let (errors, indels, ignores) = (rng.usize(1..3), rng.bool(), seed % 5 == 0);
        let mut shape = Shape::new(ascii);
        shape.asserts = false;
        let mut tree = || {
            let mut items = vec![shape.reading(rng), shape.reading(rng)];
            if !ignores && rng.usize(..3) == 0 {
                items.insert(0, Tree::Leaf([r"\b", "^", "(?m:^)"][rng.usize(..3)]));
            }
            items.extend(
                (!ignores && rng.usize(..3) == 0).then(|| Tree::Leaf([r"\b", "$", "(?m:$)"][rng.usize(..3)])),
            );
            Tree::Concat(items)
        };
        let trees = [tree(), tree()];
        let mut builder = loosened(builder(&trees, ascii).anchored(anchored), errors, indels);
        builder = if ignores { builder.ignore(Padded::CLASS) } else { builder };
        let machine = match builder.build() {
            Err(error) if error.to_string().contains("can match the empty string") => continue,
            machine => machine.unwrap(),
        };
        let set = rules(&builder.spans(true));
        for len in [5, 20, if seed % 8 == 0 { 100 } else { 30 }] {
            let mut input = around::input(rng, len, false);
            let mut all = BruteForce::new(&input, ascii).near_spans(&trees, anchored, errors, indels);
            if ignores {
                let padded = Padded::new(rng, &input);
                (all, input) = (padded.spans(all), padded.bytes);
            }
            let case = format!("{errors} {indels} {}", case(seed, &trees, &input));
            check_scan(&machine, rng, &input, &all, &case);
            check_searches(&set, rng, &input, &all, &case);
        }
        checked += 1;
    }
    assert!(checked > sampled(80));
}

fn spelled(words: &[Vec<&'static str>]) -> Vec<Tree> {
    words.iter().map(|word| Tree::Concat(word.iter().copied().map(Tree::Leaf).collect())).collect()
}

/// `word`, with about so many `errors`.
fn damaged(rng: &mut Rng, word: &[&str], errors: usize) -> String {
    let mut letters = word.to_vec();
    for _ in 0..errors {
        let (at, letter) = (rng.usize(..letters.len()), word[rng.usize(..word.len())]);
        match rng.usize(..4) {
            0 => letters.insert(at, letter),
            1 => _ = letters.remove(at),
            _ => letters[at] = letter,
        }
    }
    letters.concat()
}

#[test]
fn long_words_are_found_with_their_errors_anywhere() {
    for seed in sampled_seeds(24) {
        let (rng, errors, indels) = (&mut Rng::with_seed(seed), 1 + seed as usize % 3, seed % 2 == 0);
        let letters = &["a", "c", "g", "t", "x", "y", "z", "w"][..[2, 4, 8][rng.usize(..3)]];
        let mut word =
            || (0..rng.usize(12..26)).map(|_| letters[rng.usize(..letters.len())]).collect::<Vec<_>>();
        let words: Vec<Vec<&str>> = (0..[1, 3, 17, 17][seed as usize / 6 % 4]).map(|_| word()).collect();
        let trees = spelled(&words);
        let machine = loosened(builder(&trees, seed % 5 > 0), errors, indels).build().unwrap();
        let mut input = String::new();
        for _ in 0..12 {
            let (word, count) = (&words[rng.usize(..words.len())], rng.usize(..=errors + 1));
            input += &(damaged(rng, word, count) + &"-".repeat([0, 0, 1, 80][rng.usize(..4)]));
        }
        let all = BruteForce::new(input.as_bytes(), true).near_spans(&trees, false, errors, indels);
        assert!(!all.is_empty());
        check_scan(&machine, rng, input.as_bytes(), &all, &case(seed, &trees, input.as_bytes()));
    }
}

/// Four letters spell so few pairs, and so few pieces of five, that a filter on those would pass most of the input.
#[test]
fn many_words_of_few_letters_are_hashed_by_long_pieces() {
    let rng = &mut Rng::with_seed(4);
    let mut word = || (0..20).map(|_| ["a", "c", "g", "t"][rng.usize(..4)]).collect::<Vec<_>>();
    let words: Vec<Vec<&str>> = (0..40).map(|_| word()).collect();
    let trees = spelled(&words);
    let machine = builder(&trees, true).mismatches(1).build().unwrap();
    let plan = machine.explain().to_string();
    assert!(plan.contains("hashing pieces of 7 bytes"), "{plan}");
    let input: String =
        words[..15].iter().zip(0..).map(|(word, index)| damaged(rng, word, index % 3)).collect();
    let all = BruteForce::new(input.as_bytes(), true).near_spans(&trees, false, 1, false);
    assert!(all.len() >= 5);
    check_scan(&machine, rng, input.as_bytes(), &all, &case(4, &trees, input.as_bytes()));
}

#[test]
fn an_error_is_a_character_or_with_ascii_a_byte() {
    let cafe = Builder::new().pattern("^café$").mismatches(1);
    assert_eq!(
        ["cafe", "c€fé", "cafè", "caf??"].map(|text| ends(&cafe, text)),
        [vec![4], vec![7], vec![5], vec![]]
    );
    let cafe = cafe.ascii(true);
    assert_eq!(
        ["cafe", "c€fé", "cafè", "caf??"].map(|text| ends(&cafe, text)),
        [vec![], vec![], vec![5], vec![]]
    );
}

#[test]
fn a_mark_has_the_errors_of_the_text_before_it() {
    let set = rules(&Builder::new().named_pattern("Whole", "abc(?@Half)def").mismatches(1));
    assert!(set.matches("aXcdef abcdXf aXcdXf").map(|m| (m.pattern, m.end)).eq([
        (1, 3),
        (0, 6),
        (1, 10),
        (0, 13),
        (1, 17)
    ]));
}

#[test]
fn what_a_near_match_cannot_have_is_refused() {
    let with = |pattern: &str| Builder::new().pattern(pattern);
    for (builder, message) in [
        (with("ab|cde").edits(2), "with `edits = 2` this can match the empty string"),
        (with("a(?@Early)bcd").edits(1), "with `edits = 1` this can match the empty string"),
        (with("abc(?!d)").edits(1), "a pattern with `edits` cannot have look-around"),
        (
            with(r"(?<w>a)b\k<w>").mismatches(1),
            "a pattern with `mismatches` cannot have look-around, back-references",
        ),
        (with("abc").mismatches(1).edits(1), "give either `mismatches` or `edits`"),
        (with("abc").mismatches(1).findings(true), "use `spans`"),
        (with("ab+").mismatches(usize::MAX), "over the size limit"),
        (with("abc").edits(1).max_threads(9), "`max_threads` cannot be checked"),
    ] {
        assert!(error(&builder).contains(message), "{}", error(&builder));
    }
    assert_eq!(ends(&with("ab").mismatches(usize::MAX), "xyz"), [2, 3]);
}
