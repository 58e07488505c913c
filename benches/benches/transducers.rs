//! Rewriting, against `replace_all` of regex and of aho-corasick. `docs/performance.md` has the figures.
//!
//! Every engine returns a new vector, and all outputs are compared before any timing.

use std::fmt::Write;

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};
use regex::bytes::{Captures, NoExpand, Regex};
use remealy::__private::{Rewriting, Tier};
use remealy::Transducer;
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::user::Crate;
use remealy_benches::{generate, workloads};
use remealy_compiler::__private::Route;

/// Defines a `replace`, and its rules as a list for the peers.
macro_rules! dictionary {
    ($name:ident, $pairs:ident: $($from:literal $to:literal)*) => {
        remealy::transducer! { $name = replace { $($from => $to,)* }; }
        const $pairs: &[(&str, &str)] = &[$(($from, $to)),*];
    };
}

dictionary!(EscapeBytes, ENTITIES: "<" "&lt;" ">" "&gt;" "&" "&amp;" "\"" "&quot;" "'" "&#39;");
dictionary!(Latin, LETTERS:
    "а" "a" "б" "b" "в" "v" "г" "g" "д" "d" "е" "e" "ё" "yo" "ж" "zh" "з" "z" "и" "i" "й" "y"
    "к" "k" "л" "l" "м" "m" "н" "n" "о" "o" "п" "p" "р" "r" "с" "s" "т" "t" "у" "u" "ф" "f"
    "х" "kh" "ц" "ts" "ч" "ch" "ш" "sh" "щ" "shch" "ъ" "" "ы" "y" "ь" "" "э" "e" "ю" "yu" "я" "ya"
    "А" "A" "Б" "B" "В" "V" "Г" "G" "Д" "D" "Е" "E" "Ё" "Yo" "Ж" "Zh" "З" "Z" "И" "I" "Й" "Y"
    "К" "K" "Л" "L" "М" "M" "Н" "N" "О" "O" "П" "P" "Р" "R" "С" "S" "Т" "T" "У" "U" "Ф" "F"
    "Х" "Kh" "Ц" "Ts" "Ч" "Ch" "Ш" "Sh" "Щ" "Shch" "Ъ" "" "Ы" "Y" "Ь" "" "Э" "E" "Ю" "Yu" "Я" "Ya"
);

remealy::transducer! {
    Escape = ("<" => "&lt;" @ 1 | ">" => "&gt;" @ 1 | "&" => "&amp;" @ 1 | "\"" => "&quot;" @ 1
        | "'" => "&#39;" @ 1 | copy("(?s:.)"))*;
    Redact = replace { "[0-9]{16}" => "****" };
    RedactGroups = replace { r"(?-u)\b[0-9]{4}(?:[ -]?[0-9]{4}){3}\b" => "****" };
    RedactUnicode = replace { r"\b\d{4}(?:[ -]?\d{4}){3}\b" => "****" };
    Addresses = replace { r"[a-z]+@[a-z]+\.com" => "****" };
    Late = ("a" => "x")* ("b" => "") | ("a" => "y")* ("c" => "");
}

type Engine<'a> = Box<dyn Fn(&[u8]) -> Vec<u8> + 'a>;

/// The settings of regex, and those of aho-corasick. The fastest of each counts.
type Peers<'a> = [Vec<Engine<'a>>; 2];

fn for_pattern(pattern: &str) -> Peers<'static> {
    let regex = Regex::new(pattern).unwrap();
    [vec![Box::new(move |input| regex.replace_all(input, NoExpand(b"****")).into_owned())], Vec::new()]
}

