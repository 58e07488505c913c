//! An automaton in gates and flip-flops.
//!
//! What one lane does to the flags is a sparse Boolean matrix whose entries are class decoders. Such
//! steps compose as matrices do, so the prefix tree can merge the lanes outside the feedback loop. For a
//! literal the product still has one entry for each flag. Where the products would fill up, the lanes are
//! *chained* inside the loop instead, which is small but limits the clock.

use std::collections::BTreeMap;

use super::counter;
use super::lanes::Lanes;
use super::part::Built;
use super::prefix::Tree;
use crate::alphabet::INVALID;
use crate::backend::verilog::automaton::{Automaton, SourceFlag, Terms};
use crate::backend::verilog::netlist::{Bit, Feed, Netlist, width};
use crate::symbols::SymbolSet;

/// For each lane, the prefix tree may multiply this many pairs of entries for each term of the automaton,
/// plus [`SPARE_PRODUCTS`].
const PRODUCTS_PER_TERM: usize = 12;
const SPARE_PRODUCTS: usize = 1024;
/// The most such products in the whole tree.
const MAX_PRODUCTS: usize = 2_000_000;

/// The flags that set one flag, each with the condition under which it does.
type MatrixRow = Vec<(SourceFlag, Bit)>;
/// A row for each flag, tap or register that is computed.
type Matrix = Vec<MatrixRow>;

/// Builds `automaton`. With `binary`, which is only for a Mealy machine, the registers hold the number of
/// the state. Otherwise there is one for each flag.
pub(super) fn build(lanes: &mut Lanes<'_>, automaton: &Automaton, binary: bool) -> Built {
    let one_hot = automaton.is_one_hot();
    debug_assert!(one_hot || !binary);
    let lasting = lasting_flags(automaton);
    let (steps, taps) = matrices(lanes, automaton, &lasting);
    let mut storage = FlagStorage::new(&mut lanes.netlist, automaton, binary);

    let counters =
        if one_hot || lanes.count() > 1 { Vec::new() } else { counter::counters(lanes, automaton, &lasting) };
    for counter in &counters {
        // The rest of the automaton reads only the repeat's last flag, which the counter gives. With the
        // others at 0, the next value of the first flag says whether a thread enters the repeat.
        storage.flags[counter.flags()].fill(Bit::ZERO);
        storage.flags[*counter.flags().end()] = counter.exit();
    }

    let netlist = &mut lanes.netlist;
    let Beat { before, next, chained } = Beat::stored(netlist, automaton, &steps, &storage);
    let taps = taps.iter().zip(&before).map(|(taps, flags)| apply(netlist, taps, flags, one_hot)).collect();
    for counter in &counters {
        counter.feed(lanes, next[*counter.flags().start()]);
    }
    Built { taps, chained, cascaded: false, counters: counters.len() }
}

/// Builds one loop of a cascade: an `automaton` with no taps, whose flags are also set from outside, on the
/// lanes in `entered`. Returns each flag's value before each lane, and whether the lanes are chained.
pub(super) fn build_loop(
    lanes: &mut Lanes<'_>,
    automaton: &Automaton,
    lasting: &[bool],
    entered: &[Vec<Bit>],
) -> (Vec<Vec<Bit>>, bool) {
    let (mut steps, _) = matrices(lanes, automaton, lasting);
    for (lane, step) in steps.iter_mut().enumerate() {
        for (row, entered) in step.iter_mut().zip(entered) {
            row.push((None, entered[lane]));
        }
    }
    lanes.netlist.begin_loop();
    let storage = FlagStorage::new(&mut lanes.netlist, automaton, false);
    let Beat { before, chained, .. } = Beat::stored(&mut lanes.netlist, automaton, &steps, &storage);
    let mut signals = vec![Vec::new(); entered.len()];
    for (lane, flags) in before.iter().enumerate() {
        let recovery = recovery(automaton, lasting, lanes.pending_and_broken(lane).1);
        for (signal, flag) in signals.iter_mut().zip(apply(&mut lanes.netlist, &recovery, flags, false)) {
            signal.push(flag);
        }
    }
    (signals, chained)
}

/// For each flag, whether it must keep its value through the first bytes of a character. A position that
/// only ASCII can follow need not, and the state of a Mealy machine always must.
pub(super) fn lasting_flags(automaton: &Automaton) -> Vec<bool> {
    let mut lasting = vec![automaton.is_one_hot(); automaton.flags.len()];
    for (source, symbols) in automaton.rows().flatten() {
        if let Some(source) = *source {
            lasting[source] |= !SymbolSet::ASCII.includes(symbols);
        }
    }
    lasting
}

