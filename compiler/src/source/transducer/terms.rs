//! The syntax tree of a call of `transducer!`.

use proc_macro2::{Ident, Span, TokenStream};
use syn::Attribute;

use crate::error::{Diagnostic, Text};
use crate::ids::SpanId;
use crate::source::Source;

/// One call of the macro.
pub(crate) struct Call {
    pub(crate) definitions: Vec<Definition>,
    /// The span of each [`SpanId`]. One that is a rule's also has the rule's text, and the others have
    /// none.
    pub(crate) spans: Vec<(Span, String)>,
    /// The errors in what could not be read as a definition at all.
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// One `Name = ...;`.
pub(crate) struct Definition {
    pub(crate) attributes: Attributes,
    pub(crate) visibility: TokenStream,
    pub(crate) name: Ident,
    pub(crate) span_id: SpanId,
    /// Every pattern in the definition. Terms and `types` refer to them by index.
    pub(crate) patterns: Vec<Text>,
    /// The literal of each pattern as it was written, with its quotes.
    pub(crate) literals: Vec<String>,
    /// The two patterns of `Name: "input" -> "output"`, if the definition has such a type.
    pub(crate) types: Option<[usize; 2]>,
    pub(crate) body: Term,
    /// The index of each earlier definition that the body names.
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

/// An expression of `transducer!`.
///
/// The *rule* of a term is the innermost sequence around it, such as `"a" => "b"` in `("a" => "b" |
/// "c")*`. An error about ambiguity quotes the two rules that compete.
pub(crate) enum Term {
    /// `"a+"`: reads a match of one of the definition's patterns, and writes nothing.
    Pattern {
        index: usize,
        rule: SpanId,
    },
    /// `=> "b"`: writes, and reads nothing.
    Emit {
        output: Vec<u8>,
        rule: SpanId,
    },
    /// `@ 1`: a weight, which decides between paths that read the same input.
    Weight(i32),
    /// `copy(...)`: writes what the inner term reads.
    Copy(Box<Term>),
    /// An earlier definition of the same call, by its index.
    Name(usize),
    Concat(Vec<Term>),
    Alt(Vec<Term>),
    /// `?` is `optional`, `+` `loops`, and `*` is both.
    Repeat {
        body: Box<Term>,
        optional: bool,
        loops: bool,
        span_id: SpanId,
    },
    /// `replace { ... }`: rewrites the longest matches of its rules, and copies the text between them.
    Replace(Vec<ReplaceRule>),
}

/// A rule of `replace`.
pub(crate) struct ReplaceRule {
    /// An index into the definition's patterns.
    pub(crate) pattern: usize,
    pub(crate) right: Right<Term>,
}

/// What a match is replaced with.
pub(crate) enum Right<T> {
    Text(Vec<u8>),
    /// The output of a transducer that reads the match. Each stage has its own form `T` for that.
    Transducer(T),
}

/// The attributes of a definition.
pub(crate) struct Attributes {
    /// All but `#[remealy]`. They go on the generated type.
    pub(crate) others: Vec<Attribute>,
    /// The options and fragments, without patterns.
    pub(crate) source: Source,
    /// The path of the `remealy` crate, from `crate = "..."`.
    pub(crate) runtime: Option<syn::Path>,
}
