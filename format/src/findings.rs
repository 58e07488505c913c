//! What turns the ends that the scan finds into each rule's own matches, with their groups.

use crate::prioritized::Prioritized;
use crate::reach::{Bound, NONE, Reach};
#[cfg(feature = "write")]
use crate::{
    prioritized::PrioritizedDraft,
    reach::{BoundDraft, ReachDraft},
};

table! {
    /// The findings of a set.
    Findings, FindingsDraft {
        /// The rule of each output.
        rules: [Rule, RuleDraft],
        /// The most slots that a rule has.
        slots: number,
        /// The words of all the rules' cursors.
        cursors: number,
        /// The most words that a rule's Pike VM needs.
        scratch_words: number,
        /// The three words of each [`LongRule`].
        long: u32s,
        /// What holds for the threads of all the others.
        short: (Bound, BoundDraft),
        /// The outputs whose automata look behind, in order.
        looking_behind: u32s,
        /// The bytes that are passed over, if there are any. The automata then read bytes, whatever the scan does.
        ignored: {&[u8; 32]},
        /// Whether the set has the option `lines`.
        by_lines: flag,
        /// Whether the longest match from a start wins, also where the rules are alternatives.
        longest: flag,
    }
}

table! {
    /// The findings of one output. A mark has neither `len` nor `search`.
    Rule, RuleDraft {
        /// If its ends alone give its findings, their length. Otherwise [`NONE`].
        len: number,
        /// The number of its cursor, which says where its next finding may start. A rule whose
        /// matches never overlap has [`NONE`]. With look-behind, the next two words say what that has seen.
        cursor: number,
        /// How to find them, if it has no `len`.
        search: {Search, SearchDraft},
    }
}

table! {
    /// The search for one rule.
    Search, SearchDraft {
        /// Its patterns, as alternatives.
        automaton: (Prioritized, PrioritizedDraft),
        /// Where to begin.
        reach: (Reach, ReachDraft),
        /// For each pattern, a line with the name of each group from 1, and a comma after each.
        names: bytes,
    }
}

/// A rule whose threads can grow old. A stream has to ask each such rule how much input to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LongRule {
    /// Its output.
    pub output: usize,
    /// The suffix engine that its threads trigger.
    pub engine: Option<usize>,
    /// The most bytes that a thread which can still match has read while that engine does not run.
    pub untriggered: usize,
}

impl LongRule {
    /// Its words.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn words(self) -> [usize; 3] {
        [self.output, self.engine.unwrap_or(NONE), self.untriggered]
    }
}

impl<'a> Findings<'a> {
    /// The rules whose threads can grow old.
    #[inline]
    pub fn long_rules(&self) -> impl Iterator<Item = LongRule> + use<'a> {
        self.long.0.as_chunks::<3>().0.iter().map(|words| {
            let [output, engine, untriggered] = words.map(|word| u32::from_le_bytes(word) as usize);
            LongRule { output, engine: Some(engine).filter(|&engine| engine != NONE), untriggered }
        })
    }

    /// The rule of an output.
    #[inline(always)]
    #[must_use]
    pub const fn rule(&self, output: usize) -> Rule<'a> {
        self.rules.get(output)
    }

    /// Whether its indices are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let fits = |Search { automaton, reach, .. }: Search<'_>| {
            let words = Prioritized::scratch_words(automaton.node_count(), automaton.slots);
            automaton.check() && reach.check() && automaton.slots <= self.slots && words <= self.scratch_words
        };
        let is_sound = |rule: Rule<'_>| {
            (rule.cursor < self.cursors || rule.cursor == NONE && rule.search.is_none())
                && rule.search.is_none_or(fits)
        };
        self.rules.iter().all(is_sound)
            && self.long_rules().all(|long| self.rule(long.output).search.is_some())
    }
}

impl<'a> Search<'a> {
    /// The name of each group of a pattern, from group 1. It is empty if the group has none.
    pub fn names(&self, pattern: usize) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let line = self.names.split(|&byte| byte == b'\n').nth(pattern).unwrap_or_default();
        line.split_inclusive(|&byte| byte == b',').map(|name| &name[..name.len() - 1])
    }
}
