//! The derive as a user meets it: shapes of types, kinds of fields, inputs and errors.

#![forbid(unsafe_code)]
#![deny(clippy::pedantic)]

use std::net::Ipv4Addr;
use std::ops::Range;

use remealy::captures::ParseError;

#[derive(remealy::Captures, Debug, PartialEq)]
#[pattern(r"(?<year>[0-9]{4})-(?<month>[0-9]{2})(?:-(?<day>[0-9]+))?")]
struct Date<'a> {
    year: u16,
    month: &'a str,
    day: Option<u8>,
}

#[test]
fn parse_wants_the_whole_input() {
    assert_eq!(Date::parse("2024-03-09"), Ok(Date { year: 2024, month: "03", day: Some(9) }));
    assert_eq!(Date::parse("2024-03"), Ok(Date { year: 2024, month: "03", day: None }));
    assert_eq!(Date::parse("2024-03 "), Err(ParseError::NoMatch));
    assert_eq!(Date::parse(""), Err(ParseError::NoMatch));
}

#[test]
fn parse_passes_over_a_preferred_match_that_is_too_short() {
    #[derive(remealy::Captures)]
    #[pattern("(a|ab)(c*?)")]
    struct Short<'a>(&'a str, &'a str);

    assert!(matches!(Short::parse("abcc"), Ok(Short("ab", "cc"))));
    assert!(matches!(Short::find("abcc"), Ok(Some(Short("a", "")))));
}

#[test]
fn any_text_or_bytes_can_be_searched() {
    let (text, bytes) = (String::from("in 1999-12"), b"\xFF 1999-12".to_vec());
    let cow = String::from_utf8_lossy(&bytes);
    for found in [
        Date::find(&text),
        Date::find(&bytes),
        Date::find(&bytes[..]),
        Date::find(b"1999-12"),
        Date::find(&cow),
    ] {
        assert_eq!(found, Ok(Some(Date { year: 1999, month: "12", day: None })));
    }
    assert_eq!(Date::find("never"), Ok(None));
}

#[test]
fn a_failed_conversion_names_its_field_and_span() {
    let Err(ParseError::Field(error)) = Date::parse("2024-03-999") else { panic!() };
    assert_eq!((error.field(), error.span()), ("day", 8..11));
    assert_eq!(error.to_string(), "field `day` of `Date`: bytes 8..11 are not a valid `u8`");
    assert_eq!(Date::find("2024-03-999"), Err(error));
}

#[test]
fn iteration_goes_on_after_a_failed_conversion() {
    let days = Date::find_iter("2024-01-1 2024-01-256 2024-01-3")
        .map(|date| date.map(|date| date.day).map_err(|error| error.span()));
    assert_eq!(days.collect::<Vec<_>>(), [Ok(Some(1)), Err(18..21), Ok(Some(3))]);
}

#[test]
fn a_text_field_that_is_not_utf8_is_an_error() {
    #[derive(remealy::Captures, Debug)]
    #[remealy(ascii)]
    #[pattern("(.)(.*)")]
    struct Head<'a>(&'a str, &'a [u8]);

    assert!(matches!(Head::parse(b"a\xFF"), Ok(Head("a", b"\xFF"))));
    for error in [Head::parse(b"\xFFa").unwrap_err(), Head::parse("é").unwrap_err()] {
        assert_eq!(error.to_string(), "field `0` of `Head`: bytes 0..1 are not UTF-8");
        assert!(format!("{error:?}").contains("&'a str"), "{error:?}");
    }
}

