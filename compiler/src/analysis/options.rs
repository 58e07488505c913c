//! Checks the options of a set of patterns against each other, and against the patterns.

use super::bounds;
use crate::error::{Diagnostic, Error};
use crate::limits;
use crate::source::Options;
use crate::syntax::Syntax;
use crate::witness::quoted_start;

/// Every option that is out of range, or that these patterns cannot have.
pub(crate) fn check(syntax: &Syntax, options: &Options) -> Result<(), Error> {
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
    if options.max_threads.is_some() && syntax.patterns.iter().any(|pattern| pattern.exact.is_some()) {
        messages.push(format!("`max_threads` cannot be checked: {}", bounds::AS_WRITTEN));
    } else if let Some(limit) = options.max_threads {
        let bounds = bounds::bounds(syntax, options.starts_at_origin(), false)?;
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
