//! `#[derive(Captures)]`: [`read`] the type, [`bind`] its fields to groups, and [`emit`] the code.

mod bind;
mod emit;
mod read;

use proc_macro2::TokenStream;
use syn::DeriveInput;

use super::{EmptyLoops, MatcherImage, Parsed, Target, plan};
use crate::automata::prioritized::{Mode, Transducer};
use crate::error::{Error, Mistake};
use crate::expand::errors;
use crate::source::Source;
use read::Record;

/// All that an expansion is made from.
struct Compiled {
    parsed: Parsed,
    /// For each pattern, the group of each field of its variant.
    bindings: Vec<Vec<usize>>,
    whole: MatcherImage,
    search: MatcherImage,
}

/// Expands `#[derive(Captures)]`.
#[must_use]
pub fn derive_captures(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.to_compile_error(),
    };
    let mut record = Record::read(&input);
    let mut mistakes = std::mem::take(&mut record.derive.source.mistakes);
    let compiled = compile(&record, &mut mistakes);
    mistakes.sort_by_key(|mistake| mistake.site);
    let mut expansion = emit::implementation(&input, &record, compiled.as_ref());
    expansion.extend(errors(&Error { mistakes }, &record.derive.spans));
    expansion
}

/// `None` if there are mistakes, all of which it adds.
fn compile(record: &Record<'_>, mistakes: &mut Vec<Mistake>) -> Option<Compiled> {
    let mut source = record.derive.source.clone();
    let parsed = parse_what_is_sound(&mut source, mistakes)?;
    let transducer =
        note(Transducer::new(&parsed.syntax.patterns, &parsed.alphabet, EmptyLoops::Allow, false), mistakes)?;
    let variants = source.patterns.iter().map(|(output, _)| &record.variants[output.index()]);
    let bindings = bind::bind(&parsed, &transducer, variants, mistakes);
    if !mistakes.is_empty() {
        return None;
    }
    let mut image =
        |mode| note(plan::matcher(&parsed, &transducer, mode, &source.options, Target::Derive), mistakes);
    let (whole, search) = (image(Mode::Whole)?, image(Mode::Search)?);
    Some(Compiled { parsed, bindings, whole, search })
}

/// Leaves out the patterns that have mistakes, so that the fields of the others are checked too.
fn parse_what_is_sound(source: &mut Source, mistakes: &mut Vec<Mistake>) -> Option<Parsed> {
    while !source.patterns.is_empty() {
        // A variant without a pattern has had its error.
        source.outputs.iter_mut().for_each(|output| output.excused = true);
        let known = mistakes.len();
        if let Some(parsed) = note(Parsed::new(source), mistakes) {
            return Some(parsed);
        }
        let (found, before) = (&mistakes[known..], source.patterns.len());
        let in_pattern =
            |mistake: &Mistake| source.patterns.iter().any(|(_, text)| text.site == mistake.site);
        let may_go_on = found.iter().all(in_pattern);
        source.patterns.retain(|(_, text)| found.iter().all(|mistake| mistake.site != text.site));
        if !may_go_on || source.patterns.len() == before {
            break;
        }
    }
    None
}

fn note<T>(result: Result<T, Error>, mistakes: &mut Vec<Mistake>) -> Option<T> {
    result.map_err(|error| mistakes.extend(error.mistakes)).ok()
}