/// No word may be the start of another, or regex would not take the longest.
fn for_words<'a>(pairs: &'a [(&str, &str)]) -> Peers<'a> {
    let (words, outputs): (Vec<&str>, Vec<&str>) = pairs.iter().copied().unzip();
    // A single character is looked up in an array, which is the best that a user could do.
    let (mut by_char, by_word) = (
        vec![""; 0x500],
        std::collections::HashMap::<_, _>::from_iter(pairs.iter().map(|&(from, to)| (from.as_bytes(), to))),
    );
    let code = |text: &[u8]| match *text {
        [byte] => Some(usize::from(byte)),
        [lead @ 0xC0..=0xDF, last] => Some(usize::from(lead & 31) << 6 | usize::from(last & 63)),
        _ => None,
    };
    pairs
        .iter()
        .filter_map(|&(from, to)| Some((code(from.as_bytes())?, to)))
        .for_each(|(code, to)| by_char[code] = to);
    let regex = Regex::new(&words.join("|")).unwrap();
    let with_regex: Engine<'a> = Box::new(move |input| {
        let look_up =
            |found: &Captures<'_>| code(&found[0]).map_or_else(|| by_word[&found[0]], |code| by_char[code]);
        regex.replace_all(input, look_up).into_owned()
    });
    let with_aho_corasick = [true, false].map(|prefilter| -> Engine<'a> {
        let mut builder = AhoCorasick::builder();
        builder.match_kind(MatchKind::LeftmostLongest).kind(Some(AhoCorasickKind::DFA)).prefilter(prefilter);
        let (automaton, outputs) = (builder.build(&words).unwrap(), outputs.clone());
        Box::new(move |input| automaton.replace_all_bytes(input, &outputs))
    });
    [vec![with_regex], with_aho_corasick.into()]
}

/// `haystack` with one of `secrets` after every `gap` lines.
fn planted(haystack: &str, secrets: &[&str], gap: usize) -> Vec<u8> {
    let text = workloads::haystack(haystack);
    let text = text.repeat(600_000usize.div_ceil(text.len()));
    let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
    let blocks = lines.chunks(gap).zip(secrets.iter().cycle());
    blocks.flat_map(|(lines, secret)| [lines.concat(), format!("{secret} ").into()]).flatten().collect()
}

struct Table {
    timer: Timer,
    rows: Vec<(String, Vec<Option<f64>>)>,
}

/// An engine on the input of one row.
type Run<'a> = Box<dyn Fn() -> Vec<u8> + 'a>;

impl Table {
    fn stream<T: Transducer>(&mut self, name: &str, input: &[u8], peers: Peers<'_>) {
        self.row(name, input, T::TABLES, |input| T::rewrite(input).unwrap(), peers);
    }

