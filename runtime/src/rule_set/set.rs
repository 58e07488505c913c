//! A compiled set, and its searches.

use std::fmt;
use std::string::{String, ToString};
use std::sync::{Arc, OnceLock};
use std::vec::Vec;

use remealy_compiler::__private::{CompiledRules, compile};
use remealy_compiler::Error;
use remealy_engine::{Finder, LoadedFindings, LoadedMachine, LoadedSpans, OwnedTables, Prefer, Starts};

use super::iterators::{RuleFindings, RuleLeftmost, RuleMatches, RuleSpans};
use super::scanner::RuleScanner;
use super::windows::{FindingSearch, SpanSearch};

/// A set of patterns that is compiled at run time. It needs the feature `compile`.
///
/// It runs the engines of [the derive](macro@crate::Patterns), and gives the same answers. A pattern is its
/// index. Threads can share a set, and a clone shares its tables.
///
/// ```
/// let set = remealy::RuleSet::new(["lh+l", r"(\d+)s"])?;
///
/// let ends: Vec<_> = set.matches("lhlhl 30s").map(|m| (m.pattern, m.end)).collect();
/// assert_eq!(ends, [(0, 3), (0, 5), (1, 9)]);
///
/// let found: Vec<_> = set.findings("lhl 30s").map(|f| (set.name(f.pattern), f.group(1))).collect();
/// assert_eq!(found, [("lh+l", None), (r"(\d+)s", Some(4..6))]);
/// # Ok::<(), remealy::rule_set::Error>(())
/// ```
///
/// # Panics
///
/// Findings and starts need tables of their own. If the [builder](Self::builder) was not asked for those,
/// the first search that needs them builds them, and panics if the patterns cannot have them, as with a
/// back-reference in `findings`. So where patterns come from users, ask for them: the fault is then an
/// error of `build`. [`new`](Self::new) asks for both.
#[derive(Clone)]
pub struct RuleSet(Arc<Shared>);

struct Shared {
    tables: OwnedTables,
    names: Vec<String>,
    warnings: Vec<String>,
    /// What the set was built from, and the tables of the searches that it was not built for.
    source: remealy_compiler::Builder,
    late_spans: OnceLock<OwnedTables>,
    late_findings: OnceLock<OwnedTables>,
}

impl RuleSet {
    pub(super) fn compile(source: remealy_compiler::Builder) -> Result<Self, Error> {
        let CompiledRules { tables, names, warnings } = compile(&source)?;
        let (late_spans, late_findings) = Default::default();
        Ok(Self(Arc::new(Shared {
            tables: tables.into(),
            names,
            warnings,
            source,
            late_spans,
            late_findings,
        })))
    }

    /// The name of a pattern: the one that it was given, the id or line number of its rule, or else its
    /// text. An index that is no pattern's has an empty name.
    #[must_use]
    pub fn name(&self, pattern: usize) -> &str {
        self.0.names.get(pattern).map_or("", String::as_str)
    }

    /// How many patterns and marks it has. Marks are numbered after the patterns.
    #[must_use]
    #[expect(clippy::len_without_is_empty, reason = "a set without patterns is an error")]
    pub fn len(&self) -> usize {
        self.0.names.len()
    }

