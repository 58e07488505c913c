//! Takes the assertions off a transducer, by a product with an automaton that tracks their contexts.
//!
//! A [`ContextAutomaton`] reads any bytes. Its state gives the [`Context`] behind the current place,
//! and the move that it takes gives the one ahead. A Unicode word boundary must know a character from
//! its first byte, so there the automaton *guesses*, and a wrong guess dies within the character.
//! Every input has exactly one path that survives. So in the product, paths meet just where they did
//! before, and the weights choose the same winners.
//!
//! Scanners use [`nfa::contexts`](crate::nfa::contexts), which needs no product because their decoder
//! makes each symbol tell its contexts. A transducer must copy bytes and hold them back, so it has
//! no decoder.

use std::collections::HashMap;

use super::graph::{WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState};
use super::patterns;
use crate::alphabet::Utf8Trie;
use crate::budget::{Budget, Exceeded, ITEM_WORK, bulk_work};
use crate::ids::Interner;
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};
use crate::worklist::Worklist;

/// Tracks what assertions see. State 0 is the start of input.
pub(crate) struct ContextAutomaton {
    pub(crate) states: Vec<ContextState>,
    /// Whether it tells characters beyond ASCII apart. Otherwise it is deterministic, and all its
    /// states have the same moves.
    pub(crate) guesses: bool,
}

/// A place between two bytes.
#[derive(Clone)]
pub(crate) struct ContextState {
    /// What an assertion at this place sees behind it.
    pub(crate) behind: Context,
    pub(crate) moves: Vec<ContextMove>,
    /// Whether the input may end here. It may not inside a character that was guessed to be whole.
    pub(crate) may_end: bool,
}

/// Reads one byte of its label.
#[derive(Clone, Copy)]
pub(crate) struct ContextMove {
    pub(crate) label: SymbolSet,
    /// What an assertion before the byte sees.
    pub(crate) ahead: Context,
    pub(crate) to: usize,
}

/// The two kinds of character beyond ASCII.
const CHARACTERS: [Context; 2] = [Context::Word, Context::Other];

/// The bytes `0x80..=0xBF`, which go on with a character and never begin one.
pub(crate) const CONTINUATIONS: SymbolSet = SymbolSet([0, 0, !0, 0]);

/// The bytes of the longest character.
const LONGEST: usize = 4;

/// For each of [`CHARACTERS`], the state after such a character of two, three and four bytes.
type CharacterEnds = [[usize; LONGEST - 1]; CHARACTERS.len()];

/// A state that is not inside a character.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Junction {
    /// The number of the context behind it.
    behind: usize,
    last: Option<LastCharacter>,
}

/// A character that a word boundary would still see after a stray continuation byte.
///
/// The `regex` crate, and so the scanner, looks back up to four bytes for the start of a character.
/// So the stray bytes after a shorter character count as if they were a part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LastCharacter {
    /// Its index in [`CHARACTERS`].
    kind: usize,
    /// Its bytes, with the stray ones so far. They are fewer than [`LONGEST`].
    len: usize,
}

/// Numbers the junctions, which are the first states of a [`ContextAutomaton`].
struct Junctions {
    stand_ins: StandIns,
    guesses: bool,
    found: Interner<Junction>,
}

impl Junctions {
    /// The state after a character of `len` bytes that gives `context`.
    fn after(&mut self, context: Context, len: usize) -> usize {
        let kind = usize::from(!matches!(context, Context::Word | Context::AsciiWord));
        let outlasts_a_stray =
            self.guesses && len < LONGEST && !matches!(context, Context::Invalid | Context::Edge);
        self.found.intern(&Junction {
            behind: self.stand_ins.behind[context as usize] as usize,
            last: outlasts_a_stray.then_some(LastCharacter { kind, len }),
        })
    }

