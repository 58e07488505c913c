//! Starts: a brute-force oracle, and ways to get them from a machine.

use fastrand::Rng;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;
use remealy::__private::{Prefer, with_span_scanner};
use remealy::{Patterns, Span, SpanScanner, WithSpans};
use remealy_compiler::__private::tables_of;
use remealy_compiler::Machine;

use crate::findings::through_window;
use crate::{generate, oracle};

/// A pattern's index, a start and an end.
pub type Spanned = (usize, u64, u64);

/// Every substring that matches.
pub fn all(patterns: &[Hir], input: &[u8], anchored: bool) -> Vec<Spanned> {
    let starts = 0..if anchored { 1 } else { input.len() };
    let from = |(index, hir), start: usize| {
        oracle::ends(hir, input, &[start].into())
            .into_iter()
            .map(move |end| (index, start as u64, end as u64))
    };
    patterns
        .iter()
        .enumerate()
        .flat_map(|pattern| starts.clone().flat_map(move |start| from(pattern, start)))
        .collect()
}

/// What [`leftmost_starts`] and [`leftmost`] give, for input that is too long to list all matches.
/// It runs regex-automata's lazy DFAs, backwards from each end and forwards from each start.
pub struct Outside {
    ends: oracle::Thompson,
    /// For each pattern, its machines that read backwards and forwards, with their caches.
    machines: Vec<[(DFA, Cache); 2]>,
}

impl Outside {
    /// `None` if a pattern has a Unicode word boundary, which those machines cannot run.
    pub fn new(patterns: &[Hir]) -> Option<Self> {
        let machine = |hir: &Hir, reverse: bool| {
            let config =
                thompson::Config::new().utf8(false).reverse(reverse).which_captures(WhichCaptures::None);
            let nfa = thompson::Compiler::new().configure(config).build_from_hir(hir).unwrap();
            let config = DFA::config().match_kind(MatchKind::All).cache_capacity(1 << 26);
            let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
            let cache = dfa.create_cache();
            Some((dfa, cache))
        };
        let machines = patterns.iter().map(|hir| Some([machine(hir, true)?, machine(hir, false)?]));
        Some(Self { machines: machines.collect::<Option<_>>()?, ends: oracle::Thompson::new(patterns) })
    }

    /// Every end with its leftmost start, by end and then by pattern.
    pub fn spans(&mut self, input: &[u8]) -> Vec<Spanned> {
        let span = |(pattern, end): crate::Found| {
            let (dfa, cache) = &mut self.machines[pattern][0];
            let before = Input::new(input).range(..end as usize).anchored(Anchored::Yes);
            (pattern, dfa.try_search_rev(cache, &before).unwrap().unwrap().offset() as u64, end)
        };
        self.ends.matches(input, false).into_iter().map(span).collect()
    }

    /// The leftmost matches, without overlaps.
    pub fn leftmost(&mut self, input: &[u8], prefer: Prefer) -> Vec<Spanned> {
        let (mut found, mut start) = (Vec::new(), 0);
        while start < input.len() {
            let rest =
                Input::new(input).range(start..).anchored(Anchored::Yes).earliest(prefer == Prefer::Shortest);
            let here = self.machines.iter_mut().enumerate().filter_map(|(pattern, [_, (dfa, cache)])| {
                Some((pattern, start as u64, dfa.try_search_fwd(cache, &rest).unwrap()?.offset() as u64))
            });
            let best = leftmost(&Vec::from_iter(here), prefer).pop();
            found.extend(best);
            start = best.map_or(start + 1, |(_, _, end)| end as usize);
        }
        found
    }
}

/// Of `all`, the leftmost for each end and pattern, in that order.
pub fn leftmost_starts(all: &[Spanned]) -> Vec<Spanned> {
    let mut spans = all.to_vec();
    spans.sort_by_key(|&(pattern, start, end)| (end, pattern, start));
    spans.dedup_by_key(|&mut (pattern, _, end)| (pattern, end));
    spans
}

