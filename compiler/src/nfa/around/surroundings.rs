//! What the assertions on a path say at one [`Boundary`] of the input.
//!
//! The answer is a formula. Its variable `n` stands for "a thread that has just read the place's next symbol at the
//! node `n` of a look-ahead will reach the end of that body". So each symbol replaces every variable with a formula
//! of the next ones, and the end of input replaces it with a constant.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::formula::{Formula, Formulas};
use super::paths::{PathEnd, PathGraph, WholePath};
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Exceeded};
use crate::ids::{AroundId, Interner};
use crate::limits;
use crate::nfa::symbol_dfa::SymbolDfa;
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::{Context, LookSet};
use crate::witness::plainness;
use crate::worklist::reachable;

/// All that assertions can know about the text before a place.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Past {
    /// The first context that no assertion tells from the true one.
    context: Context,
    /// The threads of all look-behinds: a node, and the condition under which a thread is there.
    threads: Vec<(usize, Formula)>,
}

/// A place between two symbols.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Boundary {
    /// The number of its [`Past`].
    pub(super) behind: usize,
    /// The class of the next symbol, unless the input ends.
    pub(super) next: Option<usize>,
}

/// Where the threads of a body are after a place.
#[derive(Default)]
struct Moved {
    /// The condition under which one ends at the place.
    accepts: Option<Formula>,
    threads: BTreeMap<usize, Formula>,
}

pub(super) struct Surroundings<'a> {
    graph: &'a PathGraph,
    alphabet: &'a Alphabet,
    pub(super) formulas: Formulas,
    /// The machine whose states are the [`Past`]s.
    pub(super) behind: SymbolDfa,
    /// The classes that are not ignored, each with its plainest symbol, from the plainest.
    pub(super) letters: Rc<[(usize, u8)]>,
    /// A symbol of each class.
    examples: Vec<u8>,
    pasts: Interner<Past>,
    /// For each node, whether a thread there may yet ask what is behind it.
    asks_behind: Vec<bool>,
    /// The results of [`holds`](Self::holds) and of [`advanced`](Self::advanced).
    held: HashMap<(Boundary, AroundId), Formula>,
    advanced: HashMap<(Boundary, Formula), Formula>,
}

impl<'a> Surroundings<'a> {
    /// It builds the whole of `behind`. The symbols that are `ignored` leave every state as it is.
    pub(super) fn new(
        graph: &'a PathGraph,
        alphabet: &'a Alphabet,
        ignored: SymbolSet,
        budget: Budget,
    ) -> Result<Self, Exceeded> {
        let mut looks: Vec<LookSet> =
            graph.nodes.iter().flat_map(|node| &node.paths).map(|path| path.looks).collect();
        looks.sort_unstable();
        looks.dedup();
        let mut sets = Interner::starting_with(ignored);
        graph.nodes.iter().for_each(|node| _ = sets.intern(&node.label));
        if looks.iter().any(|&looks| looks != LookSet::OPEN) {
            alphabet.ahead.iter().chain(&alphabet.behind).for_each(|symbols| _ = sets.intern(symbols));
        }
        sets.intern(&alphabet.first_halves());
        let partition = Partition::respecting(&sets.values);
        let readability = |&symbol: &u8| (alphabet.example(symbol).is_none(), plainness(symbol));
        let examples: Vec<u8> =
            partition.classes.iter().filter_map(|class| class.iter().min_by_key(readability)).collect();
        let mut letters: Vec<(usize, u8)> = examples.iter().copied().enumerate().collect();
        letters.retain(|&(_, symbol)| !ignored.contains(symbol));
        letters.sort_by_key(|(_, symbol)| readability(symbol));

        let mut this = Self {
            graph,
            alphabet,
            formulas: Formulas::new(budget),
            behind: SymbolDfa { partition, rows: Vec::new() },
            letters: letters.into(),
            examples,
            pasts: Interner::starting_with(Past { context: Context::Edge, threads: Vec::new() }),
            asks_behind: asks_behind(graph),
            held: HashMap::new(),
            advanced: HashMap::new(),
        };
        this.follow_pasts(&looks)?;
        Ok(this)
    }

