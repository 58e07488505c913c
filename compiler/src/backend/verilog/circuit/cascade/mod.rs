//! A position automaton as a *cascade*: a pipeline of small circuits, each fed by those before it.
//!
//! Most flags of a rule set lie on no cycle. Such a flag is a function of the last few bytes and of earlier
//! flags, so it needs no feedback at all. Only flags that feed each other, as in `\s*`, get a loop, each
//! with a prefix tree and a pipeline stage of its own. That keeps the matrices small and the loops short.
//!
//! Everything here is a *signal*, with one bit for each lane. A flag has two: its value `before` each lane's
//! byte, and `after` it.
//!
//! | File | Job |
//! |---|---|
//! | `roles.rs` | Says how each flag is built. |
//! | `words.rs` | Whether the last bytes spell a word, or a run of one class. All rules share these. |
//! | `ages.rs` | Counts how long ago a signal was set, for long repeats. |
//! | this file | Builds the flags that the taps need. |

mod ages;
mod roles;
mod words;

use std::collections::BTreeMap;

use ages::Ages;
use roles::{Role, Roles, by_symbols};

use super::bytes::{Signal, both, either};
use super::lanes::Lanes;
use super::logic;
use super::part::Built;
use crate::backend::verilog::automaton::{Automaton, SourceFlag, Terms};
use crate::backend::verilog::netlist::Bit;
use crate::symbols::SymbolSet;

/// A shorter run of one class is spelled like any other word.
const MIN_RUN: usize = 8;

/// Builds `automaton`, with counters for the repeats of `counted` bytes or more where they can have one.
pub(super) fn build(lanes: &mut Lanes<'_>, automaton: &Automaton, counted: usize) -> Built {
    let roles = Roles::new(automaton, lanes.utf8.is_some());
    let before = vec![None; automaton.flags.len()];
    let mut cascade =
        Cascade { lanes, automaton, roles: &roles, before, ages: Ages::new(counted), chained: false };
    let taps: Vec<Signal> = automaton.taps.iter().map(|(_, terms)| cascade.after(terms)).collect();
    let taps = (0..cascade.lanes.count()).map(|lane| taps.iter().map(|tap| tap[lane]).collect());
    Built {
        taps: taps.collect(),
        chained: cascade.chained,
        cascaded: true,
        counters: cascade.ages.counters(),
    }
}

struct Cascade<'a, 'b> {
    lanes: &'a mut Lanes<'b>,
    automaton: &'a Automaton,
    roles: &'a Roles,
    /// The answers of [`before`](Self::before) so far.
    before: Vec<Option<Signal>>,
    ages: Ages,
    /// Whether some loop goes through the lanes one by one.
    chained: bool,
}

/// One symbol of a chain of flags.
#[derive(Clone, Copy)]
struct ChainLink {
    symbols: SymbolSet,
    /// [`Automaton::alone`] of the flag that it sets.
    alone: Option<usize>,
}

impl Cascade<'_, '_> {
    /// The value of `flag` before each lane. It is built when it is first asked for, and [`Roles`] bounds how
    /// deep that recurses.
    fn before(&mut self, flag: usize) -> Signal {
        if let Some(signal) = &self.before[flag] {
            return signal.clone();
        }
        let after = match self.roles.of[flag] {
            Role::Link | Role::Gate => self.after(&self.automaton.flags[flag]),
            Role::Window { head, symbols, len } => self.window(head, symbols, len),
            Role::Looped(number) => {
                self.feedback(&self.roles.loops[number]);
                return self.before(flag);
            }
        };
        self.before[flag].insert(self.lanes.netlist.earlier(&after)).clone()
    }

    /// Whether one of `terms` holds on each lane.
    fn after(&mut self, terms: &Terms) -> Signal {
        let mut causes = vec![vec![Bit::ZERO; self.lanes.count()]];
        causes.extend(by_symbols(terms).into_iter().map(|(symbols, sources)| self.entered(sources, symbols)));
        either(&mut self.lanes.netlist, &causes)
    }

    /// Whether one of `symbols` follows one of `sources`. A chain of links that leads there is taken in one
    /// go: the word that it spells does not have to wait for the flags before it.
    fn entered(&mut self, mut sources: Vec<SourceFlag>, symbols: SymbolSet) -> Signal {
        let mut chain = vec![ChainLink { symbols, alone: None }];
        while let [Some(flag)] = sources[..]
            && self.roles.of[flag] == Role::Link
        {
            let (symbols, earlier) = by_symbols(&self.automaton.flags[flag]).remove(0);
            chain.push(ChainLink { symbols, alone: self.automaton.alone[flag] });
            sources = earlier;
        }
        chain.reverse();
        // The symbols on which the flag before the chain stays set.
        let mut staying = match sources[..] {
            [Some(flag)] => self.automaton.flags[flag].get(&Some(flag)).copied(),
            _ => None,
        };
        let mut start = self.any_of(&sources);
        let mut end = Signal::new();
        for piece in pieces(&chain) {
            end = self.piece(&start, piece, staying.take());
            start = self.lanes.netlist.earlier(&end);
        }
        end
    }

