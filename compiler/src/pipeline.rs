//! The whole compiler, in one function.

use crate::alphabet::Alphabet;
use crate::analysis::bounds::Threads;
use crate::error::{Error, Mistake};
use crate::ir::Ir;
use crate::source::Source;
use crate::syntax::{self, Empty, Syntax};
use crate::{automata, plan};

pub(crate) fn compile(source: &Source) -> Result<Ir, Error> {
    let options = &source.options;
    let syntax = syntax::parse(source, Empty::Refused)?;
    if let Some(limit) = options.max_threads {
        check_threads(&syntax, options.anchored, limit)?;
    }
    let alphabet = Alphabet::choose(&syntax);
    let automata = automata::per_output(&syntax, &alphabet, options.anchored)?;
    plan::plan(&syntax, alphabet, automata, options)
}

fn check_threads(syntax: &Syntax, anchored: bool, limit: usize) -> Result<(), Error> {
    let found = Threads::new(syntax, anchored)?.threads();
    let (count, witness) = (found.count, found.witness.escape_ascii());
    let message = match found.exact {
        _ if count <= limit as u64 => return Ok(()),
        true => {
            format!("{count} threads are alive after the input \"{witness}\", but `max_threads` is {limit}")
        }
        false => format!(
            "`max_threads` is {limit}, but the search ran out of its budget, and proved only a bound of {count}"
        ),
    };
    Err(Mistake::general(message).into())
}
