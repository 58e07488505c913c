//! Collects the patterns and options of a set.

use std::path::Path;

use remealy_compiler::Error;

use super::set::RuleSet;

/// Collects patterns and [options](crate#options) for a [`RuleSet`].
///
/// No method fails: every error is kept for [`build`](Self::build) to report.
///
/// ```
/// let rules = "[[rules]]\nid = 'ticket'\nregex = '^T-[[:digit:]]+$'";
/// let set = remealy::RuleSet::builder().syntax("ere").lines(true).rule_text("rules.toml", rules).build()?;
/// let found: Vec<_> = set.matches("T-1 no\r\nT-22\r\n").map(|m| (set.name(m.pattern), m.end)).collect();
/// assert_eq!(found, [("ticket", 12)]);
/// # Ok::<(), remealy::rule_set::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder(remealy_compiler::Builder);

impl RuleSet {
    /// Compiles `patterns` for every search. Each pattern's name is its own text.
    ///
    /// For only the ends of matches, [`builder`](Self::builder) is quicker, and takes back-references too.
    ///
    /// # Errors
    /// Every error in the patterns.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, Error> {
        Self::builder().patterns(patterns).findings(true).spans(true).build()
    }

    /// A builder with no patterns, for options and rule files.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

/// Writes methods that hand their arguments to the compiler's builder.
macro_rules! forward {
    ($($(#[$doc:meta])* fn $method:ident($($argument:ident: $kind:ty),*);)*) => {$(
        $(#[$doc])*
        pub fn $method(self, $($argument: $kind),*) -> Self {
            Self(self.0.$method($($argument),*))
        }
    )*};
}

impl Builder {
    forward! {
        /// Adds a pattern, whose name is its own text.
        fn pattern(pattern: &str);
        /// Adds a pattern under a name. Patterns with the same name report as one.
        fn named_pattern(name: &str, pattern: &str);
        /// Adds the rules of a [file](crate#rule-files): TOML if its name ends in `.toml`, and otherwise one a line.
        fn rule_file(path: impl AsRef<Path>);
        /// Defines the fragment `(?&name)`.
        fn define(name: &str, pattern: &str);
        /// Adds a value to the variable `(?$name)`.
        fn bind(name: &str, value: impl AsRef<[u8]>);
        /// Gives each pattern the meaning that it has in another tool: `re2`, `pcre`, `ere` or `literal`.
        /// The default is `regex`.
        fn syntax(name: &str);
        /// Makes each line an input of its own, as in grep.
        fn lines(yes: bool);
        /// Sets `(?-u)` for every pattern.
        fn ascii(yes: bool);
        /// Sets `(?i)` for every pattern.
        fn case_insensitive(yes: bool);
        /// Reports only the matches that start at offset 0.
        fn anchored(yes: bool);
        /// Also reports text that differs from a match by up to so many [substitutions](crate#near-matches).
        fn mismatches(count: usize);
        /// The same with insertions and deletions too.
        fn edits(count: usize);
        /// Passes over the bytes of a class, such as `[\r\n]`, as if they were not there. Offsets count them.
        fn ignore(class: &str);
        /// Reports each pattern only once in an input.
        fn once(yes: bool);
        /// Builds the tables for [`findings`](RuleSet::findings) now, so that what prevents them is an error.
        fn findings(yes: bool);
        /// The same for [`spans`](RuleSet::spans), [`longest`](RuleSet::longest) and [`shortest`](RuleSet::shortest).
        fn spans(yes: bool);
        /// Leaves the set without [`warnings`](RuleSet::warnings).
        fn no_warnings(yes: bool);
        /// Lets a fragment stand inside itself, up to `depth` levels in all.
        fn max_depth(depth: usize);
        /// Fails unless the patterns fit one Mealy machine, whose every step takes the same time.
        fn single(yes: bool);
        /// Sets the most states that one Mealy machine may have, up to 65,535.
        fn max_states(states: usize);
        /// Fails if more threads than this can be alive at once.
        fn max_threads(threads: usize);
    }

    /// Adds each of `patterns`, as [`pattern`](Self::pattern) does.
    pub fn patterns(self, patterns: impl IntoIterator<Item: AsRef<str>>) -> Self {
        patterns.into_iter().fold(self, |builder, pattern| builder.pattern(pattern.as_ref()))
    }

    /// Like [`rule_file`](Self::rule_file), for a file that is in memory. Its `name` gives the format, and
    /// stands in messages.
    pub fn rule_text(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        Self(remealy_compiler::__private::rule_text(self.0, name, contents.as_ref()))
    }

    /// Compiles the patterns.
    ///
    /// # Errors
    /// Every error in the patterns, the files and the options.
    pub fn build(&self) -> Result<RuleSet, Error> {
        RuleSet::compile(self.0.clone())
    }
}

/// Takes over the patterns and options of a build script's builder, such as those of a derive in a Rust file.
impl From<remealy_compiler::Builder> for Builder {
    fn from(builder: remealy_compiler::Builder) -> Self {
        Self(builder)
    }
}