    /// Finds every [`Past`], given all the `looks` that may ask for its context.
    fn follow_pasts(&mut self, looks: &[LookSet]) -> Result<(), Exceeded> {
        let are_alike = |one, other| looks.iter().all(|looks| looks.after(one) == looks.after(other));
        let standing_for = Context::ALL
            .map(|own| Context::ALL.into_iter().find(|&first| are_alike(first, own)).unwrap_or(own));
        while self.behind.rows.len() < self.pasts.values.len() {
            let behind = self.behind.rows.len();
            if behind == limits::AROUND_STATES {
                return Err(Exceeded::States(behind));
            }
            let mut row = vec![behind; self.examples.len()];
            for &(class, symbol) in self.letters.clone().iter() {
                let mut threads = Vec::new();
                for (&id, _) in self.graph.bodies.iter().filter(|(_, body)| body.is_behind) {
                    threads.extend(self.moved_behind(Boundary { behind, next: Some(class) }, id)?.threads);
                }
                self.formulas.budget.spend(1 + threads.len())?;
                let context = standing_for[self.alphabet.kind.contexts(symbol).1 as usize];
                row[class] = self.pasts.intern(&Past { context, threads });
            }
            self.behind.rows.push(row);
        }
        Ok(())
    }

    /// The state of `behind` after `place`, for a thread that is then at `node` under `condition`. It is 0 if that
    /// will not ask, so that states do not differ in what is of no use.
    pub(super) fn behind_after(&self, place: Boundary, node: Option<usize>, condition: Formula) -> usize {
        let mut asks = node.is_some_and(|node| self.asks_behind[node]);
        let (mut open, mut seen) = (vec![condition], Vec::new());
        while let (Some(formula), false) = (open.pop(), asks) {
            if let Some(decision) = self.formulas.decision(formula).filter(|_| !seen.contains(&formula)) {
                asks = self.asks_behind[decision.variable];
                seen.push(formula);
                open.extend([decision.high, decision.low]);
            }
        }
        place.next.filter(|_| asks).map_or(0, |class| self.behind.rows[place.behind][class])
    }

    /// Whether a thread at `node` may yet ask what is behind it.
    pub(super) fn asks_behind(&self, node: usize) -> bool {
        self.asks_behind[node]
    }

    /// `condition`, and all that `path` asks at `place`.
    pub(super) fn passing(
        &mut self,
        place: Boundary,
        path: &WholePath,
        mut condition: Formula,
    ) -> Result<Formula, Exceeded> {
        self.formulas.budget.spend(1)?;
        let ahead =
            place.next.map_or(Context::Edge, |class| self.alphabet.kind.contexts(self.examples[class]).0);
        if !path.looks.holds(self.pasts.values[place.behind].context, ahead) {
            return Ok(Formula::FALSE);
        }
        for &around in &path.arounds {
            let holds = self.holds(place, around)?;
            condition = self.formulas.and(condition, holds)?;
        }
        Ok(condition)
    }

    /// What a `condition` that was left at `place` has become after it.
    pub(super) fn advanced(&mut self, place: Boundary, condition: Formula) -> Result<Formula, Exceeded> {
        let Some(decision) = self.formulas.decision(condition) else { return Ok(condition) };
        if let Some(&known) = self.advanced.get(&(place, condition)) {
            return Ok(known);
        }
        self.formulas.enter()?;
        let test = self.will_accept(place, decision.variable)?;
        let (high, low) = (self.advanced(place, decision.high)?, self.advanced(place, decision.low)?);
        let result = self.formulas.choose(test, high, low)?;
        self.advanced.insert((place, condition), result);
        self.formulas.leave();
        Ok(result)
    }

