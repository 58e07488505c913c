//! The compiler of `transducer!`.
//!
//! [`parse`] reads definitions, and [`glushkov`] or [`replace`] makes a [`graph`] of each.
//! [`sides`] takes its assertions away, and [`columns`] its weights. [`ambiguity`] and [`types`]
//! check it. Then [`determinize`] makes a [`machine`] that streams, or says why there is none, and
//! [`image`] writes the tables of that or of the two-pass evaluation. The graph of a
//! `replace` grows fast, so most take a short cut: to a machine by [`dictionary`], or to a [`lexer`].

mod ambiguity;
mod columns;
#[cfg(feature = "builder")]
mod describe;
mod determinize;
mod dictionary;
mod expand;
#[cfg(feature = "builder")]
mod file;
mod glushkov;
mod graph;
mod image;
mod lexer;
mod machine;
mod options;
mod parse;
mod patterns;
mod pieces;
mod replace;
mod sides;
mod skip;
mod terms;
mod types;

use std::borrow::Cow;
use std::cell::OnceCell;

#[cfg(feature = "builder")]
pub use describe::TransducerExplanation;
pub use expand::transducer;
#[cfg(feature = "builder")]
pub use file::defines_only_transducers;

use crate::error::{Diagnostic, Error};
use columns::Columns;
use determinize::Obstacle;
use graph::{Budget, WeightedNfa};
use lexer::LongestMatch;
use machine::Sequential;
use pieces::Pieces;
use replace::ReplaceRules;
use sides::ContextAutomaton;
use skip::RewritePrefilter;
use terms::{Call, Definition, Right, Term};

// The stated limits. `docs/transducers.md` lists them for users.
/// The work of one stage, which takes a few seconds unoptimised.
const WORK: usize = 6_000_000;
/// The input that a stream may hold back.
const HELD_BYTES: usize = 4096;
/// The default `max_states` is this many for each state of the graph, and one of the next two.
const STATES_PER_POSITION: usize = 8;
const EXPRESSION_STATES: usize = 2048;
const REPLACE_STATES: usize = 32_768;

/// For tests: how to evaluate a transducer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// As the macro does.
    Best,
    /// A `replace` as a lexer, if it can be one.
    LongestMatch,
    /// Without the short cuts for `replace`.
    WeightedNfa,
    /// In two passes.
    Columns,
    /// In two passes that work out each column.
    Sets,
}

/// Why a definition was given up.
enum Refusal {
    /// Its mistakes have been noted, or are those of a definition that it uses.
    Reported,
    TooLarge,
}

/// A compiled transducer.
pub struct Transducer {
    name: String,
    evaluator: Evaluator,
    image: image::TransducerTable,
}

enum Evaluator {
    Stream(Box<Sequential>, Option<RewritePrefilter>),
    LongestMatch(Box<LongestMatch>, Option<RewritePrefilter>),
    TwoPass(WeightedNfa, Obstacle, Option<Pieces>),
}

/// A definition, as later ones use it.
enum Defined {
    WeightedNfa(WeightedNfa),
    /// Its graph can be far larger than its machine, so that is built only on demand.
    ReplaceRules(ReplaceRules),
}

impl Defined {
    fn graph(&self) -> Result<Cow<'_, WeightedNfa>, Refusal> {
        match self {
            Self::WeightedNfa(graph) => Ok(Cow::Borrowed(graph)),
            Self::ReplaceRules(rules) => rules.graph().map(Cow::Owned),
        }
    }
}

/// A trimmed graph without guards that has at most one output for each input.
struct Checked {
    graph: WeightedNfa,
    limit: usize,
    winners: OnceCell<Option<WeightedNfa>>,
}

impl Checked {
    fn new(graph: WeightedNfa, limit: usize) -> Self {
        Self { graph, limit, winners: OnceCell::new() }
    }

    /// The same function without weights, unless that is too large.
    fn without_weights(&self) -> Option<&WeightedNfa> {
        if !self.graph.has_weights() {
            return Some(&self.graph);
        }
        self.winners.get_or_init(|| Columns::new(&self.graph, self.limit)?.winners()).as_ref()
    }
}

