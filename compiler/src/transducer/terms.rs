//! The syntax tree of a call of `transducer!`.

use proc_macro2::{Ident, Span, TokenStream};
use syn::Attribute;

use crate::error::{Diagnostic, Text};
use crate::ids::SpanId;
use crate::source::Source;

/// One call of the macro.
#[derive(Default)]
pub(super) struct Call {
    pub(super) definitions: Vec<Definition>,
    /// The span of each [`SpanId`], and the text of those that are rules.
    pub(super) spans: Vec<(Span, String)>,
    /// Those that belong to no definition.
    pub(super) diagnostics: Vec<Diagnostic>,
}

pub(super) struct Definition {
    pub(super) attributes: Attributes,
    pub(super) visibility: TokenStream,
    pub(super) name: Ident,
    pub(super) span_id: SpanId,
    /// Terms and types refer to these by index.
    pub(super) patterns: Vec<Text>,
    /// The patterns of its input and of its output.
    pub(super) types: Option<[usize; 2]>,
    pub(super) body: Term,
    /// The earlier definitions that it names.
    pub(super) uses: Vec<usize>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

/// A *rule* is the innermost sequence of terms around a term. Errors quote it.
pub(super) enum Term {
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
pub(super) struct ReplaceRule {
    pub(super) pattern: usize,
    pub(super) right: Right<Term>,
}

/// What a match is replaced with.
pub(super) enum Right<T> {
    Text(Vec<u8>),
    Transducer(T),
}

#[derive(Default)]
pub(super) struct Attributes {
    /// Those that are not ours. They go on the type.
    pub(super) others: Vec<Attribute>,
    /// The options and fragments, without patterns.
    pub(super) source: Source,
    pub(super) runtime: Option<syn::Path>,
}
