//! The checks of the fuzz targets. They live here so that the tests run them on the seeds and on
//! all that fuzzing has found. Each takes any bytes, and panics on a fault.

use fastrand::Rng;
use regex_syntax::hir::Hir;
use remealy::__private::{Prefer, Tier};
use remealy_compiler::__private::{Kernel, Mode, force, rule_text, transducer};
use remealy_compiler::{Builder, EmptyLoops, Error, Machine, MatchFormat};

use crate::extensions::{Scope, Tree, Values};
use crate::generate::{self, Set};
use crate::patterns::pick;
use crate::{Found, captures, definitions, findings, oracle, run, sorted, spans, transducers};

/// How far a check got with its oracle, so that a test can tell that a seed is of use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Compared {
    /// The inputs on which remealy was compared with the oracle.
    pub inputs: usize,
    /// Those of them in which the oracle found a match, or for which it had an output.
    pub positive: usize,
}

impl Compared {
    fn add(&mut self, is_positive: bool) {
        self.inputs += 1;
        self.positive += usize::from(is_positive);
    }
}

/// How many inputs are made from each pattern or transducer for its brute-force oracle.
const EXAMPLES: usize = 8;
/// The most bytes in one of those inputs.
const EXAMPLE_BYTES: usize = 32;
/// The steps after which the enumeration of paths gives up on one input.
const PATH_BUDGET: usize = 20_000;

/// Cuts `input` to a length for brute force, and now and then drops or doubles one of its bytes.
fn near_miss(rng: &mut Rng, mut input: Vec<u8>) -> Vec<u8> {
    input.truncate(EXAMPLE_BYTES);
    match (rng.choice(0..input.len()), rng.u8(..6)) {
        (Some(at), 0) => drop(input.remove(at)),
        (Some(at), 1) => input.insert(at, input[at]),
        _ => {}
    }
    input
}

/// The first byte as switches, and a generator that depends on all the bytes.
fn switches(data: &[u8]) -> Option<(impl Fn(u8) -> bool, Rng, &[u8])> {
    let (&switches, rest) = data.split_first()?;
    let seed = data.iter().fold(0u64, |seed, &byte| seed.wrapping_mul(131) ^ u64::from(byte));
    Some((move |bit: u8| switches >> bit & 1 != 0, Rng::with_seed(seed), rest))
}

/// Whether counted repeats could make it slow to build. The tests of the limits cover those.
fn has_large_counts(text: &str) -> bool {
    let counts = text.split('{').skip(1).map(|rest| {
        let numbers = rest.split('}').next().unwrap_or(rest).split(|c: char| !c.is_ascii_digit());
        numbers.filter_map(|number| number.parse::<u32>().ok()).fold(1, u32::max)
    });
    counts.fold(1, u32::saturating_mul) > 40
}

fn check_messages(error: &Error) {
    assert!(error.messages().len() > 0);
    for message in error.messages() {
        assert!(
            !message.is_empty() && !message.contains(|c: char| c.is_control() && c != '\n'),
            "{message:?}"
        );
    }
}

/// The patterns as the `regex` crate reads them, if it can and none matches the empty string.
fn regular(patterns: &[&str], ascii: bool) -> Option<Set> {
    let parse = |pattern: &&str| {
        let hir = regex_syntax::ParserBuilder::new().utf8(false).unicode(!ascii).build().parse(pattern).ok();
        hir.filter(|hir| hir.properties().minimum_len().is_some_and(|len| len > 0))
    };
    let hirs = patterns.iter().map(parse).collect::<Option<Vec<Hir>>>()?;
    Some(Set { patterns: patterns.iter().map(|&pattern| pattern.into()).collect(), hirs, ascii })
}

/// Users' text must not break out of the code that is written.
fn check_backends(machine: &Machine) {
    let code = machine.rust();
    assert!(code.parse::<proc_macro2::TokenStream>().is_ok(), "{code}");
    assert!(machine.dot().ends_with("}\n") && machine.explain().to_string().starts_with("parts"));
}

