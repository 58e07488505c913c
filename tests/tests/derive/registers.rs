//! Variables and back-references.

use remealy::{BindError, Patterns};
use remealy_tests::{data, oracle};

use crate::ends;

/// Checks a derive with the variables `v` and perhaps `w` against the pattern with each written out.
macro_rules! check_example {
    ($pattern:literal, $($variable:ident),+) => {{
        #[derive(Patterns, Clone, Copy)]
        #[remealy(variables($($variable = 8),+))]
        #[pattern($pattern)]
        struct Example;
        let choices: [&[&str]; 7] = [&["a"], &["aa"], &["ab"], &["aba", "b"], &[""], &["", "ba"], &[]];
        for index in 0..choices.len() {
            let (mut next, mut written) = (choices.iter().cycle().skip(index).step_by(3), String::from($pattern));
            $(
                let $variable = *next.next().unwrap();
                let alternatives = if $variable.is_empty() { "[^\\s\\S]".into() } else { $variable.join("|") };
                written = written.replace(concat!("(?$", stringify!($variable), ")"), &format!("(?:{alternatives})"));
            )+
            let (mut scanner, hir) = (Example::bind(&ExampleVariables { $($variable),+ }).unwrap(), oracle::parse(&written, false));
            for input in (0..64u8).map(|bits| (0..6).map(|bit| b'a' + (bits >> bit & 1)).collect::<Vec<u8>>()) {
                let mut all = remealy_tests::spans::all(std::slice::from_ref(&hir), &input, false);
                all.retain(|span| span.1 < span.2);
                let expected: Vec<u64> = remealy_tests::spans::leftmost_starts(&all).iter().map(|span| span.2).collect();
                for split in 0..=input.len() {
                    let mut ends = Vec::new();
                    scanner.feed(&input[..split], |m| ends.push(m.end));
                    scanner.feed(&input[split..], |m| ends.push(m.end));
                    scanner.finish(|m| ends.push(m.end));
                    assert_eq!(ends, expected, "{written} on {}", input.escape_ascii());
                }
            }
        }
    }};
}

#[test]
fn the_papers_examples_agree_with_brute_force() {
    check_example!("(?$v)", v);
    check_example!("(?$v)a", v);
    check_example!("(?$v).*", v);
    check_example!("(?$v)?a", v);
    check_example!("a(?$v)", v);
    check_example!("a*(?$v)", v);
    check_example!("a*(?$v)a", v);
    check_example!("a*(?$v)a*", v);
    check_example!("(?$v)(?$v)", v);
    check_example!("(?$v)|a(?$v)", v);
    check_example!("^a*(?$v)$", v);
    check_example!("(?$v)(?$w)", v, w);
    check_example!("(?$v)b|a(?$w)", v, w);
}

#[derive(Patterns, Clone, Copy, Debug)]
#[remealy(spans, variables(user = 10))]
enum Policy {
    #[pattern(r"^/home/(?$user)/.*\.key$")]
    Key,
}

#[test]
fn a_policy_keeps_its_values_from_one_path_to_the_next() {
    let variables = PolicyVariables { user: &[&b"ada"[..], b"j\xF6rg"] };
    let (mut scanner, mut spans) =
        (Policy::bind(&variables).unwrap(), Policy::bind_spans(&variables).unwrap());
    for (path, allowed) in
        [(&b"/home/ada/a.key"[..], true), (b"/home/adam/a.key", false), (b"/home/j\xF6rg/\xC3\xA9.key", true)]
    {
        let mut found = Vec::new();
        scanner.feed(path, |_| panic!("`$` has to wait"));
        scanner.finish(|m| found.push((m.pattern.name(), 0, m.end)));
        spans.feed(path, |_| panic!("`$` has to wait"));
        spans.finish(|span| found.push((span.pattern.name(), span.start, span.end)));
        assert_eq!(found, vec![("Key", 0, path.len() as u64); 2 * usize::from(allowed)]);
    }
}

#[test]
fn values_that_do_not_fit_are_errors() {
    assert!(Policy::bind(&PolicyVariables { user: &["12345", "67890"] }).is_ok());
    let error = Policy::bind(&PolicyVariables { user: &["12345", "678901"] }).unwrap_err();
    assert!(matches!(error, BindError::TooLong { variable: "user", len: 11, capacity: 10, .. }));
    assert_eq!(error.to_string(), "the values of `user` have 11 bytes, but its capacity is 10");
    assert!(matches!(
        Policy::bind(&PolicyVariables { user: &[b"a\xC3"] }),
        Err(BindError::SplitCharacter { .. })
    ));
}

#[test]
fn a_back_reference_matches_the_same_text_and_not_the_same_pattern() {
    assert_eq!(ends!(r#"(?<q>['"])[^'"]*\k<q>"#, r#"'a" 'b'"#), [7]);
    assert_eq!(ends!([ascii] r"(?i)\b(?<w>[a-z]{1,5}) \k<w>\b", "The the them"), [7]);
    assert_eq!(ends!(r"(?<c>\w)\k<c>", "aéé中中"), [5, 11]);
}

#[test]
fn a_match_that_a_cut_character_settles_keeps_its_place() {
    #[derive(Patterns, Clone, Copy)]
    enum Set {
        #[pattern("€")]
        Euro,
        #[pattern(r"(?<c>\w)\k<c>\b")]
        Twice,
    }
    let text = "aa€".as_bytes();
    for chunks in (0..text.len()).map(|split| <[_; 2]>::from(text.split_at(split))) {
        assert_eq!(
            remealy_tests::run::derived::<Set>(remealy::__private::Tier::best(), &chunks),
            [(1, 2), (0, 5)]
        );
    }
    remealy_tests::run::check_derive::<Set>(&mut fastrand::Rng::with_seed(1), text, &[(1, 2), (0, 5)]);
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn doubled_words_are_found_in_real_text() {
    let text = std::fs::read_to_string(data::path("haystacks/en-sampled.txt")).unwrap();
    let is_word = regex_syntax::is_word_character;
    let is_doubled = |(space, _): (usize, &str)| {
        let (before, after) =
            (text[..space].rsplit(|c| !is_word(c)).next()?, text[space + 1..].split(|c| !is_word(c)).next()?);
        (before == after
            && (1..=12).contains(&after.len())
            && after.bytes().all(|byte| byte.is_ascii_lowercase()))
        .then_some(space + 1 + after.len())
    };
    let expected: Vec<usize> = text.match_indices(' ').filter_map(is_doubled).collect();
    assert!(expected.len() > 20);
    assert_eq!(ends!(r"\b(?<w>[a-z]{1,12}) \k<w>\b", &text), expected);
}