    /// The condition under which a look-around holds at `place`.
    fn holds(&mut self, place: Boundary, id: AroundId) -> Result<Formula, Exceeded> {
        if let Some(&known) = self.held.get(&(place, id)) {
            return Ok(known);
        }
        self.formulas.enter()?;
        let body = &self.graph.bodies[&id];
        let matches = match body.is_behind {
            true => self.moved_behind(place, id)?.accepts.unwrap_or(Formula::FALSE),
            false => self.will_accept(place, body.nodes.start)?,
        };
        let result = if body.is_negated { self.formulas.not(matches)? } else { matches };
        self.held.insert((place, id), result);
        self.formulas.leave();
        Ok(result)
    }

    /// The condition under which a thread of a look-ahead that is at `node` reaches the end of its body.
    fn will_accept(&mut self, place: Boundary, node: usize) -> Result<Formula, Exceeded> {
        let mut moved = Moved::default();
        self.move_thread(place, node, Formula::TRUE, &mut moved)?;
        // From the last variable back, each step adds only one decision.
        moved.threads.into_iter().rev().try_fold(
            moved.accepts.unwrap_or(Formula::FALSE),
            |any, (node, condition)| {
                let variable = self.formulas.variable(node);
                let goes_on = self.formulas.and(variable, condition)?;
                self.formulas.or(goes_on, any)
            },
        )
    }

    /// Moves the threads of a look-behind over `place`, with one that starts there.
    fn moved_behind(&mut self, place: Boundary, id: AroundId) -> Result<Moved, Exceeded> {
        let (nodes, mut moved) = (&self.graph.bodies[&id].nodes, Moved::default());
        self.move_thread(place, nodes.start, Formula::TRUE, &mut moved)?;
        let mut threads = self.pasts.values[place.behind].threads.clone();
        threads.retain(|(node, _)| nodes.contains(node));
        for (node, condition) in threads {
            let condition = self.advanced(place, condition)?;
            self.move_thread(place, node, condition, &mut moved)?;
        }
        Ok(moved)
    }

    /// Adds to `moved` where a thread goes that is at `node` under `condition`.
    fn move_thread(
        &mut self,
        place: Boundary,
        node: usize,
        condition: Formula,
        moved: &mut Moved,
    ) -> Result<(), Exceeded> {
        let (nodes, symbol) = (&self.graph.nodes, place.next.map(|class| self.examples[class]));
        let can_read = |node: usize| symbol.is_some_and(|symbol| nodes[node].label.contains(symbol));
        for path in
            nodes[node].paths.iter().filter(|path| !matches!(path.to, PathEnd::Node(to) if !can_read(to)))
        {
            let passing = self.passing(place, path, condition)?;
            if passing != Formula::FALSE {
                let known = match path.to {
                    PathEnd::Node(to) => moved.threads.entry(to).or_insert(Formula::FALSE),
                    PathEnd::Accept(_) => moved.accepts.get_or_insert(Formula::FALSE),
                };
                *known = self.formulas.or(*known, passing)?;
            }
        }
        Ok(())
    }
}

/// Marks the nodes that lead to a look-behind, or to an assertion about the context behind.
fn asks_behind(graph: &PathGraph) -> Vec<bool> {
    let (mut before, mut open) = (vec![Vec::new(); graph.nodes.len()], Vec::new());
    for (from, node) in graph.nodes.iter().enumerate() {
        for path in &node.paths {
            let bodies = path.arounds.iter().map(|id| &graph.bodies[id]);
            let tells_contexts = path.looks != LookSet::OPEN
                && Context::ALL
                    .iter()
                    .any(|&behind| path.looks.after(behind) != path.looks.after(Context::Edge));
            open.extend((tells_contexts || bodies.clone().any(|body| body.is_behind)).then_some(from));
            bodies.for_each(|body| before[body.nodes.start].push(from));
            if let PathEnd::Node(to) = path.to {
                before[to].push(from);
            }
        }
    }
    reachable(&before, open)
}
