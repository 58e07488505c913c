//! The spans and diagnostics of one macro call.
//!
//! Later stages also serve rule files, which have no Rust tokens, so a diagnostic holds a [`SpanId`] and
//! not a `Span`. Ids are handed out in reading order, and diagnostics are later sorted by them.

use proc_macro2::Span;
use syn::LitStr;

use crate::error::{Diagnostic, Text};
use crate::ids::SpanId;

pub(super) struct Collector {
    /// The span of each [`SpanId`].
    pub(super) spans: Vec<Span>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl Collector {
    /// `whole` gets the default id, which is where a [`Diagnostic::general`] points.
    pub(super) fn new(whole: Span) -> Self {
        Self { spans: vec![whole], diagnostics: Vec::new() }
    }

    /// A new id for `span`.
    pub(super) fn span_id(&mut self, span: Span) -> SpanId {
        self.spans.push(span);
        SpanId::new(self.spans.len() - 1)
    }

    /// The pattern in a string literal.
    pub(super) fn text(&mut self, literal: &LitStr) -> Text {
        Text { text: literal.value(), span_id: self.span_id(literal.span()), place: None }
    }

    /// Adds a diagnostic.
    pub(super) fn refuse(&mut self, span: Span, message: impl Into<String>) {
        let span_id = self.span_id(span);
        self.diagnostics.push(Diagnostic { span_id, message: message.into() });
    }

    /// Adds a diagnostic for each error in `result`.
    pub(super) fn note(&mut self, result: syn::Result<()>) {
        for error in result.err().into_iter().flatten() {
            self.refuse(error.span(), error.to_string());
        }
    }
}