#[test]
fn fields_may_be_ranges_aliases_and_anything_with_from_str() {
    type Text<'a> = &'a str;

    #[derive(remealy::Captures, Debug, PartialEq)]
    #[remealy(case_insensitive, define(octet = "[0-9]{1,3}"))]
    #[pattern(r"(?<type>get|put) (?<host>(?&octet)(\.(?&octet)){3}) (?<path>\S+)")]
    struct Request<'a> {
        r#type: String,
        host: Ipv4Addr,
        path: Text<'a>,
        #[remealy(group = "path")]
        place: Range<usize>,
        #[remealy(group = 0)]
        all: &'a [u8],
    }

    let (r#type, host, all) = ("GET".into(), Ipv4Addr::new(192, 0, 2, 1), b"GET 192.0.2.1 /a");
    assert_eq!(
        Request::find("> GET 192.0.2.1 /a"),
        Ok(Some(Request { r#type, host, path: "/a", place: 16..18, all }))
    );
}

#[derive(remealy::Captures, Debug, PartialEq)]
enum Token<'a> {
    #[pattern("if|else")]
    Keyword,
    #[pattern("([0-9]+)")]
    #[pattern("#([0-9]+)")]
    Number(u32),
    #[pattern(r"(?<name>\w+)(?:=(?<value>\w+))?")]
    Word { name: &'a str, value: Option<&'a str> },
}

#[test]
fn the_first_variant_that_matches_wins() {
    assert_eq!(Token::parse("if"), Ok(Token::Keyword));
    assert_eq!(Token::parse("12"), Ok(Token::Number(12)));
    assert_eq!(Token::parse("iffy"), Ok(Token::Word { name: "iffy", value: None }));
    let tokens: Result<Vec<_>, _> = Token::find_iter("é=1 iffy #7").collect();
    let words = [Token::Word { name: "é", value: Some("1") }, Token::Word { name: "fy", value: None }];
    let [first, second] = words;
    assert_eq!(tokens, Ok(vec![first, Token::Keyword, second, Token::Number(7)]));
}

#[test]
fn a_failed_conversion_does_not_fall_through_to_the_next_variant() {
    let error = Token::parse("99999999999").unwrap_err();
    assert_eq!(error.to_string(), "field `0` of `Token::Number`: bytes 0..11 are not a valid `u32`");
}

#[test]
fn empty_matches_split_bytes_but_not_characters() {
    #[derive(remealy::Captures)]
    #[pattern("(a*)")]
    struct Run(Range<usize>);

    assert_eq!(Run::find_iter("aé").map(|run| run.unwrap().0).collect::<Vec<_>>(), [0..1, 3..3]);
    assert_eq!(
        Run::find_iter("aé".as_bytes()).map(|run| run.unwrap().0).collect::<Vec<_>>(),
        [0..1, 2..2, 3..3]
    );
}

#[test]
fn a_group_that_priority_always_takes_needs_no_option() {
    #[derive(remealy::Captures)]
    #[pattern("(a*)?b")]
    struct Always<'a>(&'a str);

    assert_eq!(Always::parse("b").unwrap().0, "");
}

#[test]
fn generic_types_work_through_the_trait() {
    #[derive(remealy::Captures, Debug, PartialEq)]
    #[pattern("(.*)=(.*),(.*)")]
    struct Pair<'k, 'v, T = u8>(&'k str, &'v [u8], T)
    where
        T: Copy;

    fn first<'a, T: remealy::Captures<'a>>(text: &'a str) -> Option<T> {
        text.lines().find_map(|line| T::parse(line).ok())
    }
    assert_eq!(first("no\nk=v,-1"), Some(Pair("k", b"v", -1_i8)));
}

#[allow(dead_code, non_camel_case_types, reason = "these only shadow the prelude")]
mod shadowed {
    use ::remealy as renamed;

    struct Result;
    struct Ok;
    struct Some;
    struct Sized;
    struct FnMut;
    struct usize;
    struct str;
    mod core {}

    #[derive(renamed::Captures)]
    #[remealy(crate = "renamed")]
    #[pattern("([0-9]+)(x)?")]
    pub(super) struct Count(pub(super) u8, pub(super) Option<char>);
}

#[test]
fn the_expansion_needs_nothing_from_its_scope() {
    assert!(matches!(shadowed::Count::parse("7x"), Ok(shadowed::Count(7, Some('x')))));
}
