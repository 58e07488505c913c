//! Uses every released item, with its types written out. A change that fails here would break
//! someone's program.

use std::convert::Infallible;
use std::fmt::{Debug, Write};
use std::ops::{ControlFlow, Range};

use remealy::captures::{FieldError, FindIter, Input, ParseError, ReplaceError, Replacement, Writer};
use remealy::{
    BindError, BufferFull, Captures, FmtSink, IoSink, Leftmost, Match, Matches, Patterns, Pushed,
    RewriteError, Rewriter, Scanner, Sink, SliceSink, Span, SpanScanner, Spans, Streaming, TextError, Tokens,
    Transducer, Unmatched, WithSpans,
};
use remealy_compiler::{
    Bounds, Builder, Comparison, Core, Difference, EmptyLoops, Equivalence, Error, Explanation, Machine,
    MatchFormat, PartExplanation, Style,
};

fn is_value<T: Clone + Debug + Send + Sync>() {}

fn is_error<T: std::error::Error + Clone + Send + Sync + 'static>() {}

#[derive(Patterns, Clone, Copy, Debug, PartialEq)]
#[remealy(ascii, case_insensitive, spans, single, max_states = 99, max_threads = 9, max_depth = 2)]
#[remealy(define(high = "h(?&high)?"), crate = "remealy")]
#[remealy(verilog(name = "event_core", bytes_per_clock = 2, style = "one-hot", bare))]
enum Event {
    #[pattern("l(?&high)(?@Falling)l")]
    Pulse,
    #[mark]
    Falling,
}

#[derive(Patterns, Clone, Copy)]
#[remealy(file = "rules/mixed.toml", small, once, anchored)]
struct Rule(u32);

#[derive(Patterns, Clone, Copy)]
#[remealy(variables(user = 4), spans)]
#[pattern("/(?$user)")]
struct Home;

