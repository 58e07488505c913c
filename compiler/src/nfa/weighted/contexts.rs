//! An automaton that knows what assertions see on either side of each byte.
//!
//! A Unicode word boundary must know a character from its first byte, so the automaton guesses
//! there, and wrong guesses die. Every input has exactly one path, so in a product with it paths
//! meet just where they did before. The scanner's decoder is of no use here, since a transducer
//! must copy bytes and hold them back.

use std::collections::HashMap;

use super::graph::{WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState};
use super::patterns;
use crate::alphabet::Utf8Trie;
use crate::budget::Budget;
use crate::ids::Interner;
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};

/// State 0 is the start of input.
pub(crate) struct ContextAutomaton {
    pub(crate) states: Vec<Side>,
    /// Whether it tells characters beyond ASCII apart. Otherwise it is deterministic.
    pub(crate) guesses: bool,
}

#[derive(Clone)]
pub(crate) struct Side {
    pub(crate) behind: Context,
    pub(crate) moves: Vec<ContextMove>,
    /// Whether the input may end here.
    pub(crate) may_end: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct ContextMove {
    pub(crate) label: SymbolSet,
    /// What an assertion before the byte sees.
    pub(crate) ahead: Context,
    pub(crate) to: usize,
}

const CHARACTERS: [Context; 2] = [Context::Word, Context::Other];
pub(crate) const CONTINUATIONS: SymbolSet = SymbolSet([0, 0, !0, 0]);

/// A place between characters: the context behind it, and perhaps which of [`CHARACTERS`] is still
/// seen through how many stray continuation bytes. The `regex` crate, and so the scanner, takes a
/// character that begins in the last four bytes for the one behind.
type Junction = (usize, Option<(usize, usize)>);

struct Junctions {
    /// The context that stands for each.
    behind: [Context; 8],
    guesses: bool,
    found: Interner<Junction>,
}

impl Junctions {
    fn after(&mut self, context: Context, strays: usize) -> usize {
        let character = usize::from(!matches!(context, Context::Word | Context::AsciiWord));
        let lasts = self.guesses && strays > 0 && context != Context::Invalid;
        self.found.intern(&(self.behind[context as usize] as usize, lasts.then_some((character, strays))))
    }
}

/// For each context behind and ahead, the first that every guard of `graph` takes for it.
fn alike(graph: &WeightedNfa) -> [[Context; 8]; 2] {
    let mut look_sets: Vec<u64> =
        graph.epsilons().map(|epsilon| epsilon.looks.0).filter(|&looks| looks != !0).collect();
    look_sets.sort_unstable();
    look_sets.dedup();
    [LookSet::after, LookSet::before].map(|view| {
        Context::ALL.map(|context| {
            let is_alike = |&other: &Context| {
                look_sets.iter().all(|&looks| view(LookSet(looks), other) == view(LookSet(looks), context))
            };
            Context::ALL.into_iter().find(is_alike).unwrap_or(context)
        })
    })
}

fn tells_characters_apart(alike: [[Context; 8]; 2]) -> bool {
    alike
        .iter()
        .any(|like| CHARACTERS.iter().any(|&side| like[side as usize] != like[Context::Invalid as usize]))
}

impl ContextAutomaton {
    /// Whether a guard of `graph` tells characters beyond ASCII apart.
    pub(crate) fn must_guess(graph: &WeightedNfa) -> bool {
        tells_characters_apart(alike(graph))
    }

    /// The smallest one that serves the guards of `graph`.
    pub(crate) fn of(graph: &WeightedNfa) -> Self {
        let [behind, ahead] = alike(graph);
        let guesses = tells_characters_apart([behind, ahead]);
        let mut gaps = Junctions { behind, guesses, found: Interner::default() };
        let (_, invalid) = (gaps.after(Context::Edge, 0), gaps.after(Context::Invalid, 0));
        let mut moves: Vec<ContextMove> = Vec::new();
        for byte in 0..=255 {
            let context = if byte < 128 { Context::of_ascii(byte) } else { Context::Invalid };
            let (ahead, to) = (ahead[context as usize], gaps.after(context, 3));
            match moves.iter_mut().find(|known| (known.ahead, known.to) == (ahead, to)) {
                Some(known) => known.label.insert(byte),
                None => moves.push(ContextMove { label: SymbolSet::single(byte), ahead, to }),
            }
        }
        // The gaps after characters of two, three and four bytes.
        let ends = CHARACTERS
            .map(|side| [2, 1, 0].map(|strays| if guesses { gaps.after(side, strays) } else { invalid }));
        let between =
            |&(behind, _): &Junction| Side { behind: Context::ALL[behind], moves: Vec::new(), may_end: true };
        let mut this = Self { states: gaps.found.values.iter().map(between).collect(), guesses };
        if guesses {
            this.add_guesses(&mut moves, &ends);
        }
        for (side, &(_, stray)) in this.states.iter_mut().zip(&gaps.found.values) {
            side.moves.clone_from(&moves);
            if let Some((character, strays)) = stray {
                side.moves.iter_mut().for_each(|known| known.label = known.label & !CONTINUATIONS);
                side.moves.push(ContextMove {
                    label: CONTINUATIONS,
                    ahead: Context::Invalid,
                    to: ends[character][3 - strays],
                });
            }
        }
        this
    }

