//! The engines of a `Parser` on random patterns, against the `regex` crate on the text since the last value.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;
use remealy::__private::{Counter, ParserState, StreamMatch, StreamParser};
use remealy_compiler::__private::parser_tables;
use remealy_format::parser::{Parser, ParserEngine};
use remealy_tests::generate::{Flavour, Set, chunks};
use remealy_tests::{oracle as brute_force, sampled, sampled_seeds};

use crate::oracle;

/// What a cell holds: its group's place, and whatever text or number it has.
type Content = (Range<usize>, Option<Vec<u8>>, Option<(bool, Vec<u8>)>);
/// A pattern, and a cell for each group of all patterns.
type Value = (usize, Vec<Option<Content>>);

/// The types that a group's field may have, each as an `Option`.
const TEXT: &str = "String";
const NUMBER: &str = "i16";
const SPAN: &str = "Range<usize>";

/// A parser with a field for each group of each pattern, group 0 included.
struct Subject {
    set: Set,
    regexes: Vec<regex::bytes::Regex>,
    /// The type of each field of each pattern.
    fields: Vec<Vec<&'static str>>,
    table: Vec<u8>,
    decoder: Vec<u8>,
}

impl Subject {
    /// `None` if a stream cannot have the patterns.
    fn new(rng: &mut Rng, set: Set, options: &str) -> Option<Self> {
        let flags = if set.ascii { "(?-u)" } else { "" };
        let regex = |pattern: &String| {
            regex::bytes::RegexBuilder::new(&format!("{flags}{pattern}")).size_limit(1 << 30).build().unwrap()
        };
        let regexes: Vec<_> = set.patterns.iter().map(regex).collect();
        let field = |rng: &mut Rng, is_bounded| match rng.usize(..4) {
            0 => NUMBER,
            1.. if is_bounded => TEXT,
            _ => SPAN,
        };
        let fields: Vec<Vec<_>> = set
            .hirs
            .iter()
            .map(|hir| bounded_groups(hir).into_iter().map(|is_bounded| field(rng, is_bounded)).collect())
            .collect();
        let variant = |(index, (pattern, fields)): (usize, (&String, &Vec<&str>))| {
            let fields: String = fields
                .iter()
                .zip(0..)
                .map(|(kind, group)| format!("#[remealy(group = {group})] Option<{kind}>,"))
                .collect();
            format!("#[pattern({:?})] V{index}({fields}),", format!("{flags}{pattern}"))
        };
        let variants: String = set.patterns.iter().zip(&fields).enumerate().map(variant).collect();
        let input =
            syn::parse_str(&format!("#[remealy(stream, {options})] enum Subject {{ {variants} }}")).unwrap();
        match parser_tables(&input) {
            Ok(tables) => tables.map(|[table, decoder]| Self { set, regexes, fields, table, decoder }),
            Err(error) => {
                // `regex` forgets a last group under `{0}`, so that has no field here.
                let expected = [
                    "can match the empty string",
                    "cannot be mixed with raw bytes",
                    "has no field",
                    "over the limit",
                ];
                assert!(expected.iter().any(|cause| error.to_string().contains(cause)), "{set:?}: {error}");
                None
            }
        }
    }

    fn has_rows(&self) -> bool {
        matches!(Parser::read(&self.table).engine, ParserEngine::Rows(_))
    }

    /// What `find` gives, in the form of cells.
    fn find(&self, text: &[u8]) -> Option<Value> {
        let found = self
            .regexes
            .iter()
            .enumerate()
            .filter_map(|(pattern, regex)| Some((pattern, regex.captures(text)?)));
        let (pattern, groups) = found.min_by_key(|(_, groups)| groups.get_match().start())?;
        let content = |(group, kind): (usize, &&str)| {
            let group = groups.get(group)?;
            Some((
                group.range(),
                (*kind == TEXT).then(|| group.as_bytes().into()),
                (*kind == NUMBER).then(|| number(group.as_bytes())).flatten(),
            ))
        };
        Some((pattern, self.fields[pattern].iter().enumerate().map(content).collect()))
    }

    /// Keeps of all the cells those of the pattern that matched, and of each what its type says.
    fn own_cells(&self, (pattern, cells): Value) -> Value {
        let first: usize = self.fields[..pattern].iter().map(Vec::len).sum();
        let content = |(cell, kind): (&Option<Content>, &&str)| {
            cell.clone().map(|(span, text, number)| {
                (span, text.filter(|_| *kind == TEXT), number.filter(|_| *kind == NUMBER))
            })
        };
        (pattern, cells[first..].iter().zip(&self.fields[pattern]).map(content).collect())
    }

