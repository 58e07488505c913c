//! What the default syntax says about other tools' spellings.

use remealy_compiler::Builder;

use crate::fixed::marked;

/// The syntaxes that a message offers.
fn offered(message: &str) -> Vec<&str> {
    let names = message.split_once("set the option `syntax` to ").map_or("", |(_, names)| names);
    names.split('`').skip(1).step_by(2).collect()
}

/// Asserts that `message` offers exactly `syntaxes`, and that each takes `pattern`.
#[track_caller]
fn check_offer(pattern: &str, message: &str, syntaxes: &str) {
    assert_eq!(offered(message).join(" "), syntaxes, "{message}");
    for syntax in offered(message) {
        Builder::new().syntax(syntax).pattern(pattern).build().unwrap();
    }
}

#[test]
fn a_spelling_that_means_something_else_elsewhere_warns() {
    for (pattern, part, words, syntaxes) in [
        ("a++b", "+", "possessive", ""),
        ("(?#c)ba?+", "+", "possessive", ""),
        ("job[[[:digit:]]+]:", "[[:digit:]]", "a class inside a class", "re2 pcre ere"),
        ("[[=a=]]", "[=a=]", "a class inside a class", "re2 ere"),
        ("[:digit:]+", "[:digit:]", "`[[:digit:]]`", ""),
        ("[[:digits:]]", "[:digits:]", "no POSIX class", ""),
        (r"\<pw\>\w+\</pw\>|a", r"\>", "angle bracket", "re2 pcre"),
        (r"\<\?php|a", r"\<", "angle bracket", "re2 pcre"),
        ("[;&&|]|a", "&&", "two characters", "re2 pcre ere"),
        ("[a-z+--]", "--", "two characters", "re2 pcre ere"),
        (r"[\w~~.]", "~~", "two characters", "re2 pcre ere"),
        (r"<(?:a|(?R))*>", "(?R)", "recursion", ""),
    ] {
        let builder = Builder::new().pattern(pattern);
        let warnings = builder.warnings();
        let [warning] = &warnings[..] else { panic!("{pattern}: {warnings:?}") };
        assert!(warning.contains(words) && marked(warning) == part, "{warning}");
        check_offer(pattern, warning, syntaxes);
        assert!(builder.build().is_ok() && builder.no_warnings(true).warnings().is_empty());
    }
}

#[test]
fn what_is_meant_does_not_warn() {
    let meant = r"(?:a+)+ a+? a{2}{3} [[:digit:]a] [a-z&&[^aeiou]] [\w--_] [0-9--4] [\pL--\p{Greek}] [a[^b]] [:a:]
                  \<word\> \<\w+\>-\<a \[\d\] (?R)^a (?Rm)a$ [\&\&]";
    for pattern in meant.split_whitespace() {
        assert_eq!(Builder::new().pattern(pattern).warnings(), [""; 0], "{pattern}");
    }
}

#[test]
fn a_dialect_warns_only_of_its_own_traps() {
    let warnings = |syntax, pattern| Builder::new().syntax(syntax).pattern(pattern).warnings().concat();
    assert!(warnings("ere", r"\d+").contains("write `[0-9]`"));
    assert!(warnings("pcre", "a{,3}").contains("plain text"));
    assert_eq!(warnings("ere", "a++[[[:digit:]]+]") + &warnings("re2", r"[\w\d]\</"), "");
}

#[test]
fn an_error_names_the_construct_and_offers_only_syntaxes_that_take_the_pattern() {
    for (pattern, words, syntaxes) in [
        (r"\Qa.b\E", "quoting", "re2 pcre"),
        (r"\101", "octal", "re2 pcre"),
        (r"a\h", "horizontal space", "pcre"),
        (r"\e", "escape character", "pcre"),
        (r"a\h\K", "horizontal space", ""),
        (r"a\Z", r"`\z`", "pcre"),
        (r"a\Kb", r"`\K`", ""),
        ("(?>a)b", "atomic group", ""),
        ("(?|a|b)", "branch reset", ""),
        ("(?'n'a)", "name in quotes", "pcre"),
        ("(*UTF)a", "verb", ""),
        (r"(a+)\1", "by name", ""),
        (r"id[\w-.]+;", r"write `\-`", "re2"),
        (r"[\b]", "backspace", "pcre"),
        ("a{b}", r"`\{`", "re2 pcre ere"),
        ("{a", "before it", "re2 pcre"),
        ("ba{,3}", "starts no repeat", "ere"),
        ("[[]", r"`\[`", "re2 pcre ere"),
        (r"\p{^Greek}", "not found", "re2"),
        ("foo(?=.*bar)", "without bound", ""),
    ] {
        let error = Builder::new().pattern(pattern).build().expect_err(pattern).to_string();
        assert!(error.contains(words), "{error}");
        check_offer(pattern, &error, syntaxes);
    }
}
