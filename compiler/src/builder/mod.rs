//! The compiler's interface for build scripts.

#[cfg(feature = "builder")]
mod capturer;
#[cfg(feature = "builder")]
mod comparison;
#[cfg(feature = "builder")]
mod expectations;
#[cfg(feature = "builder")]
mod machine;
mod rule_set;
#[cfg(feature = "builder")]
mod rust_file;
#[cfg(feature = "builder")]
mod transducer;
#[cfg(feature = "builder")]
mod verilog;

use std::path::{Path, PathBuf};

pub use rule_set::{CompiledRules, compile};
#[cfg(feature = "builder")]
pub use {
    capturer::Capturer,
    comparison::{Comparison, Difference, Equivalence},
    expectations::{expects_utf8, is_by_lines},
    machine::{Machine, tables_of},
    transducer::{Transducer, defines_only_transducers},
    verilog::made_by,
};

use crate::error::{Diagnostic, Text, printable};
use crate::ids::SpanId;
#[cfg(feature = "builder")]
use crate::source::derive::Shape;
use crate::source::rules::RuleFile;
use crate::source::{Dialect, Kernel, Source, Variable, file};
use crate::{pipeline, syntax};

/// Collects patterns and options, and compiles them. The options are those of the derive.
///
/// No method fails: every error is kept for [`build`](Self::build) to report.
///
/// ```
/// let machine = remealy_compiler::Builder::new()
///     .type_name("Event")
///     .named_pattern("Pulse", "lh+(?@Falling)l")
///     .ascii(true)
///     .build()?;
/// assert!(machine.rust().contains("pub enum Event"));
/// assert_eq!(machine.explain().states, 3);
/// # Ok::<(), remealy_compiler::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    pub(crate) source: Source,
    type_name: Option<String>,
    /// The shape of the type in a Rust file.
    #[cfg(feature = "builder")]
    shape: Option<Shape>,
    runtime: String,
    files: Vec<PathBuf>,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl Builder {
    /// A builder with no patterns.
    pub fn new() -> Self {
        let source = Source { implicit_marks: true, ..Source::default() };
        Self {
            source,
            type_name: None,
            #[cfg(feature = "builder")]
            shape: None,
            runtime: "::remealy".into(),
            files: Vec::new(),
        }
    }

    /// Adds a pattern, whose name is its own text.
    pub fn pattern(mut self, pattern: &str) -> Self {
        let output = self.source.add_output(pattern.into(), SpanId::default(), false);
        self.source.patterns.push((output, Text { text: pattern.into(), ..Text::default() }));
        self
    }

    /// Adds a pattern under a name. Patterns with the same name report as one.
    ///
    /// A mark needs no declaration. Marks are numbered after all the patterns.
    pub fn named_pattern(mut self, name: &str, pattern: &str) -> Self {
        self.source
            .diagnostics
            .extend(name.is_empty().then(|| Diagnostic::general("a pattern's name is empty")));
        let known = self.source.outputs.iter().position(|output| output.named && output.name == name);
        let output = known.map_or_else(
            || self.source.add_output(name.into(), SpanId::default(), true),
            crate::ids::OutputId::new,
        );
        let place = Some(format!("`{}`", printable(name)));
        self.source.patterns.push((output, Text { text: pattern.into(), place, ..Text::default() }));
        self
    }

    /// Adds the rules of a file: TOML if its name ends in `.toml`, and otherwise one a line.
    pub fn rule_file(mut self, path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        RuleFile::called(&printable(&path.to_string_lossy())).load(&mut self.source, path);
        self.files.push(path.into());
        self
    }

    /// Defines the fragment `(?&name)`.
    pub fn define(mut self, name: &str, pattern: &str) -> Self {
        let place = Some(format!("fragment `{}`", printable(name)));
        self.source.fragments.push((name.into(), Text { text: pattern.into(), place, ..Text::default() }));
        self
    }

    /// Declares the variable `(?$name)`, to be bound at run time to values of up to `capacity`
    /// bytes together.
    pub fn variable(mut self, name: &str, capacity: usize) -> Self {
        self.source.variables.push(Variable {
            name: name.into(),
            span_id: SpanId::default(),
            capacity,
            values: None,
        });
        self
    }

    /// Adds a value to the variable `(?$name)` now. The variable then needs no declaration, and
    /// is as fast as any literal.
    pub fn bind(mut self, name: &str, value: impl AsRef<[u8]>) -> Self {
        if self.source.variables.iter().all(|variable| variable.name != name) {
            self = self.variable(name, 0);
        }
        for variable in self.source.variables.iter_mut().filter(|variable| variable.name == name) {
            variable.values.get_or_insert_default().push(value.as_ref().into());
        }
        self
    }

    /// Gives each pattern the meaning that it has in another tool: `re2`, `pcre`, `ere` or `literal`. The
    /// default is `regex`.
    pub fn syntax(mut self, name: &str) -> Self {
        match name.parse() {
            Ok(dialect) => self.source.options.dialect = dialect,
            Err(message) => self.source.diagnostics.push(Diagnostic::general(message)),
        }
        self
    }

    /// Makes each line an input of its own, as in grep.
    pub fn lines(mut self, yes: bool) -> Self {
        self.source.options.lines = yes;
        self
    }

    /// Switches the [`warnings`](Self::warnings) off.
    pub fn no_warnings(mut self, yes: bool) -> Self {
        self.source.options.no_warnings = yes;
        self
    }

    /// Also finds where matches start.
    pub fn spans(mut self, yes: bool) -> Self {
        self.source.options.spans = yes;
        self
    }

    /// Also finds each pattern's own matches, with their groups.
    pub fn findings(mut self, yes: bool) -> Self {
        self.source.options.findings = yes;
        self
    }

    /// Reports each pattern only once in an input.
    pub fn once(mut self, yes: bool) -> Self {
        self.source.options.once = yes;
        self
    }

    /// Lets a fragment stand inside itself, up to `depth` levels in all.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.source.options.max_depth = Some(depth);
        self
    }

    /// Sets `(?-u)` for every pattern.
    pub fn ascii(mut self, yes: bool) -> Self {
        self.source.options.ascii = yes;
        self
    }

    /// Sets `(?i)` for every pattern.
    pub fn case_insensitive(mut self, yes: bool) -> Self {
        self.source.options.case_insensitive = yes;
        self
    }

    /// Also reports text that differs from a match by up to so many substitutions. It counts characters, or with
    /// [`ascii`](Self::ascii) bytes.
    pub fn mismatches(mut self, count: usize) -> Self {
        self.source.options.mismatches = Some(count);
        self
    }

    /// Like [`mismatches`](Self::mismatches), with insertions and deletions too.
    pub fn edits(mut self, count: usize) -> Self {
        self.source.options.edits = Some(count);
        self
    }

    /// Passes over the bytes of a class, such as `[\r\n]`, as if they were not there. Offsets count them.
    pub fn ignore(mut self, class: &str) -> Self {
        self.source.options.ignore = Some(Text { text: class.into(), ..Text::default() });
        self
    }

    /// Reports only the matches that start at offset 0.
    pub fn anchored(mut self, yes: bool) -> Self {
        self.source.options.anchored = yes;
        self
    }

    /// Fails unless the patterns fit one Mealy machine, whose every step takes the same time.
    pub fn single(mut self, yes: bool) -> Self {
        self.source.options.single = yes;
        self
    }

    /// Prefers small code to fast code, by leaving the bulk kernels out.
    pub fn small(mut self, yes: bool) -> Self {
        self.source.options.small = yes;
        self
    }

    /// Sets the most states that one Mealy machine may have, up to 65,535.
    pub fn max_states(mut self, states: usize) -> Self {
        self.source.options.max_states = Some(states);
        self
    }

    /// Fails if more threads than this can be alive at once. See [`Bounds`](crate::Bounds).
    pub fn max_threads(mut self, threads: usize) -> Self {
        self.source.options.max_threads = Some(threads);
        self
    }

    /// Names the generated type. The default is `Pattern`.
    pub fn type_name(mut self, name: &str) -> Self {
        self.type_name = Some(name.into());
        self
    }

    /// Sets the path by which generated code finds the `remealy` crate.
    pub fn crate_path(mut self, path: &str) -> Self {
        self.runtime = path.into();
        self
    }

    /// The files that were read, for a build script to name in `cargo::rerun-if-changed`.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().chain(&self.source.from_files.bases).map(PathBuf::as_path)
    }

    /// What in the patterns and the files may not mean what was intended. None of it stops a build.
    ///
    /// A message may have several lines. A build script can print each line after `cargo::warning=`.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        // Only compiling shows whether an inherited rule is too large.
        let compiled = self.source.late_rules().next().and_then(|_| pipeline::patterns(&self.source).ok());
        let warnings = compiled.map_or_else(|| syntax::warnings(&self.source), |ir| ir.warnings);
        warnings.into_iter().map(|warning| warning.message).collect()
    }
}

/// Uses `kernel` wherever it can be used, whatever it costs.
pub fn force(mut builder: Builder, kernel: Kernel) -> Builder {
    builder.source.options.force = Some(kernel);
    builder
}

/// Adds the rules of a file with this name and these contents, which need not exist.
pub fn rule_text(mut builder: Builder, name: &str, contents: &[u8]) -> Builder {
    RuleFile::called(name).add(&mut builder.source, file::decode(contents, name), None);
    builder
}

/// The name of a rule file that seems to be written for gitleaks, unless the syntax is `re2` or warnings are
/// off.
#[must_use]
pub fn gitleaks_without_re2(builder: &Builder) -> Option<&str> {
    let Source { options, from_files, .. } = &builder.source;
    from_files.for_gitleaks.as_deref().filter(|_| options.dialect != Dialect::Re2 && !options.no_warnings)
}
