//! Leftmost-longest replacement, as a transducer with one accepting path for each input.
//!
//! A path guesses where each match begins and ends. To copy a byte is to claim that no match begins
//! there, and to end a match is to claim that no longer one exists. So a state carries the
//! *forbidden* threads of those claims, and its path dies if one of them matches. With the rule
//! `"ab" => "x"`, the path that copies an `a` forbids the thread that has read `a`, and dies on `b`.
//!
//! A thread is a state of [`ReplaceRules::left`]. The states here hold sets of threads, so there can
//! be exponentially many. Most rules get a machine without this automaton, from
//! `dfa::sequential::dictionary` or `dfa::longest_match`.

use super::contexts::{ContextAutomaton, ContextMove, ContextState};
use super::graph::{ByteGroups, WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState, set, split};
use crate::budget::{Budget, Exceeded, ITEM_WORK, Refusal, bulk_work};
use crate::ids::SpanId;
use crate::source::transducer::terms::Right;
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};
use crate::worklist::Worklist;

/// The rules of one `replace`.
pub(crate) struct ReplaceRules {
    /// All the patterns, with one start. The states of a rule come before those of the next.
    pub(crate) left: WeightedNfa,
    /// The rule of each state but the start.
    pub(crate) rule_of: Vec<usize>,
    /// What each rule puts in place of a match. A transducer here has no assertions or weights.
    pub(crate) rights: Vec<Right<WeightedNfa>>,
    /// The most work that [`graph`](Self::graph) may do.
    work: usize,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct ReplaceState {
    /// The state of the [`ContextAutomaton`].
    place: usize,
    /// The threads that must never match, sorted.
    forbidden: Vec<usize>,
    /// The threads of all rules since the match began, sorted. Empty outside a match.
    threads: Vec<usize>,
    /// `None` outside a match, and in one that is guessed to be replaced with a text.
    rewriter: Option<Rewriter>,
}

/// The guess that the match will be won by a rule with a transducer on its right. That transducer
/// reads the match as it goes, so the guess is made at its first byte.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Rewriter {
    rule: usize,
    /// The state of the rule's transducer.
    state: usize,
}

impl ReplaceRules {
    /// No rules. Building their automaton may take so much `work`.
    pub(crate) fn new(work: usize) -> Self {
        Self { left: WeightedNfa(vec![WeightedState::default()]), rule_of: vec![0], rights: Vec::new(), work }
    }

    /// Adds a rule, which loses to the earlier ones on a match of the same length.
    pub(crate) fn add(&mut self, left: &WeightedNfa, right: Right<WeightedNfa>) {
        let shift = self.left.0.len() - 1;
        for (index, mut state) in left.0.iter().cloned().enumerate() {
            for edge in &mut state.edges {
                edge.to += shift;
            }
            if index == 0 { self.left.0[0].edges.append(&mut state.edges) } else { self.left.0.push(state) }
        }
        self.rule_of.resize(self.left.0.len(), self.rights.len());
        self.rights.push(right);
    }

    /// The first rule that one of the sorted `threads` has matched, between these contexts.
    pub(crate) fn winner(&self, threads: &[usize], behind: Context, ahead: Context) -> Option<usize> {
        let ends =
            |thread: &&usize| self.left.0[**thread].exits.iter().any(|exit| exit.is_open(behind, ahead));
        threads.iter().find(ends).map(|&thread| self.rule_of[thread])
    }

    /// The transducer of the whole `replace`. It is trimmed, and has no assertions or weights.
    pub(crate) fn graph(&self) -> Result<WeightedNfa, Refusal> {
        let contexts = ContextAutomaton::of(&self.left);
        let mut builder = ReplaceBuilder {
            rules: self,
            worklist: Worklist::starting_with(ReplaceState::default(), Budget::of(self.work)),
            edges: Vec::new(),
        };
        // No edge may lead to state 0. So state `n` of the worklist is state `n + 1` here, and the
        // start is a copy of the first.
        let mut states = vec![WeightedState::default()];
        while let Some((_, state)) = builder.worklist.pop()? {
            states.push(builder.expand(&state, &contexts.states[state.place])?);
        }
        states[0] = states[1].clone();
        Ok(WeightedNfa(states).trimmed())
    }

