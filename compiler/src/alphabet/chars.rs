//! Partitions the characters beyond ASCII into the classes that the patterns tell apart.

use regex_syntax::hir::{self, HirKind};

use crate::ids::Interner;
use crate::symbols::SymbolSet;
use crate::syntax::expr::Class;

/// The symbol of the first class. The three before it are for bytes that are not UTF-8.
pub(crate) const FIRST_CLASS: u8 = 131;

const SURROGATES: std::ops::Range<u32> = 0xD800..0xE000;
pub(crate) const CODE_POINTS: u32 = 0x11_0000;

#[derive(Clone)]
pub(crate) struct CharClasses {
    /// The first code point of each interval from U+0080 on, and then [`CODE_POINTS`].
    pub(crate) starts: Vec<u32>,
    /// The symbol of each interval.
    pub(crate) symbol_of: Vec<u8>,
    /// Classes of word characters come last, from this symbol on.
    pub(crate) first_word: u8,
    pub(crate) count: usize,
}

pub(crate) fn word_characters() -> Vec<(char, char)> {
    match regex_syntax::parse(r"\w").map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => {
            class.iter().map(|range| (range.start(), range.end())).collect()
        }
        _ => unreachable!("`\\w` is a Unicode class"),
    }
}

/// Where an interval starts that follows `last`. The surrogates join the interval before them.
fn after(last: char) -> u32 {
    if last as u32 + 1 == SURROGATES.start { SURROGATES.end } else { last as u32 + 1 }
}

/// The intervals inside `ranges`, whose bounds must be among `starts`.
fn intervals<'a>(starts: &'a [u32], ranges: &'a [(char, char)]) -> impl Iterator<Item = usize> + 'a {
    let place = |code: u32| starts.partition_point(|&start| start < code);
    ranges.iter().flat_map(move |&(low, high)| place(low as u32)..place(after(high)))
}

impl CharClasses {
    /// `None` if there are more classes than symbols.
    pub(super) fn new(classes: &[Class], tell_words: bool) -> Option<Self> {
        let words = if tell_words { word_characters() } else { Vec::new() };
        let sets: Vec<&[(char, char)]> = (classes.iter())
            .filter_map(|class| if let Class::Chars(ranges) = class { Some(&ranges[..]) } else { None })
            .chain([&words[..]])
            .collect();
        let bounds = sets.iter().copied().flatten().flat_map(|&(low, high)| [low as u32, after(high)]);
        let mut starts: Vec<u32> = bounds.chain([128, CODE_POINTS]).filter(|&start| start >= 128).collect();
        starts.sort_unstable();
        starts.dedup();

        // Each set moves the intervals inside it to fresh blocks, one for each block they were in.
        let (mut block_of, mut blocks) = (vec![0; starts.len() - 1], 1);
        for set in sets {
            let mut moved = Interner::default();
            for interval in intervals(&starts, set) {
                block_of[interval] = blocks + moved.intern(&block_of[interval]);
            }
            blocks += moved.values.len();
        }
        // The word characters moved last, so sorting puts their blocks last.
        let mut used = block_of.clone();
        used.sort_unstable();
        used.dedup();
        if used.len() > usize::from(u8::MAX - FIRST_CLASS) {
            return None;
        }
        let symbol_of: Vec<u8> = block_of
            .iter()
            .map(|block| FIRST_CLASS + used.partition_point(|used| used < block) as u8)
            .collect();
        let first_word =
            intervals(&starts, &words).map(|interval| symbol_of[interval]).min().unwrap_or(u8::MAX);
        Some(Self { starts, symbol_of, first_word, count: used.len() })
    }

    pub(super) fn is_used(&self, symbol: u8) -> bool {
        symbol >= FIRST_CLASS && usize::from(symbol - FIRST_CLASS) < self.count
    }

    /// The symbols of one of the classes that this was made from.
    pub(super) fn symbols(&self, ranges: &[(char, char)]) -> SymbolSet {
        let ascii =
            ranges.iter().flat_map(|&(low, high)| low as u32..=(high as u32).min(127)).map(|code| code as u8);
        ascii.chain(intervals(&self.starts, ranges).map(|interval| self.symbol_of[interval])).collect()
    }

    /// The characters that give `symbol`.
    pub(crate) fn ranges(&self, symbol: u8) -> Vec<(char, char)> {
        let last_before =
            |end: u32| char::from_u32(if end == SURROGATES.end { SURROGATES.start } else { end } - 1);
        (self.starts.windows(2).zip(&self.symbol_of))
            .filter(|&(_, &of)| of == symbol)
            .filter_map(|(bounds, _)| char::from_u32(bounds[0]).zip(last_before(bounds[1])))
            .collect()
    }
}