/// How the flags are kept from one beat to the next.
struct FlagStorage {
    registers: Vec<Bit>,
    /// The flags at the start of a beat, decoded from the registers.
    flags: Vec<Bit>,
    /// Gives the registers from the flags.
    encoder: Matrix,
}

impl FlagStorage {
    fn new(netlist: &mut Netlist, automaton: &Automaton, binary: bool) -> Self {
        let count = automaton.flags.len();
        if !binary {
            // A packet starts with all registers at 0, so flags that start set are stored inverted.
            let flags: Vec<Bit> =
                automaton.initial.iter().map(|&set| netlist.state().inverted_if(set)).collect();
            let identity = (0..count).map(|flag| vec![(Some(flag), Bit::ONE)]).collect();
            return Self { registers: flags.clone(), flags, encoder: identity };
        }
        let registers: Vec<Bit> = (0..width(count)).map(|_| netlist.state()).collect();
        // Each bit of the number is the OR of the states that have it.
        let having = |place| (0..count).filter(move |flag| flag >> place & 1 != 0);
        let encoder =
            (0..registers.len()).map(|place| having(place).map(|flag| (Some(flag), Bit::ONE)).collect());
        let flags = (0..count).map(|flag| netlist.equals(&registers, flag)).collect();
        Self { encoder: encoder.collect(), registers, flags }
    }
}

/// How the flags change during one beat.
struct Beat {
    /// The flags before each lane.
    before: Vec<Vec<Bit>>,
    /// The registers after the last lane.
    next: Vec<Bit>,
    /// Whether the loop goes through the lanes one by one.
    chained: bool,
}

impl Beat {
    /// Takes the lanes' `steps`, and feeds the result back to the `storage`.
    fn stored(netlist: &mut Netlist, automaton: &Automaton, steps: &[Matrix], storage: &FlagStorage) -> Self {
        let beat = Self::composed(netlist, automaton, steps, storage)
            .unwrap_or_else(|| Self::chained(netlist, automaton.is_one_hot(), steps, storage));
        debug_assert_eq!(beat.next.len(), storage.registers.len());
        for (&register, next) in storage.registers.iter().zip(&beat.next) {
            netlist.feed(register, Feed::Bit(next.inverted_if(register.is_inverted())));
        }
        beat
    }

    /// Composes the lanes' `steps` in a prefix tree. `None` if that takes too many products.
    fn composed(
        netlist: &mut Netlist,
        automaton: &Automaton,
        steps: &[Matrix],
        storage: &FlagStorage,
    ) -> Option<Self> {
        let one_hot = automaton.is_one_hot();
        let mut budget =
            MAX_PRODUCTS.min(steps.len() * (PRODUCTS_PER_TERM * automaton.terms() + SPARE_PRODUCTS));
        let tree = Tree::new(steps, &mut |first, second| {
            budget = budget.checked_sub(products(first, second))?;
            Some(compose(netlist, first, second))
        })?;
        let whole = compose(netlist, &tree.step, &storage.encoder);
        let next = apply(netlist, &whole, &storage.flags, one_hot);
        let before = tree
            .states(storage.flags.clone(), &mut |step, flags| Some(apply(netlist, step, flags, one_hot)))?;
        Some(Self { before, next, chained: false })
    }

    /// Applies the lanes' `steps` one after the other, all inside the feedback loop.
    fn chained(netlist: &mut Netlist, one_hot: bool, steps: &[Matrix], storage: &FlagStorage) -> Self {
        let mut before = Vec::new();
        let mut flags = storage.flags.clone();
        for step in steps {
            let after = apply(netlist, step, &flags, one_hot);
            before.push(std::mem::replace(&mut flags, after));
        }
        Self { before, next: apply(netlist, &storage.encoder, &flags, one_hot), chained: true }
    }
}

