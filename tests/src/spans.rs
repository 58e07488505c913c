//! Starts: a brute-force oracle, and ways to get them from a machine.

use fastrand::Rng;
use regex_syntax::hir::Hir;
use remealy::__private::Prefer;
use remealy::{Patterns, Span, SpanScanner, WithSpans};
use remealy_compiler::Machine;

use crate::{generate, oracle, run};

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

/// What the threads find in `chunks`, with these values for the variables.
pub fn streamed(
    machine: &Machine,
    prefer: Option<Prefer>,
    variables: &[Vec<Vec<u8>>],
    chunks: &[&[u8]],
) -> Vec<Spanned> {
    let scan = run::tables(machine).with_span_scanner(prefer, |scanner| {
        variables.iter().enumerate().for_each(|(index, values)| scanner.bind(index, values).unwrap());
        let (mut found, mut window, mut base) = (Vec::new(), Vec::new(), 0);
        for chunk in chunks.iter().map(Some).chain([None]) {
            window.extend(chunk.into_iter().copied().flatten());
            let needed = scanner
                .feed(&window, base, chunk.is_none(), |pattern, start, end| found.push((pattern, start, end)))
                .max(base);
            window.drain(..(needed - base) as usize);
            base = needed;
        }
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
    let context = (std::any::type_name::<P>(), input.escape_ascii().to_string());
    let spans: Vec<Spanned> = P::spans(input).map(plain).collect();
    assert_eq!(leftmost_starts(&spans), leftmost_starts(all), "{context:?}");
    assert!(
        P::matches(input)
            .map(|m| (m.pattern.index(), m.end as u64))
            .eq(spans.iter().map(|span| (span.0, span.2))),
        "{context:?}"
    );

    check_stream::<P>(rng, input);

    let longest = leftmost(all, Prefer::Longest);
    assert_eq!(P::longest(input).map(plain).collect::<Vec<_>>(), longest, "{context:?}");
    assert_eq!(
        P::shortest(input).map(plain).collect::<Vec<_>>(),
        leftmost(all, Prefer::Shortest),
        "{context:?}"
    );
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
