//! A part in gates and flip-flops.
//!
//! A lane's step is a sparse Boolean matrix whose entries are class decoders, and steps compose as
//! matrices do. For a literal that stays one gate for each flag. Where the products would fill up,
//! the lanes are chained inside the loop instead, which is small but slow.

use std::collections::BTreeMap;

use super::lanes::Lanes;
use super::prefix::Tree;
use super::utf8::INVALID;
use super::{Built, counter};
use crate::backend::verilog::automaton::{Automaton, Terms};
use crate::backend::verilog::netlist::{Bit, Feed, Netlist, width};
use crate::symbols::SymbolSet;

/// The products that the tree may have for each lane: this many for each term, and a fixed number.
const PRODUCTS_PER_TERM: usize = 12;
const SPARE_PRODUCTS: usize = 1024;
/// The products of the whole tree.
const MAX_PRODUCTS: usize = 2_000_000;

/// For each flag, its sources and the condition on each.
type Matrix = Vec<Vec<(Option<usize>, Bit)>>;

/// With `binary`, a one-hot automaton stores the number of its flag.
pub(super) fn build(lanes: &mut Lanes<'_>, automaton: &Automaton, binary: bool) -> Built {
    let (count, one_hot) = (automaton.flags.len(), automaton.is_one_hot());
    // A flag that only ASCII can follow need not outlive the first byte of a longer character.
    let mut lasting = vec![one_hot; count];
    for (source, symbols) in automaton.rows().flat_map(|terms| terms.iter()) {
        source.iter().for_each(|&source| lasting[source] |= !SymbolSet::ASCII.includes(symbols));
    }
    let (steps, taps) = matrices(lanes, automaton, &lasting);
    let (registers, mut flags, encoder) = storage(&mut lanes.netlist, automaton, binary);

    let counters =
        if one_hot || lanes.count() > 1 { Vec::new() } else { counter::counters(lanes, automaton, &lasting) };
    for counter in &counters {
        // With the repeat's own flags at 0, what its first flag would become is what enters it.
        flags[counter.flags()].fill(Bit::ZERO);
        flags[*counter.flags().end()] = counter.exit();
    }

    let netlist = &mut lanes.netlist;
    let mut budget = MAX_PRODUCTS.min(steps.len() * (PRODUCTS_PER_TERM * automaton.terms() + SPARE_PRODUCTS));
    let tree = Tree::new(&steps, &mut |first, second| {
        budget = budget.checked_sub(products(first, second))?;
        Some(compose(netlist, first, second))
    });
    let composed = tree.and_then(|tree| {
        let whole = compose(netlist, &tree.step, &encoder);
        let next = apply(netlist, &whole, &flags, one_hot);
        Some((
            tree.states(flags.clone(), &mut |step, flags| Some(apply(netlist, step, flags, one_hot)))?,
            next,
        ))
    });
    let chained = composed.is_none();
    let (before, next) = composed.unwrap_or_else(|| {
        let mut before = vec![flags];
        for (lane, step) in steps.iter().enumerate() {
            before.push(apply(netlist, step, &before[lane], one_hot));
        }
        let next = apply(netlist, &encoder, &before[steps.len()], one_hot);
        (before, next)
    });
    for (register, next) in registers.into_iter().zip(&next) {
        netlist.feed(register, Feed::Bit(next.inverted_if(register.is_inverted())));
    }
    let taps = taps.iter().zip(&before).map(|(taps, flags)| apply(netlist, taps, flags, one_hot)).collect();
    counters.iter().for_each(|counter| counter.feed(lanes, next[*counter.flags().start()]));
    Built { taps, chained, counters: counters.len() }
}

/// The registers, the flags that they stand for, and the matrix that gives them from the flags.
fn storage(netlist: &mut Netlist, automaton: &Automaton, binary: bool) -> (Vec<Bit>, Vec<Bit>, Matrix) {
    let count = automaton.flags.len();
    if !binary {
        // A packet starts with all registers at 0, so flags that start set are stored inverted.
        let flags: Vec<Bit> = automaton.initial.iter().map(|&set| netlist.state().inverted_if(set)).collect();
        return (flags.clone(), flags, (0..count).map(|flag| vec![(Some(flag), Bit::ONE)]).collect());
    }
    let registers: Vec<Bit> = (0..width(count)).map(|_| netlist.state()).collect();
    let having = |place| (0..count).filter(move |flag| flag >> place & 1 != 0);
    let encoder =
        (0..registers.len()).map(|place| having(place).map(|flag| (Some(flag), Bit::ONE)).collect());
    let flags = (0..count).map(|flag| netlist.equals(&registers, flag)).collect();
    (registers, flags, encoder.collect())
}

