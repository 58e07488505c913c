//! Builds the sequential machine of a `replace` directly. For a list of words, the states are a trie.
//!
//! A state is a *head* and a *fallback*. The head is the threads of the leftmost match that may be
//! under way. The fallback says what to emit, and which state to be in, if the head reads no further.
//! These are the failure links of Aho and Corasick, with outputs on them.
//!
//! With the rules `"abc" => "X"` and `"bd" => "Y"`, the state after `ab` has the head `ab`. Its
//! fallback emits the `a`, and goes to the state with the head `b`, which reads the next byte instead.
//!
//! The first states are *idle*: no match is under way, and a byte that begins none is copied. There
//! is one for each state of the [`ContextAutomaton`], with the same number.

use super::machine;
use super::machine::{Arm, Emitted, LAST_READ, Sequential, SequentialRow, constant, reach};
use crate::budget::{Budget, ITEM_WORK, bulk_work};
use crate::ids::Interner;
use crate::limits::HELD_BYTES;
use crate::nfa::weighted::contexts::{ContextAutomaton, ContextMove};
use crate::nfa::weighted::graph::set;
use crate::nfa::weighted::replace::ReplaceRules;
use crate::source::transducer::terms::Right;
use crate::symbols::SymbolSet;
use crate::syntax::look::Context;
use crate::witness::Trail;
use crate::worklist::Worklist;

/// The machine of `rules`. `None` if a rule has a transducer or a Unicode word boundary, if a match
/// can stay undecided without bound, or if it would have more than `limit` states.
pub(crate) fn machine(rules: &ReplaceRules, limit: usize) -> Option<Sequential> {
    let text = |right: &Right<_>| if let Right::Text(output) = right { Some(constant(output)) } else { None };
    let outputs = rules.rights.iter().map(text).collect::<Option<_>>()?;
    if ContextAutomaton::must_guess(&rules.left) {
        return None;
    }
    // An automaton that does not guess has the same moves in every state.
    let contexts = ContextAutomaton::of(&rules.left);
    let moves = &contexts.states[0].moves;
    let labels: Vec<SymbolSet> = moves.iter().map(|step| step.label).collect();
    let partition = machine::partition(&rules.left, &labels);
    let move_on = |&byte: &u8| moves.iter().find(|step| step.label.contains(byte)).copied();
    let mut builder = DictionaryBuilder {
        moves: partition.examples().iter().map(move_on).collect::<Option<_>>()?,
        machine: Sequential { partition, rows: Vec::new() },
        rules,
        outputs,
        contexts: &contexts,
        heads: Interner::default(),
        states_with_head: Vec::new(),
        worklist: Worklist::new(Budget::new()).at_most(limit),
        trail: Trail::new(),
    };
    for place in 0..contexts.states.len() {
        let stay = Arm { output: Vec::new(), to: place };
        let idle = builder.state(&Head { threads: vec![0], place }, stay, 0, Progress::Matched)?;
        debug_assert_eq!(idle, place);
    }
    while let Some((number, state)) = builder.worklist.pop().ok()? {
        let row = builder.row(number, state)?;
        builder.machine.rows.push(row);
    }
    Some(builder.machine.finished())
}

/// The leftmost match that may be under way.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Head {
    /// States of the patterns' automaton, sorted. In an idle state, only its start.
    threads: Vec<usize>,
    /// The state of the [`ContextAutomaton`].
    place: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct DictionaryState {
    /// The number of its [`Head`].
    head: usize,
    fallback: Arm,
}

/// What the step into a state did to the fallback.
#[derive(Clone, Copy, PartialEq)]
enum Progress {
    /// It began afresh from a match, which accounts for the input up to there.
    Matched,
    /// It added one more byte to what the fallback must account for.
    Undecided,
}

struct DictionaryBuilder<'a> {
    rules: &'a ReplaceRules,
    /// The text of each rule.
    outputs: Vec<Vec<Emitted>>,
    contexts: &'a ContextAutomaton,
    /// The move of `contexts` on each class of bytes.
    moves: Vec<ContextMove>,
    /// The rows so far. A fallback leads to a state nearer the start, whose row is among them.
    machine: Sequential,
    heads: Interner<Head>,
    /// For each head, how many states have it.
    states_with_head: Vec<usize>,
    worklist: Worklist<DictionaryState>,
    /// The steps by which each state was first reached.
    trail: Trail<Progress>,
}