/// Lines are a pattern, the fragments `f` and `g`, and more patterns. `(?$v)` is a variable.
/// Ends and starts must be those of the brute-force matcher, on every kernel.
pub fn extensions(data: &[u8]) -> Compared {
    let mut compared = Compared::default();
    let Some((is_set, mut rng, rest)) = switches(data) else { return compared };
    let Some(text) = str::from_utf8(rest).ok().filter(|text| !has_large_counts(text)) else {
        return compared;
    };
    let mut patterns: Vec<&str> = text.split('\n').take(5).collect();
    let fragments: Vec<_> = ["f", "g"].into_iter().zip(patterns.drain(1..patterns.len().min(3))).collect();
    let (ascii, has_spans, max_depth) = (is_set(0), is_set(1), is_set(2).then_some(2));
    let mut builder = Builder::new().ascii(ascii).spans(has_spans);
    builder = patterns.iter().fold(builder, |builder, pattern| builder.pattern(pattern));
    builder = fragments.iter().fold(builder, |builder, (name, pattern)| builder.define(name, pattern));
    builder = max_depth.into_iter().fold(builder, Builder::max_depth);

    let values = [vec![b"ab".to_vec(), if is_set(3) { Vec::new() } else { "é".into() }]];
    let uses_variable = text.contains("(?$v)");
    let bound = values[0]
        .iter()
        .filter(|_| uses_variable)
        .fold(builder.clone(), |builder, value| builder.bind("v", value));
    let machine = match bound.build() {
        Ok(machine) => machine,
        Err(error) => {
            check_messages(&error);
            return compared;
        }
    };
    check_backends(&machine);
    if is_set(4) {
        let core = bound.bytes_per_clock(if is_set(5) { 2 } else { 1 });
        let core = if rng.bool() { core.matches(MatchFormat::List).flows(2) } else { core };
        core.verilog().err().iter().for_each(check_messages);
    }
    // A variable that is bound at run time takes the register VM, and one that is bound now takes tables.
    let late = uses_variable.then(|| builder.variable("v", 4).build().ok()).flatten();

    let input: Vec<u8> = (0..80)
        .flat_map(|_| [rest, b"abab ", "é\n".as_bytes()][rng.usize(..3)].chunks(2).nth(rng.usize(..3)))
        .flatten()
        .copied()
        .collect();
    let expected = run::pushed(&machine, &input);
    run::check_kernels(&machine, &mut rng, &input, &expected, text);
    if has_spans {
        let ends = spans::streamed(&machine, None, &[], &[&input])
            .into_iter()
            .map(|(pattern, _, end)| (pattern, end));
        assert_eq!(ends.collect::<Vec<_>>(), expected);
    }
    if let Some(late) = &late {
        assert_eq!(bound_ends(late, &values, &input), sorted(expected));
    }

    // Marks are numbered after the patterns. Without `max_depth`, no fragment is inside itself.
    let marks = machine.names().zip(0..).skip(patterns.len()).collect();
    let scope =
        Scope { ascii, fragments: &fragments, max_depth: max_depth.unwrap_or(1), variables: &["v"], marks };
    let Some(trees) = patterns.iter().map(|pattern| scope.parse(pattern)).collect::<Option<Vec<_>>>() else {
        // remealy also cuts a comment out of the middle of a token, as in `{2(?#c)}`.
        assert!(text.contains("(?#"), "the oracle cannot read {text}");
        return compared;
    };
    for _ in 0..EXAMPLES {
        let input = example(&mut rng, &trees, &values);
        let all: Vec<_> =
            (0..).zip(&trees).flat_map(|(index, tree)| tree.matches(index, &input, &values)).collect();
        let expected = spans::leftmost_starts(&all);
        let ends: Vec<Found> = expected.iter().map(|&(pattern, _, end)| (pattern, end)).collect();
        for (machine, values) in
            [(&machine, &[][..])].into_iter().chain(late.iter().map(|late| (late, &values[..])))
        {
            run::assert_same(&bound_ends(machine, values, &input), &ends, &input, text);
            if has_spans {
                let mut found = spans::streamed(machine, None, values, &generate::chunks(&mut rng, &input));
                found.sort_by_key(|&(pattern, _, end)| (end, pattern));
                assert_eq!(found, expected, "{text} on {}", input.escape_ascii());
            }
        }
        compared.add(!expected.is_empty());
    }

    compared
}

