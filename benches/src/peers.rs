//! The Rust engines that report all matches, each in the settings worth trying.

use std::cell::RefCell;
use std::time::Instant;

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use regex_automata::dfa::{Automaton, OverlappingState, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::prefilter::Prefilter;
use regex_automata::util::syntax;
use regex_automata::{Input, MatchKind, hybrid};

use crate::Tally;
use crate::workloads::Workload;

/// An engine that is ready to scan a whole input.
pub type Engine = Box<dyn Fn(&[u8]) -> Tally>;

/// The patterns without their `(?#...)` comments, which regex-automata does not know.
pub fn without_comments(workload: &Workload) -> Vec<String> {
    let strip = |pattern: &String| {
        let mut pieces = pattern.split("(?#");
        pieces
            .next()
            .into_iter()
            .chain(pieces.map(|piece| piece.split_once(')').map_or(piece, |(_, rest)| rest)))
            .collect()
    };
    workload.patterns.iter().map(strip).collect()
}

/// regex-automata's overlapping dense DFA, without a prefilter and with one if it has one. None
/// if it passes 64 MB, as it does for every large set.
pub fn regex_automata(workload: &Workload) -> Vec<Engine> {
    const LIMIT: Option<usize> = Some(64 << 20);
    let syntax = syntax::Config::new().utf8(false).unicode(!workload.ascii);
    let hirs = syntax::parse_many_with(&without_comments(workload), &syntax).expect("the patterns are valid");
    let prefilters = [None].into_iter().chain(Prefilter::from_hirs_prefix(MatchKind::All, &hirs).map(Some));
    let build = |prefilter| {
        let config = dense::Config::new()
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Unanchored)
            .prefilter(prefilter);
        let config = config.dfa_size_limit(LIMIT).determinize_size_limit(LIMIT);
        dense::Builder::new()
            .configure(config)
            .syntax(syntax)
            .thompson(thompson::Config::new().utf8(false))
            .build_many(&without_comments(workload))
            .ok()
    };
    let engine = |dfa: dense::DFA<Vec<u32>>| -> Engine {
        Box::new(move |input| {
            let (input, mut state, mut tally) =
                (Input::new(input), OverlappingState::start(), Tally::default());
            while dfa.try_search_overlapping_fwd(&input, &mut state).is_ok()
                && let Some(found) = state.get_match()
            {
                tally.add(found.pattern().as_usize(), found.offset() as u64);
            }
            tally
        })
    };
    prefilters.map_while(build).map(engine).collect()
}

/// regex-automata's overlapping lazy DFA. Its cache of 256 MB stays warm from one run to the next.
/// None if it cannot read the first 64 kB of `input` in two seconds, as it then never settles.
pub fn lazy_dfa(workload: &Workload, input: &[u8]) -> Vec<Engine> {
    let config = hybrid::dfa::Config::new().match_kind(MatchKind::All).cache_capacity(256 << 20);
    let dfa = hybrid::dfa::Builder::new()
        .configure(config)
        .syntax(syntax::Config::new().utf8(false).unicode(!workload.ascii))
        .thompson(thompson::Config::new().utf8(false).nfa_size_limit(None))
        .build_many(&without_comments(workload));
    let engine = |dfa: hybrid::dfa::DFA| -> Engine {
        let cache = RefCell::new(dfa.create_cache());
        Box::new(move |input| {
            let (input, cache) = (Input::new(input), &mut *cache.borrow_mut());
            let (mut state, mut tally) = (hybrid::dfa::OverlappingState::start(), Tally::default());
            while dfa.try_search_overlapping_fwd(cache, &input, &mut state).is_ok()
                && let Some(found) = state.get_match()
            {
                tally.add(found.pattern().as_usize(), found.offset() as u64);
            }
            tally
        })
    };
    let gets_going = |engine: &Engine| {
        // wasm has no clock here, and runs only small sets.
        let start = cfg!(not(target_family = "wasm")).then(Instant::now);
        let is_early = || start.is_none_or(|start| start.elapsed().as_secs() < 2);
        input.chunks(512).take(128).all(|chunk| (engine(chunk), is_early()).1)
    };
    dfa.into_iter().map(engine).filter(gets_going).collect()
}

/// aho-corasick's DFA with and without its prefilter, if the patterns are literals.
pub fn aho_corasick(workload: &Workload) -> Vec<Engine> {
    let caseless = workload.ascii && workload.patterns.iter().all(|pattern| pattern.starts_with("(?i)"));
    let literals: Vec<&str> =
        workload.patterns.iter().map(|pattern| &pattern[if caseless { 4 } else { 0 }..]).collect();
    if literals.iter().any(|literal| literal.contains(regex_syntax::is_meta_character)) {
        return Vec::new();
    }
    let engine = |prefilter| -> Engine {
        let mut builder = AhoCorasick::builder();
        builder.kind(Some(AhoCorasickKind::DFA)).ascii_case_insensitive(caseless).prefilter(prefilter);
        let automaton = builder.build(&literals).expect("the literals fit");
        Box::new(move |input| {
            let mut tally = Tally::default();
            automaton
                .find_overlapping_iter(input)
                .for_each(|found| tally.add(found.pattern().as_usize(), found.end() as u64));
            tally
        })
    };
    [false, true].map(engine).into()
}
