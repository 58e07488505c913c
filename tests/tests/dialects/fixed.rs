//! What each syntax finds and refuses. The values are those of the tools, and one test asks them again.

use remealy_compiler::__private::{Capturer, Mode};
use remealy_compiler::{Builder, EmptyLoops};
use remealy_tests::findings::streamed;

use crate::compare::{builder, check, ends};
use crate::tools::Case;

/// A syntax, a pattern, an input, and the findings with their groups.
const FOUND: &[(&str, &str, &[u8], &str)] = &[
    ("re2", r"\<pw\>\w+\</pw\>", b"<pw>a</pw>", "0..10"),
    ("re2", r"\bK[0-9]{4}\b", "鍵はK1234です".as_bytes(), "6..11"),
    ("re2", r"id[\w-.]+;", b"id-a.b;", "0..7"),
    ("re2", r"\w\d\s", "é1 a٣ a1\x0b a1\t".as_bytes(), "12..15"),
    ("re2", r"(?i)\w", "é\u{212A}".as_bytes(), "2..5"),
    ("re2", r"\Qa.\E+\101", b"a..A axA", "0..4"),
    ("re2", r"a{,2}{b", b"aa{b a{,2}{b", "5..12"),
    ("re2", r"[[a&&b]+", b"c[&b", "1..4"),
    ("re2", r"\p{^Greek}\pN", "σ1 s1".as_bytes(), "4..6"),
    ("re2", r"(?U)(a+)(?P<1>a+?)", b"aaa", "0..3 0..1 1..3"),
    ("re2", "c(|a)*(a*)", b"caa", "0..3 1..1 1..3"),
    ("re2", r"a.b", b"a\xffb a\xe9\x8db", "0..3"),
    ("pcre", r"\h\e\cA\o{101}\x9", b"\xa0\x1b\x01A\t", "0..5"),
    ("pcre", r"\v", b"\n\x85 ", "0..1, 1..2"),
    ("pcre", r"a\s*?$", b"a\na\n\n", "2..4"),
    ("pcre", r"a$\s", b"a\na\n", "2..4"),
    ("pcre", r"a$|b\z", b"b\na\n", "2..3"),
    ("pcre", r"(?:\sa\Z)+", b" a a\n", "2..4"),
    ("pcre", "(?<!a)(b)(?=c)", b"abc bc b", "4..5 4..5"),
    ("pcre", r"\R\n", b"\r\n \r\n\n", "3..6"),
    ("pcre", r"(?m)\n^", b"a\nb\n", "1..2"),
    ("pcre", "(?x) a + ? [ ] # c\n b(?#d)", b"aa b", "0..4"),
    ("pcre", r"(a(?i)b|c)(?'n'd)", b"Cd CD", "0..2 0..1 1..2"),
    ("pcre", "é+", b"\xc3\xa9\xa9\xc3\xa9", "0..3, 3..5"),
    ("pcre", r"(?n)(a)(?<x>b)\12", b"ab\n", "0..3 1..2"),
    ("ere", "job[[[:digit:]]+]:", b"job[12]: job1]:", "0..8, 9..15"),
    ("ere", "^two$", b"one\ntwo\n", "4..7"),
    ("ere", r"a[^x]b|a\sb", b"a\nb a b", "4..7"),
    ("ere", r"[\w]+", b"a\\w", "1..3"),
    ("ere", "ba+?c{,2})", b"b) baacc)", "0..2, 3..9"),
    ("ere", "a|ab\nc", b"abc", "0..2, 2..3"),
    ("ere", r"\<[[:alpha:]]+\>", "été _a".as_bytes(), "0..5"),
    ("ere", r"\<e\>", "e\u{301} e\u{203F} e\u{200D} e\u{5B0}".as_bytes(), "0..1, 4..5, 9..10"),
];

