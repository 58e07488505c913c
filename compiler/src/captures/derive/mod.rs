//! `#[derive(Captures)]`: [`read`] the type, [`bind`] its fields to groups, and [`emit`] the code.

mod bind;
mod emit;
mod read;

use proc_macro2::TokenStream;
use syn::DeriveInput;

use super::{CapturePatterns, EmptyLoops, MatcherHome, MatcherImage, plan};
use crate::automata::prioritized::{Mode, PrioritizedNfa};
use crate::error::{Diagnostic, Error};
use crate::expand::errors;
use crate::source::Source;
use read::Record;

/// All that an expansion is made from.
struct Compiled {
    parsed: CapturePatterns,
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
    let mut diagnostics = std::mem::take(&mut record.derive.source.diagnostics);
    let compiled = compile(&record, &mut diagnostics);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span_id);
    let mut expansion = emit::implementation(&input, &record, compiled.as_ref());
    expansion.extend(errors(&Error { diagnostics }, &record.derive.spans));
    expansion
}

/// `None` if there are mistakes, all of which it adds.
fn compile(record: &Record<'_>, diagnostics: &mut Vec<Diagnostic>) -> Option<Compiled> {
    let mut source = record.derive.source.clone();
    let parsed = parse_what_is_sound(&mut source, diagnostics)?;
    let transducer = note(
        PrioritizedNfa::new(&parsed.syntax.patterns, &parsed.alphabet, EmptyLoops::Allow, false),
        diagnostics,
    )?;
    let variants = source.patterns.iter().map(|(output, _)| &record.variants[output.index()]);
    let bindings = bind::bind(&parsed, &transducer, variants, diagnostics);
    if !diagnostics.is_empty() {
        return None;
    }
    let mut image = |mode| {
        note(plan::matcher(&parsed, &transducer, mode, &source.options, MatcherHome::Derive), diagnostics)
    };
    let (whole, search) = (image(Mode::Whole)?, image(Mode::Search)?);
    Some(Compiled { parsed, bindings, whole, search })
}

/// Leaves out the patterns that have mistakes, so that the fields of the others are checked too.
fn parse_what_is_sound(source: &mut Source, diagnostics: &mut Vec<Diagnostic>) -> Option<CapturePatterns> {
    while !source.patterns.is_empty() {
        // A variant without a pattern has had its error.
        source.outputs.iter_mut().for_each(|output| output.excused = true);
        let known = diagnostics.len();
        if let Some(parsed) = note(CapturePatterns::new(source), diagnostics) {
            return Some(parsed);
        }
        let (found, before) = (&diagnostics[known..], source.patterns.len());
        let in_pattern = |diagnostic: &Diagnostic| {
            source.patterns.iter().any(|(_, text)| text.span_id == diagnostic.span_id)
        };
        let may_go_on = found.iter().all(in_pattern);
        source.patterns.retain(|(_, text)| found.iter().all(|diagnostic| diagnostic.span_id != text.span_id));
        if !may_go_on || source.patterns.len() == before {
            break;
        }
    }
    None
}

fn note<T>(result: Result<T, Error>, diagnostics: &mut Vec<Diagnostic>) -> Option<T> {
    result.map_err(|error| diagnostics.extend(error.diagnostics)).ok()
}