/// For each lane, the matrix that gives the flags after it, and the one that gives its taps.
fn matrices(lanes: &mut Lanes<'_>, automaton: &Automaton, lasting: &[bool]) -> (Vec<Matrix>, Vec<Matrix>) {
    let rows: Vec<Terms> = automaton.rows().map(|terms| simplified(terms, automaton)).collect();
    let numbers = 0..lanes.count();
    let lane = |lane| {
        let mut entry = |(&source, &symbols): (&SourceFlag, &SymbolSet)| (source, lanes.among(symbols)[lane]);
        let mut matrix: Matrix = rows.iter().map(|terms| terms.iter().map(&mut entry).collect()).collect();
        if lanes.utf8.is_some() {
            let (pending, broken) = lanes.pending_and_broken(lane);
            // A byte inside a character gives no symbol, and leaves the lasting flags as they are.
            for flag in (0..lasting.len()).filter(|&flag| lasting[flag]) {
                matrix[flag].push((Some(flag), pending));
            }
            matrix = compose(&mut lanes.netlist, &recovery(automaton, lasting, broken), &matrix);
        }
        let taps = matrix.split_off(automaton.flags.len());
        (matrix, taps)
    };
    numbers.map(lane).unzip()
}

/// The step that comes before a lane's own. If the lane shows the pending bytes to be `broken`, it reads
/// them as invalid symbols, and otherwise it changes nothing. No pattern accepts an invalid symbol, so the
/// flags after one do not depend on those before it, and one step stands for all those bytes.
fn recovery(automaton: &Automaton, lasting: &[bool], broken: Bit) -> Matrix {
    let row = |(flag, terms): (usize, &Terms)| {
        // The first pending byte has already cleared a flag that is not lasting.
        let mut row = vec![(Some(flag), if lasting[flag] { !broken } else { Bit::ONE })];
        if terms.values().any(|symbols| symbols.contains(INVALID)) {
            row.push((None, broken));
        }
        row
    };
    automaton.flags.iter().enumerate().map(row).collect()
}

/// Shortens the terms of a Mealy machine. Some state is always set, so a symbol on which every state sets
/// this flag needs only the source that is always set.
fn simplified(terms: &Terms, automaton: &Automaton) -> Terms {
    if !automaton.is_one_hot() || terms.len() < automaton.flags.len() {
        return terms.clone();
    }
    let common = terms.values().fold(SymbolSet::ALL, |common, &symbols| common & symbols);
    let rest = terms.iter().map(|(&source, &symbols)| (source, symbols & !common));
    rest.chain([(None, common)]).filter(|(_, symbols)| !symbols.is_empty()).collect()
}

/// How many pairs of entries [`compose`] would multiply.
fn products(first: &Matrix, second: &Matrix) -> usize {
    second.iter().flatten().map(|(middle, _)| middle.map_or(1, |middle| first[middle].len())).sum()
}

/// The matrix product: the step `first` and then the step `second`. A source sets a flag if it sets some
/// *middle* flag in `first` which sets that flag in `second`. Middle flags with the same condition are
/// ORed before the AND with it, which saves gates.
fn compose(netlist: &mut Netlist, first: &Matrix, second: &Matrix) -> Matrix {
    let row = |row: &MatrixRow| {
        let mut paths = BTreeMap::<SourceFlag, Vec<Bit>>::new();
        for (condition, middles) in by_condition(row) {
            let mut entries = BTreeMap::<SourceFlag, Vec<Bit>>::new();
            for middle in middles {
                for &(source, bit) in middle.map_or(&[(None, Bit::ONE)][..], |middle| &first[middle]) {
                    entries.entry(source).or_default().push(bit);
                }
            }
            for (source, bits) in entries {
                let reached = netlist.any(bits);
                paths.entry(source).or_default().push(netlist.and(condition, reached));
            }
        }
        let entries = paths.into_iter().map(|(source, paths)| (source, netlist.any(paths)));
        entries.filter(|&(_, bit)| bit != Bit::ZERO).collect()
    };
    second.iter().map(row).collect()
}

/// The value of each row of `matrix`, given the `flags`. `one_hot` says that exactly one of them is set.
fn apply(netlist: &mut Netlist, matrix: &Matrix, flags: &[Bit], one_hot: bool) -> Vec<Bit> {
    let row = |row: &MatrixRow| {
        let mut terms = Vec::new();
        for (condition, mut sources) in by_condition(row) {
            sources.sort_unstable();
            sources.dedup();
            let enabled = if sources[0].is_none() {
                Bit::ONE
            } else if one_hot && 2 * sources.len() > flags.len() {
                // One of most states is set exactly if none of the few others is.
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

/// The sources of a row, grouped by their condition.
fn by_condition(row: &[(SourceFlag, Bit)]) -> BTreeMap<Bit, Vec<SourceFlag>> {
    let mut groups = BTreeMap::<Bit, Vec<SourceFlag>>::new();
    for &(source, condition) in row {
        groups.entry(condition).or_default().push(source);
    }
    groups
}