    /// The moves of a junction if every byte beyond ASCII is taken for invalid.
    fn byte_moves(&mut self) -> Vec<ContextMove> {
        let mut moves: Vec<ContextMove> = Vec::new();
        for byte in 0..=u8::MAX {
            let context = if byte.is_ascii() { Context::of_ascii(byte) } else { Context::Invalid };
            let ahead = self.stand_ins.ahead[context as usize];
            let to = self.after(context, 1);
            match moves.iter_mut().find(|known| (known.ahead, known.to) == (ahead, to)) {
                Some(known) => known.label.insert(byte),
                None => moves.push(ContextMove { label: SymbolSet::single(byte), ahead, to }),
            }
        }
        moves
    }
}

/// For each context, the first that no assertion of some automaton can tell from it.
struct StandIns {
    behind: [Context; Context::ALL.len()],
    ahead: [Context; Context::ALL.len()],
}

impl StandIns {
    fn of(graph: &WeightedNfa) -> Self {
        let look_sets = graph.epsilons().map(|epsilon| epsilon.looks);
        let look_sets = distinct(look_sets.filter(|&looks| looks != LookSet::OPEN));
        let stand_ins = |open_to: fn(LookSet, Context) -> u8| {
            Context::ALL.map(|context| {
                let is_alike = |&other: &Context| {
                    look_sets.iter().all(|&looks| open_to(looks, other) == open_to(looks, context))
                };
                Context::ALL.into_iter().find(is_alike).unwrap_or(context)
            })
        };
        Self { behind: stand_ins(LookSet::after), ahead: stand_ins(LookSet::before) }
    }

    /// Whether an assertion treats some character beyond ASCII otherwise than invalid bytes.
    fn tell_characters_apart(&self) -> bool {
        [self.behind, self.ahead].iter().any(|stand_in| {
            CHARACTERS.iter().any(|&kind| stand_in[kind as usize] != stand_in[Context::Invalid as usize])
        })
    }
}

/// Each of `look_sets` once, in a fixed order.
pub(crate) fn distinct(look_sets: impl Iterator<Item = LookSet>) -> Vec<LookSet> {
    let mut look_sets: Vec<LookSet> = look_sets.collect();
    look_sets.sort_unstable();
    look_sets.dedup();
    look_sets
}

/// The bytes with which `sequences` can begin.
fn first_bytes(sequences: &Utf8Trie) -> SymbolSet {
    sequences.0.iter().fold(SymbolSet::EMPTY, |bytes, (label, _)| bytes | *label)
}

/// Takes `bytes` out of the label of each of `moves`.
fn remove_bytes(moves: &mut [ContextMove], bytes: SymbolSet) {
    for step in moves.iter_mut() {
        step.label = step.label & !bytes;
    }
}

impl ContextAutomaton {
    /// Whether an assertion of `graph` tells characters beyond ASCII apart.
    pub(crate) fn must_guess(graph: &WeightedNfa) -> bool {
        StandIns::of(graph).tell_characters_apart()
    }

    /// The automaton that tells apart only the contexts that the assertions of `graph` do.
    pub(crate) fn of(graph: &WeightedNfa) -> Self {
        let stand_ins = StandIns::of(graph);
        let guesses = stand_ins.tell_characters_apart();
        let mut junctions = Junctions { stand_ins, guesses, found: Interner::default() };
        // The start of input is numbered first, which makes it state 0.
        junctions.after(Context::Edge, 0);
        let invalid = junctions.after(Context::Invalid, 1);
        let mut moves = junctions.byte_moves();
        let ends: CharacterEnds = CHARACTERS
            .map(|kind| [2, 3, 4].map(|len| if guesses { junctions.after(kind, len) } else { invalid }));

        let junctions = junctions.found.values;
        let state = |junction: &Junction| ContextState {
            behind: Context::ALL[junction.behind],
            moves: Vec::new(),
            may_end: true,
        };
        let mut automaton = Self { states: junctions.iter().map(state).collect(), guesses };
        if guesses {
            automaton.add_guesses(&mut moves, &ends);
        }
        for (state, junction) in automaton.states.iter_mut().zip(junctions) {
            state.moves.clone_from(&moves);
            if let Some(LastCharacter { kind, len }) = junction.last {
                // A stray byte leads to where a character that was one byte longer would end.
                let to = ends[kind][len - 1];
                remove_bytes(&mut state.moves, CONTINUATIONS);
                state.moves.push(ContextMove { label: CONTINUATIONS, ahead: Context::Invalid, to });
            }
        }
        automaton
    }

