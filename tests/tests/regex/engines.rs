//! Each way in which a `regex!` gets to its matches, with a counter that shows it was taken.

use remealy::__private::Counter;
use remealy::{bytes_regex, regex};
use remealy_tests::{allocations, seeds};

use crate::compare::Expanded::{self, Bytes, Text};

/// Checks each of `regexes` on random inputs and on `input`, where it must take the path of `counter`.
fn check(counter: Counter, input: &str, regexes: &[Expanded]) {
    for regex in regexes {
        let before = counter.read();
        regex.check(&[input]);
        assert!(counter.read() > before, "{} did not take {counter:?}", regex.pattern());
        seeds(3).for_each(|seed| regex.check_random(seed));
    }
}

/// Stretches of short words, with long gaps between.
fn words(gap: usize) -> String {
    let words = "lhl llhhl a ab 12 3.5 7. été ж жук жужелица\r\n\nlonger_words abababababababababab x=1 ";
    (1..6).map(|count| words.repeat(count * count * 4) + &"~".repeat(gap)).collect()
}

#[test]
fn the_scan_leads_to_matches_that_are_few() {
    let regexes = [
        Text(regex!(r"\b[a-z]{3}[a-z]*\b")),
        Text(regex!(r"(?m)^[a-z]+(_\w+)?")),
        Bytes(bytes_regex!(r"(?-u)[a-l]+?[^ ]{4}\B")),
    ];
    check(Counter::ScannedEnd, &words(3000), &regexes);
}

#[test]
fn the_scan_takes_over_from_a_prefilter_that_stops_too_often_and_hands_back() {
    let regexes = [
        Text(regex!(r"\b\d\d:\d\d\b")),
        Text(regex!(r"(?-u:\b)%([0-9A-F]{2})")),
        Text(regex!(r"<(\d).{0,25}Q>|Q<(\d).{0,25}>")),
        Bytes(bytes_regex!("\n12:34 ")),
    ];
    let (misses, matches) = (
        "x12:345 -%1F <1Q<1\n12-34 \n1-:34 \n-2:34 \n12:-4 \n12:3- \n12:34- 12:34 ",
        "\n12:34 ١٢:٣٤ x%1F <1 Q> Q<2é> ",
    );
    let round = misses.repeat(200) + matches + &"~".repeat(20_000) + matches;
    check(Counter::PrefilterYields, &round.repeat(5), &regexes);
}

#[test]
fn a_plain_string_is_compared_wherever_its_prefilter_stops() {
    let regexes = [
        Text(regex!("~")),
        Text(regex!("abab")),
        Text(regex!("Q_then_a_tail_of_over_sixteen_letters")),
        Text(regex!("a_head_of_over_sixteen_letters_then_Q")),
        Text(regex!("жук жу")),
        Bytes(bytes_regex!(r"(?-u)\xFFx=1")),
    ];
    check(Counter::ComparedString, &words(3000), &regexes);
    // Each at both ends of the input, after its own beginning, and so often that the scan takes over.
    for regex in regexes {
        let string = regex.pattern();
        let near_miss = &string[..string.char_indices().last().unwrap().0];
        let gap = " ".repeat(1100);
        regex.check(&[
            [string, &gap, near_miss, string, &gap, string].concat(),
            [near_miss, " ", string].concat().repeat(2000),
        ]);
    }
}

#[test]
fn a_scan_that_starts_inside_the_input_does_not_take_that_place_for_its_start() {
    let regexes = [Text(regex!("^[a-z]{20}|[ e]{2}")), Text(regex!(r"\b[a-z]{19,20}"))];
    let inputs: Vec<_> = (0..40).map(|len| "_".repeat(len) + &"a".repeat(20) + &"~".repeat(1100)).collect();
    regexes.iter().for_each(|regex| regex.check(&inputs));
}

#[test]
fn the_length_of_an_input_rules_out_only_what_cannot_match() {
    let regexes = [
        Text(regex!("(?i)^(?:k|ok|1k{3})$")),
        Text(regex!("^k{2,3}")),
        Text(regex!("(?m)^k{2,3}$")),
        Text(regex!("^k$|^ok")),
        Text(regex!("^k?$")),
        Bytes(bytes_regex!(r"^(?i:k).{0,2}\z")),
    ];
    // The Kelvin sign is a `k` of three bytes.
    let mut inputs = vec![String::new()];
    for index in 0..156 {
        inputs.extend(["k", "\u{212A}", "o", "1", "\n"].map(|piece| inputs[index].clone() + piece));
    }
    regexes.iter().for_each(|regex| regex.check(&inputs));
}

