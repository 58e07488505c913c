//! Large inputs, large transducers and bad source.

use fastrand::Rng;
use remealy_compiler::__private::Route;
use remealy_tests::seeds;
use remealy_tests::transducers::{ROUTES, build, refusal, try_build};

#[test]
fn the_last_of_a_million_bytes_decides_the_first_output() {
    for route in ROUTES {
        let built =
            try_build(r#"T = ("a" => "x")* ("b" => "") | ("a" => "y")* ("c" => "");"#, route).unwrap();
        let start = "a".repeat(1_000_000);
        assert!(built.text(&(start.clone() + "b")) == "x".repeat(1_000_000));
        assert!(built.text(&(start.clone() + "c")) == "y".repeat(1_000_000));
        assert_eq!(built.run(&start), Err(1_000_000));
    }
}

/// Reads bits and then `2`, and tells how far back the oldest `1` among the last `n` bits is.
fn theorem_15(n: usize) -> String {
    let tail = (1..=n).rev().fold(String::new(), |rest, place| {
        format!(r#"(=> "{place}" @ {place}{}{rest})"#, if rest.is_empty() { "" } else { r#" | "[01]" "# })
    });
    format!(r#"T = "[01]*1" {tail} "2";"#)
}

#[test]
fn the_family_of_theorem_15_has_linear_size() {
    for n in [16, 32, 64, 128] {
        let (built, rng) = (build(&theorem_15(n)), &mut Rng::with_seed(15));
        assert!(built.facts.states <= n + 4 && built.facts.table_bytes <= 100 * n, "{:?}", built.facts);
        for len in 1..2 * n {
            let bits: String = (0..len).map(|_| if rng.usize(..n / 2) == 0 { '1' } else { '0' }).collect();
            let oldest = (1..=n.min(len)).rfind(|place| bits.as_bytes()[len - place] == b'1');
            assert_eq!(built.run(bits + "2").ok(), oldest.map(|place| place.to_string().into()));
        }
    }
}

#[test]
fn an_ambiguity_is_found_even_among_exponentially_many_columns() {
    let message = refusal(&theorem_15(40).replace("@ 40", "@ 39"));
    assert!(message.contains(r#""39" by"#) && message.contains(r#""40" by"#), "{message}");
}

#[test]
fn outputs_of_any_length_are_emitted_whole() {
    let long = "0123456789".repeat(10_000);
    let built = build(&format!(r#"T = ("a" => "{long}" "b" | "a" => "!" "c")*;"#));
    assert!(built.streams() && built.text("abacab") == format!("{long}!{long}"));
}

#[test]
fn past_the_limits_of_a_stream_it_takes_two_passes() {
    let long = build(r#"T = replace { "xa{5000}" => "!" };"#);
    assert!(long.facts.reason.as_ref().unwrap().contains("limit of 4096 bytes"));
    assert_eq!(long.text(&format!("xx{}", "a".repeat(5001))), "x!a");
    let few = build(r#"#[remealy(max_states = 2)] T = replace { "colour" => "color" };"#);
    assert!(few.facts.reason.as_ref().unwrap().contains("max_states = 2"));
    assert_eq!(few.text("a colour"), "a color");
}

#[test]
fn what_is_too_large_is_refused() {
    let doubling: String = (1..40).map(|level| format!("N{level} = N{0} N{0};", level - 1)).collect();
    assert!(refusal(&format!(r#"N0 = => "abcdefgh"; {doubling} T = N39;"#)).contains("size limit"));
    assert!(refusal(&format!(r#"T = {}"a"{};"#, "(".repeat(300), ")".repeat(300))).contains("nesting limit"));
}

#[test]
fn any_tokens_give_a_transducer_or_a_message() {
    const TOKENS: &str = r#""a" "a" "b*" "(" "" b"x" 'c' 1 -1 @ => => = : -> | * + ? , ; T U pub copy replace # #[remealy(ascii)] #[remealy(x)]"#;
    fn soup(rng: &mut Rng, depth: u32) -> String {
        let words: Vec<&str> = TOKENS.split(' ').collect();
        let token = |rng: &mut Rng| match rng.usize(..12) {
            0 if depth > 0 => format!("({}) ", soup(rng, depth - 1)),
            1 if depth > 0 => format!("replace {{ {} }} ", soup(rng, depth - 1)),
            _ => format!("{} ", words[rng.usize(..words.len())]),
        };
        (0..rng.usize(..5)).map(|_| token(rng)).collect()
    }
    let built = seeds(5000).filter(|&seed| {
        let source = format!(
            "{} {}",
            ["T =", "T =", r#"U = "a"; T"#, ""][seed as usize % 4],
            soup(&mut Rng::with_seed(seed), 2)
        );
        try_build(&source, Route::Best)
            .inspect_err(|message| assert!(!message.is_empty(), "{source}"))
            .is_ok()
    });
    assert!(built.count() > 50);
}
