//! Words that tell a state of a Mealy machine from every other: its characterising set, as in the
//! W-method.
//!
//! The path to the nearest report may be the same from a wrong state as from the right one. A transition
//! that is followed by each of its target's words cannot go to a wrong state unseen.

use crate::backend::verilog::automaton::Automaton;
use crate::symbols::SymbolSet;

/// There is a word for each pair of states, so larger machines do without.
const MAX_STATES: usize = 64;

/// The start of a shortest word on which two states differ.
#[derive(Clone, Copy, PartialEq, Eq)]
struct FirstStep {
    /// The word's first class. The rest is the word of the two states that this class leads to.
    class: usize,
    /// The tap that differs at the end of the word.
    tap: usize,
}

pub(super) struct Probes<'a> {
    classes: &'a [SymbolSet],
    /// For each state and class, the next state.
    next: Vec<Vec<usize>>,
    /// For each pair of states, how their word starts, if they differ on any.
    firsts: Vec<Vec<Option<FirstStep>>>,
    /// For each state and class, the taps that hold.
    taps: Vec<Vec<Vec<usize>>>,
}

impl<'a> Probes<'a> {
    /// `None` unless `automaton` is a Mealy machine of at most [`MAX_STATES`].
    pub(super) fn new(automaton: &'a Automaton) -> Option<Self> {
        let states = automaton.flags.len();
        let classes = automaton.classes.as_deref().filter(|_| states <= MAX_STATES)?;
        let mut next = vec![vec![0; classes.len()]; states];
        let mut taps = vec![vec![Vec::new(); classes.len()]; states];
        for (row, terms) in automaton.rows().enumerate() {
            for (&source, symbols) in terms {
                for class in (0..classes.len()).filter(|&class| classes[class].meets(symbols)) {
                    match row.checked_sub(states) {
                        Some(tap) => taps[source?][class].push(tap),
                        None => next[source?][class] = row,
                    }
                }
            }
        }
        let mut probes = Self { classes, next, firsts: vec![vec![None; states]; states], taps };
        // Each round finds the pairs whose word is one longer.
        loop {
            let row = |one: usize| (0..states).map(|other| probes.first(one, other)).collect();
            let firsts: Vec<Vec<_>> = (0..states).map(row).collect();
            if firsts == probes.firsts {
                return Some(probes);
            }
            probes.firsts = firsts;
        }
    }

    /// The first tap that holds on `class` in one of two states but not in the other.
    fn differing_tap(&self, one: usize, other: usize, class: usize) -> Option<usize> {
        let (one, other) = (&self.taps[one][class], &self.taps[other][class]);
        one.iter().chain(other).copied().filter(|tap| one.contains(tap) != other.contains(tap)).min()
    }

    /// How the word of two states starts, if it is known already or is one longer than a known word.
    fn first(&self, one: usize, other: usize) -> Option<FirstStep> {
        self.firsts[one][other].or_else(|| {
            (0..self.classes.len()).find_map(|class| {
                let later = self.firsts[self.next[one][class]][self.next[other][class]].map(|step| step.tap);
                Some(FirstStep { class, tap: self.differing_tap(one, other, class).or(later)? })
            })
        })
    }

    /// The words that tell `state` from each other state, each with the tap that differs at its end.
    pub(super) fn of(&self, state: usize) -> Vec<(Vec<SymbolSet>, usize)> {
        let word = |mut other: usize| {
            let (mut one, mut word) = (state, Vec::new());
            loop {
                let FirstStep { class, tap } = self.firsts[one][other]?;
                word.push(self.classes[class]);
                if self.differing_tap(one, other, class).is_some() {
                    return Some((word, tap));
                }
                (one, other) = (self.next[one][class], self.next[other][class]);
            }
        };
        let mut words: Vec<_> = (0..self.next.len()).filter_map(word).collect();
        words.sort_unstable();
        words.dedup();
        words
    }
}