    /// `tables` are for the runs on AVX2, where they stream.
    fn row(
        &mut self,
        name: &str,
        input: &[u8],
        tables: &Rewriting<'_>,
        ours: impl Fn(&[u8]) -> Vec<u8>,
        peers: Peers<'_>,
    ) {
        let expected = ours(input);
        let mut engines: Vec<(String, Run<'_>)> = vec![("remealy".into(), Box::new(|| ours(input)))];
        let streams = stream(tables, Tier::best(), &[]).is_some();
        for tier in Tier::all().filter(|tier| streams && ["AVX2", "portable"].contains(&tier.name())) {
            engines.push((tier.name().into(), Box::new(move || stream(tables, tier, input).unwrap())));
        }
        for (peer, settings) in ["regex", "aho-corasick"].iter().zip(&peers) {
            for (index, engine) in settings.iter().enumerate() {
                engines.push((format!("{peer} {index}"), Box::new(move || engine(input))));
            }
        }
        engines.iter().for_each(|(label, engine)| assert!(engine() == expected, "{name}: {label} differs"));
        let named: Vec<_> = engines.iter().map(|(label, engine)| (label.as_str(), &**engine)).collect();
        let speeds = self.timer.compare(name, input.len(), &named);
        let [best, avx2, portable, regex, aho_corasick] =
            ["remealy", "AVX2", "portable", "regex", "aho-corasick"].map(|wanted| {
                let own = named.iter().zip(&speeds).filter(|((label, _), _)| label.starts_with(wanted));
                own.filter_map(|(_, speed)| *speed).reduce(f64::max)
            });
        let ratio = |peer: Option<f64>| Some(best? / peer?);
        self.rows.push((
            name.into(),
            vec![best, avx2, portable, regex, aho_corasick, ratio(regex), ratio(aho_corasick)],
        ));
    }
}

/// `None` if the tables are for two passes.
fn stream(tables: &Rewriting<'_>, tier: Tier, input: &[u8]) -> Option<Vec<u8>> {
    let mut output = Vec::with_capacity(input.len() + input.len() / 8);
    tables.feed(tier, &mut tables.start(), &mut [], input, true, &mut output).ok().map(|()| output)
}

fn replace_source(pairs: &[(&str, &str)]) -> String {
    let mut rules = String::new();
    pairs.iter().for_each(|(from, to)| writeln!(rules, "{from:?} => {to:?},").unwrap());
    format!("remealy::transducer! {{ pub Words = replace {{\n{rules}}}; }}")
}

/// What `source` adds to `cargo check` of a crate outside this workspace, where macros run unoptimised.
fn added_to_check(source: &str) -> f64 {
    let runtime = concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime");
    let user = Crate::new(env!("CARGO_TARGET_TMPDIR"), "dictionary", &format!("remealy.path = {runtime:?}"));
    let check =
        |source: &str| user.build(&format!("#![allow(dead_code)] {source} fn main() {{}}"), &["check"]).0;
    check("");
    check(source) - check("")
}

fn main() {
    let words = generate::words(6000);
    // Fifteen letters each, so that none is the start of another.
    let capitals: Vec<String> = words.iter().map(|word| word.to_uppercase()).collect();
    let pairs: Vec<(&str, &str)> =
        words.iter().zip(&capitals).map(|(word, capitals)| (&word[..15], &capitals[..15])).collect();
    if std::env::args().any(|argument| argument == "build-time") {
        return println!(
            "6,000 entries add {:.1} s to `cargo check`",
            added_to_check(&replace_source(&pairs))
        );
    }

    let mut table = Table { timer: Timer::default(), rows: Vec::new() };
    let [prose, russian] = ["haystacks/sherlock.txt", "haystacks/ru-sampled.txt"].map(workloads::haystack);
    let markup = planted("haystacks/sherlock.txt", &["<p class=\"text\">", "<b>Q&A</b>", "</p>"], 1);
    let cards = ["4111111111111111", "5500 0000 0000 0004", "3400-0000-0000-0009", "ada@example.com"];
    let [letters, log] = ["haystacks/sherlock.txt", "haystacks/unstructured-to-json.log"]
        .map(|file| planted(file, &cards, 10));
    table.stream::<Escape>("escape prose", &prose, for_words(ENTITIES));
    table.stream::<Escape>("escape markup", &markup, for_words(ENTITIES));
    table.stream::<Escape>("escape Russian", &russian, for_words(ENTITIES));
    table.stream::<EscapeBytes>("escape Russian, by `replace`", &russian, for_words(ENTITIES));
    for (name, input) in [("prose", &letters), ("log", &log)] {
        table.stream::<Redact>(&format!("redact {name}"), input, for_pattern("[0-9]{16}"));
        let peers = for_pattern(r"(?-u)\b[0-9]{4}(?:[ -]?[0-9]{4}){3}\b");
        table.stream::<RedactGroups>(&format!("redact {name}, with groups"), input, peers);
        let peers = for_pattern(r"\b\d{4}(?:[ -]?\d{4}){3}\b");
        table.stream::<RedactUnicode>(&format!("redact {name}, Unicode"), input, peers);
    }
    table.stream::<Latin>("transliterate", &russian, for_words(LETTERS));

    let compiled = remealy_compiler::__private::Transducer::from_tokens(
        replace_source(&pairs).parse().unwrap(),
        None,
        Route::Best,
    )
    .unwrap();
    let (tables, text) = (
        Rewriting::load(compiled.table()),
        planted("haystacks/sherlock.txt", &Vec::from_iter(pairs.iter().map(|pair| pair.0)), 10),
    );
    table.row(
        "6,000 words",
        &text,
        &tables,
        |input| stream(&tables, Tier::best(), input).unwrap(),
        for_words(&pairs),
    );

    table.stream::<Addresses>("addresses, two passes", &letters, for_pattern(r"[a-z]+@[a-z]+\.com"));
    for (name, len) in [("last byte decides, 10 kB", 10_000), ("last byte decides, 1 MB", 1_000_000)] {
        table.stream::<Late>(name, ("a".repeat(len) + "c").as_bytes(), Peers::default());
    }
    print_table(
        &format!("Rewriting, in GB/s. remealy runs on {}.", Tier::best().name()),
        &["remealy", "AVX2", "portable", "regex", "aho-corasick", "To regex", "To aho-corasick"],
        &table.rows,
    );
}
