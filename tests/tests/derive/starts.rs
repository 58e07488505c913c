//! Spans, leftmost matches, tokens, and the scanner's other questions.

use remealy::{Patterns, Scanner, SpanScanner};

use crate::{ends, found};

#[test]
fn a_failed_attempt_does_not_keep_its_start() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans)]
    #[pattern("aab")]
    struct Word;
    assert_eq!(Word::spans("aaab").map(|span| (span.start, span.end)).collect::<Vec<_>>(), [(1, 4)]);
}

#[test]
fn tokens_fall_back_to_the_last_one_accepted() {
    #[derive(Patterns, Clone, Copy, Debug, PartialEq)]
    #[remealy(spans)]
    enum Token {
        #[pattern("-")]
        Minus,
        #[pattern("->")]
        Arrow,
        #[pattern("->>>")]
        Long,
        #[pattern(">")]
        Greater,
    }
    let tokens: Vec<_> = Token::tokens("->>x")
        .map(|token| token.map(|span| (span.pattern, span.range())).map_err(|gap| gap.range()))
        .collect();
    assert_eq!(tokens, [Ok((Token::Arrow, 0..2)), Ok((Token::Greater, 2..3)), Err(3..4)]);
    assert_eq!(
        Token::tokens("xé-").next().unwrap().unwrap_err().to_string(),
        "no pattern matches bytes 0..3"
    );
}

#[test]
fn long_inputs_give_the_same_tokens_as_searching_does() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans)]
    enum Token {
        #[pattern("if|->>>|->?")]
        Fixed,
        #[pattern(r"\w+")]
        Name,
        #[pattern(r#""[^"]*""#)]
        Text,
        #[pattern(" +")]
        Blank,
    }
    /// Its table is too large to read two bytes at a step.
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans)]
    enum Wide {
        #[pattern(
            "if|->>>|->?|name|TheQuickBrownFoxJumpsOverTheLazyDog|pack_my_box_with_five_dozen_liquor_jugs"
        )]
        Fixed,
        #[pattern(r#"\w+|"[^"]*"| +"#)]
        Other,
    }
    fn check<P: Patterns + remealy::WithSpans>(text: &str) {
        let plain = |span: remealy::Span<P>| (span.pattern.index(), span.range());
        assert!(P::tokens(text).flatten().map(plain).eq(P::longest(text).map(plain)), "{text}");
    }
    for seed in remealy_tests::seeds(300) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let pieces = ["if", " ", "-", "->", "->>>", "x", "\"a b\"", " ", "name", ">", "é", "\"", "?"];
        let kinds = rng.usize(7..=pieces.len());
        let text: String = (0..rng.u8(..))
            .map(|_| pieces[rng.usize(..kinds)].repeat([1, 1, 1, 1, 1, 1, 2, 40][rng.usize(..8)]))
            .collect();
        check::<Token>(&text);
        check::<Wide>(&text);
    }
}

#[test]
fn a_mark_starts_where_its_pattern_does() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans)]
    enum Event {
        #[pattern("ab(?@Half)cd")]
        Whole,
        #[mark]
        Half,
    }
    assert_eq!(
        Event::spans(" abcd").map(|span| (span.pattern.name(), span.range())).collect::<Vec<_>>(),
        [("Half", 1..3), ("Whole", 1..5)]
    );
}

#[test]
fn a_stream_holds_a_match_back_only_while_an_earlier_start_is_possible() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans)]
    #[pattern(r"a|ba\b")]
    struct Either;
    let (mut scanner, mut found) = (SpanScanner::<Either>::new(), Vec::new());
    scanner.feed("a ba", |span| found.push((span.start, span.end)));
    assert_eq!(found, [(0, 1)]);
    scanner.feed(" bax", |span| found.push((span.start, span.end)));
    assert_eq!((found, scanner.offset()), (vec![(0, 1), (2, 4), (6, 7)], 8));
}

/// The kernels take the head of a chunk for the start of input, and so miss this match.
#[test]
fn a_start_at_the_head_of_a_chunk_knows_what_came_before() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans)]
    #[pattern(r"\Bxy+!")]
    struct Inner;
    let text = format!("中x{}!{}", "y".repeat(100), " ".repeat(100));
    for split in 0..text.len() {
        let (mut scanner, mut found) = (SpanScanner::<Inner>::new(), Vec::new());
        let (head, tail) = text.as_bytes().split_at(split);
        [head, tail].iter().for_each(|chunk| scanner.feed(chunk, |span| found.push((span.start, span.end))));
        assert_eq!(found, [(3, 105)], "{split}");
    }
}

/// Reading back from every end, or on from every start, would take 10^10 steps here.
#[test]
fn long_runs_are_handed_to_the_threads_without_a_seam() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans)]
    enum Run {
        #[pattern("xa+")]
        Many,
        #[pattern("[ad]+b|c")]
        Late,
    }
    let text = format!("x{}", "a".repeat(150_000));
    assert!(Run::spans(&text).map(|span| span.range()).eq((2..=text.len()).map(|end| 0..end)));
    let text = format!("{}c", "d".repeat(150_000));
    assert_eq!(Run::longest(&text).map(|span| span.start).collect::<Vec<_>>(), [150_000]);
    assert_eq!(Run::tokens(&text).map(|token| token.is_ok()).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn an_anchored_scanner_knows_when_to_give_up() {
    fn verdicts<P: Patterns>(input: &str) -> String {
        let mut scanner = Scanner::<P>::new();
        input
            .bytes()
            .map(|byte| if (scanner.push(byte), scanner.can_match()).1 { 'y' } else { 'n' })
            .collect()
    }
    #[derive(Patterns, Clone, Copy)]
    #[pattern("^GET /")]
    struct Mealy;
    #[derive(Patterns, Clone, Copy)]
    #[remealy(anchored, max_states = 2)]
    #[pattern("GET /")]
    struct Parts;
    #[derive(Patterns, Clone, Copy)]
    #[pattern(r"^(?<c>[A-Z])ET \k<c>")]
    struct Threads;
    assert_eq!(
        [verdicts::<Mealy>("GEX /"), verdicts::<Parts>("GEX /"), verdicts::<Threads>("GEX /")],
        ["yynnn"; 3]
    );
    assert_eq!(verdicts::<Mealy>("GET /x"), "yyyynn");
}

#[test]
fn once_reports_each_pattern_at_its_first_end_of_each_input() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(once)]
    enum Seen {
        #[pattern("a")]
        A,
        #[pattern(r"b\b")]
        B,
    }
    let text = format!("{}b a b", "a".repeat(5000));
    assert_eq!(found::<Seen>(&text), [("A", 1), ("B", 5001)]);
    remealy_tests::run::check_derive::<Seen>(
        &mut fastrand::Rng::with_seed(1),
        text.as_bytes(),
        &[(0, 1), (1, 5001)],
    );
    let mut scanner = Scanner::<Seen>::new();
    assert_eq!([scanner.push(b'a').len(), scanner.push(b'a').len()], [1, 0]);
    scanner.finish(|_| {});
    assert_eq!(scanner.push(b'a').len(), 1);
}

#[test]
fn a_recursive_fragment_balances_brackets_up_to_its_depth() {
    let ends = |text| ends!([max_depth = 3, define(round = r"\((?:[a-z]|(?&round)|(?&square))*\)", square = r"\[(?&round)*\]")] "^(?&round)", text);
    assert_eq!(
        [ends("(a(b)[(())])x)"), ends("((()))"), ends("(((())))"), ends("([)]")],
        [vec![12], vec![6], vec![], vec![]]
    );
}