#[test]
fn patterns_search_slices() {
    fn search<P: Patterns + WithSpans>(input: &str) -> [usize; 7] {
        let (matches, spans, tokens): (Matches<'_, P>, Spans<'_, P>, Tokens<'_, P>) =
            (P::matches(input), P::spans(input), P::tokens(input));
        let [longest, shortest]: [Leftmost<'_, P>; 2] = [P::longest(input), P::shortest(input)];
        let any = usize::from(P::is_match(input));
        [
            any,
            P::count(input),
            matches.count(),
            spans.count(),
            longest.count(),
            shortest.count(),
            tokens.count(),
        ]
    }
    assert_eq!(search::<Event>("lhl."), [1, 2, 2, 2, 1, 1, 2]);
    assert!(Event::all().map(|event| (event.index(), event.name())).eq([(0, "Pulse"), (1, "Falling")]));
    assert!(Rule::all().len() > 1 && Event::VERILOG.contains("module event_core"));
    const { assert!(remealy::is_match!("a", "a")) };

    let Match { pattern, end, .. }: Match<Event, usize> = Event::matches("lh").next().unwrap();
    assert_eq!((pattern, end), (Event::Falling, 2));
    let span @ Span { pattern, start, end, .. }: Span<Event, usize> = Event::longest("lhl").next().unwrap();
    assert_eq!((pattern, start..end), (Event::Pulse, span.range()));
    let gap @ Unmatched { start, end, .. } = Event::tokens("..").next().unwrap().unwrap_err();
    assert_eq!((gap.range(), start..end), (0..2, 0..2));
    is_value::<(Matches<'_, Event>, Spans<'_, Event>, Leftmost<'_, Event>, Tokens<'_, Event>, Pushed<Event>)>(
    );
    is_error::<Unmatched>();
}

#[test]
fn findings_have_their_groups() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(findings)]
    #[pattern("(?<key>[a-z]+)=")]
    struct Key;
    fn first<P: Patterns + remealy::WithFindings>(input: &str) -> Option<remealy::Finding<P>> {
        let mut findings: remealy::Findings<'_, P> = P::findings(input);
        findings.next()
    }
    let found @ remealy::Finding { pattern: Key, start, end, .. } = first(" ab=").unwrap();
    assert_eq!([start..end, found.range()], [1..4, 1..4]);
    assert_eq!(
        [found.group(1), found.named("key"), found.groups().last().unwrap()],
        [Some(1..3), Some(1..3), Some(1..3)]
    );
    assert!(Some(found) == first("-ab=") && Some(found) != first("ab="));
    is_value::<(remealy::Finding<Key>, remealy::Findings<'_, Key>)>();
    assert!(Builder::new().pattern("a").findings(true).build().unwrap().rust().contains("WithFindings"));
}

#[test]
fn scanners_search_streams() -> std::io::Result<()> {
    let (mut scanner, mut ends) = (const { Scanner::<Event>::new() }, Vec::<u64>::new());
    scanner.feed("l", |m: Match<Event, u64>| ends.push(m.end));
    let pushed: Pushed<Event> = scanner.push(b'h');
    let stopped: ControlFlow<(u64, &[u8])> = scanner.try_feed("l.", |m| ControlFlow::Break(m.end));
    assert_eq!((pushed.len(), stopped), (1, ControlFlow::Break((3, &b"."[..]))));
    let checkpoint = scanner;
    assert!(checkpoint.offset() == 3u64 && scanner.can_match());
    scanner.finish(|m| ends.push(m.end));
    scanner.reset();
    assert_eq!(scanner.offset(), 0);
    Scanner::<Event>::default().scan_reader(&b"lh"[..], |m| ends.push(m.end))?;

    let mut scanner = const { SpanScanner::<Event>::new() };
    scanner.feed(".lh", |span: Span<Event, u64>| ends.push(span.start));
    ends.push(scanner.offset());
    scanner.finish(|span| ends.push(span.start));
    scanner.reset();
    SpanScanner::<Event>::default().scan_reader(&b"..lh"[..], |span| ends.push(span.start))?;
    assert_eq!(ends, [2, 1, 3, 2]);
    is_value::<(Scanner<Event>, SpanScanner<Event>)>();
    Ok(())
}

#[test]
fn each_variable_has_values_of_its_own_type() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(variables(user = 8, host = 8))]
    #[pattern("(?$user)@(?$host)")]
    struct Mail;
    let (users, mut ends) = (vec![String::from("ada")], Vec::new());
    let mut scanner = Mail::bind(&MailVariables { user: &users, host: &["home"] }).unwrap();
    scanner.feed("ada@home", |found| ends.push(found.end));
    assert_eq!(ends, [8]);
}

#[test]
fn variables_are_bound() {
    let bound: Result<Scanner<Home>, BindError> = Home::bind(&HomeVariables { user: &["ada"] });
    assert!(bound.is_ok() && (Home.index(), Home.name()) == (0, "Home"));
    let mut ends = Vec::new();
    bound.unwrap().feed("/eve/ada", |found| ends.push(found.end));
    assert_eq!(ends, [8]);
    let bound: Result<SpanScanner<Home>, BindError> = Home::bind_spans(&HomeVariables { user: &[b"grace"] });
    match bound.unwrap_err() {
        BindError::TooLong { variable, len, capacity, .. } => {
            assert_eq!((variable, len, capacity), ("user", 5, 4))
        }
        BindError::SplitCharacter { variable, .. } => panic!("{variable}"),
        other => panic!("{other}"),
    }
    is_error::<BindError>();
}

#[derive(Captures, Debug, PartialEq)]
#[remealy(ascii, case_insensitive, define(digit = "[0-9]"), max_states = 99, small, crate = "remealy")]
#[pattern("(?<key>[a-z]+)=(?<value>(?&digit)+)?")]
struct Pair<'a> {
    key: &'a str,
    #[remealy(group = "key")]
    bytes: &'a [u8],
    #[remealy(group = 0)]
    place: Range<usize>,
    value: Option<u8>,
}

