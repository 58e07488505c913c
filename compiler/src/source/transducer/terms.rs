//! The syntax tree of a call of `transducer!`.

use proc_macro2::{Ident, Span, TokenStream};
use syn::Attribute;

use crate::error::{Diagnostic, Text};
use crate::ids::SpanId;
use crate::source::Source;

/// One call of the macro.
#[derive(Default)]
pub(crate) struct Call {
    pub(crate) definitions: Vec<Definition>,
    /// The span of each [`SpanId`], and the text of those that are rules.
    pub(crate) spans: Vec<(Span, String)>,
    /// Those that belong to no definition.
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Definition {
    pub(crate) attributes: Attributes,
    pub(crate) visibility: TokenStream,
    pub(crate) name: Ident,
    pub(crate) span_id: SpanId,
    /// Terms and types refer to these by index.
    pub(crate) patterns: Vec<Text>,
    /// The patterns of its input and of its output.
    pub(crate) types: Option<[usize; 2]>,
    pub(crate) body: Term,
    /// The earlier definitions that it names.
    pub(crate) uses: Vec<usize>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Definition {
    /// What to say when some stage runs out of its budget.
    pub(crate) fn too_large(&self) -> Diagnostic {
        let message = format!(
            "`{}` is over the size limit for building and checking a transducer. Shorten its counted \
             repeats, or try `#[remealy(ascii)]`. A long list of rules belongs in a `replace` that is a whole \
             definition, with no type and no endless repeats",
            self.name
        );
        Diagnostic { span_id: self.span_id, message }
    }
}

/// A *rule* is the innermost sequence of terms around a term. Errors quote it.
pub(crate) enum Term {
    Pattern { index: usize, rule: SpanId },
    Emit { output: Vec<u8>, rule: SpanId },
    Weight(i32),
    Copy(Box<Term>),
    Name(usize),
    Concat(Vec<Term>),
    Alt(Vec<Term>),
    Repeat { body: Box<Term>, optional: bool, loops: bool, span_id: SpanId },
    Replace(Vec<ReplaceRule>),
}

/// A rule of `replace`.
pub(crate) struct ReplaceRule {
    pub(crate) pattern: usize,
    pub(crate) right: Right<Term>,
}

/// What a match is replaced with.
pub(crate) enum Right<T> {
    Text(Vec<u8>),
    Transducer(T),
}

#[derive(Default)]
pub(crate) struct Attributes {
    /// Those that are not ours. They go on the type.
    pub(crate) others: Vec<Attribute>,
    /// The options and fragments, without patterns.
    pub(crate) source: Source,
    pub(crate) runtime: Option<syn::Path>,
}
