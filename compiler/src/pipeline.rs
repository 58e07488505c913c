//! The stages of the compiler, put together: for software, and for hardware.

use crate::alphabet::Alphabet;
use crate::analysis::bounds;
use crate::backend::verilog::{self, Core};
use crate::error::{Diagnostic, Error};
use crate::ir::Ir;
use crate::source::{Options, Source};
use crate::syntax::{self, Empty, Syntax};
use crate::witness::quoted_start;
use crate::{limits, plan};

pub(crate) fn compile(source: &Source) -> Result<Ir, Error> {
    let syntax = syntax::parse_with_registers(source, Empty::Refused)?;
    machine(&syntax, &source.options)
}

fn machine(syntax: &Syntax, options: &Options) -> Result<Ir, Error> {
    check_options(syntax, options)?;
    plan::plan(syntax, Alphabet::choose(syntax), options)
}

/// The same patterns, planned for gates and written as a module.
pub(crate) fn core(mut source: Source, type_name: &str) -> Result<Core, Error> {
    let Source { options, diagnostics, .. } = &mut source;
    diagnostics.extend(options.verilog.diagnostics());
    if options.once {
        diagnostics
            .push(Diagnostic::general("hardware reports every match, so it cannot have the option `once`"));
    }
    // Starts and findings are for the software that shares these patterns. A core reports ends.
    (options.no_suffix_engines, options.small, options.spans, options.findings) = (true, true, false, false);
    if !options.single {
        options.max_states.get_or_insert(options.verilog.style.state_budget());
    }
    let syntax = syntax::parse(&source, Empty::Refused)?;
    verilog::core(machine(&syntax, &source.options)?, &source, type_name)
}

fn check_options(syntax: &Syntax, options: &Options) -> Result<(), Error> {
    let mut messages = Vec::new();
    if options.max_states.is_some_and(|states| !(1..=limits::TABLE_ROWS).contains(&states)) {
        messages.push(format!("`max_states` must be from 1 to the limit of {}", limits::TABLE_ROWS));
    }
    if options.max_depth == Some(0) {
        messages.push("`max_depth` must be at least 1".into());
    }
    for (option, is_set) in [("spans", options.spans), ("findings", options.findings)] {
        if options.once && is_set {
            messages.push(format!("`once` cannot be combined with `{option}`, which needs every end"));
        }
    }
    if options.single && syntax.has_registers() {
        messages.push(
            "`single` asks for one Mealy machine, which can have no variables or back-references".into(),
        );
    }
    if let Some(limit) = options.max_threads {
        let bounds = bounds::bounds(syntax, options.anchored, false)?;
        let (count, witness) = (bounds.threads, quoted_start(&bounds.witness));
        messages.extend((count > limit).then(|| match bounds.threads_exact {
            true => {
                format!("{count} threads are alive after the input {witness}, but `max_threads` is {limit}")
            }
            false => format!("`max_threads` is {limit}, but only a bound of {count} could be proved"),
        }));
    }
    let message = "findings are those of the `regex` crate, which has no back-references, and no variables \
                   that are bound at run time. For this pattern use `spans`, or `remealy scan --longest`";
    let irregular = syntax.patterns.iter().filter(|pattern| options.findings && pattern.has_registers);
    let irregular = irregular.map(|pattern| pattern.text.diagnostic(message));
    Error::check(messages.into_iter().map(Diagnostic::general).chain(irregular).collect())
}