#[test]
fn captures_parse_find_and_replace() {
    fn first<'a, T: Captures<'a>>(input: &'a (impl Input + ?Sized)) -> Result<Option<T>, FieldError> {
        T::find(input)
    }
    fn keys<W: Writer<Via>, Via>(writer: &mut W) -> Result<usize, ReplaceError<W::Error>> {
        Pair::replace_all("a=1 b=", writer, remealy::template!(Pair, "$key"))
    }
    assert_eq!(
        first(&String::from(" a=")),
        Ok(Some(Pair { key: "a", bytes: b"a", place: 1..3, value: None }))
    );
    let mut all: FindIter<'_, Pair<'_>> = Pair::find_iter(b"a=999");
    let error: FieldError = all.next().unwrap().unwrap_err();
    assert_eq!((error.field(), error.span()), ("value", 2..5));
    assert_eq!(
        [Pair::parse("a=999"), Pair::parse("")],
        [Err(ParseError::Field(error)), Err(ParseError::NoMatch)]
    );

    let (mut text, mut buffer) = (String::new(), [0; 2]);
    let written = Pair::replace_all("a=", &mut text, |_, out: &mut Replacement<'_>| {
        let span = out.span();
        out.keep().and(out.write_str("-")).and(out.write_bytes(b"-")).and(write!(out, "{span:?}"))
    });
    assert_eq!((written, &*text), (Ok(1), "a=--0..2"));
    assert!(keys(&mut Vec::new()).is_ok() && keys(&mut |_: &[u8]| Ok::<(), ()>(())).is_ok());
    let (mut bytes, mut pieces) = (Vec::new(), Vec::new());
    let mut collect = |piece: &[u8]| {
        pieces.extend_from_slice(piece);
        Ok::<(), ()>(())
    };
    assert_eq!((keys(&mut bytes).ok(), keys(&mut collect)), (Some(2), Ok(2)));
    assert_eq!([bytes, pieces], [b"a b", b"a b"]);
    let full = keys(&mut SliceSink::new(&mut buffer)).unwrap_err();
    assert!(!matches!(full, ReplaceError::Field(_) | ReplaceError::NotUtf8 | ReplaceError::Closure));
    assert_eq!((full, &buffer), (ReplaceError::Write(BufferFull), b"a "));
    let fails = |_, _: &mut Replacement<'_>| Err(std::fmt::Error);
    assert_eq!(Pair::replace_all("a=", &mut String::new(), fails), Err(ReplaceError::Closure));
    assert!(matches!(Pair::replace_all("a=999", &mut String::new(), fails), Err(ReplaceError::Field(_))));
    let raw = |_, out: &mut Replacement<'_>| out.write_bytes(b"\xFF");
    assert_eq!(Pair::replace_all("a=", &mut String::new(), raw), Err(ReplaceError::NotUtf8));
    is_error::<ParseError>();
    is_error::<ReplaceError<BufferFull>>();
}

remealy::transducer! {
    #[remealy(ascii, case_insensitive, define(a = "a"), max_states = 99, crate = "remealy")]
    Swap: "[aAbB]*" -> "[bB]*" = ("(?&a)" => b"b" @ 1 | copy("[ab]"))*;
}

