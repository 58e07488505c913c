//! Real expansions with the option `tokens`, against a brute-force lexer.

use std::ops::Range;

use fastrand::Rng;
use remealy::captures::ParseError;
use remealy::{Captures, WithTokens};
use remealy_compiler::__private::parser_tables;
use remealy_tests::captures::Spans;
use remealy_tests::generate::Set;
use remealy_tests::{allocations, oracle as brute_force, seeds};

use crate::oracle;

/// A token's pattern and groups, or nothing for unmatched text, and its place.
type Item = (Option<(usize, Spans)>, Range<usize>);

/// The longest match at each place, and then the first pattern. Those from `kept` on are left out.
fn by_definition(set: &Set, kept: usize, input: &[u8]) -> Vec<Item> {
    let (mut items, mut at) = (Vec::<Item>::new(), 0);
    while at < input.len() {
        let ends = set.hirs.iter().map(|hir| brute_force::ends(hir, input, &[at].into()).last().copied());
        let longest = ends
            .enumerate()
            .rev()
            .filter_map(|(pattern, end)| Some((pattern, end?)))
            .max_by_key(|&(_, end)| end);
        match (longest, items.last_mut()) {
            (Some((pattern, end)), _) => {
                let hir = &set.hirs[pattern];
                let groups = oracle::groups_in(hir, hir.properties().explicit_captures_len(), input, at..end);
                items.push((Some((pattern, groups.unwrap())), at..end));
            }
            (None, Some((None, unmatched))) => unmatched.end += 1,
            (None, _) => items.push((None, at..at + 1)),
        }
        at = items.last().unwrap().1.end;
    }
    items.retain(|(token, _)| token.as_ref().is_none_or(|&(pattern, _)| pattern < kept));
    items
}

fn agrees<T: for<'a> WithTokens<'a>>(
    patterns: &[&str],
    skips: &[&str],
    ascii: bool,
    groups: fn(T) -> (usize, Spans),
) {
    let set = Set::new(&[patterns, skips].concat(), ascii);
    for seed in seeds(12) {
        let rng = &mut Rng::with_seed(seed);
        // Nothing but tokens keeps the lexer in its blocks.
        let mut tokens_only = Vec::new();
        for _ in 0..150 {
            let hir = &set.hirs[rng.usize(..set.hirs.len())];
            remealy_tests::generate::example(rng, hir, &mut tokens_only);
        }
        for input in [0, 5, 40, 400].map(|len| set.input(rng, len)).into_iter().chain([tokens_only]) {
            let item = |(token, span): (Result<T, ParseError>, Range<usize>)| {
                let whole = Some(span.clone());
                (
                    token.ok().map(groups).map(|(pattern, groups)| (pattern, [vec![whole], groups].concat())),
                    span,
                )
            };
            let found: Vec<Item> = T::tokens(&input).map(item).collect();
            assert!(
                found == by_definition(&set, patterns.len(), &input),
                "{set:?} on \"{}\"",
                input.escape_ascii()
            );
        }
    }
}

