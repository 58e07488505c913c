//! Whether two patterns accept the same whole inputs and give the same groups.
//!
//! The paper compares full parses. Programs see only the last span of each group, so that is what
//! is compared here: `(a)*` and `(?:a*(a))?` are equivalent.

use std::fmt;
use std::ops::Range;

use super::Builder;
use crate::analysis::captures::witness::Witness;
use crate::analysis::captures::{equivalence, witness};
use crate::error::Error;
use crate::nfa::thompson::EmptyLoops;
use crate::pipeline;
use crate::witness::quoted;

/// Asks whether two patterns accept the same whole inputs and give the same groups.
///
/// Groups are compared by number. One that a pattern does not have counts as absent.
///
/// ```
/// use remealy_compiler::{Comparison, Equivalence};
///
/// assert_eq!(Comparison::new("(a+)b", "(aa*)b").run()?, Equivalence::Equivalent);
/// let Equivalence::Different(difference) = Comparison::new("(a)(a*)", "(a*)(a)").run()? else { panic!() };
/// assert_eq!(difference.witness, b"a");
/// assert_eq!(difference.first, Some(vec![Some(0..1), Some(0..1), Some(1..1)]));
/// # Ok::<(), remealy_compiler::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparison {
    builder: Builder,
    loops: [EmptyLoops; 2],
    budget: usize,
}

/// The answer of a [`Comparison`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Equivalence {
    /// No input tells the patterns apart.
    Equivalent,
    /// This one does.
    Different(Difference),
    /// The budget ran out before either was shown.
    OverBudget,
}

/// An input that tells two patterns apart. Its `Display` shows it with both results.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The input. None with fewer bytes tells them apart.
    pub witness: Vec<u8>,
    /// The first pattern's groups from 0, or `None` if it does not match.
    pub first: Option<Vec<Option<Range<usize>>>>,
    /// The same for the second.
    pub second: Option<Vec<Option<Range<usize>>>>,
}

impl Comparison {
    /// The budget unless another is set.
    pub const DEFAULT_BUDGET: usize = 20_000_000;

    /// A comparison of two patterns.
    pub fn new(first: &str, second: &str) -> Self {
        let mut builder = Builder::new().pattern(first).pattern(second);
        for ((_, text), place) in builder.source.patterns.iter_mut().zip(["first pattern", "second pattern"])
        {
            text.place = Some(place.into());
        }
        Self { builder, loops: [EmptyLoops::Allow; 2], budget: Self::DEFAULT_BUDGET }
    }

    /// Sets `(?-u)` for both patterns.
    pub fn ascii(self, yes: bool) -> Self {
        Self { builder: self.builder.ascii(yes), ..self }
    }

    /// Sets `(?i)` for both patterns.
    pub fn case_insensitive(self, yes: bool) -> Self {
        Self { builder: self.builder.case_insensitive(yes), ..self }
    }

    /// Gives both patterns the meaning that they have in another tool, as [`Builder::syntax`] does.
    pub fn syntax(self, name: &str) -> Self {
        Self { builder: self.builder.syntax(name), ..self }
    }

    /// Defines the fragment `(?&name)`.
    pub fn define(self, name: &str, pattern: &str) -> Self {
        Self { builder: self.builder.define(name, pattern), ..self }
    }

    /// Sets how each pattern treats empty iterations. Comparing a pattern with itself under the
    /// two treatments says whether it depends on them.
    pub fn empty_loops(self, first: EmptyLoops, second: EmptyLoops) -> Self {
        Self { loops: [first, second], ..self }
    }

    /// Sets how many steps the search may take. Time and memory grow in proportion.
    pub fn budget(self, steps: usize) -> Self {
        Self { budget: steps, ..self }
    }

    /// What in the patterns may not mean what was intended, as [`Builder::warnings`] gives it.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        self.builder.warnings()
    }

    /// Compares the patterns.
    ///
    /// # Errors
    /// Every error in the patterns. It also refuses Unicode word boundaries among raw bytes.
    pub fn run(&self) -> Result<Equivalence, Error> {
        let (alphabet, automata) = pipeline::comparison(&self.builder.source, self.loops)?;
        Ok(match equivalence::difference(&automata, &alphabet, self.budget) {
            Witness::NoneExists => Equivalence::Equivalent,
            Witness::OverBudget => Equivalence::OverBudget,
            Witness::Found(input) => {
                let [first, second] =
                    automata.each_ref().map(|automaton| equivalence::groups(automaton, &alphabet, &input));
                Equivalence::Different(Difference { witness: witness::bytes(&input), first, second })
            }
        })
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "input:  {}", quoted(&self.witness))?;
        for (label, result) in [("first: ", &self.first), ("second:", &self.second)] {
            write!(f, "\n{label} {}", if result.is_some() { "matches" } else { "does not match" })?;
            for (group, span) in result.iter().flatten().enumerate().skip(1) {
                match span {
                    Some(span) => write!(f, ", {group}={} at {span:?}", quoted(&self.witness[span.clone()]))?,
                    None => write!(f, ", {group} absent")?,
                }
            }
        }
        Ok(())
    }
}