#[test]
fn transducers_rewrite_into_sinks() -> Result<(), Box<dyn std::error::Error>> {
    fn stream<T: Streaming, S: Sink>(transducer: T, sink: S) -> Result<S, RewriteError<S::Error>> {
        let mut rewriter: Rewriter<T, S> = Rewriter::new(transducer, sink);
        rewriter.reset();
        rewriter.feed("a")?;
        assert_eq!(rewriter.offset(), 1u64);
        rewriter.sink_mut().put(b"!").and_then(|()| rewriter.sink_mut().end()).map_err(RewriteError::Sink)?;
        let _: &S = rewriter.sink();
        rewriter.finish().map(|()| rewriter.into_sink())
    }
    let rejected: RewriteError<Infallible> = Swap::rewrite("c").unwrap_err();
    assert_eq!(rejected, RewriteError::Rejected { offset: 0 });
    assert!(!matches!(rejected, RewriteError::ScratchTooSmall { needed: 0.. } | RewriteError::Poisoned));
    let (mut bytes, mut buffer) = (Swap::rewrite_str("a")?.into_bytes(), [0; 2]);
    Swap::rewrite_into("a", &mut bytes)?;
    Swap::rewrite_with_scratch("a", &mut bytes, &mut [0; Swap::SCRATCH_PER_BYTE])?;
    assert_eq!(bytes, b"bbb");

    let mut sink = stream(Swap, SliceSink::new(&mut buffer))?;
    assert_eq!(sink.as_bytes(), b"b!");
    sink.clear();
    assert_eq!(sink.into_bytes(), b"");
    let mut sink = stream(Swap, FmtSink::new(String::new()))?;
    sink.get_mut().push('?');
    assert_eq!((sink.get_ref().len(), &*sink.into_inner()), (3, "b!?"));
    let mut sink = stream(Swap, IoSink::new(Vec::new()))?;
    sink.get_mut().push(b'?');
    assert_eq!((sink.get_ref().len(), sink.into_inner()), (3, b"b!?".to_vec()));

    write!(Rewriter::new(Swap, Rewriter::new(Swap, &mut bytes)), "a")?;
    std::io::copy(&mut &b"a"[..], &mut Rewriter::new(Swap, IoSink::new(&mut bytes)))?;
    assert!(bytes.len() == 5 && TextError::NotUtf8 != TextError::Fmt);
    assert_eq!(bytes, b"bbbbb");
    is_error::<RewriteError<TextError>>();
    Ok(())
}

#[test]
fn each_failure_of_a_rewrite_has_its_own_error() {
    remealy::transducer! {
        Raw = "a" => b"\xFF";
        Late = ("a" => "x")* "b" | ("a" => "y")* "c";
    }
    struct Closed;
    impl Write for Closed {
        fn write_str(&mut self, _: &str) -> std::fmt::Result {
            Err(std::fmt::Error)
        }
    }
    assert_eq!(
        Raw::rewrite_into("a", &mut FmtSink::new(String::new())),
        Err(RewriteError::Sink(TextError::NotUtf8))
    );
    assert_eq!(Swap::rewrite_into("a", &mut FmtSink::new(Closed)), Err(RewriteError::Sink(TextError::Fmt)));
    assert_eq!(
        Late::rewrite_with_scratch("ab", &mut Vec::new(), &mut []),
        Err(RewriteError::ScratchTooSmall { needed: 2 * Late::SCRATCH_PER_BYTE })
    );
    let mut rewriter = Rewriter::new(Swap, FmtSink::new(Closed));
    assert_eq!(
        [rewriter.feed("a"), rewriter.feed("a")],
        [Err(RewriteError::Sink(TextError::Fmt)), Err(RewriteError::Poisoned)]
    );
}

