//! How a `RuleSet` is built and shared, and what it refuses.

use remealy::RuleSet;
use remealy::rule_set::Window;

#[test]
fn threads_share_a_set_and_its_late_tables() {
    let set = RuleSet::builder().pattern("(a+)b").build().unwrap();
    std::thread::scope(|scope| {
        for len in 1..5 {
            let (set, mut scanner) = (&set, set.scanner());
            scope.spawn(move || {
                let input = "a".repeat(len) + "b";
                assert_eq!(set.findings(&input).next().unwrap().group(1), Some(0..len));
                assert_eq!(set.longest(&input).next().unwrap().range(), 0..len + 1);
                let mut ends = Vec::new();
                scanner.scan_reader(input.as_bytes(), |m| ends.push(m.end)).unwrap();
                assert_eq!(ends, [len as u64 + 1]);
            });
        }
    });
}

#[test]
fn a_clone_of_a_scanner_goes_on_from_the_same_place() {
    let set = RuleSet::new(["abc"]).unwrap();
    let (mut scanner, mut ends) = (set.scanner(), Vec::new());
    scanner.feed("ab", drop);
    let mut clone = scanner.clone();
    scanner.reset();
    scanner.feed("c", |m| ends.push(m.end));
    clone.feed("c", |m| ends.push(m.end));
    assert_eq!(ends, [3]);
}

#[test]
fn every_mistake_is_in_the_error_value() {
    let error = RuleSet::new(["a(", "ok", "b*"]).unwrap_err();
    assert_eq!(error.messages().len(), 2, "{error}");
    let refusal = |builder: remealy::rule_set::Builder| builder.build().unwrap_err().to_string();
    assert!(refusal(RuleSet::builder()).contains("there are no patterns"));
    assert!(refusal(RuleSet::builder().pattern("a").syntax("perl")).contains("unknown syntax `perl`"));
    assert!(
        refusal(RuleSet::builder().rule_file("no-such-file.txt")).contains("cannot read `no-such-file.txt`")
    );
    assert!(refusal(RuleSet::builder().pattern("(?$user)")).contains("user"));
}

#[test]
fn back_references_have_ends_and_starts_but_no_findings() {
    let pattern = r"(?<one>[a-z])\k<one>";
    assert!(RuleSet::new([pattern]).unwrap_err().to_string().contains("back-references"));
    let set = RuleSet::builder().pattern(pattern).build().unwrap();
    assert!(set.spans("abbc").map(|span| (span.start, span.end)).eq([(1, 3)]));
}

#[test]
#[should_panic(expected = "build this set with `findings(true)`")]
fn findings_that_were_not_asked_for_say_how_to_get_their_error() {
    let _ = RuleSet::builder().pattern(r"(?<one>a)\k<one>").build().unwrap().findings("aa");
}

#[test]
#[should_panic(expected = "the window 3..4 lacks some of 0..3")]
fn a_window_that_drops_too_much_is_refused() {
    let set = RuleSet::new(["a+b"]).unwrap();
    let mut search = set.finding_search();
    assert_eq!(search.advance(Window { bytes: b"aaa", offset: 0, is_last: false }, drop), 0);
    search.advance(Window { bytes: b"b", offset: 3, is_last: true }, drop);
}
