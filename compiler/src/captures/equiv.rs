//! Whether two patterns accept the same whole inputs and give the same groups.
//!
//! The paper compares full parses. Programs see only the last span of each group, so that is what
//! is compared here: `(a)*` and `(?:a*(a))?` are equivalent.

use std::fmt;
use std::ops::Range;

use super::witness::{self, Letter, Verdict, Witness};
use super::{CapturePatterns, EmptyLoops};
use crate::alphabet::Alphabet;
use crate::automata::prioritized::{Mode, PrioritizedNfa, Slot, Stepper, contexts};
use crate::builder::Builder;
use crate::error::{Diagnostic, Error};
use crate::symbols::SymbolSet;
use crate::syntax::guard::Context;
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

    /// Compares the patterns.
    ///
    /// # Errors
    /// Every mistake in the patterns. It also refuses Unicode word boundaries among raw bytes.
    pub fn run(&self) -> Result<Equivalence, Error> {
        let CapturePatterns { syntax, alphabet, symbols_tell_contexts, .. } =
            CapturePatterns::new(&self.builder.source)?;
        if !symbols_tell_contexts {
            let message = "patterns cannot be compared if they mix Unicode word boundaries with raw bytes, with \
                           an empty match inside a character, or with over 120 classes of characters";
            return Err(Diagnostic::general(message).into());
        }
        let build = |side: usize| {
            PrioritizedNfa::new(&syntax.patterns[side..=side], &alphabet, self.loops[side], false)
        };
        let transducers = [build(0)?, build(1)?];
        let mut steppers = transducers.each_ref().map(|transducer| Stepper::new(transducer, Mode::Whole));
        // Group 0 is always the whole input, so one of its slots stands for being accepted.
        let slots = (1..transducers[0].width().max(transducers[1].width())).map(|slot| Slot(slot as u16));
        let differ = |verdicts: &[Verdict]| verdicts[0] != verdicts[1];
        Ok(
            match witness::shortest(
                &mut steppers,
                (&alphabet, SymbolSet::ALL),
                slots,
                &mut { self.budget },
                differ,
            ) {
                Witness::NoneExists => Equivalence::Equivalent,
                Witness::OverBudget => Equivalence::OverBudget,
                Witness::Found(input) => {
                    let [first, second] = steppers.map(|mut stepper| groups(&mut stepper, &alphabet, &input));
                    Equivalence::Different(Difference { witness: witness::bytes(&input), first, second })
                }
            },
        )
    }
}

fn groups(
    stepper: &mut Stepper<'_>,
    alphabet: &Alphabet,
    input: &[Letter],
) -> Option<Vec<Option<Range<usize>>>> {
    let (mut units, mut at, mut behind) = (Vec::new(), 0, Context::Edge);
    for letter in input {
        let (ahead, after) = alphabet.kind.contexts(letter.symbol);
        units.push((at, Some(letter.symbol), contexts(behind, ahead)));
        (at, behind) = (at + letter.bytes.len(), after);
    }
    units.push((at, None, contexts(behind, Context::Edge)));
    let mut groups: Vec<Option<Range<usize>>> = vec![None; stepper.transducer.width() / 2];
    for bracket in stepper.parse(units.into_iter())? {
        let opened = groups[bracket.group].take().filter(|_| !bracket.opens);
        groups[bracket.group] = Some(opened.map_or(bracket.at, |span| span.start)..bracket.at);
    }
    Some(groups)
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