impl DictionaryBuilder<'_> {
    /// The first rule that `head` has matched, if `ahead` comes next.
    fn winner(&self, head: &Head, ahead: Context) -> Option<usize> {
        self.rules.winner(&head.threads, self.contexts.states[head.place].behind, ahead)
    }

    /// The arm that replaces the match of `head` by `rule`, and goes to an idle state.
    fn replacement(&self, head: &Head, rule: usize) -> Arm {
        Arm { output: self.outputs[rule].clone(), to: head.place }
    }

    /// Each class that a thread of `head` can read, with the thread that it becomes, sorted.
    fn steps(&self, head: &Head) -> Vec<(usize, usize)> {
        let behind = self.contexts.states[head.place].behind;
        let mut steps = Vec::new();
        for edge in head.threads.iter().flat_map(|&thread| &self.rules.left.0[thread].edges) {
            for class in machine::classes(&self.machine.partition, edge.label) {
                if edge.epsilon.is_open(behind, self.moves[class].ahead) {
                    steps.push((class, edge.to));
                }
            }
        }
        steps.sort_unstable();
        steps
    }

    /// The row of the state `number`. It has no arm for a class on which its fallback is right.
    fn row(&mut self, number: usize, state: DictionaryState) -> Option<SequentialRow> {
        let head = self.heads.values[state.head].clone();
        let is_idle = number < self.contexts.states.len();
        let steps = self.steps(&head);
        self.worklist.spend(1 + steps.len()).ok()?;
        // Whether a match with an assertion ends here can depend on any class, and on the end of input.
        let may_match = head.threads.iter().any(|&thread| !self.rules.left.0[thread].exits.is_empty());
        let classes = if is_idle || may_match {
            (0..=self.machine.end()).collect()
        } else {
            set(steps.iter().map(|&(class, _)| class))
        };

        let mut arms = Vec::new();
        let mut later_steps = steps.as_slice();
        for class in classes {
            let own_steps;
            (own_steps, later_steps) =
                later_steps.split_at(later_steps.partition_point(|&(known, _)| known == class));
            // A match that ends before this class is longer than any that the fallback stands for.
            let ahead = self.moves.get(class).map_or(Context::Edge, |step| step.ahead);
            let matched = self.winner(&head, ahead).map(|rule| self.replacement(&head, rule));
            let matched = matched.filter(|matched| *matched != state.fallback);
            // What the class does if the head does not read it.
            let failed = match &matched {
                _ if is_idle => self.copying(class),
                None if own_steps.is_empty() => continue,
                None => self.machine.after(&state.fallback, class)?,
                Some(matched) => self.machine.after(matched, class)?,
            };
            if own_steps.is_empty() {
                arms.push((class, failed));
                continue;
            }
            let next =
                Head { threads: set(own_steps.iter().map(|&(_, to)| to)), place: self.moves[class].to };
            let progress = if matched.is_some() { Progress::Matched } else { Progress::Undecided };
            arms.push((class, self.advance(&next, failed, number, progress)?));
        }
        Some(SequentialRow { arms, fallback: (!is_idle).then_some(state.fallback) })
    }

    /// The arm of an idle state for a class that begins no match, or for the end of input.
    fn copying(&self, class: usize) -> Arm {
        match self.moves.get(class) {
            Some(step) => Arm { output: vec![LAST_READ], to: step.to },
            None => Arm { output: Vec::new(), to: 0 },
        }
    }

    /// The arm on which the head of the state `from` reads a byte and becomes `head`.
    ///
    /// `failed` is the arm if the head had not read the byte. That is the new fallback, unless `head`
    /// has matched one rule whatever comes next, in which case the fallback is to replace that match.
    fn advance(&mut self, head: &Head, failed: Arm, from: usize, progress: Progress) -> Option<Arm> {
        let moves = &self.contexts.states[0].moves;
        let certain = self
            .winner(head, Context::Edge)
            .filter(|&rule| moves.iter().all(|step| self.winner(head, step.ahead) == Some(rule)));
        let to = match certain.map(|rule| self.replacement(head, rule)) {
            // No longer match is possible, so the output need not wait for another byte.
            Some(replaced)
                if head.threads.iter().all(|&thread| self.rules.left.0[thread].edges.is_empty()) =>
            {
                return Some(replaced);
            }
            Some(replaced) => self.state(head, replaced, from, Progress::Matched)?,
            None => self.state(head, failed, from, progress)?,
        };
        Some(Arm { output: Vec::new(), to })
    }

    /// The number of the state with this head and fallback, which the state `from` steps to. `None`
    /// if it shows that the machine cannot be built.
    fn state(&mut self, head: &Head, fallback: Arm, from: usize, progress: Progress) -> Option<usize> {
        let head = self.heads.intern(head);
        self.states_with_head.resize(self.heads.values.len(), 0);
        let twins = self.states_with_head[head];
        // A head with many fallbacks means that the machine is blowing up, so each costs more.
        self.worklist.spend(ITEM_WORK + bulk_work(twins + fallback.output.len())).ok()?;
        let holds_too_much = reach(&fallback.output) > HELD_BYTES;
        let known = self.worklist.found().len();
        let state = self.worklist.intern(&DictionaryState { head, fallback });
        if state < known {
            return Some(state);
        }
        self.states_with_head[head] += 1;
        self.trail.reach(state, from, progress);
        // A head that comes back with no match since, as in `a+b`, can do so for ever, and each time
        // its fallback is longer.
        let mut undecided = self.trail.back_from(state).take_while(|&(_, step)| step == Progress::Undecided);
        let loops = twins > 0 && undecided.any(|(earlier, _)| self.worklist.found()[earlier].head == head);
        (!loops && !holds_too_much).then_some(state)
    }
}