    /// Each value, with the index of the byte that gave it, or the length of the input for `finish`.
    fn pushed(&self, input: &[u8]) -> Vec<(usize, Value)> {
        let (parser, mut state) =
            (StreamParser::load(&self.table, &self.decoder), Box::new(ParserState::<[u8; 65_535]>::NEW));
        let mut values: Vec<_> =
            input.iter().map(|&byte| parser.push(&mut *state, byte, &all_cells(&parser))).collect();
        values.push(parser.finish(&mut *state, &all_cells(&parser)));
        values.into_iter().enumerate().filter_map(|(at, value)| Some((at, self.own_cells(value?)))).collect()
    }

    fn fed(&self, chunks: &[&[u8]]) -> Vec<Value> {
        let (parser, mut state) =
            (StreamParser::load(&self.table, &self.decoder), Box::new(ParserState::<[u8; 65_535]>::NEW));
        let mut values = Vec::new();
        chunks.iter().for_each(|chunk| {
            parser.feed(&mut *state, chunk, &all_cells(&parser), |value| values.push(value))
        });
        values.extend(parser.finish(&mut *state, &all_cells(&parser)));
        values.into_iter().map(|value| self.own_cells(value)).collect()
    }

    /// The definition: after each byte, it asks whether the text since the last value has a match that no further
    /// input can undo.
    fn by_definition(&self, input: &[u8]) -> Vec<(usize, Value)> {
        const FURTHER: [&[u8]; 8] = [b"", b"a", b" ", b"\n", b"\r", "é".as_bytes(), "×".as_bytes(), b"\xFF"];
        let has_ended = |text: &[u8], further: &[u8]| {
            let (input, starts) = ([text, further].concat(), BTreeSet::from_iter(0..text.len()));
            self.set.hirs.iter().any(|hir| {
                brute_force::ends(hir, &input, &starts).first().is_some_and(|&end| end <= text.len())
            })
        };
        let (mut values, mut from) = (Vec::<(usize, Value)>::new(), 0);
        for at in 0..=input.len() {
            loop {
                let text = if at == input.len() { &input[from..] } else { self.decoded(&input[from..=at]) };
                let is_ready = at == input.len() || FURTHER.iter().all(|further| has_ended(text, further));
                let Some(value) = is_ready.then(|| self.find(text)).flatten() else { break };
                from += value.1[0].as_ref().unwrap().0.end;
                // One call gives one value.
                values.push((values.last().map_or(at, |&(last, _)| at.max(last + 1)), value));
            }
        }
        values
    }

    /// `text` without a character that it leaves unfinished, if the parser reads characters.
    fn decoded<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let last = text.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_unfinished = str::from_utf8(last).is_err_and(|error| error.error_len().is_none());
        if is_unfinished && !self.decoder.is_empty() { &text[..text.len() - last.len()] } else { text }
    }
}

/// For each group from 0, whether it has a greatest length.
fn bounded_groups(hir: &regex_syntax::hir::Hir) -> Vec<bool> {
    use regex_syntax::hir::{Hir, HirKind};
    fn visit(hir: &Hir, groups: &mut Vec<bool>) -> bool {
        let inside: Vec<bool> = hir.kind().subs().iter().map(|inner| visit(inner, groups)).collect();
        let is_bounded = !inside.contains(&false)
            && !matches!(hir.kind(), HirKind::Repetition(repeat) if repeat.max.is_none());
        if let HirKind::Capture(group) = hir.kind() {
            groups.resize(groups.len().max(1 + group.index as usize), false);
            groups[group.index as usize] =
                is_bounded && hir.properties().maximum_len().is_some_and(|len| len > 0);
        }
        is_bounded
    }
    let mut groups = vec![false];
    groups[0] = visit(hir, &mut groups);
    groups
}

/// The sign and the magnitude that a cell of two bytes has for `text`.
fn number(text: &[u8]) -> Option<(bool, Vec<u8>)> {
    let text = str::from_utf8(text).ok()?;
    let digits = text.strip_prefix('-').filter(|digits| !digits.starts_with('+'));
    Some((digits.is_some(), digits.unwrap_or(text).parse::<u16>().ok()?.to_le_bytes().into()))
}

fn all_cells<'a>(parser: &'a StreamParser<'a>) -> impl Fn(usize, &[u8]) -> Value + 'a {
    |pattern, memory| cells_of(&parser.matched(pattern, memory))
}

