//! Chooses how a transducer is evaluated: by a sequential machine if there is a small one, then for
//! a `replace` by longest matches, and otherwise in two passes.

use crate::analysis::transducer::definition::Proved;
use crate::analysis::transducer::function::{Function, state_limit};
use crate::budget::Refusal;
use crate::dfa::longest_match;
use crate::dfa::sequential::determinize::{self, Obstacle};
use crate::dfa::sequential::dictionary;
use crate::dfa::sequential::machine::Sequential;
use crate::ir::{Evaluator, Pieces, RewritePrefilter, TwoPass};
use crate::limits;
use crate::nfa::weighted::contexts::ContextAutomaton;
use crate::nfa::weighted::replace::ReplaceRules;
use crate::source::Options;
use crate::source::transducer::terms::Right;

/// For tests: how to evaluate a transducer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// As the macro does.
    Best,
    /// A `replace` as a lexer, if it can be one.
    Lexer,
    /// Without the short cuts for `replace`.
    WeightedNfa,
    /// In two passes.
    Columns,
    /// In two passes that work out each column.
    Sets,
}

/// The evaluator of a definition.
pub(crate) fn evaluator(proved: &Proved, options: &Options, route: Route) -> Result<Evaluator, Refusal> {
    match proved {
        Proved::Expression { function, .. } => Ok(of_function(function, route, RewritePrefilter::in_loop)),
        Proved::Replace(rules) => {
            of_rules(rules, state_limit(options, limits::REPLACE_STATES, &rules.left), route)
        }
    }
}

/// Whether a definition streams with a machine that is not much larger than its patterns. It gives up far
/// sooner than [`evaluator`], and succeeds only where that would give a stream.
pub(super) fn streams_within(proved: Proved, options: &Options) -> Result<(), Obstacle> {
    /// The machine may have so many states, and two more for each position.
    const STATES: usize = 1024;

    let evaluator = match proved {
        Proved::Expression { mut function, .. } => {
            function.limit = function.limit.min(STATES + 2 * function.graph.0.len());
            of_function(&function, Route::Best, |_| None)
        }
        Proved::Replace(rules) => {
            let limit = state_limit(options, limits::REPLACE_STATES, &rules.left);
            of_rules(&rules, limit.min(STATES + 2 * rules.left.0.len()), Route::Best)
                .map_err(|_| Obstacle::OverBudget)?
        }
    };
    match evaluator {
        Evaluator::TwoPass(plan) => Err(plan.obstacle),
        _ => Ok(()),
    }
}

fn sequential(machine: Sequential, prefilter: impl Fn(&Sequential) -> Option<RewritePrefilter>) -> Evaluator {
    let prefilter = prefilter(&machine);
    Evaluator::Sequential(Box::new(machine), prefilter)
}

/// A sequential machine if determinising gives one, and otherwise two passes.
fn of_function(
    function: &Function,
    route: Route,
    prefilter: impl Fn(&Sequential) -> Option<RewritePrefilter>,
) -> Evaluator {
    let unweighted = function.without_weights().filter(|_| !matches!(route, Route::Columns | Route::Sets));
    let machine = unweighted
        .ok_or(Obstacle::TooManyStates(function.limit))
        .and_then(|graph| determinize::machine(graph, function.limit));
    match machine {
        Ok(machine) => sequential(machine, prefilter),
        Err(obstacle) => {
            let max_columns = if route == Route::Sets { 0 } else { function.limit };
            Evaluator::TwoPass(TwoPass {
                graph: function.graph.clone(),
                obstacle,
                cause: None,
                pieces: None,
                max_columns,
            })
        }
    }
}

/// The evaluator of a `replace`. A sequential machine reads each byte once, so it is preferred to
/// longest matches for as long as it is small.
fn of_rules(rules: &ReplaceRules, limit: usize, route: Route) -> Result<Evaluator, Refusal> {
    /// With more positions than this, the whole automaton of some rules takes long to give up on.
    const FEW_POSITIONS: usize = 64;
    /// A machine is small if it has at most so many states, and two more for each position.
    const SMALL_STATES: usize = 512;

    let prefilter = |machine: &Sequential| RewritePrefilter::in_replace(machine, rules);
    let by_graph =
        |limit| rules.graph().map(|graph| of_function(&Function::new(graph, limit), route, prefilter));
    if route == Route::Best {
        let positions = rules.left.0.len();
        // Only rules whose matches have a bounded length can fall back to longest matches.
        let is_bounded = longest_match::held(&rules.left).is_some();
        let small = if is_bounded { limit.min(SMALL_STATES + 2 * positions) } else { limit };
        if let Some(machine) = dictionary::machine(rules, small) {
            return Ok(sequential(machine, prefilter));
        }
        let has_transducer = rules.rights.iter().any(|right| matches!(right, Right::Transducer(_)));
        if has_transducer
            && is_bounded
            && positions <= FEW_POSITIONS
            && !ContextAutomaton::must_guess(&rules.left)
            && let Ok(evaluator @ Evaluator::Sequential(..)) = by_graph(small)
        {
            return Ok(evaluator);
        }
    }
    if matches!(route, Route::Best | Route::Lexer)
        && let Some(machine) = longest_match::build(rules, limit)
    {
        return Ok(Evaluator::LongestMatch(Box::new(machine), RewritePrefilter::to_matches(rules)));
    }
    let mut evaluator = by_graph(limit)?;
    if let Evaluator::TwoPass(plan) = &mut evaluator {
        plan.pieces = Some(Pieces::of(&rules.left));
    }
    Ok(evaluator)
}