/// Of `all`, the leftmost ones without overlaps.
pub fn leftmost(all: &[Spanned], prefer: Prefer) -> Vec<Spanned> {
    let rank = |&&(pattern, start, end): &&Spanned| {
        (start, if prefer == Prefer::Longest { !end } else { end }, pattern)
    };
    let from = |floor: u64| all.iter().filter(|span| span.1 >= floor).min_by_key(rank).copied();
    std::iter::successors(from(0), |last| from(last.2)).collect()
}

/// What a machine finds in `chunks`, with these values for the variables.
pub fn streamed(
    machine: &Machine,
    prefer: Option<Prefer>,
    variables: &[Vec<Vec<u8>>],
    chunks: &[&[u8]],
) -> Vec<Spanned> {
    let scan = with_span_scanner(tables_of(machine), prefer, |scanner| {
        variables.iter().enumerate().for_each(|(index, values)| scanner.bind(index, values).unwrap());
        let mut found = Vec::new();
        through_window(chunks, |text| {
            scanner.feed(text, |pattern, start, end| found.push((pattern, start, end)))
        });
        found
    });
    scan.expect("the machine was built with spans")
}

fn plain<P: Patterns>(span: Span<P>) -> Spanned {
    (span.pattern.index(), span.start as u64, span.end as u64)
}

/// Checks that a derive finds the same spans in random chunks of `input` as in the whole.
#[track_caller]
pub fn check_stream<P: Patterns + WithSpans>(rng: &mut Rng, input: &[u8]) {
    let (mut scanner, mut streamed) = (SpanScanner::<P>::new(), Vec::new());
    for chunk in generate::chunks(rng, input) {
        scanner.feed(chunk, |span| streamed.push((span.pattern.index(), span.start, span.end)));
    }
    scanner.finish(|span| streamed.push((span.pattern.index(), span.start, span.end)));
    assert_eq!(streamed, P::spans(input).map(plain).collect::<Vec<_>>(), "{}", input.escape_ascii());
}

/// Checks every way to get starts from a derive against `all`.
#[track_caller]
pub fn check_derive<P: Patterns + WithSpans>(rng: &mut Rng, input: &[u8], all: &[Spanned]) {
    let expected = [leftmost_starts(all), leftmost(all, Prefer::Longest), leftmost(all, Prefer::Shortest)];
    check_against::<P>(rng, input, expected);
}

/// The same against an outside engine.
#[track_caller]
pub fn check_derive_outside<P: Patterns + WithSpans>(rng: &mut Rng, input: &[u8], outside: &mut Outside) {
    let [longest, shortest] =
        [Prefer::Longest, Prefer::Shortest].map(|prefer| outside.leftmost(input, prefer));
    check_against::<P>(rng, input, [outside.spans(input), longest, shortest]);
}

#[track_caller]
fn check_against<P: Patterns + WithSpans>(
    rng: &mut Rng,
    input: &[u8],
    [every, longest, shortest]: [Vec<Spanned>; 3],
) {
    let context = (std::any::type_name::<P>(), input.escape_ascii().to_string());
    let spans: Vec<Spanned> = P::spans(input).map(plain).collect();
    assert_eq!(leftmost_starts(&spans), every, "{context:?}");
    let mut folded = Vec::new();
    P::spans(input).for_each(|span| folded.push(plain(span)));
    assert_eq!(folded, spans, "{context:?}");
    assert!(
        P::matches(input)
            .map(|m| (m.pattern.index(), m.end as u64))
            .eq(spans.iter().map(|span| (span.0, span.2))),
        "{context:?}"
    );

    check_stream::<P>(rng, input);

    assert_eq!(P::longest(input).map(plain).collect::<Vec<_>>(), longest, "{context:?}");
    assert_eq!(P::shortest(input).map(plain).collect::<Vec<_>>(), shortest, "{context:?}");
    let tokens: Vec<_> = P::tokens(input).collect();
    assert_eq!(tokens.iter().flatten().copied().map(plain).collect::<Vec<_>>(), longest, "{context:?}");
    assert!(
        tokens
            .iter()
            .flat_map(|token| token.map_or_else(|gap| gap.range(), |span| span.range()))
            .eq(0..input.len()),
        "{context:?}"
    );
    assert!(tokens.windows(2).all(|pair| pair[0].is_ok() || pair[1].is_ok()), "{context:?}");
}