    /// What is left to emit if the match of `state` ends between these contexts, which is nothing
    /// outside a match. `None` if no rule has matched, or the winner is not the one that was guessed.
    fn ending(&self, state: &ReplaceState, behind: Context, ahead: Context) -> Option<&[u8]> {
        if state.threads.is_empty() {
            return Some(&[]);
        }
        let rule = self.winner(&state.threads, behind, ahead)?;
        match (&self.rights[rule], state.rewriter) {
            (Right::Text(output), None) => Some(output),
            (Right::Transducer(right), Some(guess)) if guess.rule == rule => {
                right.0[guess.state].exits.first().map(|exit| &*exit.output)
            }
            _ => None,
        }
    }

    /// The guesses to make at the first byte of a match, after which these `threads` are alive: one
    /// for each rule with a transducer, and `None` for all the rules with a text together.
    fn guesses(&self, threads: &[usize]) -> Vec<Option<Rewriter>> {
        let guess = |&thread: &usize| {
            let rule = self.rule_of[thread];
            matches!(self.rights[rule], Right::Transducer(_)).then_some(Rewriter { rule, state: 0 })
        };
        let mut guesses: Vec<_> = threads.iter().map(guess).collect();
        guesses.sort_unstable();
        guesses.dedup();
        guesses
    }
}

struct ReplaceBuilder<'a> {
    rules: &'a ReplaceRules,
    worklist: Worklist<ReplaceState>,
    /// The edges so far of the state that is being expanded.
    edges: Vec<WeightedEdge>,
}

/// What a thread was before it read a byte.
#[derive(Clone, Copy, PartialEq)]
enum ThreadOrigin {
    Forbidden,
    /// A thread of the match that is under way.
    Match,
    /// The start of the patterns, for a match that would begin with this byte.
    Start,
}

/// A thread that has read a byte.
#[derive(Clone, Copy)]
struct Successor {
    origin: ThreadOrigin,
    thread: usize,
}