    /// Gives each leading byte of UTF-8 three guesses among `moves`: it begins a word character,
    /// another character, or a sequence that breaks off. Adds the states that check each guess.
    fn add_guesses(&mut self, moves: &mut Vec<ContextMove>, ends: &CharacterEnds) {
        let classes =
            patterns::alphabet(&[r"[\w--\x00-\x7F]", r"[\W--\x00-\x7F]", patterns::BEYOND_ASCII]).sequences;
        let any_character = &classes[CHARACTERS.len()];
        remove_bytes(moves, first_bytes(any_character));
        let mut known = HashMap::new();
        for ((class, ahead), ends) in classes.iter().zip(CHARACTERS).zip(ends) {
            for (label, rest) in &class.0 {
                moves.push(ContextMove { label: *label, ahead, to: self.character(rest, ends, &mut known) });
            }
        }
        let first_broken = self.states.len();
        let mut continuations = Vec::new();
        moves.extend(self.broken(any_character, &mut continuations));
        // A sequence breaks off at any byte that does not go on with it, which is then read afresh.
        for (state, continuing) in self.states[first_broken..].iter_mut().zip(continuations) {
            let afresh = |&step: &ContextMove| ContextMove { label: step.label & !continuing, ..step };
            state.moves.extend(moves.iter().map(afresh));
        }
    }

    /// The state that reads `rest`, the end of a character, and goes to `ends[n - 1]` if that had `n`
    /// bytes. `known` has the states made so far by their moves, so that equal ones are shared.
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
            self.states.push(ContextState { behind: Context::Invalid, moves, may_end: false });
            self.states.len() - 1
        })
    }

    /// The moves into new states that read a beginning of a sequence of `rest`, but never all of one.
    /// For each new state, it adds to `continuations` the bytes that would go on with the sequence.
    fn broken(&mut self, rest: &Utf8Trie, continuations: &mut Vec<SymbolSet>) -> Vec<ContextMove> {
        let mut entries = Vec::new();
        for (label, rest) in rest.0.iter().filter(|(_, rest)| !rest.0.is_empty()) {
            let moves = self.broken(rest, continuations);
            entries.push(ContextMove { label: *label, ahead: Context::Invalid, to: self.states.len() });
            self.states.push(ContextState { behind: Context::Invalid, moves, may_end: true });
            continuations.push(first_bytes(rest));
        }
        entries
    }
}

/// The same transducer without assertions, and trimmed: its product with a [`ContextAutomaton`].
pub(crate) fn resolve(graph: WeightedNfa) -> Result<WeightedNfa, Exceeded> {
    if graph.epsilons().all(|epsilon| epsilon.looks == LookSet::OPEN) {
        return Ok(graph.trimmed());
    }
    let contexts = ContextAutomaton::of(&graph);
    let opened = |epsilon: &WeightedEpsilon| WeightedEpsilon { looks: LookSet::OPEN, ..epsilon.clone() };
    let mut pairs: Worklist<(usize, usize)> = Worklist::starting_with((0, 0), Budget::new());
    let mut states = Vec::new();
    while let Some((_, (state, place))) = pairs.pop()? {
        let state = &graph.0[state];
        let place = &contexts.states[place];
        let exits =
            state.exits.iter().filter(|exit| place.may_end && exit.is_open(place.behind, Context::Edge));
        let mut product = WeightedState { edges: Vec::new(), exits: exits.map(opened).collect() };
        for edge in &state.edges {
            for step in &place.moves {
                let label = edge.label & step.label;
                if !label.is_empty() && edge.epsilon.is_open(place.behind, step.ahead) {
                    pairs.spend(ITEM_WORK + bulk_work(edge.epsilon.output.len()))?;
                    let to = pairs.intern(&(edge.to, step.to));
                    product.edges.push(WeightedEdge { epsilon: opened(&edge.epsilon), label, to, ..*edge });
                }
            }
        }
        pairs.spend(bulk_work(state.edges.len() * place.moves.len()))?;
        states.push(product);
    }
    Ok(WeightedNfa(states).trimmed())
}
