//! Lets the words of a long alternation share their beginnings, without changing which of them wins.
//!
//! An engine with priorities tries the words of `COM|NET|CO` one after another. As `CO(?:M|)|NET` it tries each letter
//! once. Two words may change places only if they begin with classes that have no byte in common.

use super::expr::{Class, Expr};
use crate::ids::ClassId;
use crate::symbols::SymbolSet;

/// With fewer alternatives than this, there is little to gain.
const MIN_WORDS: usize = 16;
/// Words share at most so many letters, which bounds the depth of the result.
const MAX_SHARED: usize = 8;

/// `expr` with each long alternation of plain words as a trie.
pub(crate) fn as_tries(expr: &Expr, classes: &[Class]) -> Expr {
    let letter = |expr: &Expr| match expr {
        Expr::Class(class) if matches!(classes[class.index()], Class::Bytes(_)) => Some(*class),
        _ => None,
    };
    let word = |expr: &Expr| match expr {
        Expr::Concat(items) => items.iter().map(letter).collect(),
        _ => letter(expr).map(|only| vec![only]),
    };
    expr.rebuilt(&mut |expr| {
        let Expr::Alt(items) = expr else { return None };
        let words: Vec<Vec<ClassId>> =
            items.iter().map(word).collect::<Option<_>>().filter(|_| items.len() >= MIN_WORDS)?;
        Some(trie(words.iter().map(Vec::as_slice).collect(), classes, 0))
    })
}

/// The alternation of `words`, which have had `depth` letters taken from their beginnings.
fn trie(words: Vec<&[ClassId]>, classes: &[Class], depth: usize) -> Expr {
    let spelled = |word: &[ClassId]| Expr::Concat(word.iter().copied().map(Expr::Class).collect());
    if words.len() == 1 || depth == MAX_SHARED {
        return Expr::Alt(words.into_iter().map(spelled).collect());
    }
    // The word that has ended goes with anything, so none may pass it.
    let bytes = |first: Option<ClassId>| match first.map(|class| &classes[class.index()]) {
        Some(&Class::Bytes(bytes)) => bytes,
        _ => SymbolSet::ALL,
    };
    let mut branches: Vec<(Option<ClassId>, Vec<&[ClassId]>)> = Vec::new();
    for word in words {
        let (first, rest) = word.split_first().map_or((None, word), |(&first, rest)| (Some(first), rest));
        match branches.iter_mut().rfind(|(other, _)| bytes(*other).meets(&bytes(first))) {
            Some((other, rests)) if *other == first => rests.push(rest),
            _ => branches.push((first, vec![rest])),
        }
    }
    let branch = |(first, rests): (Option<ClassId>, _)| {
        first.map_or(Expr::Empty, |first| {
            Expr::Concat(vec![Expr::Class(first), trie(rests, classes, depth + 1)])
        })
    };
    Expr::Alt(branches.into_iter().map(branch).collect())
}