impl ReplaceBuilder<'_> {
    /// The edges and the exit of `state`, whose contexts are those of `place`.
    fn expand(&mut self, state: &ReplaceState, place: &ContextState) -> Result<WeightedState, Exceeded> {
        let rules = self.rules;
        let claims_hold = |ahead| rules.winner(&state.forbidden, place.behind, ahead).is_none();
        for &step in place.moves.iter().filter(|step| claims_hold(step.ahead)) {
            self.read(state, place.behind, step)?;
        }
        let may_end = place.may_end && claims_hold(Context::Edge);
        let ending = rules.ending(state, place.behind, Context::Edge).filter(|_| may_end);
        let exits = ending.map(|output| WeightedEpsilon::emitting(output.to_vec())).into_iter().collect();
        Ok(WeightedState { edges: std::mem::take(&mut self.edges), exits })
    }

    /// Adds the edges on which `state` reads a byte of `step`.
    fn read(&mut self, state: &ReplaceState, behind: Context, step: ContextMove) -> Result<(), Exceeded> {
        use ThreadOrigin::{Forbidden, Match, Start};

        let ending = self.rules.ending(state, behind, step.ahead);
        // A new match can begin only if none is under way, or the one that is can end here.
        let start: &[usize] = if ending.is_some() { &[0] } else { &[] };
        let threads = [(Forbidden, &*state.forbidden), (Match, &state.threads), (Start, start)];
        for (label, successors) in self.successors(threads, behind, step)? {
            self.worklist.spend(ITEM_WORK + 2 * successors.len())?;
            let from = |origins: &[ThreadOrigin]| {
                let chosen = successors.iter().flatten().filter(|next| origins.contains(&next.origin));
                set(chosen.map(|next| next.thread))
            };
            let next = |forbidden, threads| ReplaceState {
                place: step.to,
                forbidden: from(forbidden),
                threads: from(threads),
                rewriter: None,
            };
            // The match that is under way, if there is one, goes on through the byte.
            self.add_match_edges(next(&[Forbidden], &[Match]), state.rewriter, label, &[])?;
            let Some(output) = ending else { continue };
            // Or it ends, which forbids a longer one, and the byte is copied, which forbids a new one.
            self.add_edge(&next(&[Forbidden, Match, Start], &[]), label, output.to_vec(), true)?;
            // Or it ends, and a new match begins with the byte.
            let begun = next(&[Forbidden, Match], &[Start]);
            for guess in self.rules.guesses(&begun.threads) {
                self.add_match_edges(begun.clone(), guess, label, output)?;
            }
        }
        Ok(())
    }

    /// Groups the bytes of `step` by what `threads` become on them. Every group also has one `None`,
    /// so that the bytes that no thread reads have a group too.
    fn successors(
        &mut self,
        threads: [(ThreadOrigin, &[usize]); 3],
        behind: Context,
        step: ContextMove,
    ) -> Result<ByteGroups<Option<Successor>>, Exceeded> {
        let mut open = Vec::new();
        for (origin, threads) in threads {
            for &thread in threads {
                let edges = &self.rules.left.0[thread].edges;
                self.worklist.spend(bulk_work(edges.len()))?;
                for edge in edges {
                    if edge.label.meets(&step.label) && edge.epsilon.is_open(behind, step.ahead) {
                        open.push((edge.label & step.label, Some(Successor { origin, thread: edge.to })));
                    }
                }
            }
        }
        open.push((step.label, None));
        Ok(split(open))
    }

    /// Adds the edges that emit `output`, read `label` as a part of a match, and go to `next`. There
    /// are none if no thread of `next` could win the match as `guess` says.
    fn add_match_edges(
        &mut self,
        mut next: ReplaceState,
        guess: Option<Rewriter>,
        label: SymbolSet,
        output: &[u8],
    ) -> Result<(), Exceeded> {
        let rules = self.rules;
        let can_win = |&thread: &usize| {
            let rule = rules.rule_of[thread];
            let fits_guess = match guess {
                Some(guess) => guess.rule == rule,
                None => matches!(rules.rights[rule], Right::Text(_)),
            };
            fits_guess && next.forbidden.binary_search(&thread).is_err()
        };
        if !next.threads.iter().any(can_win) {
            return Ok(());
        }
        let Some(Rewriter { rule, state }) = guess else {
            return self.add_edge(&next, label, output.to_vec(), false);
        };
        let Right::Transducer(right) = &rules.rights[rule] else {
            unreachable!("only a rule with a transducer is guessed")
        };
        for edge in right.0[state].edges.iter().filter(|edge| edge.label.meets(&label)) {
            next.rewriter = Some(Rewriter { rule, state: edge.to });
            self.add_edge(&next, label & edge.label, [output, &edge.epsilon.output].concat(), edge.copies)?;
        }
        Ok(())
    }

    /// Adds an edge to `next`, unless a forbidden thread of `next` has matched whatever comes after.
    fn add_edge(
        &mut self,
        next: &ReplaceState,
        label: SymbolSet,
        output: Vec<u8>,
        copies: bool,
    ) -> Result<(), Exceeded> {
        self.worklist.spend(ITEM_WORK + bulk_work(output.len()))?;
        let has_matched =
            |&thread: &usize| self.rules.left.0[thread].exits.iter().any(|exit| exit.looks == LookSet::OPEN);
        if !next.forbidden.iter().any(has_matched) {
            let to = 1 + self.worklist.intern(next);
            let epsilon = WeightedEpsilon::emitting(output);
            self.edges.push(WeightedEdge { epsilon, label, copies, to, rule: SpanId::default() });
        }
        Ok(())
    }
}