/// A short input that comes close to matching some of `trees`.
fn example(rng: &mut Rng, trees: &[Tree], values: &Values) -> Vec<u8> {
    let mut input = Vec::new();
    for _ in 0..rng.u8(1..4) {
        trees[rng.usize(..trees.len())].example(rng, values, &mut input);
        input.extend(pick(rng, &["", "", " ", "a", "é", "\n"]).bytes());
    }
    near_miss(rng, input)
}

/// The matches in the order of the oracles, with these values for the variables.
fn bound_ends(machine: &Machine, values: &Values, input: &[u8]) -> Vec<Found> {
    run::with_scanner(machine, Tier::best(), |scanner| {
        let mut found = Vec::new();
        values.iter().enumerate().for_each(|(index, values)| scanner.bind(index, values).unwrap());
        scanner.feed(input, |pattern, end| found.push((pattern, end)));
        scanner.finish(|pattern, end| found.push((pattern, end)));
        sorted(found)
    })
}

/// A rule file gives the same however it is saved, or an error that names it.
pub fn rule_files(data: &[u8]) {
    let Some((is_set, _, contents)) = switches(data) else { return };
    if has_large_counts(&String::from_utf8_lossy(contents).replace('\0', "")) {
        return;
    }
    let name = if is_set(0) { "rules.toml" } else { "rules.txt" };
    let load =
        |contents: &[u8]| match rule_text(Builder::new().ascii(true).small(true), name, contents).build() {
            Ok(machine) => {
                check_backends(&machine);
                Some(machine.rust())
            }
            Err(error) => {
                check_messages(&error);
                assert!(error.messages().all(|message| message.starts_with(name)), "{error}");
                None
            }
        };
    let expected = load(contents);
    let Some(text) = str::from_utf8(contents).ok().filter(|text| !text.contains(['\r', '\0'])) else {
        return;
    };
    let marked = format!("\u{FEFF}{text}");
    let variant = match (is_set(1), is_set(2)) {
        (false, false) => marked.into_bytes(),
        (false, true) => text.replace('\n', "\r\n").into_bytes(),
        (true, false) => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        (true, true) => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    };
    assert_eq!(load(&variant), expected);
}

/// Definitions, of which `T` must give the output that the enumeration of its paths gives, by every
/// route and in any chunks.
pub fn transducers(data: &[u8]) -> Compared {
    let mut compared = Compared::default();
    let Some((_, mut rng, rest)) = switches(data) else { return compared };
    let Some(text) = str::from_utf8(rest).ok().filter(|text| !has_large_counts(text)) else {
        return compared;
    };
    let Ok(tokens) = format!("remealy {text}").parse() else { return compared };
    let is_refused = transducer(tokens).to_string().contains(":: core :: compile_error !");
    let Ok(best) = transducers::try_build(text, transducers::ROUTES[0]) else { return compared };
    assert!(is_refused || best.transducer.dot().ends_with("}\n"));
    let other = transducers::try_build(text, transducers::ROUTES[rng.usize(1..5)]).ok();
    let letters: Vec<u8> =
        text.split('"').skip(1).step_by(2).flat_map(str::bytes).chain(*b"a \xFF").collect();
    let term = definitions::read(text, "T");
    let mut inputs: Vec<Vec<u8>> =
        [0, 1, 2, 3, 4, 6, 30, 200].map(|len| (0..len).map(|_| pick(&mut rng, &letters)).collect()).into();
    for term in term.iter().cycle().take(EXAMPLES) {
        let mut input = Vec::new();
        term.example(&mut rng, &mut input);
        inputs.push(near_miss(&mut rng, input));
    }
    for input in inputs {
        let expected = best.run(&input);
        if let Some(outputs) = term.as_ref().and_then(|term| term.try_outputs(&input, PATH_BUDGET)) {
            assert_eq!(
                Vec::from_iter(&expected),
                Vec::from_iter(&outputs),
                "{text} on {}",
                input.escape_ascii()
            );
            compared.add(!outputs.is_empty());
        }
        if let Some(other) = &other {
            assert_eq!(other.run(&input), expected, "{}", input.escape_ascii());
        }
        for tier in Tier::all().filter(|_| best.streams()) {
            assert_eq!(
                best.stream(tier, generate::chunks(&mut rng, &input)),
                expected,
                "{}",
                input.escape_ascii()
            );
        }
    }
    compared
}