    /// Whether one of `sources` is set before each lane.
    fn any_of(&mut self, sources: &[SourceFlag]) -> Signal {
        let always = vec![Bit::ONE; self.lanes.count()];
        let signals: Vec<Signal> = sources
            .iter()
            .map(|source| source.map_or_else(|| always.clone(), |flag| self.before(flag)))
            .collect();
        either(&mut self.lanes.netlist, &signals)
    }

    /// Whether a `piece` of a chain ends on each lane, having begun on a lane in `start`. On the symbols in
    /// `staying`, `start` stays set.
    fn piece(&mut self, start: &[Bit], piece: &[ChainLink], staying: Option<SymbolSet>) -> Signal {
        let (len, first) = (piece.len(), piece[0]);
        let is_counted = self.ages.counts(len) && piece.iter().all(|link| link.symbols == first.symbols);
        let classes: Vec<Signal> = piece.iter().map(|link| self.lanes.among(link.symbols).to_vec()).collect();
        let netlist = &mut self.lanes.netlist;
        let entering = both(netlist, start, &classes[0]);
        if is_counted && staying.is_some_and(|staying| staying.includes(&first.symbols)) {
            // As in `x{50,}`, threads keep entering for as long as the oldest lives.
            return words::run(netlist, &mut self.ages, &entering, len);
        }
        let spelled = if is_counted {
            words::run(netlist, &mut self.ages, &classes[0], len)
        } else {
            words::spelled(netlist, &classes)
        };
        if start[0] == Bit::ONE {
            return spelled;
        }
        let is_alone = first.alone.is_some() && piece[..len - 1].iter().all(|link| link.alone == first.alone);
        let started = if is_counted && is_alone {
            // As in `_[a-z]{50}`, there is one thread at most, so it is the youngest.
            let almost = self.ages.exactly(netlist, &entering, len - 2);
            netlist.earlier(&almost)
        } else {
            netlist.delayed(start, len - 1)
        };
        both(netlist, &started, &spelled)
    }

    /// Whether `head` was set on one of the last `len` bytes, with only `symbols` since.
    fn window(&mut self, head: usize, symbols: SymbolSet, len: usize) -> Signal {
        let entering = self.after(&self.automaton.flags[head]);
        if !self.ages.counts(len) {
            let class = self.lanes.among(symbols).to_vec();
            return words::window(&mut self.lanes.netlist, &entering, &class, len);
        }
        // If any thread is alive then the youngest is, so its age and its life can be asked apart.
        let star = Automaton::of_flags(vec![Terms::from([(Some(0), symbols)])], vec![false]);
        let (alive, _) = logic::build_loop(self.lanes, &star, &[false], std::slice::from_ref(&entering));
        let class = self.lanes.among(symbols).to_vec();
        let netlist = &mut self.lanes.netlist;
        let surviving = both(netlist, &alive[0], &class);
        let alive = either(netlist, &[&entering, &surviving]);
        let young = self.ages.within(netlist, &entering, len);
        both(netlist, &alive, &young)
    }

    /// Builds the loop of `flags`, which are sorted.
    fn feedback(&mut self, flags: &[usize]) {
        let (mut inner, mut entered) = (Vec::new(), Vec::new());
        for &flag in flags {
            let (mut inside, mut outside) = (BTreeMap::new(), BTreeMap::new());
            for (&source, &symbols) in &self.automaton.flags[flag] {
                match source.map(|source| flags.binary_search(&source)).transpose() {
                    Ok(index) => inside.insert(index, symbols),
                    Err(_) => outside.insert(source, symbols),
                };
            }
            inner.push(inside);
            entered.push(self.after(&outside));
        }
        let of_flags = |all: &[bool]| flags.iter().map(|&flag| all[flag]).collect::<Vec<bool>>();
        let automaton = Automaton::of_flags(inner, of_flags(&self.automaton.initial));
        let (signals, chained) =
            logic::build_loop(self.lanes, &automaton, &of_flags(&self.roles.lasting), &entered);
        self.chained |= chained;
        for (&flag, signal) in flags.iter().zip(signals) {
            self.before[flag] = Some(signal);
        }
    }
}

/// Cuts a chain into its long runs of one class and the words between them.
fn pieces(chain: &[ChainLink]) -> Vec<&[ChainLink]> {
    let (mut pieces, mut word, mut end) = (Vec::new(), 0, 0);
    for run in chain.chunk_by(|one, next| one.symbols == next.symbols) {
        if run.len() >= MIN_RUN {
            pieces.extend([&chain[word..end], run]);
            word = end + run.len();
        }
        end += run.len();
    }
    pieces.push(&chain[word..]);
    pieces.retain(|piece| !piece.is_empty());
    pieces
}
