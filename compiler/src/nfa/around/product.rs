//! The product of an automaton with its [`Surroundings`].

use super::formula::Formula;
use super::paths::{PathEnd, PathGraph, Unresolved, WholePath};
use super::surroundings::{Boundary, Surroundings};
use super::verdicts::{self, EndlessWait, OpenVerdicts};
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Exceeded, ITEM_WORK};
use crate::error::Diagnostic;
use crate::ids::Interner;
use crate::limits;
use crate::nfa::prioritized::Slot;
use crate::nfa::symbol_dfa::{Behind, Verdicts};
use crate::symbols::SymbolSet;
use crate::syntax::look::LookSet;
use crate::syntax::{Pattern, Syntax};
use crate::witness::{Trail, examples, quoted_start};
use crate::worklist::reachable;

/// An automaton with no assertions, between the two machines that stand for them.
pub(super) struct Resolved {
    pub(super) behind: Behind,
    /// For each state of `behind`, the edges that start a match there.
    pub(super) entries: Vec<Vec<Edge>>,
    /// The edges of each state, in the order of the patterns.
    pub(super) states: Vec<Vec<Edge>>,
    pub(super) verdicts: Verdicts,
}

/// Those of one state are in the order of their priority.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub(super) tags: Vec<Slot>,
    pub(super) to: Destination,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Destination {
    Read {
        label: SymbolSet,
        state: usize,
    },
    /// The pattern ends here, if the machine of verdicts says so from this state.
    End {
        pattern: usize,
        verdict: usize,
    },
}

/// A thread at a node of the patterns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    node: usize,
    behind: usize,
    condition: Formula,
}

impl Resolved {
    /// Resolves `automaton`, which is that of `patterns`. A thread passes over the symbols that are `ignored`.
    pub(super) fn new(
        automaton: &Unresolved,
        patterns: &[&Pattern],
        (syntax, alphabet): (&Syntax, &Alphabet),
        ignored: SymbolSet,
    ) -> Result<Self, Diagnostic> {
        let too_large = |_| too_large(patterns);
        let mut budget = Budget::of(limits::AROUND_WORK);
        let graph = PathGraph::new(automaton, syntax, alphabet, &mut budget).map_err(too_large)?;
        let mut surroundings = Surroundings::new(&graph, alphabet, ignored, budget).map_err(too_large)?;
        let (states, mut rows, mut verdicts) =
            explore(&graph, &mut surroundings, ignored).map_err(too_large)?;

        let entries = surroundings.behind.rows.len();
        verdicts.longest = verdicts::longest_wait(&verdicts, &surroundings.letters).map_err(|wait| {
            let (pattern, before) = way_to_end(&surroundings, &rows, wait.from);
            endless(patterns.get(pattern).unwrap_or(&patterns[0]), alphabet, &before, &wait)
        })?;
        if verdicts.longest > limits::LOOK_AHEAD {
            let message = format!(
                "this looks more than the limit of {} characters past the end of a match",
                limits::LOOK_AHEAD
            );
            return Err(culprit(patterns).text.diagnostic(message));
        }

        let mut order: Vec<usize> = (entries..states.len()).collect();
        order.sort_by_key(|&state| states[state].node);
        simplify(&mut rows, &mut order);
        let mut numbers = vec![0; rows.len()];
        order.iter().enumerate().for_each(|(number, &state)| numbers[state] = number);
        let renumbered = |state: usize| retargeted(&rows[state], |next| Some(numbers[next]));
        let (mut entries, states): (Vec<_>, _) =
            ((0..entries).map(renumbered).collect(), order.iter().copied().map(renumbered).collect());

        let mut machine = surroundings.behind;
        if entries.iter().all(|entry| *entry == entries[0]) {
            entries.truncate(1);
            machine.rows = vec![vec![0; machine.partition.classes.len()]];
        }
        let sight =
            patterns.iter().try_fold(0, |most, pattern| Some(syntax.sight_behind(pattern)?.max(most)));
        Ok(Self { behind: Behind { machine, sight }, entries, states, verdicts })
    }
}

/// The edges of one state.
type Row = Vec<Edge>;

