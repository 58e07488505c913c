//! The tables of a transducer, which has one of three evaluators: [`Sequential`], [`LongestMatch`] or
//! [`TwoPass`].

mod code;
mod longest_match;
mod sequential;
mod two_pass;

pub use code::REJECT;
#[cfg(feature = "write")]
pub use code::arm;
pub use longest_match::*;
pub use sequential::*;
pub use two_pass::*;

use crate::prefilter::Prefilter;
#[cfg(feature = "write")]
use crate::prefilter::PrefilterDraft;

/// The engine copies a short string as one block of this many bytes, so the text ends with as many
/// bytes of padding.
pub const TEXT_BLOCK: usize = 32;

table! {
    /// A transducer.
    Transducer, TransducerDraft {
        /// All constant output end to end, and then [`TEXT_BLOCK`] bytes of padding.
        text: bytes,
        /// How it is evaluated.
        evaluator: (Evaluator, EvaluatorDraft),
        /// For an evaluator that streams, what passes over input that would only be copied.
        prefilter: {RewritePrefilter, RewritePrefilterDraft},
    }
}

one_of! {
    /// How a transducer is evaluated.
    Evaluator, EvaluatorDraft {
        /// By a deterministic machine, which reads each byte once.
        0 => Sequential(Sequential, SequentialDraft),
        /// By trying an automaton at each place.
        1 => LongestMatch(LongestMatch, LongestMatchDraft),
        /// In two passes over the whole input.
        2 => TwoPass(TwoPass, TwoPassDraft),
        /// Not at all. It stands in for a definition that the macro has refused.
        3 => Refused,
    }
}

table! {
    /// Finds the next place at which an idle evaluator may have to do more than copy.
    RewritePrefilter, RewritePrefilterDraft {
        /// The states of a [`Sequential`] machine below this one are idle. [`LongestMatch`] is always
        /// idle between attempts, and has 0 here and in `restart`.
        idle: number,
        /// The state in which the machine starts again.
        restart: number,
        /// How many bytes early to start again, so that assertions see what is behind them.
        back: number,
        /// The bytes with which something may begin.
        stops: set,
        /// Whether a byte that is not part of a whole character is a stop too.
        checks_utf8: flag,
        /// A filter on the first `reach` bytes of every match, if that stops less often than `stops` do.
        /// It has no `costs`, since every match starts with its factor.
        factors: {Prefilter, PrefilterDraft},
    }
}

impl Transducer<'_> {
    /// Whether its indices are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let Some(text_len) = self.text.len().checked_sub(TEXT_BLOCK) else { return false };
        let suits_evaluator = match self.evaluator {
            Evaluator::Sequential(machine) => {
                let has_its_states = |prefilter: RewritePrefilter<'_>| {
                    prefilter.restart < prefilter.idle && prefilter.idle <= machine.sparse
                };
                machine.check(text_len) && self.prefilter.is_none_or(has_its_states)
            }
            Evaluator::LongestMatch(automaton) => automaton.check(text_len),
            Evaluator::TwoPass(two_pass) => two_pass.check(text_len) && self.prefilter.is_none(),
            Evaluator::Refused => self.prefilter.is_none(),
        };
        let factors = self.prefilter.and_then(|prefilter| prefilter.factors);
        suits_evaluator && factors.is_none_or(|factors| factors.check() && factors.reach > 0)
    }
}
