//! A Mealy machine in block RAM.
//!
//! What a run of lanes does is a function from states to states, and a *step* is the number of such a
//! function. One table composes two steps, and another applies a step to a state, so the feedback loop is
//! one read however many lanes there are. Only the functions that some input gives are numbered, and for
//! a small machine they are few.

use std::collections::HashMap;

use super::lanes::Lanes;
use super::prefix::Tree;
use crate::alphabet::INVALID;
use crate::backend::verilog::automaton::{Automaton, Terms};
use crate::backend::verilog::netlist::{Bit, Feed, Netlist, Table, width};
use crate::dfa::mealy::Mealy;
use crate::ids::Interner;
use crate::nfa::positions::Report;
use crate::symbols::SymbolSet;

/// The most address bits of one table.
const MAX_ADDRESS: usize = 16;
/// Once a core's tables have this many words, no further part gets any.
const MAX_WORDS: usize = 1 << 20;
/// The most work for one table that composes steps: its pairs of functions, times the states.
const MAX_WORK: usize = 1 << 22;

/// The next state of each state.
type StateMap = Vec<u32>;

/// A *letter*: all that the machine must know about one lane.
#[derive(Clone, Copy)]
struct RamLetter {
    /// Whether the lane shows the pending bytes before it to be invalid.
    broken: bool,
    /// The machine's class for the lane's symbol, or `None` inside a character.
    class: Option<usize>,
}

/// A Mealy machine as it reads letters.
struct LetterMachine<'a> {
    mealy: &'a Mealy,
    letters: Vec<RamLetter>,
    /// The state after an invalid symbol. No pattern accepts one, so this is the same from every state.
    recovered: usize,
}

impl<'a> LetterMachine<'a> {
    /// `decoded` says that there is a UTF-8 stage. Without one, the letters are just the classes.
    fn new(mealy: &'a Mealy, decoded: bool) -> Self {
        let classes = (0..mealy.width()).map(Some);
        let letters = if decoded {
            classes
                .chain([None])
                .flat_map(|class| [false, true].map(|broken| RamLetter { broken, class }))
                .collect()
        } else {
            classes.map(|class| RamLetter { broken: false, class }).collect()
        };
        let invalid = usize::from(mealy.partition.class_of[usize::from(INVALID)]);
        Self { mealy, letters, recovered: mealy.next[invalid] as usize }
    }

    /// The state in which the letter's own symbol is read, if the machine was in `state` before the lane.
    fn origin(&self, state: usize, letter: RamLetter) -> usize {
        if letter.broken { self.recovered } else { state }
    }

    /// What `letter` does to each state.
    fn function(&self, letter: RamLetter) -> StateMap {
        let mealy = self.mealy;
        let next = |origin: usize| {
            letter.class.map_or(origin as u32, |class| mealy.next[origin * mealy.width() + class])
        };
        (0..mealy.states()).map(|state| next(self.origin(state, letter))).collect()
    }

    /// The table from a state and a letter to a word with a bit for each of `taps`.
    fn tap_table(&self, taps: &[(Report, Terms)]) -> Option<Table> {
        let examples = self.mealy.partition.examples();
        table(self.mealy.states(), self.letters.len(), taps.len(), |state, number| {
            let letter = self.letters[number];
            let Some(class) = letter.class else { return 0 };
            let source = Some(self.origin(state, letter));
            let holds =
                |terms: &Terms| terms.get(&source).is_some_and(|symbols| symbols.contains(examples[class]));
            taps.iter().rev().fold(0, |word, (_, terms)| word << 1 | u32::from(holds(terms)))
        })
    }
}

/// How many lanes. Each length has its own numbering of functions.
#[derive(Clone)]
struct RamStep {
    lanes: usize,
    /// The function's number, low bit first. For one lane it is the number of its letter.
    number: Vec<Bit>,
}

