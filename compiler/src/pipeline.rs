//! The whole compiler, in one function.

use crate::alphabet::Alphabet;
use crate::analysis::bounds;
use crate::error::{Error, Mistake};
use crate::ir::Ir;
use crate::source::{Options, Source};
use crate::syntax::{self, Empty, Syntax};
use crate::{limits, plan};

pub(crate) fn compile(source: &Source) -> Result<Ir, Error> {
    let syntax = syntax::parse_with_registers(source, Empty::Refused)?;
    check_options(&syntax, &source.options)?;
    let alphabet = Alphabet::choose(&syntax);
    plan::plan(&syntax, alphabet, &source.options)
}

fn check_options(syntax: &Syntax, options: &Options) -> Result<(), Error> {
    let mut messages = Vec::new();
    if options.max_states.is_some_and(|states| !(1..=limits::TABLE_ROWS).contains(&states)) {
        messages.push(format!("`max_states` must be from 1 to the limit of {}", limits::TABLE_ROWS));
    }
    if options.max_depth == Some(0) {
        messages.push("`max_depth` must be at least 1".into());
    }
    if options.once && options.spans {
        messages.push("`once` cannot be combined with `spans`, which needs every end".into());
    }
    if options.single && syntax.has_registers() {
        messages.push(
            "`single` asks for one Mealy machine, which can have no variables or back-references".into(),
        );
    }
    if let Some(limit) = options.max_threads {
        let bounds = bounds::bounds(syntax, options.anchored, false)?;
        let (count, witness) = (bounds.threads, bounds.witness.escape_ascii());
        messages.extend((count > limit).then(|| match bounds.threads_exact {
            true => format!(
                "{count} threads are alive after the input \"{witness}\", but `max_threads` is {limit}"
            ),
            false => format!("`max_threads` is {limit}, but only a bound of {count} could be proved"),
        }));
    }
    Error::check(messages.into_iter().map(Mistake::general).collect())
}