/// A syntax, a pattern that it refuses, what the carets mark, and words of the message.
const REFUSED: &[(&str, &str, &str, &str)] = &[
    ("re2", "a++", "++", "possessive"),
    ("re2", "a{1001}", "{1001}", "limit of 1000"),
    ("re2", "(a{100}){11}", "{11}", "limit of 1000"),
    ("re2", "a(?=b)", "(?=", "look-around"),
    ("re2", "(?x)a", "(?x", "no group or flag"),
    ("re2", "a(?@End)", "(?@", "no group or flag"),
    ("re2", r"(a)\1", r"\1", "back-references"),
    ("re2", r"a\Z", r"\Z", r"write `\z`"),
    ("re2", r"\p{Alphabetic}", r"\p{Alphabetic}", "no Unicode class"),
    ("re2", r"[a-\d]", r"a-\d", "end of a range"),
    ("re2", "[[:alfa:]]", "[:alfa:]", "unknown POSIX class"),
    ("re2", r"\Qé\E(a", "(", "unclosed group"),
    ("re2", r"\b\Q\E\d*\b", "*", "empty string"),
    ("pcre", "(?>a)b", "(?>", "atomic groups"),
    ("pcre", "a*+b", "*+", "possessive"),
    ("pcre", "(?<*a)b", "(?<*", "non-atomic look-around"),
    ("pcre", "(a)?(?(1)b|c)", "(?(", "conditional"),
    ("pcre", "a(?R)?b", "(?R", "recursion"),
    ("pcre", "(a)(?-1)", "(?", "recursion"),
    ("pcre", r"(a)\g<1>", r"\g<", "recursion"),
    ("pcre", "(?|(a)|(b))", "(?|", "branch reset"),
    ("pcre", "(?J)a", "(?J", "share a name"),
    ("pcre", "a(?C1)", "(?C", "callouts"),
    ("pcre", r"a\Kb", r"\K", "put a group"),
    ("pcre", r"\Ga", r"\G", r"write `\A`"),
    ("pcre", "(*UTF)a", "(*UTF", "matches bytes"),
    ("pcre", "a(*SKIP)b", "(*SKIP", "verbs"),
    ("pcre", r"\pL", r"\p", "Latin-1"),
    ("pcre", r"\x{100}", r"\x{100}", "byte"),
    ("pcre", r"[\w-.]", r"\w-", "end of a range"),
    ("pcre", "[:alpha:]", "[:alpha:]", "`[[:alpha:]]`"),
    ("pcre", r"\1(a)", r"\1", "closed before"),
    ("pcre", r"é(?#é)(a+)\1", r"\1", "bound its repeats"),
    ("pcre", "[é-a]", "é-a", "ends before it starts"),
    ("pcre", "(?x) a * # b", "*", "empty string"),
    ("ere", "*a", "*", "nothing to repeat"),
    ("ere", "^{a", "{", r"write `\{`"),
    ("ere", "(?:a)", "?", "nothing to repeat"),
    ("ere", "a{1,2,3}", "{1,2,", "no repeat"),
    ("ere", "a{32768}", "{32768}", "limit of 32767"),
    ("ere", r"(a)\1", r"\1", "back-references"),
    ("ere", "[:alpha:]", "[:alpha:]", "inside a class"),
    ("ere", "[à-ü]", "à-ü", "locale"),
    ("ere", "[a-c-e]", "-", "follows a range"),
    ("ere", "[[.hyphen.]]", "[.hyphen.]", "collating element"),
    ("ere", "(a\nb)", "(", "unclosed group"),
];

fn case(pattern: &str, input: &[u8]) -> Case {
    Case { pattern: pattern.into(), inputs: vec![input.into()], ..Case::default() }
}

fn found(builder: Builder, input: &[u8]) -> String {
    let (findings, _) = streamed(&builder.findings(true).build().unwrap(), &[input]);
    let shown = findings.iter().map(|(_, groups)| {
        groups.iter().flatten().map(|group| format!("{group:?}")).collect::<Vec<_>>().join(" ")
    });
    shown.collect::<Vec<_>>().join(", ")
}

fn error(builder: &Builder) -> String {
    builder.build().expect_err("it is refused").to_string()
}

/// The part of the quoted pattern that has carets under it.
pub(crate) fn marked(message: &str) -> String {
    let lines: Vec<&str> = message.lines().collect();
    let carets = lines[2].chars().take_while(|c| " ^".contains(*c));
    lines[1].chars().zip(carets).filter(|&(_, below)| below == '^').map(|(c, _)| c).collect()
}

#[test]
fn patterns_find_what_their_tools_find() {
    for &(syntax, pattern, input, expected) in FOUND {
        assert_eq!(found(builder(syntax, &case(pattern, input)), input), expected, "{syntax} {pattern}");
    }
}

