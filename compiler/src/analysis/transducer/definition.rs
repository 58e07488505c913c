//! Builds the automaton of one definition, and proves it sound.
//!
//! The two go hand in hand, because the right side of each rule of a `replace` must be proved a
//! function before the automaton of the `replace` can be built from it.

use super::function::{Function, state_limit};
use super::{ambiguity, types};
use crate::budget::{Budget, Refusal};
use crate::error::Diagnostic;
use crate::limits;
use crate::nfa::weighted::contexts;
use crate::nfa::weighted::graph::WeightedNfa;
use crate::nfa::weighted::replace::ReplaceRules;
use crate::nfa::weighted::terms::{self, Definitions};
use crate::source::transducer::terms::{Call, Definition, ReplaceRule, Right, Term};

/// A definition that has at most one output for each input.
pub(crate) enum Proved {
    Expression {
        /// The automaton with its assertions still on it, for the definitions that use this one by
        /// name. There the assertions can see the terms around the name.
        written: WeightedNfa,
        function: Function,
    },
    /// A `replace` is a function by construction. Its automaton can be far larger than its machine, so
    /// that is built only on demand.
    Replace(ReplaceRules),
}

/// The work on one definition.
pub(crate) struct Prover<'a> {
    /// The call of the macro that the definition is in.
    pub(crate) call: &'a Call,
    pub(crate) definition: &'a Definition,
    /// The automaton of each of the definition's patterns.
    pub(crate) patterns: &'a [WeightedNfa],
    /// The definitions before it, with `None` for those that were given up.
    pub(crate) earlier: &'a [Option<Proved>],
    /// The work that is left for building the automata of its terms. Each proof has a budget of its
    /// own.
    pub(crate) budget: Budget,
    /// The most work for the automaton of each `replace`.
    pub(crate) replace_work: usize,
    pub(crate) diagnostics: &'a mut Vec<Diagnostic>,
}

impl Prover<'_> {
    /// Proves that the definition is a function, of the type that it declares. A wrong type only
    /// adds to the diagnostics.
    pub(crate) fn prove(mut self) -> Result<Proved, Refusal> {
        if let Term::Replace(written) = &self.definition.body {
            let rules = self.rules(written)?;
            if self.definition.types.is_some() {
                let limit = self.limit(limits::REPLACE_STATES, &rules.left);
                self.check_types(&Function::new(rules.graph()?, limit))?;
            }
            return Ok(Proved::Replace(rules));
        }
        let written = terms::build(&self.definition.body, &mut self)?;
        if !self.diagnostics.is_empty() {
            return Err(Refusal::Reported);
        }
        let function = self.function(written.clone())?;
        self.check_types(&function)?;
        Ok(Proved::Expression { written, function })
    }

    /// The most states of a deterministic automaton made from `graph`.
    fn limit(&self, base: usize, graph: &WeightedNfa) -> usize {
        state_limit(&self.definition.attributes.source.options, base, graph)
    }

    /// Proves that each input has at most one output.
    fn function(&mut self, graph: WeightedNfa) -> Result<Function, Refusal> {
        let graph = contexts::resolve(graph)?;
        let limit = self.limit(limits::EXPRESSION_STATES, &graph);
        let function = Function::new(graph, limit);
        // Paths are first compared two at a time, which is polynomial and nearly always enough.
        // Only if a third path beats one of the two that were found must the weights be resolved.
        let paths = match ambiguity::find(&function.graph)? {
            Some(paths) if !paths.iter().all(|path| path.survives(&function.graph)) => {
                ambiguity::find(function.without_weights().ok_or(Refusal::TooLarge)?)?
            }
            paths => paths,
        };
        let Some(paths) = paths else { return Ok(function) };
        self.diagnostics.push(ambiguity::diagnostic(&paths, &self.call.spans, self.definition.span_id));
        Err(Refusal::Reported)
    }

    /// Adds a diagnostic for each declared type, of input or of output, that `function` does not keep
    /// to.
    fn check_types(&mut self, function: &Function) -> Result<(), Refusal> {
        for (&index, check) in self.definition.types.iter().flatten().zip([types::input, types::output]) {
            if let Some(message) = check(function, &self.patterns[index])? {
                self.diagnostics.push(self.definition.patterns[index].diagnostic(message));
            }
        }
        Ok(())
    }

    /// The rules of a `replace`. Each right side must be a function that accepts all that its
    /// pattern matches.
    fn rules(&mut self, written: &[ReplaceRule]) -> Result<ReplaceRules, Refusal> {
        let known = self.diagnostics.len();
        let mut rules = ReplaceRules::new(self.replace_work);
        for ReplaceRule { pattern, right } in written {
            let (left, text) = (&self.patterns[*pattern], &self.definition.patterns[*pattern]);
            if !left.0[0].exits.is_empty() {
                let message = "this pattern can match the empty string, so there would be nothing to replace";
                self.diagnostics.push(text.diagnostic(message));
            }
            let right = match right {
                Right::Text(output) => Right::Text(output.clone()),
                Right::Transducer(term) => {
                    match terms::build(term, self).and_then(|graph| self.function(graph)) {
                        Ok(function) => {
                            let right = function.without_weights().ok_or(Refusal::TooLarge)?.clone();
                            self.diagnostics
                                .extend(types::covers(left, &right)?.map(|message| text.diagnostic(message)));
                            Right::Transducer(right)
                        }
                        // A stand-in, so that the other rules are checked too.
                        Err(Refusal::Reported) => Right::Text(Vec::new()),
                        Err(refusal) => return Err(refusal),
                    }
                }
            };
            rules.add(left, right);
        }
        if self.diagnostics.len() == known { Ok(rules) } else { Err(Refusal::Reported) }
    }
}

impl Definitions for Prover<'_> {
    fn pattern(&self, index: usize) -> &WeightedNfa {
        &self.patterns[index]
    }

    fn named(&self, index: usize) -> Result<WeightedNfa, Refusal> {
        match self.earlier[index].as_ref().ok_or(Refusal::Reported)? {
            Proved::Expression { written, .. } => Ok(written.clone()),
            Proved::Replace(rules) => rules.graph(),
        }
    }

    fn replace(&mut self, rules: &[ReplaceRule]) -> Result<WeightedNfa, Refusal> {
        self.rules(rules)?.graph()
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }
}