/// Every state with its edges. The first are the entries, one for each state of the machine of what is behind.
fn explore(
    graph: &PathGraph,
    surroundings: &mut Surroundings<'_>,
    ignored: SymbolSet,
) -> Result<(Vec<State>, Vec<Row>, Verdicts), Exceeded> {
    let (mut states, mut rows, mut verdicts) = (Interner::default(), Vec::new(), OpenVerdicts::new());
    let entries = surroundings.behind.rows.len();
    (0..entries).for_each(|behind| _ = states.intern(&State { node: 0, behind, condition: Formula::TRUE }));
    while let Some(&state) = states.values.get(rows.len()) {
        if rows.len() == limits::AROUND_STATES {
            return Err(Exceeded::States(rows.len()));
        }
        let mut edges = Vec::new();
        if rows.len() >= entries && !ignored.is_empty() {
            edges
                .push(Edge { tags: Vec::new(), to: Destination::Read { label: ignored, state: rows.len() } });
        }
        for path in &graph.nodes[state.node].paths {
            let mut add = |to| edges.push(Edge { tags: path.tags.clone(), to });
            match path.to {
                PathEnd::Accept(pattern) => {
                    add(Destination::End {
                        pattern,
                        verdict: verdicts.at_end(surroundings, (state.behind, state.condition), path)?,
                    });
                }
                PathEnd::Node(node) => {
                    for (label, next) in
                        successors(surroundings, state, path, (node, graph.nodes[node].label & !ignored))?
                    {
                        surroundings.formulas.budget.spend(ITEM_WORK)?;
                        add(Destination::Read { label, state: states.intern(&next) });
                    }
                }
            }
        }
        rows.push(edges);
    }
    let (verdicts, numbers) = verdicts.finish(surroundings)?;
    for edge in rows.iter_mut().flatten() {
        if let Destination::End { verdict, .. } = &mut edge.to {
            *verdict = numbers[*verdict];
        }
    }
    Ok((states.values, rows, verdicts))
}

/// The states that `path` leads to from `state`, each with its part of the `label` of the path's `node`.
fn successors(
    surroundings: &mut Surroundings<'_>,
    state: State,
    path: &WholePath,
    (node, label): (usize, SymbolSet),
) -> Result<Vec<(SymbolSet, State)>, Exceeded> {
    let asks_nothing =
        path.looks == LookSet::OPEN && path.arounds.is_empty() && !surroundings.asks_behind(node);
    if asks_nothing && state.condition == Formula::TRUE && !label.is_empty() {
        return Ok(vec![(label, State { node, behind: 0, ..state })]);
    }
    let mut successors: Vec<(SymbolSet, State)> = Vec::new();
    for &(class, _) in surroundings.letters.clone().iter().filter(|&&(_, symbol)| label.contains(symbol)) {
        let place = Boundary { behind: state.behind, next: Some(class) };
        let condition = surroundings.advanced(place, state.condition)?;
        let condition = surroundings.passing(place, path, condition)?;
        let next = State { node, behind: surroundings.behind_after(place, Some(node), condition), condition };
        let symbols = surroundings.behind.partition.classes[class];
        match successors.iter_mut().find(|(_, known)| *known == next) {
            Some((known, _)) => *known |= symbols,
            None if condition == Formula::FALSE => {}
            None => successors.push((symbols, next)),
        }
    }
    Ok(successors)
}

/// Takes out of `order` the states from which no match ends, and all but one of those that have the same edges.
/// The second undoes most of the splitting on the way to an assertion.
fn simplify(rows: &mut [Vec<Edge>], order: &mut Vec<usize>) {
    /// A round goes from the ends to the starts, so only loops need another.
    const ROUNDS: usize = 8;
    let (mut before, mut open) = (vec![Vec::new(); rows.len()], Vec::new());
    for (from, edges) in rows.iter().enumerate() {
        for edge in edges {
            match edge.to {
                Destination::Read { state, .. } => before[state].push(from),
                Destination::End { verdict, .. } => open.extend((verdict != Verdicts::FAILS).then_some(from)),
            }
        }
    }
    // For each state that is of use, the one that stands for it.
    let mut standing_for: Vec<Option<usize>> = reachable(&before, open)
        .into_iter()
        .enumerate()
        .map(|(state, is_of_use)| is_of_use.then_some(state))
        .collect();
    let resolved = |standing_for: &[Option<usize>], mut state: usize| {
        while standing_for[state]? != state {
            state = standing_for[state]?;
        }
        Some(state)
    };
    for _ in 0..ROUNDS {
        order.retain(|&state| standing_for[state] == Some(state));
        let (mut known, mut owners) = (Interner::default(), Vec::new());
        for &state in order.iter().rev() {
            let row = known.intern(&retargeted(&rows[state], |next| resolved(&standing_for, next)));
            owners.extend((row == owners.len()).then_some(state));
            standing_for[state] = Some(owners[row]);
        }
        if owners.len() == order.len() {
            break;
        }
    }
    order.retain(|&state| standing_for[state] == Some(state));
    for row in rows {
        *row = retargeted(row, |next| resolved(&standing_for, next));
    }
}

