//! Plans a rule's *reach*: how far before one of its ends a slower engine must begin.
//!
//! Starts, findings and the register VM all run only near the ends that the scan has found. The reach
//! tells them, from the bytes alone, the earliest place at which a thread of the rule can have started.

use super::costs::HEAD_STOP;
use super::prefilter::slice;
use crate::alphabet::{Alphabet, Kind};
use crate::analysis::frequency::Frequencies;
use crate::analysis::reach::Measure;
use crate::ids::OutputId;
use crate::ir::{Bound, Head, Reach, RuleEngine, Suffixes};
use crate::source::Options;
use crate::syntax::expr::Expr;
use crate::syntax::extent::Extent;
use crate::syntax::{Pattern, Syntax};

/// A rule whose matches have at most this many symbols is *short*: it is read again from each end,
/// and a stream keeps enough history for that.
const SHORT_SYMBOLS: usize = 512;

/// The most bytes of a character.
const CHAR_BYTES: usize = 4;

/// A walk back that is expected to read no more bytes than this is not worth shortening.
pub(super) const SHORT_WALK: f64 = 256.0;

/// The patterns of one output, as one expression without variables or back-references.
pub(super) struct RelaxedRule {
    pub(super) expr: Expr,
    pub(super) extent: Extent,
    /// Whether the patterns had no variables or back-references.
    pub(super) is_regular: bool,
    /// Whether `expr` has the outline of any of them.
    pub(super) is_outline: bool,
    /// Whether its automata have look-around, or ignored bytes to pass over.
    pub(super) looks_around: bool,
    pub(super) has_marks: bool,
}

impl RelaxedRule {
    /// The rule of some patterns, by their indices. Those are the same in the `exact` set and its `relaxed` form.
    pub(super) fn new(patterns: &[usize], exact: &Syntax, relaxed: &Syntax) -> Self {
        let extent = |pattern: &Pattern| {
            // A mark may stand anywhere in its pattern.
            let whole = exact.extent(pattern);
            if pattern.has_marks { Extent { shortest: 0, ..whole } } else { whole }
        };
        let extents = patterns.iter().map(|&index| extent(&exact.patterns[index]));
        Self {
            expr: Expr::Alt(patterns.iter().map(|&index| relaxed.patterns[index].expr.clone()).collect()),
            extent: extents.reduce(Extent::or).unwrap_or_default(),
            is_regular: patterns.iter().all(|&index| !exact.patterns[index].has_registers),
            is_outline: patterns.iter().any(|&index| exact.patterns[index].exact.is_some()),
            looks_around: !exact.ignored.is_empty()
                || patterns.iter().any(|&index| exact.patterns[index].looks_around()),
            has_marks: patterns.iter().any(|&index| exact.patterns[index].has_marks),
        }
    }

    /// The bytes of every match, if they are all alike.
    pub(super) fn fixed_len(&self) -> Option<usize> {
        self.extent.longest.filter(|&longest| longest == self.extent.shortest)
    }

    /// Whether the scan follows every thread of the rule, so that a suffix engine at rest proves that
    /// there is none. The scan drops a thread when a younger one is sure to report the same ends, which
    /// a repeat at the beginning can bring about, or a match of one character.
    pub(super) fn keeps_its_threads(&self) -> bool {
        !self.is_outline && self.expr.begins_plainly() && self.extent.shortest > CHAR_BYTES
    }

    pub(super) fn is_short(&self) -> bool {
        self.expr.longest().is_some_and(|symbols| symbols <= SHORT_SYMBOLS)
    }
}

/// For each output, the numbers of the patterns for which `outputs` gives it.
pub(super) fn patterns_by_output<'a>(
    syntax: &'a Syntax,
    outputs: impl Fn(&'a Pattern) -> &'a [OutputId],
) -> Vec<Vec<usize>> {
    let mut patterns = vec![Vec::new(); syntax.outputs.len()];
    for (index, pattern) in syntax.patterns.iter().enumerate() {
        for output in outputs(pattern) {
            patterns[output.index()].push(index);
        }
    }
    patterns
}

/// For each of the user's `outputs`, its suffix engine, if literal factors trigger that.
pub(super) fn rule_engines(
    suffixes: &Suffixes,
    outputs: usize,
    alphabet: &Alphabet,
) -> Vec<Option<RuleEngine>> {
    let (mut rule_engines, width) =
        (vec![None; outputs], if matches!(alphabet.kind, Kind::Chars(_)) { CHAR_BYTES } else { 1 });
    for (index, engine) in suffixes.engines.iter().enumerate() {
        let rule_engine =
            engine.untriggered.map(|symbols| RuleEngine { engine: index, untriggered: width * symbols });
        for output in &engine.outputs {
            rule_engines[output.index()] = rule_engine;
        }
    }
    rule_engines
}

/// Plans the reach of one rule after another.
pub(super) struct Reaches<'a> {
    pub(super) measure: Measure<'a>,
    pub(super) relaxed: &'a Syntax,
    pub(super) options: &'a Options,
}

impl<'a> Reaches<'a> {
    pub(super) fn new(relaxed: &'a Syntax, frequencies: &'a Frequencies, options: &'a Options) -> Self {
        Self { measure: Measure::new(&relaxed.classes, frequencies), relaxed, options }
    }

    /// What holds for the text that any thread of `rule` has read.
    pub(super) fn bound(&self, rule: &RelaxedRule) -> Bound {
        self.measure.bound(&rule.expr, rule.extent.longest)
    }

    /// The bound of `rule`. If a walk back by that would be long, it also gets a *head*: a beginning of
    /// the rule that a prefilter can find, and that has a tight bound of its own.
    pub(super) fn reach(&self, rule: &RelaxedRule) -> Reach {
        let (measure, whole) = (&self.measure, self.bound(rule));
        // An ignored byte may stand inside a character, where no head would be found.
        let has_no_head = self.options.small || !self.relaxed.ignored.is_empty();
        if has_no_head || rule.is_short() || measure.expected_walk(&whole) <= SHORT_WALK / 2.0 {
            return Reach { whole, head: None };
        }
        let head = measure.heads(&rule.expr).iter().find_map(|head| {
            let bound = measure.bound(head, rule.extent.longest);
            let is_near = measure.expected_walk(&bound) <= 4.0 * SHORT_WALK;
            let prefilter =
                is_near.then(|| slice::plan(self.relaxed, &[head], HEAD_STOP, self.options.force))??;
            Some(Head { prefilter, bound })
        });
        Reach { whole, head }
    }
}
