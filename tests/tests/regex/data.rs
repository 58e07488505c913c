//! The patterns that the build script chose.

use remealy_tests::captures::Spans;
use remealy_tests::{data, leftmost_first};

use crate::compare::Expanded;

#[test]
fn random_patterns_agree_with_regex_on_every_method() {
    const REGEXES: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/random_regexes.rs"));
    for (regex, seed) in REGEXES.iter().zip(0..) {
        regex.check_random(seed);
    }
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
#[allow(
    unreachable_code,
    unused_variables,
    clippy::diverging_sub_expression,
    reason = "there are no patterns without the data"
)]
fn the_leftmost_first_cases_of_regex_pass() {
    let regexes: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/leftmost_first.rs"));
    let cases = leftmost_first::cases(&data::path("conformance/leftmost-first"));
    for case in cases.iter().flatten() {
        let pattern = case.as_one_pattern();
        let is_text = case.is_text && regex::Regex::new(&pattern).is_ok();
        let is_it =
            |regex: &&Expanded| regex.pattern() == pattern && matches!(regex, Expanded::Text(_)) == is_text;
        let regex = regexes.iter().find(is_it).expect(&pattern);
        macro_rules! spans {
            ($all:expr) => {
                $all.map(|found| found.iter().map(|group| Some(group?.range())).collect::<Spans>()).collect()
            };
        }
        case.check_one_pattern(match regex {
            Expanded::Text(regex) => spans!(regex.captures_iter(str::from_utf8(&case.haystack).unwrap())),
            Expanded::Bytes(regex) => spans!(regex.captures_iter(&case.haystack)),
        });
        // The long form takes the scan and the lexer.
        regex.check(&[case.haystack.clone(), case.haystack.repeat(1500 / (1 + case.haystack.len()) + 1)]);
    }
    assert_eq!(cases.iter().flatten().count(), 944);
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
#[allow(
    unreachable_code,
    unused_variables,
    clippy::diverging_sub_expression,
    reason = "there are no patterns without the data"
)]
fn long_real_patterns_agree_with_regex_on_every_method() {
    let regexes: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/real_regexes.rs"));
    let inputs = ["unstructured-to-json.log", "UnicodeData-15.0.0.txt", "user-agents.txt"].map(|file| {
        let mut input = std::fs::read(data::path(&format!("haystacks/{file}"))).unwrap();
        input.truncate(3000);
        input
    });
    let lines: Vec<&[u8]> =
        inputs.iter().flat_map(|input| input.split(|&byte| byte == b'\n').take(3)).collect();
    for regex in regexes {
        regex.check(&inputs);
        regex.check(&lines);
        regex.check_random(1);
    }
}