/// Patterns, one a line, and after a NUL some input. Every kernel must give the matches of
/// regex-automata, starts must be those of the brute-force matcher, and groups those of `regex`.
pub fn kernels(data: &[u8]) {
    let Some((is_set, mut rng, rest)) = switches(data) else { return };
    let mut halves = rest.splitn(2, |&byte| byte == 0);
    let (text, given) = (halves.next().unwrap_or_default(), halves.next().unwrap_or_default());
    let Some(text) = str::from_utf8(text).ok().filter(|text| !has_large_counts(text)) else { return };
    let Some(set) = regular(&text.split('\n').take(6).collect::<Vec<_>>(), is_set(0)) else { return };
    let filter = crate::run::FILTERS[rng.usize(..crate::run::FILTERS.len())];
    let (prefilter, scan) = (Kernel::Prefilter(filter), Kernel::Scan(filter));
    let kernels = [Kernel::Lanes, Kernel::Streams, prefilter, prefilter, scan, scan];
    let mut builder = set.builder().anchored(is_set(1) && is_set(2)).spans(is_set(3));
    builder = kernels
        .get(usize::from(data[0] >> 5))
        .into_iter()
        .fold(builder, |builder, &kernel| force(builder, kernel));
    builder = if is_set(4) { builder.max_states(rng.usize(1..12)) } else { builder };
    let machine = match builder.build() {
        Ok(machine) => machine,
        // A class with no members reads nothing for `regex`, but counts as a symbol here.
        Err(error) => {
            return assert!(
                error.messages().all(|text| text.contains("limit") || text.contains("empty string")),
                "{error}"
            );
        }
    };
    let len = rng.usize(..700);
    let input = [given, &set.input(&mut rng, len), given].concat();
    let pushed = run::pushed(&machine, &input);
    let expected = oracle::Thompson::new(&set.hirs).matches(&input, is_set(1) && is_set(2));
    run::assert_same(&sorted(pushed.clone()), &expected, &input, &set);
    run::check_kernels(&machine, &mut rng, &input, &pushed, &set);

    if is_set(3) {
        let short = &input[..input.len().min(24)];
        let all = spans::all(&set.hirs, short, is_set(1) && is_set(2));
        let found = spans::streamed(&machine, None, &[], &[short]);
        assert_eq!(spans::leftmost_starts(&found), spans::leftmost_starts(&all));
        assert_eq!(
            spans::streamed(&machine, Some(Prefer::Longest), &[], &[short]),
            spans::leftmost(&all, Prefer::Longest)
        );
        let prefer = [None, Some(Prefer::Longest), Some(Prefer::Shortest)][rng.usize(..3)];
        let [long, short] = [rng.usize(64..700), 16]
            .map(|len| spans::streamed(&machine, prefer, &[], &Vec::from_iter(input.chunks(len))));
        assert_eq!(long, short);
    } else if !is_set(1) && !text.contains('#') {
        // Findings have lower limits than the scan.
        let Ok(machine) = builder.findings(true).build() else { return };
        let expected = findings::Oracle::new(&set.patterns, set.ascii).findings(&input);
        assert_eq!(findings::streamed(&machine, &crate::generate::chunks(&mut rng, &input)).0, expected);
    } else if let ([pattern], true) = (&set.patterns[..], is_set(1) && !is_set(2) && !text.contains('#')) {
        let expected = captures::Regex::new(pattern, set.ascii).search(&input);
        for capturer in captures::both(&set.builder(), Mode::Search, EmptyLoops::Allow) {
            assert_eq!(captures::trimmed(captures::spans(&capturer, Mode::Search, &input[..])), expected);
        }
    }
}
