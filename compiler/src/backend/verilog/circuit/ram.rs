//! A Mealy machine in block RAM.
//!
//! A step is the number of a function from states to states. Tables compose two steps, and apply a
//! step to a state, so the loop is one read however many lanes there are. Only the functions that
//! some input gives are numbered, and for a small machine they are few.

use std::collections::HashMap;

use super::lanes::Lanes;
use super::prefix::Tree;
use super::utf8::INVALID;
use crate::backend::verilog::automaton::Automaton;
use crate::backend::verilog::netlist::{Bit, Feed, Netlist, Table, width};
use crate::dfa::mealy::Mealy;
use crate::ids::Interner;
use crate::symbols::SymbolSet;

/// The address bits of one table.
const MAX_ADDRESS: usize = 16;
/// Once a core's tables have this many words, no further part gets any.
const MAX_WORDS: usize = 1 << 20;
/// The pairs of functions for one table, times the states.
const MAX_WORK: usize = 1 << 22;

/// The next state of each state.
type Function = Vec<u32>;

/// What one lane can hold.
#[derive(Clone, Copy)]
struct RamLetter {
    /// Whether invalid bytes come first.
    broken: bool,
    /// Its class, unless it is inside a character.
    class: Option<usize>,
}

#[derive(Clone)]
struct RamStep {
    lanes: usize,
    number: Vec<Bit>,
}

/// The taps of each lane, unless a table would be too large.
pub(super) fn build(lanes: &mut Lanes<'_>, mealy: &Mealy, automaton: &Automaton) -> Option<Vec<Vec<Bit>>> {
    if lanes.netlist.tables.values.iter().map(|table| table.words.len()).sum::<usize>() >= MAX_WORDS {
        return None;
    }
    let classes = (0..mealy.width()).map(Some);
    let letters: Vec<RamLetter> = if lanes.utf8.is_some() {
        classes
            .chain([None])
            .flat_map(|class| [false, true].map(|broken| RamLetter { broken, class }))
            .collect()
    } else {
        classes.map(|class| RamLetter { broken: false, class }).collect()
    };
    let next = |state: usize, class: usize| mealy.next[state * mealy.width() + class] as usize;
    let recovered = next(0, mealy.partition.class_of[usize::from(INVALID)].into());
    let origin = |state: usize, letter: RamLetter| if letter.broken { recovered } else { state };
    let function = |&letter: &RamLetter| -> Function {
        let origins = (0..mealy.states()).map(|state| origin(state, letter));
        origins.map(|state| letter.class.map_or(state, |class| next(state, class)) as u32).collect()
    };
    let steps: Vec<RamStep> = (0..lanes.count())
        .map(|lane| RamStep { lanes: 1, number: encode(lanes, lane, mealy, &letters) })
        .collect();
    let netlist = &mut lanes.netlist;
    let mut tables = Tables {
        states: mealy.states(),
        functions: HashMap::from([(1, letters.iter().map(function).collect())]),
        products: HashMap::new(),
    };
    let tree = Tree::new(&steps, &mut |first, second| tables.compose(netlist, first, second))?;

    // Nothing can clear the register of a block RAM, so a flip-flop hides it until the first read.
    let (word, started, bits) = (netlist.state(), netlist.state(), width(mealy.states()));
    let state: Vec<Bit> =
        netlist.slices(word, bits).into_iter().map(|bit| netlist.and(bit, started)).collect();
    let transitions = netlist.tables.intern(&tables.transitions(&tree.step)?);
    netlist.feed(word, Feed::Read(transitions, [&state[..], &tree.step.number].concat()));
    netlist.feed(started, Feed::Bit(Bit::ONE));
    let before = tree.states(state, &mut |step, state| {
        Some(netlist.read(&tables.transitions(step)?, [&state[..], &step.number].concat()))
    })?;

    let (examples, mut taps) = (mealy.partition.examples(), vec![Vec::new(); steps.len()]);
    for group in automaton.taps.chunks(u32::BITS as usize) {
        let table = table(mealy.states(), letters.len(), group.len(), |state, letter| {
            let (source, class) = (Some(origin(state, letters[letter])), letters[letter].class);
            let holds = |symbols: &SymbolSet| class.is_some_and(|class| symbols.contains(examples[class]));
            group
                .iter()
                .rev()
                .fold(0, |word, (_, terms)| word << 1 | u32::from(terms.get(&source).is_some_and(holds)))
        })?;
        for ((taps, state), step) in taps.iter_mut().zip(&before).zip(&steps) {
            taps.extend(netlist.read(&table, [&state[..], &step.number].concat()));
        }
    }
    Some(taps)
}

/// The number of the lane's letter.
fn encode(lanes: &mut Lanes<'_>, lane: usize, mealy: &Mealy, letters: &[RamLetter]) -> Vec<Bit> {
    let (pending, broken) = lanes.pending_and_broken(lane);
    let bit = |place: usize| {
        let [whole, after_break] = [false, true].map(|broken| {
            let (mut symbols, mut inside) = (SymbolSet::EMPTY, Bit::ZERO);
            for (number, letter) in letters.iter().enumerate() {
                match letter.class {
                    _ if letter.broken != broken || number >> place & 1 == 0 => {}
                    Some(class) => symbols |= mealy.partition.classes[class],
                    None => inside = pending,
                }
            }
            let among = lanes.among(symbols)[lane];
            lanes.netlist.or(among, inside)
        });
        lanes.netlist.choose(broken, after_break, whole)
    };
    (0..width(letters.len())).map(bit).collect()
}

/// A table whose address is two numbers, the first in the low bits.
fn table(lows: usize, highs: usize, bits: usize, word: impl Fn(usize, usize) -> u32) -> Option<Table> {
    let (shift, address) = (width(lows), width(lows) + width(highs));
    let word = |index: usize| match (index % (1 << shift), index >> shift) {
        (low, high) if low < lows && high < highs => word(low, high),
        _ => 0,
    };
    (address <= MAX_ADDRESS).then(|| Table { width: bits, words: (0..1 << address).map(word).collect() })
}

struct Tables {
    states: usize,
    /// The functions of each number of lanes.
    functions: HashMap<usize, Vec<Function>>,
    /// The table that makes them from their halves. The tree always halves a number in one way.
    products: HashMap<usize, Table>,
}

impl Tables {
    fn transitions(&self, step: &RamStep) -> Option<Table> {
        let functions = &self.functions[&step.lanes];
        table(self.states, functions.len(), width(self.states), |state, number| functions[number][state])
    }

    fn compose(&mut self, netlist: &mut Netlist, first: &RamStep, second: &RamStep) -> Option<RamStep> {
        let lanes = first.lanes + second.lanes;
        if !self.products.contains_key(&lanes) {
            let (firsts, seconds) = (&self.functions[&first.lanes], &self.functions[&second.lanes]);
            let pairs = firsts.len() * seconds.len();
            if pairs > 1 << MAX_ADDRESS || pairs * self.states > MAX_WORK {
                return None;
            }
            let (mut functions, mut numbers) = (Interner::<Function>::default(), Vec::new());
            for second in seconds {
                for first in firsts {
                    numbers
                        .push(functions.intern(&first.iter().map(|&state| second[state as usize]).collect()));
                }
            }
            let number = |first, second| numbers[second * firsts.len() + first] as u32;
            let table = table(firsts.len(), seconds.len(), width(functions.values.len()), number)?;
            self.products.insert(lanes, table);
            self.functions.insert(lanes, functions.values);
        }
        let address = [&first.number[..], &second.number].concat();
        Some(RamStep { lanes, number: netlist.read(&self.products[&lanes], address) })
    }
}
