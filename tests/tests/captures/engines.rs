//! The tagged machine and the Pike VM, on hard cases.

use remealy_compiler::__private::{Capturer, Mode};
use remealy_compiler::{Builder, EmptyLoops};
use remealy_tests::captures::{Spans, both, spans};

/// What both engines find, which must be the same.
fn search(pattern: &str, loops: EmptyLoops, input: &str) -> Vec<Spans> {
    let [tagged, pike_vm] = both(&Builder::new().pattern(pattern), Mode::Search, loops);
    assert!(tagged.table.is_tagged && !pike_vm.table.is_tagged);
    let found = spans(&tagged, Mode::Search, input);
    assert_eq!(found, spans(&pike_vm, Mode::Search, input));
    found
}

#[test]
fn the_two_treatments_of_empty_loops_give_the_results_of_example_12() {
    assert_eq!(search("(|b)*(b*)", EmptyLoops::Allow, "b"), [[Some(0..1), Some(0..0), Some(0..1)]]);
    assert_eq!(search("(|b)*(b*)", EmptyLoops::Skip, "b"), [[Some(0..1), Some(0..1), Some(1..1)]]);
}

#[test]
fn nested_stars_finish_on_a_million_letters() {
    let mut input = "a".repeat(1_000_000);
    assert_eq!(search("(a*)*b", EmptyLoops::Allow, &input), Vec::<Spans>::new());
    input.push('b');
    assert_eq!(search("(a*)*b", EmptyLoops::Allow, &input), [[Some(0..1_000_001), Some(0..1_000_000)]]);
}

#[test]
fn attempts_that_fail_far_from_their_start_do_not_take_quadratic_time() {
    let builder = Builder::new().pattern("a([ab]{16})[ab]*c");
    let capturer = Capturer::new(&builder, Mode::Search, EmptyLoops::Allow).unwrap();
    assert!(capturer.table.attempts);
    let input = format!("{}-{}c", "ab".repeat(200_000), "a".repeat(17));
    assert_eq!(spans(&capturer, Mode::Search, &input), [[Some(400_001..400_019), Some(400_002..400_018)]]);
}

#[test]
fn a_group_that_was_tried_and_given_up_is_unset() {
    assert_eq!(search("x(y*(Q|$))?", EmptyLoops::Allow, "xyzyQ"), [[Some(0..1), None, None]]);
}

#[test]
fn a_machine_over_the_budget_falls_back_to_the_pike_vm() {
    let builder = Builder::new().pattern("([ab]*)a([ab]{20})");
    let capturer = Capturer::new(&builder, Mode::Whole, EmptyLoops::Allow).unwrap();
    assert!(!capturer.table.is_tagged);
    let input = format!("ba{}", "ab".repeat(10));
    assert_eq!(spans(&capturer, Mode::Whole, &input), [[Some(0..22), Some(0..1), Some(2..22)]]);
}

#[test]
fn fields_between_separators_need_one_register_a_slot() {
    let builder = Builder::new().pattern("^([^;]*);([^;]+);([0-9]*)$");
    let capturer = Capturer::new(&builder, Mode::Search, EmptyLoops::Allow).unwrap();
    assert_eq!(capturer.table.scratch_words, 8 + 1, "eight slots and the spare");
}

#[test]
fn patterns_past_a_limit_are_refused_with_the_cause() {
    for (pattern, cause) in [
        ("(a?){3000}".into(), "listing its edges is over the limit"),
        ("((((((a)))))){65535}(((((b))))){65535}".into(), "over the limit of 1000000 states"),
        ("()".repeat(10_001), "over the limit of 10000 groups"),
        ("(a)".repeat(5000), "words of memory, over the limit"),
        ("a(?@Mark)b".into(), "means nothing among captures"),
    ] {
        let error =
            Capturer::new(&Builder::new().pattern(&pattern), Mode::Search, EmptyLoops::Allow).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
