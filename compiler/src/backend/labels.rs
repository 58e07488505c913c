//! Sets of symbols, written for people.

use crate::alphabet::chars::FIRST_CLASS;
use crate::alphabet::{Alphabet, Kind};
use crate::symbols::SymbolSet;
use crate::syntax::expr::count_chars;

/// The set in the syntax of a class, negated if that is shorter.
pub(crate) fn describe(symbols: SymbolSet, alphabet: &Alphabet) -> String {
    let used = match &alphabet.kind {
        Kind::Bytes => SymbolSet::ALL,
        Kind::Chars(classes) => (0..=128).chain((FIRST_CLASS..).take(classes.count)).collect(),
        Kind::Pairs(_) => (0..200).collect(),
    };
    let (inside, outside) = (members(symbols & used, alphabet), members(!symbols & used, alphabet));
    match (symbols & used).len() {
        // A continuation byte that is in no character has symbols of its own, for word boundaries.
        0 if !symbols.is_empty() => "⟨stray byte⟩".into(),
        _ if outside.is_empty() => "any".into(),
        1 if inside.chars().count() == 1 || symbols.meets(&SymbolSet::ASCII) => inside,
        len if len > used.len() / 2 => format!("[^{outside}]"),
        _ => format!("[{inside}]"),
    }
}

fn members(symbols: SymbolSet, alphabet: &Alphabet) -> String {
    let byte = |byte: u8| match byte {
        b' ' => "␣".into(),
        b'"' | b'\'' => char::from(byte).to_string(),
        b'[' | b']' | b'^' | b'-' if symbols.len() > 1 => format!("\\{}", char::from(byte)),
        _ => byte.escape_ascii().to_string(),
    };
    let bytes = if matches!(alphabet.kind, Kind::Bytes) { symbols } else { symbols & SymbolSet::ASCII };
    let mut text = String::new();
    for range in bytes.ranges() {
        text += &span(byte(*range.start()), byte(*range.end()), range.len());
    }
    let others = symbols & !bytes;
    match &alphabet.kind {
        Kind::Chars(classes) => {
            let mut ranges: Vec<(char, char)> =
                others.iter().flat_map(|symbol| classes.ranges(symbol)).collect();
            ranges.sort_unstable();
            let character =
                |c: char| if c.is_alphanumeric() { c.to_string() } else { c.escape_unicode().to_string() };
            if ranges.len() > 4 {
                text += &format!("⟨{} more characters⟩", count_chars(&ranges));
            } else {
                ranges.iter().for_each(|&range| {
                    text += &span(character(range.0), character(range.1), count_chars(&[range]))
                });
            }
            text + if others.contains(128) { "⟨invalid⟩" } else { "" }
        }
        _ if others.is_empty() => text,
        _ => text + &format!("⟨{} half bytes⟩", others.len()),
    }
}

fn span(first: String, last: String, len: usize) -> String {
    match len {
        1 => first,
        2 => first + &last,
        _ => format!("{first}-{last}"),
    }
}

/// A string of sets of symbols, which is given from its last one back.
#[cfg(feature = "builder")]
pub(crate) fn describe_factor(factor: &[SymbolSet], alphabet: &Alphabet) -> String {
    let columns = factor.iter().rev().map(|&symbols| describe(symbols, alphabet)).collect::<Vec<_>>();
    let run =
        |run: &[String]| if run.len() > 2 { format!("{}{{{}}}", run[0], run.len()) } else { run.concat() };
    columns.chunk_by(|left, right| left == right).map(run).collect()
}