/// `edges` with other states, and without those that lead nowhere. Neighbours that then differ only in their labels
/// become one.
fn retargeted(edges: &[Edge], state_for: impl Fn(usize) -> Option<usize>) -> Vec<Edge> {
    let mut kept: Vec<Edge> = Vec::new();
    for Edge { tags, to } in edges {
        let to = match *to {
            Destination::Read { label, state } => {
                state_for(state).map(|state| Destination::Read { label, state })
            }
            Destination::End { verdict, .. } => (verdict != Verdicts::FAILS).then_some(*to),
        };
        match (kept.last_mut().filter(|last| last.tags == *tags).map(|last| &mut last.to), to) {
            (
                Some(Destination::Read { label, state }),
                Some(Destination::Read { label: more, state: same }),
            ) if *state == same => *label |= more,
            _ => kept.extend(to.map(|to| Edge { tags: tags.clone(), to })),
        }
    }
    kept
}

/// A pattern, and the symbols of an input with which a match of it ends in `verdict`.
fn way_to_end(surroundings: &Surroundings<'_>, rows: &[Vec<Edge>], verdict: usize) -> (usize, Vec<u8>) {
    let (mut states, mut trail) = (Interner::starting_with(0), Trail::new());
    for visit in 0.. {
        let state = states.values[visit];
        let mut reach = |next: usize, symbol: u8| _ = trail.reach(states.intern(&next), visit, symbol);
        for edge in &rows[state] {
            match edge.to {
                Destination::End { pattern, verdict: own } if own == verdict => {
                    return (pattern, trail.steps_to(visit));
                }
                Destination::End { .. } => {}
                Destination::Read { label, state } => {
                    examples(label).take(1).for_each(|symbol| reach(state, symbol))
                }
            }
        }
        if let Some(row) = surroundings.behind.rows.get(state) {
            surroundings.letters.iter().for_each(|&(class, symbol)| reach(row[class], symbol));
        }
    }
    unreachable!("every verdict was found from the start")
}

fn endless(pattern: &Pattern, alphabet: &Alphabet, before: &[u8], wait: &EndlessWait) -> Diagnostic {
    let text = |symbols: &[u8]| -> Vec<u8> {
        symbols.iter().filter_map(|&symbol| alphabet.example(symbol)).flatten().collect()
    };
    let (before, [between, repeated]) = (text(before), wait.symbols.each_ref().map(|symbols| text(symbols)));
    let message = format!(
        "a look-ahead could wait without bound past the end of a match: on {}, and so on, it is still open whether a match ends at {}",
        quoted_start(&[before.clone(), between, repeated.repeat(4)].concat()),
        before.len(),
    );
    let hint = "bound its repeats, as in `.{0,20}` for `.*`, or make the match read that far";
    pattern.text.diagnostic_at(0..pattern.text.text.len(), message, hint)
}

/// The one of `patterns` that is blamed if together they pass a limit.
fn culprit<'a>(patterns: &[&'a Pattern]) -> &'a Pattern {
    patterns.iter().find(|pattern| pattern.looks_around()).unwrap_or(&patterns[0])
}

/// The diagnostic for `patterns` that pass a limit of this construction.
pub(super) fn too_large(patterns: &[&Pattern]) -> Diagnostic {
    culprit(patterns).text.diagnostic(format!(
        "with its look-around or `ignore`, this is over the limit of {} states or {} steps. A look-around has to keep \
         apart all the ways in which it can be under way, as `(?<!a.{{20}})` does for each `a`: use shorter repeats in it",
        limits::AROUND_STATES,
        limits::AROUND_WORK,
    ))
}
