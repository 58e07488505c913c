//! Thread bounds, against the thesis and against trying every input.

use std::collections::BTreeSet;

use fastrand::Rng;
use remealy_compiler::Bounds;

use crate::builder;

fn bounds(pattern: &str, anchored: bool) -> Bounds {
    builder(&[pattern]).anchored(anchored).bounds().unwrap()
}

#[test]
fn anchored_bounds_are_those_of_the_thesis() {
    for (pattern, count) in [("(a|b|c|d)*p", 5), ("a|((b|v|g|n)(m|h*))|c", 6), ("a|(b|v|g|(nm)|h*)|c", 7)] {
        let bounds = bounds(pattern, true);
        assert_eq!(
            (bounds.threads, bounds.copies, bounds.threads_exact, bounds.copies_exact),
            (count, Some(count as u64), true, true)
        );
    }
    let bounds = bounds("(a|a|a|d)*p", true);
    assert_eq!((bounds.threads, bounds.copies, bounds.copies_exact), (5, None, true));
    assert_eq!(bounds.pump, Some((vec![], b"a".to_vec())));
}

#[test]
fn assertions_and_characters_count_as_written() {
    let summary = |pattern| {
        (bounds(pattern, false).threads, String::from_utf8(bounds(pattern, false).witness).unwrap())
    };
    assert_eq!(summary("ééé"), (3, "éé".into()));
    assert_eq!(summary(r"\baaa"), (1, String::new()));
    assert_eq!(summary("a.{300}b").0, 302);
}

#[test]
fn past_its_budget_it_gives_an_upper_bound_and_says_so() {
    let bounds = bounds("a[ab]{30}c|b[ab]{30}d", false);
    assert_eq!(
        (bounds.threads, bounds.threads_exact, bounds.copies, bounds.copies_exact),
        (64, false, Some(64), false)
    );
}

/// Thompson's automaton. A state is a letter with one successor, or a choice between several.
#[derive(Default)]
struct Thompson(Vec<(Option<u8>, Vec<usize>)>);

impl Thompson {
    fn add(&mut self, letter: Option<u8>, next: Vec<usize>) -> usize {
        self.0.push((letter, next));
        self.0.len() - 1
    }

    /// A random expression that leads to `next`: its text and its first state. A loop's body
    /// always reads a letter, so there is no cycle of choices.
    fn random(&mut self, rng: &mut Rng, depth: u32, next: usize) -> (String, usize) {
        match if depth == 0 { 0 } else { rng.u8(..7) } {
            0 => {
                let letter = rng.u8(b'a'..=b'b');
                (char::from(letter).into(), self.add(Some(letter), vec![next]))
            }
            1..=3 => {
                let (right, middle) = self.random(rng, depth - 1, next);
                let (left, first) = self.random(rng, depth - 1, middle);
                (left + &right, first)
            }
            4 => {
                let ((left, one), (right, other)) =
                    (self.random(rng, depth - 1, next), self.random(rng, depth - 1, next));
                (format!("({left}|{right})"), self.add(None, vec![one, other]))
            }
            5 => {
                let (body, first) = self.random(rng, depth - 1, next);
                (format!("({body})?"), self.add(None, vec![first, next]))
            }
            _ => {
                let choice = self.add(None, vec![next]);
                let (rest, middle) = self.random(rng, depth - 1, choice);
                let (letter, first) = self.random(rng, 0, middle);
                self.0[choice].1.push(first);
                (format!("({letter}{rest})*"), choice)
            }
        }
    }

    fn enter(&self, state: usize, runs: u128, waiting: &mut [u128]) {
        match &self.0[state] {
            (Some(_), _) => waiting[state] = waiting[state].saturating_add(runs),
            (None, choices) => choices.iter().for_each(|&choice| self.enter(choice, runs, waiting)),
        }
    }

    /// The threads and the copies after `input`.
    fn run(&self, first: usize, anchored: bool, input: &[u8]) -> (usize, u128) {
        let mut waiting = vec![0; self.0.len()];
        self.enter(first, 1, &mut waiting);
        for &letter in input {
            for (state, runs) in
                std::mem::replace(&mut waiting, vec![0; self.0.len()]).into_iter().enumerate()
            {
                if runs > 0 && self.0[state].0 == Some(letter) {
                    self.enter(self.0[state].1[0], runs, &mut waiting);
                }
            }
            self.enter(first, (!anchored).into(), &mut waiting);
        }
        (waiting.iter().filter(|&&runs| runs > 0).count(), waiting.into_iter().fold(0, u128::saturating_add))
    }
}

#[test]
fn trying_every_input_confirms_small_cases() {
    let inputs: Vec<Vec<u8>> = (0..=9)
        .flat_map(|len| {
            (0..1 << len).map(move |bits| (0..len).map(|bit| b'a' + (bits >> bit & 1) as u8).collect())
        })
        .collect();
    let mut verdicts = BTreeSet::new();
    for seed in remealy_tests::seeds(120) {
        let (mut automaton, anchored) = (Thompson::default(), seed % 2 == 0);
        let end = automaton.add(None, Vec::new());
        let (pattern, first) = automaton.random(&mut Rng::with_seed(seed), 3, end);
        let (bounds, run) =
            (bounds(&pattern, anchored), |input: &[u8]| automaton.run(first, anchored, input));
        let results: Vec<(usize, u128)> = inputs.iter().map(|input| run(input)).collect();
        assert!(bounds.threads_exact && bounds.copies_exact, "{pattern}");
        assert_eq!(
            (results.iter().map(|result| result.0).max(), run(&bounds.witness).0),
            (Some(bounds.threads), bounds.threads),
            "{pattern}"
        );
        let shortest = results.iter().position(|result| result.0 == bounds.threads).unwrap();
        assert_eq!(bounds.witness.len(), inputs[shortest].len(), "{pattern}");
        match &bounds.pump {
            None => assert_eq!(
                results.iter().map(|result| result.1).max(),
                bounds.copies.map(u128::from),
                "{pattern}"
            ),
            Some((prefix, word)) => {
                assert!(run(&[prefix.clone(), word.repeat(40)].concat()).1 > 40, "{pattern}")
            }
        }
        verdicts.insert(bounds.copies.is_some());
    }
    assert_eq!(verdicts.len(), 2);
}
