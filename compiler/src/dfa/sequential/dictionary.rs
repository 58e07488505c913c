//! Builds the machine of a `replace` directly, in time proportional to its rules.
//!
//! A state is its *head*, the threads of the leftmost match that may be under way, and a fallback:
//! what to emit, and which state to be in, if the head reads no further. These are the failure
//! links of Aho and Corasick with outputs on them, so for a list of words the states are a trie.

use super::machine;
use super::machine::{Arm, Emitted, LAST_READ, Sequential, SequentialRow, constant, reach};
use crate::budget::Budget;
use crate::ids::Interner;
use crate::limits::HELD_BYTES;
use crate::nfa::weighted::contexts::{ContextAutomaton, ContextMove};
use crate::nfa::weighted::graph::set;
use crate::nfa::weighted::replace::ReplaceRules;
use crate::source::transducer::terms::Right;
use crate::syntax::look::Context;
use crate::witness::Trail;

/// `None` if a rule has a transducer or a Unicode word boundary, if a match can stay open without
/// bound, or past `limit` states.
pub(crate) fn machine(rules: &ReplaceRules, limit: usize) -> Option<Sequential> {
    let text = |right: &Right<_>| if let Right::Text(output) = right { Some(constant(output)) } else { None };
    let outputs = rules.rights.iter().map(text).collect::<Option<_>>()?;
    if ContextAutomaton::must_guess(&rules.left) {
        return None;
    }
    let sides = ContextAutomaton::of(&rules.left);
    let partition =
        machine::partition(&rules.left, &Vec::from_iter(sides.states[0].moves.iter().map(|step| step.label)));
    let move_on = |&byte: &u8| sides.states[0].moves.iter().find(|step| step.label.contains(byte)).copied();
    let mut builder = DictionaryBuilder {
        moves: partition.examples().iter().map(move_on).collect::<Option<_>>()?,
        machine: Sequential { partition, rows: Vec::new() },
        rules,
        outputs,
        sides: &sides,
        heads: Interner::default(),
        by_head: Vec::new(),
        states: Vec::new(),
        trail: Trail::new(),
        budget: Budget::new(),
    };
    // The first states are those with no match under way, one for each side.
    for side in 0..sides.states.len() {
        builder.state(vec![0], side, Arm { output: Vec::new(), to: side }, 0, true)?;
    }
    while builder.machine.rows.len() < builder.states.len() {
        let row = builder.row(builder.machine.rows.len()).filter(|_| builder.states.len() <= limit)?;
        builder.machine.rows.push(row);
    }
    Some(builder.machine.finished())
}

struct DictionaryBuilder<'a> {
    rules: &'a ReplaceRules,
    outputs: Vec<Vec<Emitted>>,
    sides: &'a ContextAutomaton,
    /// The move of each class.
    moves: Vec<ContextMove>,
    machine: Sequential,
    /// Threads, with their side last.
    heads: Interner<Vec<usize>>,
    /// The states that have each head.
    by_head: Vec<Vec<usize>>,
    /// The head and the fallback of each state.
    states: Vec<(usize, Arm)>,
    /// Each step says whether it settled all the input before it.
    trail: Trail<bool>,
    budget: Budget,
}

impl DictionaryBuilder<'_> {
    /// The fallback of a match that ends before `ahead`.
    fn matched(&self, threads: &[usize], side: usize, ahead: Context) -> Option<Arm> {
        let rule = self.rules.winner(threads, self.sides.states[side].behind, ahead)?;
        Some(Arm { output: self.outputs[rule].clone(), to: side })
    }

    fn row(&mut self, state: usize) -> Option<SequentialRow> {
        let (head, fallback) = self.states[state].clone();
        let mut threads = self.heads.values[head].clone();
        let (side, end, is_idle) = (threads.pop()?, self.machine.end(), state < self.sides.states.len());
        let mut targets = Vec::new();
        for edge in threads.iter().flat_map(|&thread| &self.rules.left.0[thread].edges) {
            for class in machine::classes(&self.machine.partition, edge.label) {
                if edge.epsilon.is_open(self.sides.states[side].behind, self.moves[class].ahead) {
                    targets.push((class, edge.to));
                }
            }
        }
        targets.sort_unstable();
        self.budget.spend(1 + targets.len())?;
        let may_match = threads.iter().any(|&thread| !self.rules.left.0[thread].exits.is_empty());
        let classes = if is_idle || may_match {
            (0..=end).collect()
        } else {
            set(targets.iter().map(|&(class, _)| class))
        };

        let (mut arms, mut targets) = (Vec::new(), targets.as_slice());
        for class in classes {
            let ahead = self.moves.get(class).map_or(Context::Edge, |step| step.ahead);
            let next;
            (next, targets) = targets.split_at(targets.partition_point(|&(known, _)| known == class));
            let matched = self.matched(&threads, side, ahead).filter(|matched| *matched != fallback);
            let failed = match (is_idle, &matched) {
                (true, _) if class == end => Arm { output: Vec::new(), to: 0 },
                (true, _) => Arm { output: vec![LAST_READ], to: self.moves[class].to },
                (false, None) if next.is_empty() => continue,
                (false, _) => self.machine.after(matched.as_ref().unwrap_or(&fallback), class)?,
            };
            let arm = match next {
                [] => failed,
                _ => self.advance(
                    set(next.iter().map(|&(_, to)| to)),
                    class,
                    failed,
                    state,
                    matched.is_some(),
                )?,
            };
            arms.push((class, arm));
        }
        Some(SequentialRow { arms, fallback: (!is_idle).then_some(fallback) })
    }

    /// The arm on which the head goes on to `threads`. `failed` is the arm if it had not.
    fn advance(
        &mut self,
        threads: Vec<usize>,
        class: usize,
        failed: Arm,
        from: usize,
        settled: bool,
    ) -> Option<Arm> {
        let (side, rules) = (self.moves[class].to, self.rules);
        let winner = |ahead| rules.winner(&threads, self.sides.states[side].behind, ahead);
        let at_end = winner(Context::Edge);
        let pushed =
            at_end.filter(|_| self.sides.states[0].moves.iter().all(|step| winner(step.ahead) == at_end));
        let fallback = pushed.map_or(failed, |rule| Arm { output: self.outputs[rule].clone(), to: side });
        if pushed.is_some() && threads.iter().all(|&thread| rules.left.0[thread].edges.is_empty()) {
            return Some(fallback);
        }
        let to = self.state(threads, side, fallback, from, settled || pushed.is_some())?;
        Some(Arm { output: Vec::new(), to })
    }

    fn state(
        &mut self,
        mut head: Vec<usize>,
        side: usize,
        fallback: Arm,
        from: usize,
        settled: bool,
    ) -> Option<usize> {
        head.push(side);
        let head = self.heads.intern(&head);
        self.by_head.resize(self.heads.values.len(), Vec::new());
        self.budget.spend(4 + (self.by_head[head].len() + fallback.output.len()) / 16)?;
        if let Some(&known) = self.by_head[head].iter().find(|&&known| self.states[known].1 == fallback) {
            return Some(known);
        }
        let state = self.states.len();
        self.trail.reach(state, from, settled);
        // A head that comes back with nothing settled since can do so for ever.
        let mut unsettled = self.trail.back_from(state).take_while(|&(_, settled)| !settled);
        let loops =
            !self.by_head[head].is_empty() && unsettled.any(|(earlier, _)| self.states[earlier].0 == head);
        if loops || reach(&fallback.output) > HELD_BYTES {
            return None;
        }
        self.by_head[head].push(state);
        self.states.push((head, fallback));
        Some(state)
    }
}