#[test]
fn a_builder_gives_every_backend() -> Result<(), Error> {
    let builder =
        Builder::default().pattern("a").named_pattern("B", "(?&b)(?$v)").define("b", "b").bind("v", "c");
    let builder =
        builder.ascii(true).case_insensitive(true).anchored(true).single(true).small(true).spans(true);
    let builder =
        builder.once(false).max_depth(2).max_states(99).max_threads(9).type_name("T").crate_path("r");
    let machine: Machine = builder.build()?;
    assert!(machine.names().eq(["a", "B"]) && machine.rust().contains("r::Patterns for T"));
    assert_ne!(machine.dot(), machine.dot_positions());
    assert!([machine.dot(), machine.dot_positions()].iter().all(|drawing| drawing.starts_with("digraph")));
    assert!(Builder::new().pattern("(?$v)").variable("v", 4).build()?.variables().eq(["v"]));

    let Explanation {
        states,
        positions,
        state_bytes,
        scanner_bytes,
        table_bytes,
        latency,
        decoder,
        parts,
        ..
    } = Builder::new().pattern("lh+l").build()?.explain();
    assert_eq!((states, positions, latency, decoder), (3usize, 0usize, 0usize, None::<String>));
    assert!(state_bytes < scanner_bytes && scanner_bytes < table_bytes);
    let PartExplanation { kind, size, patterns, wakes, reason, kernels, .. } = &parts[0];
    assert_eq!((*kind, *size, &*patterns[0], wakes.len()), ("mealy", 3, "lh+l", 0));
    assert!(!reason.is_empty() && !kernels[0].is_empty());
    let split = Builder::new().pattern("token.{90}b").build()?.explain();
    let remealy_compiler::RuleCost { pattern, cycles, reason, .. } = &split.costliest[0];
    assert!(pattern == "token.{90}b" && *cycles > 0.0 && !reason.is_empty());
    let Bounds { threads, threads_exact, witness, copies, copies_exact, pump, .. } = builder.bounds()?;
    assert_eq!((threads, threads_exact, witness), (2usize, true, Vec::<u8>::new()));
    assert_eq!((copies, copies_exact, pump), (Some(2u64), true, None::<(Vec<u8>, Vec<u8>)>));

    let styles = [Style::Auto, Style::Positions, Style::OneHot, Style::Binary, Style::Ram];
    assert!(styles.iter().all(|style| style.to_string().parse().ok() == Some(*style)));
    assert_eq!(
        ["bits", "list"].map(|name| name.parse().ok()),
        [MatchFormat::Bits, MatchFormat::List].map(Some)
    );
    assert_eq!(MatchFormat::default().to_string(), "bits");
    assert!(builder.clone().matches(MatchFormat::List).flows(4).verilog()?.verilog().contains("s_axis_tid"));
    let core: Core = builder.module_name("m").bytes_per_clock(2).style(Style::Binary).bare(true).verilog()?;
    assert!(core.name() == "m" && core.latency() == 0 && core.verilog().contains("module m "));
    assert!(core.testbench(|_: &[u8]| Vec::<(usize, usize)>::new())?.contains("module m_tb"));

    let missing = Builder::from_rust_file("missing.rs", Some("T")).rule_file("missing.txt");
    assert_eq!((missing.files().count(), missing.build().unwrap_err().messages().len()), (2, 2));
    is_error::<Error>();
    Ok(())
}

#[test]
fn a_comparison_gives_a_witness() -> Result<(), Error> {
    let comparison = Comparison::new("(?&a)", "(a)").define("a", "a").ascii(true).case_insensitive(false);
    let comparison = comparison.empty_loops(EmptyLoops::Allow, EmptyLoops::Skip);
    match comparison.clone().budget(Comparison::DEFAULT_BUDGET).run()? {
        Equivalence::Different(Difference { witness, first, second, .. }) => {
            assert_eq!((witness, first), (b"a".to_vec(), Some(vec![Some(0..1)])));
            assert_eq!(second, Some(vec![Some(0..1), Some(0..1)]));
        }
        Equivalence::Equivalent | Equivalence::OverBudget => panic!("only the second has a group"),
    }
    assert_eq!(comparison.budget(1).run()?, Equivalence::OverBudget);
    Ok(())
}

#[derive(Patterns, Clone, Copy)]
#[remealy(syntax = "ere", lines, no_warnings)]
#[pattern("^[[:digit:]]$")]
struct DigitLine;