/// Derives a lexer whose fields are the places of its groups, and checks it.
macro_rules! check {
    ([$($option:ident)*] [$($skip:literal)*] $($variant:ident($($group:ident)*) = $pattern:literal)*) => {{
        #[derive(Captures)]
        #[remealy(tokens, $($option,)* $(skip = $skip,)*)]
        enum Token { $(#[pattern($pattern)] $variant { $($group: Option<Range<usize>>),* },)* }
        enum Index { $($variant),* }
        let groups = |token| match token { $(Token::$variant { $($group),* } => (Index::$variant as usize, vec![$($group),*]),)* };
        agrees::<Token>(&[$($pattern),*], &[$($skip),*], stringify!($($option)*).contains("ascii"), groups);
    }};
}

#[test]
fn groups_at_a_fixed_way_from_either_end_are_found() {
    check!([ascii] [r"\s+" "//[^\n]*"]
        Let() = "let" Name(a) = "(?<a>[a-z]+)" Text(a) = r#""(?<a>[^"]{0,200})""# Slash() = "/"
        Unit(a b) = "(?<a>[0-9]+)(?<b>k[gm])" Hex(a b) = "0(?<a>[xX])(?<b>[0-9a-f]+)h" Line() = "\n"
    );
    check!([] [] Name(a) = r"(?<a>\pL+)" Quoted(a) = "«(?<a>[^«»]*)»" Other() = r"[0-9 ]");
}

#[test]
fn other_groups_are_those_that_the_pattern_prefers_in_the_token() {
    check!([] [" +"]
        Number(a b) = r"(?<a>[0-9]+)(?:\.(?<b>[0-9]+))?" Dot() = r"\." Pair(a b) = r"(?<a>\pL+?)(?<b>é*)=\pL+"
        Either(a b) = "(?:(?<a>a)|(?<b>ab))+c?"
    );
    check!([ascii small] [" +"] Number(a b) = r"(?<a>[0-9]+)(?:\.(?<b>[0-9]+))?" Name() = "[a-z]+");
}

#[test]
fn assertions_see_the_input_around_the_token() {
    check!([] [r"\s"]
        Word(a b) = r"(?<a>[ab]+\b)|(?<b>[ab]{1,3})" Inside(a b) = r"\B(?<a>c+)(?<b>_*)\B" First(a b) = r"(?m)^(?<a>-+)(?<b>0*)$"
        Letter() = r"\w"
    );
}

#[test]
fn a_lexer_with_too_many_states_for_double_steps_agrees_too() {
    check!([ascii] [" +" "#[a-z]*"]
        Long() = "A(?:[BC]{20}){15}" Name(a) = "(?<a>[a-z]+)" Number(a) = "(?<a>[0-9]+)" Sign() = "[-_~\n]"
    );
}

#[derive(Captures, Debug, PartialEq)]
#[remealy(ascii, tokens, skip = r"\s+")]
enum Token<'a> {
    #[pattern("let")]
    Let,
    #[pattern("([a-z]+)")]
    Name(&'a str),
    #[pattern("([0-9]+)")]
    #[pattern("#([0-9]+)")]
    Number(u8),
    #[pattern(r"/\*")]
    Comment,
    #[pattern(r"\\(.)")]
    Escape(&'a [u8]),
}

#[test]
fn the_longest_match_wins_and_errors_are_items() {
    let found: Vec<_> = Token::tokens("let letter ¿? 300 #7")
        .map(|(token, span)| (token.map_err(|error| error.to_string()), span))
        .collect();
    let expected = [
        (Ok(Token::Let), 0..3),
        (Ok(Token::Name("letter")), 4..10),
        (Err("the input does not match the pattern".into()), 11..14),
        (Err("field `0` of `Token::Number`: bytes 15..18 are not a valid `u8`".into()), 15..18),
        (Ok(Token::Number(7)), 19..21),
    ];
    assert_eq!(found, expected);
    let input = "let a 12 ".repeat(100);
    assert_eq!(allocations::counted(|| Token::tokens(&input).count()), (300, 0));
}

#[test]
fn the_rest_can_be_read_by_hand_or_by_another_lexer_at_any_token() {
    #[derive(Captures)]
    #[remealy(tokens)]
    #[pattern("(?s).")]
    struct Any;

    let input = "let x /* 1 é */ y ?? 7 ".repeat(20);
    let (mut tokens, mut names) = (Token::tokens(&input), String::new());
    while let Some((token, span)) = tokens.next() {
        assert_eq!(tokens.rest(), &input[span.end..]);
        assert_eq!(tokens.switch::<Any>().next().map(|(_, next)| next.start), Some(span.end));
        match token {
            Ok(Token::Comment) => tokens.advance(tokens.rest().find("*/").unwrap() + 2),
            Ok(Token::Name(name)) => names += name,
            _ => {}
        }
    }
    assert_eq!((names, tokens.rest()), ("xy".repeat(20), ""));
    tokens.advance(usize::MAX);
    assert!(tokens.next().is_none());
}

#[test]
fn the_rest_of_text_never_begins_inside_a_character() {
    let (mut text, mut bytes) = (Token::tokens(r"\éa"), Token::tokens(br"\ab"));
    assert_eq!((text.next(), text.rest()), (Some((Ok(Token::Escape(b"\xC3")), 0..2)), "éa"));
    assert_eq!((bytes.next(), bytes.rest()), (Some((Ok(Token::Escape(b"a")), 0..2)), &b"b"[..]));
}

/// The errors of a lexer with these patterns.
fn errors(patterns: &[&str]) -> Option<String> {
    let variants: String = patterns
        .iter()
        .zip(0..)
        .map(|(pattern, index)| format!("#[pattern({pattern:?})] V{index} {{}},"))
        .collect();
    let input = syn::parse_str(&format!("#[remealy(tokens)] enum T {{ {variants} }}")).unwrap();
    parser_tables(&input).err().map(|error| error.to_string())
}

#[test]
fn what_the_error_says_to_write_matches_just_what_the_lazy_repeat_did() {
    let cases = [
        (r"/\*", ".*?", r"\*/", "/*a\n"),
        (r"(?s)/\*", ".+?", r"\*/", "/*a\n"),
        ("<", ".*?", "-->", "<->a"),
        ("(?s)~~~", ".*?", "~~~", "~a\n"),
        (r"\[", "[^;]*?", r"\]", "[];\n"),
        ("a", ".+?", r"\]\]", "a]\n"),
    ];
    for (before, repeat, after, letters) in cases {
        let lazy = [before, repeat, after].concat();
        let error = errors(&[&lazy]).unwrap();
        let advice = error.rsplit_once("write `").expect(&error).1.strip_suffix('`').unwrap();
        let fixed = [before, advice, after].concat();
        assert_eq!(errors(&[&fixed]), None);
        let (lazy, hir) =
            (regex::Regex::new(&format!("^(?:{lazy})")).unwrap(), brute_force::parse(&fixed, false));
        for input in oracle::every_string(letters, if letters.len() == 3 { 9 } else { 7 }) {
            let longest = brute_force::ends(&hir, input.as_bytes(), &[0].into()).last().copied();
            assert_eq!(longest, lazy.find(&input).map(|found| found.end()), "{fixed} on {input:?}");
        }
    }
}

#[test]
fn only_a_lazy_repeat_that_changes_the_token_is_refused() {
    for harmless in [r#""[^"]*?""#, "a+?a*", r#"<|<=|'[^']*?'"#, "a??(?:ab)?b"] {
        assert_eq!(errors(&[harmless]), None);
    }
    for overridden in ["a+?", "ab??", r"<[a-z>]+?>|x", "(?U)a.*b"] {
        assert!(errors(&[overridden]).is_some_and(|error| error.contains("lazy repeat")), "{overridden}");
    }
}

#[test]
fn only_a_variant_that_wins_on_no_text_is_refused() {
    for fine in
        [&["let", "[a-z]+"][..], &["[a-z]+", "let!?"], &[r"a\b", "a"], &["[ab]", r"c\B"], &["^a", "a"]]
    {
        assert_eq!(errors(fine), None);
    }
    for (hidden, winners) in [
        (&["[a-z]+", "let"][..], "`T::V0`"),
        (&[r"\w+", "-", r"if\b"], "`T::V0`"),
        (&["a+", "b", "a|b"], "`T::V0`, `T::V1`"),
    ] {
        let expected = format!("`T::V{}` can never win: {winners} come", hidden.len() - 1);
        assert!(errors(hidden).is_some_and(|error| error.starts_with(&expected)), "{:?}", errors(hidden));
    }
}