#[test]
fn ends_alone_give_the_matches_of_one_length_or_of_one_repeated_class() {
    let regexes = [
        Text(regex!("(?i:a)bab")),
        Text(regex!(r"(?-u:\b)([a-z])([a-z])")),
        Text(regex!("[a-z]{3,7}")),
        Text(regex!(r"(\p{L}{2,5})")),
        Text(regex!(r"(\w){6,}")),
        Bytes(bytes_regex!(r"\pL+")),
        Bytes(bytes_regex!(r"(?-u)[^ ~]{4,9}")),
    ];
    check(Counter::ScannedEnd, &words(3000), &regexes);
    Bytes(bytes_regex!(r"\pL+")).check(&[b"a\xE2b \xC3".repeat(40)]);
}

#[test]
fn the_lexer_gives_matches_that_are_dense() {
    let regexes = [
        Text(regex!("lh+l|[0-9]")),
        Text(regex!(r"\b\w+\b")),
        Text(regex!(r"\s+")),
        Text(regex!(r"\d+(\.\d+)?|[a-z]")),
        Text(regex!(r"\B[a-z]|(?m:^).")),
        Bytes(bytes_regex!(r"(?-u)ab|b+a|\w\b")),
        Bytes(bytes_regex!(r"(?-u)[a-z]+?[ b]")),
    ];
    check(Counter::LexedMatch, &words(20_000), &regexes);
}

#[test]
fn a_pattern_that_ends_with_the_input_is_looked_for_only_there() {
    let regexes = [
        Text(regex!(r"(?i)\.(jpe?g|png|é)$")),
        Text(regex!(r"\s*$")),
        Text(regex!(r"\b(\w+?)(\d*)\z|\B.$")),
        Text(regex!(r"[a-zé]{3}[a-z]*$")),
        Text(regex!(r"[^~]{256}$")),
        Text(regex!(r"[ab]*a[ab]{20}$")),
        Bytes(bytes_regex!(r"(?-u:[\x80-\xBF])*\w*(?:$)()")),
    ];
    check(Counter::RegexTail, &format!("{} a.png", words(30)), &regexes);
    // The walk back stops on both sides of its limit.
    for tail in ["ab", "é", " ", "é.PNG"] {
        let inputs = [0, 1, 11, 42, 43, 50, 127, 128, 129, 255, 256, 257, 600]
            .map(|count| "ab~".repeat(50) + &tail.repeat(count));
        regexes.iter().for_each(|regex| regex.check(&inputs));
    }
}

#[test]
fn the_pike_vm_takes_over_where_the_backtracker_cannot_go_on() {
    let regexes = [
        Text(regex!("((?:a|b|ab)*)a[ab]{20}(c)")),
        Text(regex!("(?<name>[ab]*a[ab]{20})?")),
        // Its threads have more slots than one pass follows.
        Text(regex!("(a)?(b)?(a)?(b)?(a)?(b)?(a)?(b)?(a)?(b)?(a)?(b)?(a)?(b)?(a)?(b)?(a)?([ab]{0,300})(c)?")),
    ];
    check(Counter::PikeVmPasses, &format!("{}bc", "ab".repeat(300)), &regexes[..]);
}

#[test]
fn a_long_alternation_keeps_the_order_of_its_words() {
    let regex = Text(regex!("(?:ab|c|a|abc|[ab]b|ba|bab|b|ca|cab|(?i:A)c|aa|bb|cc|acb|bca|abca)(c|$)"));
    let mut inputs = vec![String::new()];
    for index in 0..364 {
        inputs.extend(["a", "b", "c"].map(|letter| inputs[index].clone() + letter));
    }
    regex.check(&inputs);
}

#[test]
fn no_search_allocates() {
    let input = words(3000);
    for regex in [regex!(r"\b(\w)\w*\b"), regex!("(ab)ab"), regex!("[ab]*(a)[ab]{20}"), regex!("(x*)")] {
        let (found, count) = allocations::counted(|| {
            let groups = regex.captures_iter(&input).filter_map(|found| found.get(1)).count();
            (regex.is_match(&input), regex.find_iter(&input).count(), groups, regex.split(&input).count())
        });
        assert_eq!((count, found.2, found.3), (0, found.1, found.1 + 1), "{regex}");
    }
}
