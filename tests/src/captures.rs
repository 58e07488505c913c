//! Runs the engines of captures on tables that are built at run time, and the `regex` crate.

use std::ops::Range;

use remealy::__private::{Matcher, Search};
use remealy::captures::Input;
use remealy_compiler::__private::{Capturer, Mode};
use remealy_compiler::{Builder, EmptyLoops};

/// The groups of one match, from 0.
pub type Spans = Vec<Option<Range<usize>>>;

/// The machine that the derive would choose, and the Pike VM.
pub fn both(builder: &Builder, mode: Mode, loops: EmptyLoops) -> [Capturer; 2] {
    [false, true].map(|small| Capturer::new(&builder.clone().small(small), mode, loops).unwrap())
}

/// Every match, with its pattern. A machine for whole inputs has at most one.
pub fn matches<I: Input + ?Sized>(capturer: &Capturer, mode: Mode, input: &I) -> Vec<(usize, Spans)> {
    let matcher = Matcher::load(&capturer.table.bytes, &capturer.decoder, None);
    let (mut search, mut scratch) = (Search::default(), vec![0; capturer.table.scratch_words]);
    let all = std::iter::from_fn(|| {
        let groups = search.next(&matcher, input.haystack(), &mut scratch)?;
        let count = 1 + capturer.patterns[groups.pattern].2.len();
        Some((groups.pattern, (0..count).map(|group| groups.span(group)).collect()))
    });
    all.take(if mode == Mode::Whole { 1 } else { usize::MAX }).collect()
}

/// The same without the patterns.
pub fn spans<I: Input + ?Sized>(capturer: &Capturer, mode: Mode, input: &I) -> Vec<Spans> {
    matches(capturer, mode, input).into_iter().map(|(_, spans)| spans).collect()
}

/// Without the absent groups at the end, since `regex` forgets a last group under `{0}`.
pub fn trimmed(mut matches: Vec<Spans>) -> Vec<Spans> {
    for spans in &mut matches {
        while spans.pop_if(|span| span.is_none()).is_some() {}
    }
    matches
}

/// A pattern as the `regex` crate runs it.
pub struct Regex {
    search: regex::bytes::Regex,
    whole: regex::bytes::Regex,
    /// Unless the pattern can match what is not UTF-8.
    text: Option<regex::Regex>,
}

impl Regex {
    /// Compiles it.
    pub fn new(pattern: &str, ascii: bool) -> Self {
        let pattern = format!("(?{}u:{pattern})", if ascii { "-" } else { "" });
        let bytes =
            |pattern: &str| regex::bytes::RegexBuilder::new(pattern).size_limit(1 << 30).build().unwrap();
        Self {
            search: bytes(&pattern),
            whole: bytes(&format!(r"\A{pattern}\z")),
            text: regex::Regex::new(&pattern).ok(),
        }
    }

    fn all(regex: &regex::bytes::Regex, input: &[u8]) -> Vec<Spans> {
        trimmed(
            regex
                .captures_iter(input)
                .map(|groups| groups.iter().map(|group| Some(group?.range())).collect())
                .collect(),
        )
    }

    /// Every match in bytes.
    pub fn search(&self, input: &[u8]) -> Vec<Spans> {
        Self::all(&self.search, input)
    }

    /// The match of all of `input`, if there is one.
    pub fn whole(&self, input: &[u8]) -> Vec<Spans> {
        Self::all(&self.whole, input)
    }

    /// Every match in text.
    pub fn search_text(&self, input: &str) -> Option<Vec<Spans>> {
        let all = self.text.as_ref()?.captures_iter(input);
        Some(trimmed(all.map(|groups| groups.iter().map(|group| Some(group?.range())).collect()).collect()))
    }
}