    /// What in the patterns and the files may not mean what was intended. A message may have several lines.
    ///
    /// ```
    /// let set = remealy::RuleSet::new(["[a&&b]"])?;
    /// assert!(set.warnings().any(|warning| warning.contains("can never match")));
    /// # Ok::<(), remealy::rule_set::Error>(())
    /// ```
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.warnings.iter().map(String::as_str)
    }

    /// Whether anything matches in `input`. It stops soon after the first match.
    pub fn is_match(&self, input: impl AsRef<[u8]>) -> bool {
        self.matches(&input).next().is_some()
    }

    /// Every match in `input`, overlaps included, in the order of their ends.
    pub fn matches<'a>(&'a self, input: &'a (impl AsRef<[u8]> + ?Sized)) -> RuleMatches<'a> {
        RuleMatches::new(self.machine(), input.as_ref())
    }

    /// How many matches `input` has. Where they are dense, this is faster than listing them.
    pub fn count(&self, input: impl AsRef<[u8]>) -> usize {
        self.matches(&input).count()
    }

    /// Each pattern's own matches with their groups, as [`Patterns::findings`](crate::Patterns::findings).
    ///
    /// It may [panic](Self#panics) unless the set was built with `findings`.
    pub fn findings<'s, 'i>(&'s self, input: &'i (impl AsRef<[u8]> + ?Sized)) -> RuleFindings<'s, 'i> {
        let (machine, finder) = self.finder();
        RuleFindings::new(machine, finder, input.as_ref())
    }

    /// Every match with its leftmost start, as [`Patterns::spans`](crate::Patterns::spans).
    ///
    /// This and the next two may [panic](Self#panics) unless the set was built with `spans`.
    ///
    /// ```
    /// let set = remealy::RuleSet::new(["[0-9]+"])?;
    /// assert!(set.spans("12 3").map(|span| span.range()).eq([0..1, 0..2, 3..4]));
    /// assert!(set.longest("12 3").map(|span| span.range()).eq([0..2, 3..4]));
    /// assert!(set.shortest("12 3").map(|span| span.range()).eq([0..1, 1..2, 3..4]));
    /// # Ok::<(), remealy::rule_set::Error>(())
    /// ```
    pub fn spans<'a>(&'a self, input: &'a (impl AsRef<[u8]> + ?Sized)) -> RuleSpans<'a> {
        let (machine, starts) = self.starts();
        RuleSpans::new(machine, starts, input.as_ref())
    }

    /// The leftmost-longest matches without overlaps, as [`Patterns::longest`](crate::Patterns::longest).
    pub fn longest<'a>(&'a self, input: &'a (impl AsRef<[u8]> + ?Sized)) -> RuleLeftmost<'a> {
        let (machine, starts) = self.starts();
        RuleLeftmost::new(machine, starts, input.as_ref(), Prefer::Longest)
    }

    /// Like [`longest`](Self::longest), but takes the shortest of the leftmost matches.
    pub fn shortest<'a>(&'a self, input: &'a (impl AsRef<[u8]> + ?Sized)) -> RuleLeftmost<'a> {
        let (machine, starts) = self.starts();
        RuleLeftmost::new(machine, starts, input.as_ref(), Prefer::Shortest)
    }

    /// A scanner at the start of a stream.
    #[must_use]
    pub fn scanner(&self) -> RuleScanner<'_> {
        RuleScanner::new(self.machine())
    }

    /// The [`findings`](Self::findings) of a stream, sorted by start and then by pattern.
    #[must_use]
    pub fn finding_search(&self) -> FindingSearch<'_> {
        let (machine, finder) = self.finder();
        FindingSearch::new(LoadedFindings::new(machine, finder))
    }

    /// The [`spans`](Self::spans) of a stream.
    #[must_use]
    pub fn span_search(&self) -> SpanSearch<'_> {
        self.search_starts(None)
    }

    /// The [`longest`](Self::longest) matches of a stream.
    #[must_use]
    pub fn longest_search(&self) -> SpanSearch<'_> {
        self.search_starts(Some(Prefer::Longest))
    }

    /// The [`shortest`](Self::shortest) matches of a stream.
    #[must_use]
    pub fn shortest_search(&self) -> SpanSearch<'_> {
        self.search_starts(Some(Prefer::Shortest))
    }

    fn search_starts(&self, prefer: Option<Prefer>) -> SpanSearch<'_> {
        let (machine, starts) = self.starts();
        SpanSearch::new(LoadedSpans::new(machine, starts, prefer))
    }

    fn machine(&self) -> LoadedMachine<'_> {
        self.0.tables.borrow_dependent().machine()
    }

    fn finder(&self) -> (LoadedMachine<'_>, &Finder<'_>) {
        let Shared { tables, source, late_findings, .. } = &*self.0;
        let late =
            || late_findings.get_or_init(|| self.late_tables(source.clone().findings(true), "findings"));
        let loaded =
            if tables.borrow_dependent().finder.is_some() { tables } else { late() }.borrow_dependent();
        (loaded.machine(), loaded.finder.as_ref().expect("these tables were built with `findings`"))
    }

    fn starts(&self) -> (LoadedMachine<'_>, &Starts<'_>) {
        let Shared { tables, source, late_spans, .. } = &*self.0;
        let late = || late_spans.get_or_init(|| self.late_tables(source.clone().spans(true), "spans"));
        let loaded =
            if tables.borrow_dependent().starts.is_some() { tables } else { late() }.borrow_dependent();
        (loaded.machine(), loaded.starts.as_ref().expect("these tables were built with `spans`"))
    }

    /// The tables for a search whose `option` the builder was not given.
    fn late_tables(&self, source: remealy_compiler::Builder, option: &str) -> OwnedTables {
        let cause = match compile(&source) {
            Ok(compiled) if compiled.names == self.0.names => return compiled.tables.into(),
            // An inherited rule that cannot have the search is left out, which would change the numbers.
            Ok(compiled) => compiled.warnings.join("\n"),
            Err(error) => error.to_string(),
        };
        panic!("build this set with `{option}(true)`, to be told this without a panic: {cause}")
    }
}

impl fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RuleSet").field("len", &self.len()).finish_non_exhaustive()
    }
}
