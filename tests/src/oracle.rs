//! Two slow matchers that share no code with remealy.

use std::collections::BTreeSet;

use regex_automata::nfa::thompson::{NFA, State, WhichCaptures};
use regex_automata::util::look::{Look, LookMatcher};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::{Found, sorted};

/// A pattern as `regex::bytes::Regex` reads it.
pub fn parse(pattern: &str, ascii: bool) -> Hir {
    let mut parser = regex_syntax::ParserBuilder::new();
    parser.utf8(false).unicode(!ascii).build().parse(pattern).unwrap_or_else(|error| panic!("{error}"))
}

/// Follows the definition of each operator on sets of offsets.
pub fn brute_force(patterns: &[Hir], input: &[u8], anchored: bool) -> Vec<Found> {
    let starts = (0..=if anchored { 0 } else { input.len() }).collect();
    let ends = patterns
        .iter()
        .enumerate()
        .flat_map(|(index, hir)| ends(hir, input, &starts).into_iter().map(move |end| (index, end as u64)));
    sorted(ends.collect())
}

/// Where `hir` can end if it starts at one of `starts`.
pub fn ends(hir: &Hir, input: &[u8], starts: &BTreeSet<usize>) -> BTreeSet<usize> {
    let step = |length: &dyn Fn(usize) -> Option<usize>| {
        starts.iter().filter_map(|&at| Some(at + length(at)?)).collect()
    };
    match hir.kind() {
        HirKind::Empty => starts.clone(),
        HirKind::Literal(literal) => {
            step(&|at| input[at..].starts_with(&literal.0).then_some(literal.0.len()))
        }
        HirKind::Class(Class::Bytes(class)) => step(&|at| {
            input
                .get(at)
                .filter(|byte| class.iter().any(|range| (range.start()..=range.end()).contains(byte)))
                .map(|_| 1)
        }),
        HirKind::Class(Class::Unicode(class)) => step(&|at| {
            let c = input[at..input.len().min(at + 4)].utf8_chunks().next()?.valid().chars().next()?;
            class.iter().any(|range| (range.start()..=range.end()).contains(&c)).then_some(c.len_utf8())
        }),
        HirKind::Look(look) => {
            let look = Look::from_repr(look.as_repr()).expect("both crates number assertions alike");
            step(&|at| LookMatcher::new().matches(look, input, at).then_some(0))
        }
        HirKind::Capture(capture) => ends(&capture.sub, input, starts),
        HirKind::Concat(items) => {
            items.iter().fold(starts.clone(), |starts, item| ends(item, input, &starts))
        }
        HirKind::Alternation(items) => items.iter().flat_map(|item| ends(item, input, starts)).collect(),
        HirKind::Repetition(repeat) => {
            let mut fresh =
                (0..repeat.min).fold(starts.clone(), |starts, _| ends(&repeat.sub, input, &starts));
            let (mut all, mut count) = (fresh.clone(), repeat.min);
            while !fresh.is_empty() && Some(count) != repeat.max {
                fresh = ends(&repeat.sub, input, &fresh);
                fresh.retain(|&end| all.insert(end));
                count += 1;
            }
            all
        }
    }
}

/// regex-automata's Thompson NFA, run from every offset. Its DFAs have no Unicode `\b`.
pub struct Thompson {
    nfa: NFA,
    all_starts: Vec<StateID>,
    /// For each byte, the starts that do not refuse it at once. A dictionary has thousands.
    starts: Vec<Vec<StateID>>,
}

impl Thompson {
    /// Compiles the patterns.
    pub fn new(patterns: &[Hir]) -> Self {
        let config = NFA::config().utf8(false).which_captures(WhichCaptures::None).nfa_size_limit(None);
        let nfa =
            NFA::compiler().configure(config).build_many_from_hir(patterns).expect("the patterns compile");
        let all_starts: Vec<StateID> =
            nfa.patterns().filter_map(|pattern| nfa.start_pattern(pattern)).collect();
        let refuses = |start: StateID, byte| matches!(nfa.state(start), State::ByteRange { trans } if !trans.matches_byte(byte));
        let starts = (0..=255)
            .map(|byte| all_starts.iter().copied().filter(|&start| !refuses(start, byte)).collect())
            .collect();
        Self { nfa, all_starts, starts }
    }

    /// Every match.
    pub fn matches(&self, input: &[u8], anchored: bool) -> Vec<Found> {
        let (mut found, mut visited, mut stack) =
            (Vec::new(), vec![usize::MAX; self.nfa.states().len()], Vec::<StateID>::new());
        for at in 0..=input.len() {
            if at == 0 || !anchored {
                stack.extend(input.get(at).map_or(&self.all_starts, |&byte| &self.starts[usize::from(byte)]));
            }
            let mut next = Vec::new();
            while let Some(id) = stack.pop() {
                if std::mem::replace(&mut visited[id.as_usize()], at) == at {
                    continue;
                }
                match self.nfa.state(id) {
                    State::ByteRange { trans } => next.extend(trans.matches(input, at).then_some(trans.next)),
                    State::Sparse(transitions) => next.extend(transitions.matches(input, at)),
                    State::Dense(transitions) => next.extend(transitions.matches(input, at)),
                    State::Look { look, next } => {
                        stack.extend(self.nfa.look_matcher().matches(*look, input, at).then_some(*next))
                    }
                    State::Union { alternates } => stack.extend(alternates),
                    State::BinaryUnion { alt1, alt2 } => stack.extend([alt1, alt2]),
                    State::Capture { next, .. } => stack.push(*next),
                    State::Match { pattern_id } => found.push((pattern_id.as_usize(), at as u64)),
                    State::Fail => {}
                }
            }
            stack = next;
        }
        sorted(found)
    }
}
