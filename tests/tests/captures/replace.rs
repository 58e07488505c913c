//! `replace_all`: its writers, closures, templates and errors.

use std::fmt;

use fastrand::Rng;
use remealy::captures::ReplaceError;
use remealy::{Captures, template};
use remealy_tests::seeds;

#[derive(Captures)]
#[pattern(r"(?<amount>[0-9]+)(?: (?<unit>kg|g))?")]
struct Weight<'a> {
    amount: u8,
    unit: Option<&'a str>,
}

#[test]
fn a_closure_gets_the_fields_and_may_keep_the_match() {
    let mut text = String::new();
    let count = Weight::replace_all("2 kg, 30 g", &mut text, |weight, out| match weight.unit {
        Some("kg") => write!(out, "{} g at {:?}", 1000 * u32::from(weight.amount), out.span()),
        _ => out.keep(),
    });
    assert_eq!((count, text.as_str()), (Ok(2), "2000 g at 0..4, 30 g"));
}

#[test]
fn every_kind_of_writer_gets_the_same_output() {
    let (mut text, mut bytes, mut chunks) = (String::new(), Vec::new(), Vec::new());
    let replacement = template!(Weight, "<$unit$1>");
    Weight::replace_all("a 1 g 2", &mut text as &mut dyn fmt::Write, replacement).unwrap();
    Weight::replace_all("a 1 g 2", &mut bytes, replacement).unwrap();
    let mut collect = |chunk: &[u8]| {
        chunks.extend_from_slice(chunk);
        Ok::<(), ()>(())
    };
    Weight::replace_all(b"a 1 g 2", &mut collect, replacement).unwrap();
    assert_eq!([text.as_bytes(), &bytes, &chunks], [b"a <g1> <2>"; 3]);
}

#[test]
fn templates_and_empty_matches_agree_with_regex() {
    #[derive(Captures)]
    #[pattern(r"(?<left>a*)(b)?(?<é>é)?")]
    struct Parts<'a> {
        #[remealy(group = "left")]
        _left: &'a str,
        #[remealy(group = "é")]
        _accent: Option<char>,
    }
    const TEMPLATE: &str = "[$$$0|${left}x|$2é${é}$$]";

    let regex = regex::Regex::new(r"(?<left>a*)(b)?(?<é>é)?").unwrap();
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let input: String =
            (0..rng.usize(..12)).map(|_| rng.choice(['a', 'b', 'é', '€', '$']).unwrap()).collect();
        let mut text = String::new();
        let count = Parts::replace_all(&input, &mut text, template!(Parts, TEMPLATE)).unwrap();
        assert_eq!(
            (count, text.into()),
            (regex.find_iter(&input).count(), regex.replace_all(&input, TEMPLATE))
        );
    }
}

#[test]
fn a_name_in_a_template_is_looked_up_in_the_variant_that_matched() {
    #[derive(Captures)]
    #[expect(dead_code, reason = "the template reads the groups")]
    enum Either {
        #[pattern("(?<id>[0-9])(?<suffix>[a-z])")]
        After { id: u8, suffix: char },
        #[pattern("([a-z])(?<id>[0-9])")]
        Before { id: u8 },
    }

    let mut text = String::new();
    Either::replace_all("1a b2", &mut text, template!(Either, "$id/$suffix")).unwrap();
    assert_eq!(text, "1/a 2/");
}

#[test]
fn a_failed_conversion_stops_after_the_input_before_it() {
    let mut text = String::new();
    let Err(ReplaceError::Field(error)) = Weight::replace_all("1, 300, 2", &mut text, template!(Weight, "x"))
    else {
        panic!()
    };
    assert_eq!((error.field(), error.span(), text.as_str()), ("amount", 3..6, "x, "));
}

#[test]
fn the_writers_own_error_is_returned_even_if_the_closure_ignores_it() {
    let result = Weight::replace_all("1", &mut &mut [0; 2][..], |_, out| out.write_bytes(b"long").or(Ok(())));
    assert!(
        matches!(result, Err(ReplaceError::Write(error)) if error.kind() == std::io::ErrorKind::WriteZero)
    );
    assert_eq!(
        Weight::replace_all("1", &mut String::new(), |_, _| Err(fmt::Error)),
        Err(ReplaceError::Closure)
    );
}

#[test]
fn a_writer_of_text_refuses_other_bytes() {
    assert_eq!(
        Weight::replace_all(b"\xFF 1", &mut String::new(), |_, out| out.keep()),
        Err(ReplaceError::NotUtf8)
    );
}