fn cells_of(found: &StreamMatch<'_>) -> Value {
    let cell = |index| {
        let cell = found.cell(index)?;
        let span = cell.span().start as usize..cell.span().end as usize;
        Some((
            span,
            cell.text().map(Vec::from),
            cell.integer().map(|number| (number.is_negative, number.bytes.into())),
        ))
    };
    (found.pattern, (0..200).map(cell).collect())
}

const WITH_DIGITS: &[&str] = &["[0-9]", "[0-9]+", "-", r"\+", "7", "0", ",", "[0-9]{5}", r"(?-u:\b)", "a"];

#[test]
fn a_value_is_what_find_gives_on_the_text_since_the_last_by_push_and_at_every_split() {
    const SEEDS: u64 = 1200;
    let atoms = [
        oracle::LETTERS,
        oracle::WITH_EMPTY,
        oracle::WITH_ASSERTIONS,
        oracle::WITH_UNICODE,
        oracle::WITH_RAW_BYTES,
        WITH_DIGITS,
    ];
    let (mut by_engine, mut settled) = ([0; 2], 0);
    for seed in sampled_seeds(SEEDS) {
        let (rng, atoms) = (&mut Rng::with_seed(seed), atoms[seed as usize % atoms.len()]);
        let pattern = |rng: &mut Rng| [2, 0, 1].map(|depth| oracle::pattern(rng, atoms, depth)).concat();
        let patterns: Vec<String> = (0..rng.usize(1..=3)).map(|_| pattern(rng)).collect();
        for options in ["", "max_states = 1"] {
            let Some(subject) = Subject::new(rng, Set::new(&patterns, false), options) else { continue };
            for input in [1, 3, 8, 14, 30].map(|len| subject.set.input(rng, len)) {
                let case = format!("{:?} {options} on \"{}\"", subject.set, input.escape_ascii());
                let expected = subject.by_definition(&input);
                assert_eq!(subject.pushed(&input), expected, "{case}");
                by_engine[usize::from(subject.has_rows())] += expected.len();
                settled += expected.iter().filter(|(at, _)| *at == input.len()).count();
                let values: Vec<Value> = expected.into_iter().map(|(_, value)| value).collect();
                for split in 0..=input.len() {
                    assert_eq!(
                        subject.fed(&[&input[..split], &input[split..]]),
                        values,
                        "{case}, split at {split}"
                    );
                }
            }
        }
    }
    assert!(
        by_engine.iter().all(|&values| values as u64 > sampled(SEEDS)) && settled > 10,
        "{by_engine:?} {settled}"
    );
}

#[test]
fn feed_passes_over_text_and_still_gives_what_push_does() {
    let before = [Counter::ParserJump, Counter::ParserThreads].map(Counter::read);
    for seed in sampled_seeds(280) {
        let rng = &mut Rng::with_seed(seed);
        let set = Set::random(rng, Flavour::of_seed(seed));
        let options = ["", "", "max_states = 1"][seed as usize % 3];
        let Some(subject) = Subject::new(rng, set, options) else { continue };
        for input in [200, 3000].map(|len| subject.set.input(rng, len)) {
            let (pushed, mut from) = (subject.pushed(&input), 0);
            for (index, (at, value)) in pushed.iter().enumerate() {
                // A value that had to wait for the next call has not read that call's byte.
                let may_have_waited = index > 0 && pushed[index - 1].0 + 1 == *at;
                let mut texts =
                    [input.len().min(at + 1), *at].into_iter().take(1 + usize::from(may_have_waited));
                assert!(
                    texts.any(|end| subject.find(subject.decoded(&input[from..end])).as_ref() == Some(value)),
                    "{:?}",
                    subject.set
                );
                from += value.1[0].as_ref().unwrap().0.end;
            }
            assert_eq!(subject.find(&input[from..]), None, "{:?}", subject.set);
            let values: Vec<Value> = pushed.into_iter().map(|(_, value)| value).collect();
            assert_eq!(subject.fed(&[&input]), values, "{:?}", subject.set);
            assert_eq!(subject.fed(&chunks(rng, &input)), values, "{:?}", subject.set);
            for split in (0..input.len()).filter(|_| input.len() < 1000) {
                assert_eq!(
                    subject.fed(&[&input[..split], &input[split..]]),
                    values,
                    "{:?}, split at {split}",
                    subject.set
                );
            }
        }
    }
    let after = [Counter::ParserJump, Counter::ParserThreads].map(Counter::read);
    assert!(after.iter().zip(before).all(|(after, before)| after - before > 1000), "{before:?} {after:?}");
}
