//! A transition function as `match` arms: readable, and with no table for firmware to store.
//!
//! A machine that searches does the same in most states on most symbols: it starts again. Those transitions are
//! written once, at the end, and a state lists only where it differs. For `ab`, with the states as results:
//!
//! ```text
//! (1, b'b') => 2,
//! (_, b'a') => 1,
//! (_, _) => 0,
//! ```

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::tokens::number;
use crate::symbols::SymbolSet;

/// The most ranges of symbols in all arms. Past this, rustc's time grows much faster than the machine does.
const MAX_RANGES: usize = 1000;

/// Some symbols, and what they all give.
type Arm<T> = (SymbolSet, T);

/// An expression over the variables `state` and `symbol`, unless it would be too large. Each of `rows` is a state,
/// with a value for each of the `classes` of symbols, and `result` writes a value.
pub(super) fn expression<T: Copy + Ord>(
    classes: &[SymbolSet],
    rows: &[Vec<T>],
    mut result: impl FnMut(T) -> TokenStream,
) -> Option<TokenStream> {
    let usual: Vec<T> = (0..classes.len())
        .map(|class| most_common(rows.iter().map(|row| row[class])))
        .collect::<Option<_>>()?;
    let (mut arms, mut ranges) = (Vec::new(), 0);
    let mut write = |state: TokenStream, (listed, others): (Vec<Arm<T>>, Option<T>)| {
        ranges += range_count(&listed);
        let listed = listed.into_iter().map(|(symbols, value)| (symbol_pattern(&symbols), value));
        for (symbols, value) in listed.chain(others.map(|value| (quote!(_), value))) {
            arms.push((quote!((#state, #symbols)), value));
        }
        ranges <= MAX_RANGES
    };
    for (state, row) in rows.iter().enumerate() {
        let differing = joined((0..row.len()).filter(|&class| row[class] != usual[class]), classes, row);
        let whole = with_wildcard(classes, row);
        let shorter =
            if range_count(&differing) <= range_count(&whole.0) { (differing, None) } else { whole };
        write(number(state).into_token_stream(), shorter).then_some(())?;
    }
    write(quote!(_), with_wildcard(classes, &usual));

    let (patterns, results): (Vec<_>, Vec<_>) =
        arms.into_iter().map(|(pattern, value)| (pattern, result(value))).unzip();
    Some(match &results[..] {
        // Clippy objects to a `match` with one arm.
        [only] => quote!(let _ = (state, symbol); #only),
        _ => quote!(match (state, symbol) { #(#patterns => #results,)* }),
    })
}

/// Of equals it is the least, which is nearest to the start.
fn most_common<T: Copy + Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0_usize) += 1);
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}

/// An arm for each value that `row` has in the `picked` classes.
fn joined<T: Copy + Eq>(
    picked: impl Iterator<Item = usize>,
    classes: &[SymbolSet],
    row: &[T],
) -> Vec<Arm<T>> {
    let mut arms: Vec<Arm<T>> = Vec::new();
    for class in picked {
        match arms.iter_mut().find(|(_, value)| *value == row[class]) {
            Some((symbols, _)) => *symbols |= classes[class],
            None => arms.push((classes[class], row[class])),
        }
    }
    arms
}

/// The arms of a whole row, and apart from them the value with the most symbols.
fn with_wildcard<T: Copy + Eq>(classes: &[SymbolSet], row: &[T]) -> (Vec<Arm<T>>, Option<T>) {
    let mut arms = joined(0..row.len(), classes, row);
    let widest = (0..arms.len()).max_by_key(|&index| arms[index].0.len());
    let others = widest.map(|index| arms.remove(index).1);
    (arms, others)
}

fn range_count<T>(arms: &[Arm<T>]) -> usize {
    arms.iter().map(|(symbols, _)| symbols.ranges().len()).sum()
}

/// A pattern such as `b'0'..=b'9' | b'_'`.
fn symbol_pattern(symbols: &SymbolSet) -> TokenStream {
    let ranges = symbols.ranges().into_iter().map(|range| {
        let [low, high] = [*range.start(), *range.end()].map(Literal::byte_character);
        if range.start() == range.end() { low.into_token_stream() } else { quote!(#low..=#high) }
    });
    quote!(#(#ranges)|*)
}