/// The matrices of the flags and of the taps, for each lane.
fn matrices(lanes: &mut Lanes<'_>, automaton: &Automaton, lasting: &[bool]) -> (Vec<Matrix>, Vec<Matrix>) {
    let rows: Vec<Terms> = automaton.rows().map(|terms| simplified(terms, automaton)).collect();
    let numbers = 0..lanes.count();
    let lane = |lane| {
        let mut entry =
            |(&source, &symbols): (&Option<usize>, &SymbolSet)| (source, lanes.among(symbols)[lane]);
        let mut matrix: Matrix = rows.iter().map(|terms| terms.iter().map(&mut entry).collect()).collect();
        if lanes.utf8.is_some() {
            // No pattern accepts an invalid byte, so the flags after one do not depend on those
            // before it. One step stands for all the bytes of a broken character.
            let (pending, broken) = lanes.pending_and_broken(lane);
            let mut recovery = Matrix::new();
            for (flag, terms) in automaton.flags.iter().enumerate() {
                matrix[flag].extend(lasting[flag].then_some((Some(flag), pending)));
                let mut row = vec![(Some(flag), if lasting[flag] { !broken } else { Bit::ONE })];
                row.extend(
                    terms.iter().any(|(_, symbols)| symbols.contains(INVALID)).then_some((None, broken)),
                );
                recovery.push(row);
            }
            matrix = compose(&mut lanes.netlist, &recovery, &matrix);
        }
        let taps = matrix.split_off(automaton.flags.len());
        (matrix, taps)
    };
    numbers.map(lane).unzip()
}

/// What every state of a Mealy machine does needs no source.
fn simplified(terms: &Terms, automaton: &Automaton) -> Terms {
    if !automaton.is_one_hot() || terms.len() < automaton.flags.len() {
        return terms.clone();
    }
    let common = terms.values().fold(SymbolSet::ALL, |common, &symbols| common & symbols);
    let rest = terms.iter().map(|(&source, &symbols)| (source, symbols & !common));
    rest.chain([(None, common)]).filter(|(_, symbols)| !symbols.is_empty()).collect()
}

fn products(first: &Matrix, second: &Matrix) -> usize {
    second.iter().flatten().map(|(middle, _)| middle.map_or(1, |middle| first[middle].len())).sum()
}

fn compose(netlist: &mut Netlist, first: &Matrix, second: &Matrix) -> Matrix {
    let row = |row: &Vec<(Option<usize>, Bit)>| {
        let mut ways = BTreeMap::<Option<usize>, Vec<Bit>>::new();
        for (condition, middles) in by_condition(row) {
            let mut entries = BTreeMap::<Option<usize>, Vec<Bit>>::new();
            for middle in middles {
                for &(source, bit) in middle.map_or(&[(None, Bit::ONE)][..], |middle| &first[middle]) {
                    entries.entry(source).or_default().push(bit);
                }
            }
            for (source, bits) in entries {
                let reached = netlist.any(bits);
                ways.entry(source).or_default().push(netlist.and(condition, reached));
            }
        }
        let entries = ways.into_iter().map(|(source, ways)| (source, netlist.any(ways)));
        entries.filter(|&(_, bit)| bit != Bit::ZERO).collect()
    };
    second.iter().map(row).collect()
}

fn apply(netlist: &mut Netlist, matrix: &Matrix, flags: &[Bit], one_hot: bool) -> Vec<Bit> {
    let row = |row: &Vec<(Option<usize>, Bit)>| {
        let mut terms = Vec::new();
        for (condition, mut sources) in by_condition(row) {
            sources.sort_unstable();
            sources.dedup();
            let enabled = if sources[0].is_none() {
                Bit::ONE
            } else if one_hot && 2 * sources.len() > flags.len() {
                let others = (0..flags.len()).filter(|&flag| sources.binary_search(&Some(flag)).is_err());
                !netlist.any(others.map(|flag| flags[flag]).collect())
            } else {
                netlist.any(sources.iter().flatten().map(|&flag| flags[flag]).collect())
            };
            terms.push(netlist.and(condition, enabled));
        }
        netlist.any(terms)
    };
    matrix.iter().map(row).collect()
}

fn by_condition(row: &[(Option<usize>, Bit)]) -> BTreeMap<Bit, Vec<Option<usize>>> {
    let mut groups = BTreeMap::<Bit, Vec<Option<usize>>>::new();
    row.iter().for_each(|&(source, condition)| groups.entry(condition).or_default().push(source));
    groups
}