/// The work on one definition.
struct Context<'a> {
    call: &'a Call,
    definition: &'a Definition,
    patterns: &'a [WeightedNfa],
    /// `None` for those that were given up.
    earlier: &'a [Option<Defined>],
    budget: Budget,
    diagnostics: Vec<Diagnostic>,
}

impl Context<'_> {
    fn limit(&self, base: usize, graph: &WeightedNfa) -> usize {
        self.definition
            .attributes
            .source
            .options
            .max_states
            .unwrap_or(base + STATES_PER_POSITION * graph.0.len())
    }

    /// Proves that each input has at most one output.
    fn check(&mut self, graph: WeightedNfa) -> Result<Checked, Refusal> {
        let graph = sides::resolve(graph).ok_or(Refusal::TooLarge)?;
        let limit = self.limit(EXPRESSION_STATES, &graph);
        let checked = Checked::new(graph, limit);
        // Paths are first compared two at a time, which is polynomial and nearly always enough.
        let paths = match ambiguity::find(&checked.graph)? {
            Some(paths) if !paths.iter().all(|path| path.survives(&checked.graph)) => {
                ambiguity::find(checked.without_weights().ok_or(Refusal::TooLarge)?)?
            }
            paths => paths,
        };
        let Some(paths) = paths else { return Ok(checked) };
        self.diagnostics.push(ambiguity::diagnostic(&paths, &self.call.spans, self.definition.span_id));
        Err(Refusal::Reported)
    }

    fn check_types(&mut self, checked: &Checked) -> Result<(), Refusal> {
        for (&index, check) in self.definition.types.iter().flatten().zip([types::input, types::output]) {
            let message = check(checked, &self.patterns[index])?;
            self.diagnostics
                .extend(message.map(|message| self.definition.patterns[index].diagnostic(message)));
        }
        Ok(())
    }

    fn compile(&mut self, route: Route) -> Result<(Defined, Transducer), Refusal> {
        let (defined, evaluator, limit) = if let Term::Replace(written) = &self.definition.body {
            let rules = glushkov::rules(written, self)?;
            let limit = self.limit(REPLACE_STATES, &rules.left);
            if self.definition.types.is_some() {
                self.check_types(&Checked::new(rules.graph()?, limit))?;
            }
            let evaluator = replacer(&rules, limit, route)?;
            (Defined::ReplaceRules(rules), evaluator, limit)
        } else {
            let graph = glushkov::build(&self.definition.body, self)?;
            if !self.diagnostics.is_empty() {
                return Err(Refusal::Reported);
            }
            let checked = self.check(graph.clone())?;
            self.check_types(&checked)?;
            let limit = checked.limit;
            (Defined::WeightedNfa(graph), evaluator(checked, route, RewritePrefilter::in_loop), limit)
        };
        let image = match &evaluator {
            Evaluator::Stream(machine, skip) => image::stream(machine, skip.as_ref()),
            Evaluator::LongestMatch(lexer, skip) => image::lexer(lexer, skip.as_ref()),
            Evaluator::TwoPass(graph, _, pieces) => {
                image::two_pass(graph, *pieces, if route == Route::Sets { 0 } else { limit })
            }
        };
        let (name, image) = (self.definition.name.to_string(), image.ok_or(Refusal::TooLarge)?);
        Ok((defined, Transducer { name, evaluator, image }))
    }
}

impl Evaluator {
    fn stream(machine: Sequential, skip: impl Fn(&Sequential) -> Option<RewritePrefilter>) -> Self {
        let skip = skip(&machine);
        Self::Stream(Box::new(machine), skip)
    }
}

fn evaluator(
    checked: Checked,
    route: Route,
    skip: impl Fn(&Sequential) -> Option<RewritePrefilter>,
) -> Evaluator {
    let graph = checked.without_weights().filter(|_| !matches!(route, Route::Columns | Route::Sets));
    let graph = graph.ok_or(Obstacle::TooManyStates(checked.limit));
    match graph.and_then(|graph| determinize::machine(graph, checked.limit)) {
        Ok(machine) => Evaluator::stream(machine, skip),
        Err(obstacle) => Evaluator::TwoPass(checked.graph, obstacle, None),
    }
}