/// Builds the machine, and returns the value of each tap in each lane. `None` if a table would be too
/// large.
pub(super) fn build(lanes: &mut Lanes<'_>, mealy: &Mealy, automaton: &Automaton) -> Option<Vec<Vec<Bit>>> {
    if lanes.netlist.tables.values.iter().map(|table| table.words.len()).sum::<usize>() >= MAX_WORDS {
        return None;
    }
    let machine = LetterMachine::new(mealy, lanes.utf8.is_some());
    let letters = &machine.letters;
    let steps: Vec<RamStep> = (0..lanes.count())
        .map(|lane| RamStep { lanes: 1, number: encode(lanes, lane, mealy, letters) })
        .collect();
    let netlist = &mut lanes.netlist;
    let mut tables = StepTables {
        states: mealy.states(),
        functions: HashMap::from([(1, letters.iter().map(|&letter| machine.function(letter)).collect())]),
        products: HashMap::new(),
    };
    let tree = Tree::new(&steps, &mut |first, second| tables.compose(netlist, first, second))?;

    // Nothing can clear the register of a block RAM, so a flip-flop hides it until the first read.
    let word = netlist.state();
    let started = netlist.state();
    let state: Vec<Bit> = netlist
        .slices(word, width(mealy.states()))
        .into_iter()
        .map(|bit| netlist.and(bit, started))
        .collect();
    let transitions = netlist.tables.intern(&tables.transitions(&tree.step)?);
    netlist.feed(word, Feed::Read(transitions, [&state[..], &tree.step.number].concat()));
    netlist.feed(started, Feed::Bit(Bit::ONE));
    let before = tree.states(state, &mut |step, state| {
        Some(netlist.read(&tables.transitions(step)?, [&state[..], &step.number].concat()))
    })?;

    // The taps are read outside the loop, a word of them at a time.
    let mut taps = vec![Vec::new(); steps.len()];
    for group in automaton.taps.chunks(u32::BITS as usize) {
        let table = machine.tap_table(group)?;
        for ((taps, state), step) in taps.iter_mut().zip(&before).zip(&steps) {
            taps.extend(netlist.read(&table, [&state[..], &step.number].concat()));
        }
    }
    Some(taps)
}

/// Gates that give the index in `letters` of the lane's letter, low bit first.
fn encode(lanes: &mut Lanes<'_>, lane: usize, mealy: &Mealy, letters: &[RamLetter]) -> Vec<Bit> {
    let (pending, broken) = lanes.pending_and_broken(lane);
    let bit = |place: usize| {
        let [whole, after_break] = [false, true].map(|broken| {
            // The letters whose number has this bit: some symbols, and perhaps the inside of a character.
            let mut symbols = SymbolSet::EMPTY;
            let mut inside = Bit::ZERO;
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

/// A table of words of `bits` bits. Its address is a number below `lows` in the low bits, and one below
/// `highs` above that. `None` if that is too many address bits.
fn table(lows: usize, highs: usize, bits: usize, word: impl Fn(usize, usize) -> u32) -> Option<Table> {
    let shift = width(lows);
    let address = shift + width(highs);
    let word = |index: usize| match (index % (1 << shift), index >> shift) {
        (low, high) if low < lows && high < highs => word(low, high),
        _ => 0,
    };
    (address <= MAX_ADDRESS).then(|| Table { width: bits, words: (0..1 << address).map(word).collect() })
}

/// The functions and tables of one machine's prefix tree.
struct StepTables {
    states: usize,
    /// For each length of a run of lanes, the functions that it can give.
    functions: HashMap<usize, Vec<StateMap>>,
    /// For each length, the table from the steps of the two halves to the step of the whole. The tree
    /// always splits runs of one length at the same place, so they can share it.
    products: HashMap<usize, Table>,
}

impl StepTables {
    /// The table from a state and the number of `step` to the next state.
    fn transitions(&self, step: &RamStep) -> Option<Table> {
        let functions = &self.functions[&step.lanes];
        table(self.states, functions.len(), width(self.states), |state, number| functions[number][state])
    }

    /// The step of `first` and then `second`. `None` if its table would be too large.
    fn compose(&mut self, netlist: &mut Netlist, first: &RamStep, second: &RamStep) -> Option<RamStep> {
        let lanes = first.lanes + second.lanes;
        if !self.products.contains_key(&lanes) {
            let (firsts, seconds) = (&self.functions[&first.lanes], &self.functions[&second.lanes]);
            let pairs = firsts.len() * seconds.len();
            if pairs > 1 << MAX_ADDRESS || pairs * self.states > MAX_WORK {
                return None;
            }
            let mut functions = Interner::<StateMap>::default();
            let mut numbers = Vec::new();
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
