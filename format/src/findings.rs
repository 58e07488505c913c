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
        /// The [`Rule`] of each output.
        rules: tables,
        /// The most slots that a rule has.
        slots: number,
        /// How many rules have a cursor.
        cursors: number,
        /// The most words that a rule's Pike VM needs.
        scratch_words: number,
        /// The outputs whose threads can grow old. A stream has to ask each of them what to keep.
        /// After each come its suffix engine, or [`NONE`], and the most bytes that a thread which can
        /// still match has read while that engine does not run.
        long: u32s,
        /// What holds for the threads of all the others.
        short: (Bound, BoundDraft),
    }
}

table! {
    /// The findings of one output. A mark has neither `len` nor `search`.
    Rule, RuleDraft {
        /// If its ends alone give its findings, their length. Otherwise [`NONE`].
        len: number,
        /// The number of its cursor, which says where its next finding may start. A rule whose
        /// matches never overlap has [`NONE`].
        cursor: number,
        /// Otherwise, how to find them.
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

impl<'a> Findings<'a> {
    /// The rule of an output.
    #[inline(always)]
    #[must_use]
    pub const fn rule(&self, output: usize) -> Rule<'a> {
        Rule::read(self.rules.get(output))
    }

    /// Whether its indices are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let fits = |Search { automaton, reach, .. }: Search<'_>| {
            let words = Prioritized::scratch_words(automaton.nodes.0.len() - 1, automaton.slots);
            automaton.check() && reach.check() && automaton.slots <= self.slots && words <= self.scratch_words
        };
        let is_sound = |rule: Rule<'_>| {
            (rule.cursor < self.cursors || rule.cursor == NONE && rule.search.is_none())
                && rule.search.is_none_or(fits)
        };
        (0..self.rules.len()).map(|output| self.rule(output)).all(is_sound)
            && self.long.iter().step_by(3).all(|output| self.rule(output).search.is_some())
    }
}

impl<'a> Search<'a> {
    /// The name of each group of a pattern, from group 1. It is empty if the group has none.
    pub fn names(&self, pattern: usize) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let line = self.names.split(|&byte| byte == b'\n').nth(pattern).unwrap_or_default();
        line.split_inclusive(|&byte| byte == b',').map(|name| &name[..name.len() - 1])
    }
}