/// A machine reads each byte once, so it is preferred to a lexer for as long as it is small.
fn replacer(rules: &ReplaceRules, limit: usize, route: Route) -> Result<Evaluator, Refusal> {
    /// With more positions than this, the graph of some rules takes long to give up on.
    const FEW_POSITIONS: usize = 64;
    let skip = |machine: &Sequential| RewritePrefilter::in_replace(machine, rules);
    let by_graph = |limit| Ok(evaluator(Checked::new(rules.graph()?, limit), route, skip));
    let (positions, is_bounded) = (rules.left.0.len(), lexer::held(&rules.left).is_some());
    if route == Route::Best {
        let small = if is_bounded { limit.min(512 + 2 * positions) } else { limit };
        if let Some(machine) = dictionary::machine(rules, small) {
            return Ok(Evaluator::stream(machine, skip));
        }
        let has_transducer = rules.rights.iter().any(|right| matches!(right, Right::Transducer(_)));
        if has_transducer
            && is_bounded
            && positions <= FEW_POSITIONS
            && !ContextAutomaton::must_guess(&rules.left)
            && let Ok(stream @ Evaluator::Stream(..)) = by_graph(small)
        {
            return Ok(stream);
        }
    }
    if matches!(route, Route::Best | Route::LongestMatch)
        && let Some(lexer) = lexer::build(rules, limit)
    {
        return Ok(Evaluator::LongestMatch(Box::new(lexer), RewritePrefilter::to_matches(rules)));
    }
    let mut evaluator = by_graph(limit)?;
    if let Evaluator::TwoPass(_, _, pieces) = &mut evaluator {
        *pieces = Some(Pieces::of(&rules.left));
    }
    Ok(evaluator)
}

/// Compiles the definitions that are `wanted`, which must include all that those use. An error has
/// no mistakes if they are all in an earlier definition.
fn compile(call: &Call, wanted: &[bool], route: Route) -> Vec<Result<Transducer, Error>> {
    let (mut earlier, mut results) = (Vec::new(), Vec::new());
    for (definition, &wanted) in call.definitions.iter().zip(wanted) {
        let result = if wanted { define(call, definition, &earlier, route) } else { Err(Vec::new()) };
        let (defined, result) = match result {
            Ok((defined, transducer)) => (Some(defined), Ok(transducer)),
            Err(diagnostics) => (None, Err(Error { diagnostics })),
        };
        earlier.push(defined);
        results.push(result);
    }
    results
}

fn define(
    call: &Call,
    definition: &Definition,
    earlier: &[Option<Defined>],
    route: Route,
) -> Result<(Defined, Transducer), Vec<Diagnostic>> {
    let patterns = match patterns::graphs(&definition.attributes.source, &definition.patterns) {
        Ok(patterns) if definition.diagnostics.is_empty() => patterns,
        result => {
            let mut diagnostics = definition.diagnostics.clone();
            diagnostics.extend(result.err().into_iter().flat_map(|error| error.diagnostics));
            diagnostics.sort_by_key(|diagnostic| diagnostic.span_id);
            return Err(diagnostics);
        }
    };
    let mut context = Context {
        call,
        definition,
        patterns: &patterns,
        earlier,
        budget: Budget::new(),
        diagnostics: Vec::new(),
    };
    match context.compile(route) {
        Ok(compiled) if context.diagnostics.is_empty() => return Ok(compiled),
        Ok(_) | Err(Refusal::Reported) => {}
        Err(Refusal::TooLarge) => {
            let message = format!(
                "`{}` is over the size limit for building and checking a transducer. Shorten its counted \
                 repeats, or try `#[remealy(ascii)]`. A long list of rules belongs in a `replace` that is a whole \
                 definition, with no type and no endless repeats",
                definition.name
            );
            context.diagnostics.push(Diagnostic { span_id: definition.span_id, message });
        }
    }
    Err(context.diagnostics)
}