#[test]
#[ignore = "needs Go, pcre2test and GNU grep"]
fn the_tools_still_find_that() {
    for syntax in ["re2", "pcre", "ere"] {
        let rows = FOUND.iter().filter(|row| row.0 == syntax);
        let cases: Vec<Case> = rows.map(|&(_, pattern, input, _)| case(pattern, input)).collect();
        assert_eq!(check(syntax, &cases).with_findings, cases.len());
    }
}

#[test]
fn a_refusal_names_the_construct_and_marks_it_as_written() {
    for &(syntax, pattern, part, words) in REFUSED {
        let error = error(&Builder::new().syntax(syntax).pattern(pattern));
        assert!(error.contains(words) && marked(&error) == part, "{syntax}: {error}");
    }
}

#[test]
fn under_lines_the_anchors_of_grep_and_pcre_hold_at_each_line() {
    for (syntax, pattern) in [("ere", "^two$"), ("pcre", "^two$"), ("pcre", r"(?m)^two\Z"), ("re2", "^two$")]
    {
        let machine = Builder::new().syntax(syntax).lines(true).pattern(pattern).build().unwrap();
        assert_eq!(ends(&machine, b"one\ntwo\nxtwo\r\ntwo\r\n"), [7, 17], "{syntax} {pattern}");
    }
}

#[test]
fn a_literal_is_only_itself() {
    let literal = |text| Builder::new().syntax("literal").pattern(text);
    let all: String = ('\0'..='\u{FF}').collect();
    assert_eq!(found(literal(&all), all.as_bytes()), "0..384");
    assert_eq!(found(literal(r"a.(?@b)\E"), br"ax(?@b)\E a.(?@b)\E"), "10..19");
    let input = "É. é. K.".as_bytes();
    assert_eq!(found(literal("é.").case_insensitive(true), input), "0..3, 4..7");
    assert_eq!(found(literal("é.").case_insensitive(true).ascii(true), input), "4..7");
    assert_eq!(found(literal("k.").case_insensitive(true).ascii(true), input), "8..10");
}

#[test]
fn the_option_ascii_gives_bytes() {
    let ascii = |syntax, pattern| Builder::new().syntax(syntax).ascii(true).pattern(pattern);
    assert_eq!(found(ascii("re2", r"\xff.é"), b"\xff\xfe\xc3\xa9"), "0..4");
    assert_eq!(found(ascii("ere", "[é]"), "é".as_bytes()), "0..1, 1..2");
    assert!(error(&ascii("re2", "[é]")).contains("the option `ascii`"));
}

#[test]
fn a_loop_that_can_be_empty_is_refused_only_where_groups_show() {
    let builder = Builder::new().syntax("pcre").pattern("(a*)*b");
    assert_eq!(ends(&builder.build().unwrap(), b"aab"), [3]);
    assert!(Capturer::new(&builder, Mode::Search, EmptyLoops::Allow).is_err());
    assert!(error(&builder.findings(true)).contains("this loop's body can match the empty string"));
}

#[test]
fn words_stay_words() {
    for syntax in ["re2", "pcre", "ere", "literal"] {
        for ignore_case in [false, true] {
            let words = (0..500).map(|number| format!("word-{}=", number * 7919));
            let plain = words.fold(Builder::new().ascii(true), |builder, word| builder.pattern(&word));
            let plan = |builder: Builder| builder.case_insensitive(ignore_case).build().unwrap().rust();
            assert!(plan(plain.clone().syntax(syntax)) == plan(plain), "{syntax}");
        }
    }
}

#[test]
fn long_and_deep_patterns_are_read_without_recursion() {
    for syntax in ["re2", "pcre", "ere"] {
        let builder = |pattern: String| Builder::new().syntax(syntax).pattern(&pattern);
        assert!(error(&builder("(".repeat(100_000) + &")".repeat(100_000))).contains("nesting limit"));
        assert!(error(&builder("[[:".repeat(80_000))).contains("unclosed character class"));
        assert!(builder("(".repeat(240) + r"[\w.]" + &")".repeat(240)).build().is_ok());
    }
    // The limit on length is on what was written, however much longer its plain form is.
    let class = Builder::new().syntax("re2").pattern(&format!("[{}]", r"\w".repeat(30_000)));
    assert_eq!(found(class, b"-a"), "1..2");
}