    /// Gives each byte that can begin a character three moves: it begins a word character, another
    /// character, or something that turns out not to be UTF-8.
    fn add_guesses(&mut self, moves: &mut Vec<ContextMove>, ends: &[[usize; 3]; 2]) {
        let classes =
            patterns::alphabet(&[r"[\w--\x00-\x7F]", r"[\W--\x00-\x7F]", patterns::BEYOND_ASCII]).sequences;
        let delays = classes[2].0.iter().fold(SymbolSet::EMPTY, |delays, (label, _)| delays | *label);
        moves.iter_mut().for_each(|known| known.label = known.label & !delays);
        let mut known = HashMap::new();
        for ((class, ahead), ends) in classes.iter().zip(CHARACTERS).zip(ends) {
            for (label, rest) in &class.0 {
                moves.push(ContextMove { label: *label, ahead, to: self.character(rest, ends, &mut known) });
            }
        }
        let first_broken = self.states.len();
        let mut continuations = Vec::new();
        moves.extend(self.broken(&classes[2], &mut continuations));
        for (side, continuing) in self.states[first_broken..].iter_mut().zip(continuations) {
            side.moves
                .extend(moves.iter().map(|&fresh| ContextMove { label: fresh.label & !continuing, ..fresh }));
        }
    }

    /// The state that reads `rest`. It then goes to the first of `ends` if that is one byte, and so on.
    fn character(
        &mut self,
        rest: &Utf8Trie,
        ends: &[usize],
        known: &mut HashMap<Vec<(SymbolSet, usize)>, usize>,
    ) -> usize {
        let arm = |(label, rest): &(SymbolSet, Utf8Trie)| {
            (*label, if rest.0.is_empty() { ends[0] } else { self.character(rest, &ends[1..], known) })
        };
        let arms = rest.0.iter().map(arm).collect();
        *known.entry(arms).or_insert_with_key(|arms| {
            let moves =
                arms.iter().map(|&(label, to)| ContextMove { label, ahead: Context::Invalid, to }).collect();
            self.states.push(Side { behind: Context::Invalid, moves, may_end: false });
            self.states.len() - 1
        })
    }

    /// The moves that read a part of `rest`, but never all. For each new state, it notes the
    /// bytes that would go on with the character.
    fn broken(&mut self, rest: &Utf8Trie, continuations: &mut Vec<SymbolSet>) -> Vec<ContextMove> {
        let mut moves = Vec::new();
        for (label, rest) in rest.0.iter().filter(|(_, rest)| !rest.0.is_empty()) {
            let side =
                Side { behind: Context::Invalid, moves: self.broken(rest, continuations), may_end: true };
            moves.push(ContextMove { label: *label, ahead: Context::Invalid, to: self.states.len() });
            self.states.push(side);
            continuations.push(rest.0.iter().fold(SymbolSet::EMPTY, |bytes, (label, _)| bytes | *label));
        }
        moves
    }
}

/// The same transducer without guards, and trimmed.
pub(crate) fn resolve(graph: WeightedNfa) -> Option<WeightedNfa> {
    if graph.epsilons().all(|epsilon| epsilon.looks == LookSet::OPEN) {
        return Some(graph.trimmed());
    }
    let (sides, mut budget) = (ContextAutomaton::of(&graph), Budget::new());
    let (mut pairs, mut states) = (Interner::starting_with((0, 0)), Vec::new());
    let opened = |epsilon: &WeightedEpsilon| WeightedEpsilon { looks: LookSet::OPEN, ..epsilon.clone() };
    while let Some(&(state, side)) = pairs.values.get(states.len()) {
        let (state, side): (&WeightedState, &Side) = (&graph.0[state], &sides.states[side]);
        let exits =
            state.exits.iter().filter(|exit| side.may_end && exit.is_open(side.behind, Context::Edge));
        let mut product = WeightedState { edges: Vec::new(), exits: exits.map(opened).collect() };
        for edge in &state.edges {
            for step in &side.moves {
                let label = edge.label & step.label;
                if !label.is_empty() && edge.epsilon.is_open(side.behind, step.ahead) {
                    budget.spend(4 + edge.epsilon.output.len() / 16)?;
                    let to = pairs.intern(&(edge.to, step.to));
                    product.edges.push(WeightedEdge { epsilon: opened(&edge.epsilon), label, to, ..*edge });
                }
            }
        }
        budget.spend(state.edges.len() * side.moves.len() / 16)?;
        states.push(product);
    }
    Some(WeightedNfa(states).trimmed())
}
