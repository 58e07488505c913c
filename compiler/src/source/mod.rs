//! Where patterns come from: a derive, a rule file or a builder. Each gives a [`Source`].

pub(crate) mod derive;
pub(crate) mod file;
pub(crate) mod record;
pub(crate) mod rules;
#[cfg(feature = "builder")]
pub(crate) mod rust_file;
pub(crate) mod toml;
pub(crate) mod transducer;
pub(crate) mod verilog;

use crate::error::{Diagnostic, Text};
use crate::ids::{OutputId, SpanId};

/// A set of patterns as the user wrote it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub(crate) outputs: Vec<DeclaredOutput>,
    pub(crate) patterns: Vec<(OutputId, Text)>,
    pub(crate) fragments: Vec<(String, Text)>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) options: Options,
    /// Whether using a mark declares it, as there is nowhere else to in a rule file.
    pub(crate) implicit_marks: bool,
    /// What was wrong while this was read. They are reported with those of the patterns.
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// A pattern or a mark.
#[derive(Clone, Debug)]
pub(crate) struct DeclaredOutput {
    pub(crate) name: String,
    pub(crate) span_id: SpanId,
    /// Whether the name was chosen for it, so that a mark may use it.
    pub(crate) named: bool,
    /// Whether it has been said already that nothing reports it.
    pub(crate) excused: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) span_id: SpanId,
    /// How many bytes its values may have together.
    pub(crate) capacity: usize,
    /// Its values, if they are known already. It is then a plain alternation.
    pub(crate) values: Option<Vec<Vec<u8>>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) ascii: bool,
    pub(crate) case_insensitive: bool,
    /// Matches must start at offset 0.
    pub(crate) anchored: bool,
    /// Anything but one Mealy machine is an error.
    pub(crate) single: bool,
    /// No kernels.
    pub(crate) small: bool,
    /// Starts are wanted too.
    pub(crate) spans: bool,
    /// Each rule's own matches are wanted too, with their groups.
    pub(crate) findings: bool,
    /// Each output is reported only once.
    pub(crate) once: bool,
    /// How deep a fragment may stand inside itself.
    pub(crate) max_depth: Option<usize>,
    /// No suffix engines, which save nothing in hardware and cannot run in a constant.
    pub(crate) no_suffix_engines: bool,
    pub(crate) verilog: verilog::Settings,
    pub(crate) max_states: Option<usize>,
    pub(crate) max_threads: Option<usize>,
    /// For tests: the kernel to use wherever it can be, whatever it costs.
    pub(crate) force: Option<Kernel>,
}

/// A kernel that a test can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Neither a skip nor bit streams.
    Lanes,
    /// Bit streams.
    Streams,
    /// A skip with this filter.
    Skip(FilterKind),
    /// The literal scan with this filter, even for a set that fits one machine.
    Scan(FilterKind),
}

/// A filter that a test can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterKind {
    /// Two or three symbols.
    Probes,
    /// Buckets, with this many columns and banks.
    Buckets(usize, usize),
    /// Pairs of symbols.
    Pairs,
    /// Hashed pieces.
    Grams,
}

impl Source {
    /// Sets the options that a core needs, and refuses those that it cannot have.
    pub(crate) fn adapt_to_hardware(&mut self) {
        let Self { options, diagnostics, .. } = self;
        diagnostics.extend(options.verilog.diagnostics());
        if options.once {
            diagnostics.push(Diagnostic::general(
                "hardware reports every match, so it cannot have the option `once`",
            ));
        }
        (options.no_suffix_engines, options.small) = (true, true);
        // Starts and findings are for the software that shares these patterns. A core reports ends.
        (options.spans, options.findings) = (false, false);
        if !options.single {
            options.max_states.get_or_insert(options.verilog.style.state_budget());
        }
    }

    /// Drops the patterns that `diagnostics` point to. Says whether that leaves none of their causes.
    pub(crate) fn drop_patterns_of(&mut self, diagnostics: &[Diagnostic]) -> bool {
        let is_in_a_pattern = |diagnostic: &Diagnostic| {
            self.patterns.iter().any(|(_, text)| text.span_id == diagnostic.span_id)
        };
        let explains_all = !diagnostics.is_empty() && diagnostics.iter().all(is_in_a_pattern);
        self.patterns
            .retain(|(_, text)| diagnostics.iter().all(|diagnostic| diagnostic.span_id != text.span_id));
        explains_all
    }

    pub(crate) fn add_output(&mut self, name: String, span_id: SpanId, named: bool) -> OutputId {
        self.outputs.push(DeclaredOutput { name, span_id, named, excused: false });
        OutputId::new(self.outputs.len() - 1)
    }
}