#[test]
fn rules_keep_the_meaning_of_their_tool() -> Result<(), Error> {
    assert_eq!(DigitLine::count("1\r\n23\n4"), 2);
    let builder = Builder::new().pattern("[a&&b]");
    assert_eq!(builder.warnings().len(), 1);
    assert_eq!(builder.clone().no_warnings(true).warnings(), Vec::<String>::new());
    assert_eq!(Comparison::new("a|b", r"a\x7Cb").syntax("literal").warnings(), Vec::<String>::new());
    assert!(Builder::from_rust_file_with_cfg("missing.rs", Some("T"), &["unix", "!test"]).build().is_err());
    builder.syntax("re2").lines(true).build().map(drop)
}

#[test]
fn a_rule_set_has_every_search() -> Result<(), Box<dyn std::error::Error>> {
    use remealy::RuleSet;
    use remealy::rule_set::{self, FindingSearch, SpanSearch, Window};
    is_value::<RuleSet>();
    is_value::<rule_set::Builder>();
    is_value::<rule_set::RuleFinding<'_>>();
    is_error::<rule_set::Error>();

    let builder: rule_set::Builder =
        RuleSet::builder().pattern("a").patterns(["b"]).named_pattern("C", "(?&c)(?$v)");
    let builder =
        builder.define("c", "c").bind("v", "d").rule_text("more.txt", "e").syntax("regex").lines(true);
    let builder =
        builder.ascii(true).case_insensitive(true).anchored(true).once(true).findings(false).spans(false);
    let builder = builder.no_warnings(true).max_depth(2).single(true).max_states(99).max_threads(9);
    let set: RuleSet = builder.build()?;
    assert_eq!((set.len(), set.name(2), set.name(4), set.warnings().len()), (4usize, "C", "", 0));
    assert_eq!((set.count("Cd\nxa\ne"), set.is_match("xa")), (2usize, false));
    assert_eq!(builder.rule_file("missing.txt").build().unwrap_err().messages().len(), 1);
    assert_eq!(rule_set::Builder::from(Builder::new().pattern("a")).build()?.len(), 1);

    let set = RuleSet::new(["(?<run>a+)"])?;
    let (matches, spans): (rule_set::RuleMatches<'_>, rule_set::RuleSpans<'_>) =
        (set.matches("aa"), set.spans("aa"));
    assert!(matches.map(|m: Match<usize>| m.end).eq(spans.map(|span: Span<usize>| span.end)));
    let [longest, shortest]: [rule_set::RuleLeftmost<'_>; 2] = [set.longest("aa"), set.shortest("aa")];
    assert_eq!((longest.count(), shortest.count()), (1, 2));
    let mut findings: rule_set::RuleFindings<'_, '_> = set.findings("baa");
    let found: rule_set::RuleFinding<'_> = findings.next().unwrap();
    assert_eq!((found.pattern, found.start, found.end, found.range()), (0usize, 1usize, 3usize, 1..3));
    assert!(found.groups().eq([found.group(0), found.named("run")]) && found.names().eq([None, Some("run")]));

    let (mut scanner, mut ends): (rule_set::RuleScanner<'_>, Vec<u64>) = (set.scanner(), Vec::new());
    let stopped = scanner.try_feed("ab", |m: Match<usize, u64>| ControlFlow::Break(m.end));
    assert_eq!((stopped, scanner.offset()), (ControlFlow::Break((1u64, &b"b"[..])), 1u64));
    scanner.feed("a", |m| ends.push(m.end));
    scanner.clone().finish(|m| ends.push(m.end));
    scanner.reset();
    scanner.scan_reader(&b"a"[..], |m| ends.push(m.end))?;
    assert_eq!(ends, [2, 1]);

    let (window, mut ranges) =
        (Window { bytes: b"aa", offset: 0u64, is_last: true }, Vec::<Range<u64>>::new());
    let mut search: FindingSearch<'_> = set.finding_search();
    search.reset();
    let _: u64 = search.advance(window, |found: rule_set::RuleFinding<'_, u64>| ranges.push(found.range()));
    let searches: [SpanSearch<'_>; 3] = [set.span_search(), set.longest_search(), set.shortest_search()];
    for mut search in searches {
        search.reset();
        let _: u64 = search.advance(window, |span: Span<usize, u64>| ranges.push(span.range()));
    }
    assert_eq!(ranges, [0..2, 0..1, 0..2, 0..2, 0..1, 1..2]);
    Ok(())
}

#[test]
fn rewrite_reader() -> std::io::Result<()> {
    use std::io::{BufRead, Read};

    use remealy::RewriteReader;

    remealy::transducer! { Mask = replace { "[0-9]" => "#" }; }
    fn is_reader<R: Read + BufRead + Debug + Send + Sync>(_: &R) {}

    let mut reader: RewriteReader<Mask, &[u8]> = RewriteReader::new(Mask, &b"pin 42"[..]);
    is_reader(&reader);
    let _: &&[u8] = reader.get_ref();
    let _: &mut &[u8] = reader.get_mut();
    let mut text = String::new();
    reader.read_to_string(&mut text)?;
    let rest: &[u8] = reader.into_inner();
    assert_eq!((&*text, rest.len()), ("pin ##", 0));
    Ok(())
}

#[test]
fn parsers_keep_their_interface() {
    use remealy::{Parser, WithStream};

    #[derive(Captures, Debug, PartialEq)]
    #[remealy(stream)]
    #[pattern(r"(\d+)\b")]
    struct Number(u8);

    const fn fresh<T: WithStream>() -> Parser<T> {
        let mut parser = Parser::new();
        parser.reset();
        parser
    }
    is_value::<Parser<Number>>();
    let (mut parser, mut values): (Parser<Number>, Vec<Result<Number, FieldError>>) =
        (const { fresh() }, Vec::new());
    parser.feed("1 2", |value| values.push(value));
    let later: [Option<Result<Number, FieldError>>; 3] =
        [parser.push(b' '), parser.push(b'3'), parser.finish()];
    values.extend(later.into_iter().flatten());
    assert_eq!(values, [1, 2, 3].map(|number| Ok(Number(number))));
    assert_eq!(Parser::<Number>::default().finish(), None);
}

#[test]
fn lexers_keep_their_interface() {
    use remealy::WithTokens;
    use remealy::captures::{Lexer, LexerInput};

    #[derive(Captures, Debug, PartialEq)]
    #[remealy(tokens, skip = " ", skip = ",")]
    #[pattern("([a-z]+)")]
    struct Name<'a>(&'a str);

    fn lex<'a, T: WithTokens<'a>, I: LexerInput + ?Sized>(input: &'a I) -> Lexer<'a, T, I::Slice> {
        T::tokens(input)
    }
    is_value::<Lexer<'_, Name<'_>>>();
    let mut text: Lexer<'_, Name<'_>> = Name::tokens("ab, cd?");
    let first: Option<(Result<Name<'_>, ParseError>, Range<usize>)> = text.next();
    text.advance(3);
    let (rest, other): (&str, Lexer<'_, Name<'_>, str>) = (text.rest(), text.switch());
    assert_eq!((first, rest), (Some((Ok(Name("ab")), 0..2)), "d?"));
    assert!(other.eq([(Ok(Name("d")), 5..6), (Err(ParseError::NoMatch), 6..7)]));
    let (owned, bytes) = (String::from("a"), vec![b'b']);
    let rests: (&str, &[u8]) = (lex::<Name<'_>, _>(&owned).rest(), lex::<Name<'_>, _>(&bytes).rest());
    assert_eq!(rests, ("a", &b"b"[..]));
}

#[test]
fn regexes_keep_their_interface() {
    use std::borrow::Cow;

    use remealy::re::{self, CaptureMatches, NoExpand, Regex, Replacer, Split, SplitN};

    const TEXT: Regex = remealy::regex!("(?<key>[a-z])=([0-9])");
    static BYTES: Regex<[u8]> = remealy::bytes_regex!("(?-u)=(.)");
    const PATTERN: &str = TEXT.as_str();
    is_value::<(Regex, re::Match<'_>, re::Captures<'_>, NoExpand<'_>)>();
    is_value::<(re::Matches<'_, [u8]>, CaptureMatches<'_>, Split<'_>, SplitN<'_, [u8]>)>();
    let input = "a=1 b=2";
    assert!(TEXT.is_match(input) && TEXT.to_string() == PATTERN && remealy::is_match!("^x*$", ""));

    let found: re::Match<'_> = TEXT.find(input).unwrap();
    assert_eq!(
        (found.start(), found.end(), found.len(), found.is_empty(), found.range()),
        (0, 3, 3, false, 0..3)
    );
    assert_eq!((found.as_str(), <&str>::from(found), Range::from(found)), ("a=1", "a=1", 0..3));
    let found: re::Match<'_, [u8]> = BYTES.find(b"=\xFF").unwrap();
    assert_eq!([found.as_bytes(), found.into()], [b"=\xFF"; 2]);

    let groups: re::Captures<'_> = TEXT.captures(input).unwrap();
    assert_eq!(
        (groups.len(), groups.get(1), groups.get(0)),
        (3, groups.name("key"), Some(groups.get_match()))
    );
    assert_eq!(
        (&groups["key"], &groups[2], groups.iter().len(), groups.extract()),
        ("a", "1", 3, ("a=1", ["a", "1"]))
    );
    let mut expanded = String::new();
    groups.expand("$2", &mut expanded);
    assert_eq!(expanded, "1");

    let (all, all_groups): (re::Matches<'_>, CaptureMatches<'_>) =
        (TEXT.find_iter(input), TEXT.captures_iter(input));
    let (pieces, two): (Split<'_>, SplitN<'_>) = (TEXT.split(input), TEXT.splitn(input, 2));
    assert!(
        all.eq(all_groups.map(|groups| groups.get_match()))
            && pieces.eq(["", " ", ""])
            && two.eq(["", " b=2"])
    );

    struct Dash;
    impl Replacer for Dash {
        fn replace_append(&mut self, _: &re::Captures<'_>, out: &mut String) {
            out.push('-');
        }

        fn no_expansion(&mut self) -> Option<Cow<'_, str>> {
            None
        }
    }
    let replaced: [Cow<'_, str>; 4] = [
        TEXT.replace(input, "$key"),
        TEXT.replacen(input, 1, NoExpand("$key")),
        TEXT.replace_all(input, |groups: &re::Captures<'_>| groups[2].repeat(2)),
        TEXT.replace_all(input, Dash),
    ];
    assert_eq!(replaced, ["a b=2", "$key b=2", "11 22", "- -"]);
    assert_eq!(BYTES.replace_all(b"a=1", b"$1"), Cow::<[u8]>::Borrowed(b"a1"));
}

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, mismatches = 1, ignore = "-")]
enum Near {
    #[pattern("abc")]
    Mismatched,
    #[pattern("klm$", edits = 1)]
    Edited,
    #[pattern("(?<=x)y(?!z)", mismatches = 0)]
    Guarded,
}

#[test]
fn near_matches_and_look_around() {
    assert!(Near::matches("a-Xc xy km").map(|m| (m.pattern.index(), m.end)).eq([(0, 4), (2, 7), (1, 10)]));
    for builder in [Builder::new().mismatches(1_usize), Builder::new().edits(1_usize)] {
        assert!(builder.ignore("-").pattern("abc").build().is_ok());
    }
    let builder = remealy::RuleSet::builder().pattern("abc").ignore("-");
    for builder in [builder.clone().mismatches(1_usize), builder.edits(1_usize)] {
        assert!(builder.build().unwrap().is_match("a-Xc"));
    }
}
