//! Every construct of each tool's reference against the tool, and every class on nearly all characters.

use crate::compare::check;
use crate::tools::Case;

const POSIX: [&str; 12] = [
    "alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper",
    "xdigit",
];

/// These must all be accepted. Spaces and line feeds stand between them, and `␣` and `␤` for those.
const RE2: &str = r"
    . (?s). [abc] [^abc] \d \D \s \S \w \W [\d] [^\d] [\D] [^\D] [[:^alpha:]] [^[:word:]] [[:ascii:]] \pN \PN
    \p{Greek} \P{Greek} \p{^Greek} \P{^Greek} [\p{Greek}a] [^\p{Greek}] \p{Any} a|\p{Cs} a|[^\x00-\x{10FFFF}]
    ab a|ab ab|a ba* a+ ba? a{1,2} a{2,} a{2} ba*? a+? ba?? a{1,2}? a{2,}? a{2}? ba{0} a{1000} (a{10}){100}
    (a)(b) (?P<x>a)b (?P<1>a) (?P<x>a)(?P<x>b) (?:a)(b) (?i)a (?i:a)b a(?i)b|c (a(?i)b)c (?i-s:a.) (?)a ()a
    (?U)a+ (?U)a+? ba(?i)* ba+(?i)? ^a a$ (?m)^a (?m)a$ (?m)\n^ \Aa a\z \ba a\b \Ba a\B a\b+ ^*a \bé é\b
    \a \f \t \n \r \v \* \_ \< \> \␣ \101 \0 \01 \x41 \x{41} \x{0003c3} \xe9 \351 a|\x{D800}
    [\x{D7FF}-\x{D900}a] \Qa.\E+ \Qa.b \Q\\E a\Q\E+ a{ a{,2} a{01} a{1,02} a{1,2 {a} a} ] [\w-.] [a-c-e] [a-]
    [-a] []a] [^]a] [[] [a&&b] [+--] [a~~b] [[:a] [:alpha:] [[.a.]] [\]] [\101-\x43] é+ ␣# ␤";

const PCRE: &str = r"
    . (?s). \C \N \N{2} (?s)\N \d \D \h \H \s \S \v \V \w \W \R \R\n \R+ \R{2} a\Rb \a \cA \ca \c{ \e \f \n \r \t \0
    \01 \101 \18 \11 (a)\11 \o{101} \x41 \x9 \x \xg \x{41} \xe9 \* \_ \< \␣ \é é+ [é] [à-ü] \Qa.\E+ \Qa.b \Ea \Q\\E
    a\Q\E+ a+\E? a+\Q?\E [abc] [^abc] [a-c-e] [a-] [\w-] []a] [^]a] [[] [a&&b] [+--] [[:a] [\b] [\8] [\1] [\Q]\E]
    [\Qa\E-c] [a\Q-\Ec] [\E^a] [\Q^\Ea] [[:^alpha:]] [[:^upper:]] [[:word:]] [[:ascii:]] [[:<:]]a a[[:>:]]
    ba? ba?? ba* ba*? a+ a+? a{2} a{1,2} a{1,2}? a{2,} a{2,}? a{01} ba{0} a{ a{,2} a{␣1} {a} a} ] ab|a a|ab
    a$ .$ \s$ .\Z (.)(?:;|$) \s*?.$ a$\s .$|b\z (?m:^).$ \R$
    a(?=b) a(?!b) (?<=a). (?<!a). .(?=..b) (?<=ab|c). (?=\w\d)(..) .(?!(?<=a)b) (?i)(?<!A). .(?=\s$)
    ^a (?m)^a (?m)\n^ (?m)a$ (?m)\n$ \Aa a\z \ba a\b \Ba a\B (a)(b) (?<x>a) (?'x'a) (?P<x>a) (?:a)(b) a(?#c)+
    a+(?#c)? (?i)a (?i:a)b a(?i)b|c (a(?i)b|c)a (?i)(?^)a (?^i:a) (?i-s:a.) (?)a (?-)a (?n)(a)(?<x>b) (?U)a+ (?U)a+?
    (?x)a␣b (?x)a␣+␣? (?x)a#c␤b (?x)a\␣b (?x)[a␣] (?xx)[a␣] (?xx)[␣^a] (?xx)(?x)[a␣] (?xx)(?-x)[a␣] (?x)\Qa␣\E (?x)Å
    (a|b)\1 (a|b)\g1 (a|b)\g{1} (a|b)\g-1 (a|b)\g{-1} (?<x>.)\k<x> (?<x>.)\k'x' (?<x>.)\k{x} (?<x>.)\g{x}
    (?<x>.)(?P=x) (a)?b\1 (a)(?i)\1 (?:(a)|b\1)+ (a|b)\1+ (a?)b\1";

const ERE: &str = r"
    . a.b [abc] [^abc] [a-c] [a-] [-a] []a] [^]a] [[] [a^] [\w] [\] [a&&b] [+--] [--/] [␣-~] [[.a.]] [[.a.]-c] [[.-.]]
    [[.].]] [[=a=]] [[:alpha:]-] [::] [:a] [:a-c:] [é] [^é] é+ \w \W \s \S \ba a\b \Ba a\B \<a a\> \bé é\> \`a a\' ^a a$
    a|b^c (^a) (a$) ba? ba* a+ a{2} a{2,} ba{,2} ba{,} a{1,2} a{01} ba{0} ba+? ba** a++ a{1}{2} a{ a{1 a{1, a{x} a} ]
    a) (a)) ()a (|a)b a|ab (a|ab)(c|bc)? (a*)*b a␤b \. \* \{ \( \\ \/ \D \0 \é";

/// Short inputs that tell the constructs apart.
fn inputs() -> Vec<Vec<u8>> {
    let texts = "aaab|baa|ab\nab\n|Ab aB C|abca a.. a.b|a\r\nb\r\r\n\n|a\rb a\nb|a{,2} a{01}|a{1,02} a{1,2|{a} a{ 1} a{x}|\
                 a) a]\\w #|a\t\x018 a?|\0g \x08;|é éé aé σ|ſK Å ü٣|bb aA aba|a b a  b|\n";
    let ascii: Vec<u8> = (0..128).collect();
    let texts = texts.split('|').map(str::as_bytes).chain(ascii.chunks(16));
    texts.map(<[u8]>::to_vec).collect()
}

/// Asserts that all of `patterns` are accepted and agree with the tool, whether or not case is ignored.
fn check_all(syntax: &str, patterns: &[String], ascii: bool, inputs: &[Vec<u8>]) {
    let case = |pattern: &String, ignore_case| Case {
        pattern: pattern.clone(),
        ascii,
        ignore_case,
        inputs: inputs.into(),
    };
    let cases: Vec<Case> = patterns.iter().flat_map(|it| [case(it, false), case(it, true)]).collect();
    let tally = check(syntax, &cases);
    assert_eq!(tally.accepted, cases.len(), "{tally:?}");
}

fn listed(list: &str) -> Vec<String> {
    let patterns = list.split_ascii_whitespace().map(|it| it.replace('␣', " ").replace('␤', "\n"));
    patterns.chain(POSIX.map(|name| format!("[[:{name}:]]"))).collect()
}

/// The characters of `class`, less most of the large blocks that are all alike.
fn characters(class: &str) -> Vec<String> {
    let class = regex::Regex::new(class).unwrap();
    let is_sampled =
        |&c: &char| c < '\u{3400}' || c.is_lowercase() || c.is_uppercase() || u32::from(c) % 61 == 0;
    ('\0'..'\u{F0100}').filter(is_sampled).map(String::from).filter(|c| class.is_match(c)).collect()
}

#[test]
#[ignore = "needs Go"]
fn every_construct_agrees_with_go() {
    let stray = [b"a\xffb \xc3 \xe9\x8d".to_vec()];
    check_all("re2", &listed(RE2), false, &[&inputs()[..], &stray].concat());
}

#[test]
#[ignore = "needs Go"]
fn unicode_classes_agree_with_go() {
    let names = "C Cc Cf Co L Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P Pc Pd Pe Pf Pi Po Ps S Sc Sk Sm So Z Zl Zp Zs \
                 Latin Greek Cyrillic Han Thai Yi Nko Old_Italic Common Inherited";
    let patterns: Vec<String> = names.split(' ').map(|name| format!(r"\p{{{name}}}+")).collect();
    // Go 1.19 has Unicode 13. The others have changed their category or gained an upper case since.
    let text = characters(r"[\p{Age=13.0}--\u{19B}\u{264}\u{1734}]").concat();
    check_all("re2", &patterns, false, &[text.into()]);
}

#[test]
#[ignore = "needs pcre2test"]
fn every_construct_agrees_with_pcre() {
    let high: Vec<u8> = (128..=255).collect();
    let inputs: Vec<Vec<u8>> = inputs().into_iter().chain(high.chunks(16).map(<[u8]>::to_vec)).collect();
    check_all("pcre", &listed(PCRE), false, &inputs);
}

#[test]
#[ignore = "needs GNU grep"]
fn every_construct_agrees_with_grep() {
    let text = inputs().join(&b'\n');
    check_all("ere", &listed(ERE), false, &[[&text[..], b"\n.\xff.\n\x85"].concat()]);
    check_all("ere", &listed(ERE), true, &[text.into_iter().chain(128..=255).collect()]);
}

#[test]
#[ignore = "needs GNU grep"]
fn classes_and_case_agree_with_glibc() {
    // glibc 2.36 has Unicode 14. The others have become letters, or lower case, since.
    let changed = r"\u{363}-\u{36F}\u{C04}\u{F82}\u{F83}\u{10FC}\u{1DD3}-\u{1DE6}\u{A7F2}-\u{A7F4}\u{AB69}";
    let text = characters(&format!(r"[\p{{Age=14.0}}--{changed}]")).join("\n");
    check_all("ere", &listed(r"\w \W \s \S"), false, &[text.into()]);

    let cased = characters(r"[\p{Age=14.0}&&\p{Cased}]").join("\n");
    let letters = "a i I ı İ k \u{212A} s ſ ß ẞ å \u{212B} ω \u{2126} σ ς θ ϑ ϴ µ ǅ ᾀ ᾈ ΐ \u{1FD3} ﬅ ﬆ ι \u{345} [a-z] [^a-z]";
    check_all("ere", &letters.split(' ').map(String::from).collect::<Vec<_>>(), false, &[cased.into()]);
}
