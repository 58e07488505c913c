//! Warnings from a macro, for which stable Rust has no interface.
//!
//! Each is the reason of a lint expectation that is not fulfilled, which rustc prints as a note. The use of a
//! deprecated item would read better, but is an error under `forbid(deprecated)`, and a warning must never
//! stop a build. For the same cause the code sets the levels of its lints itself.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use crate::error::Diagnostic;

/// A large rule file may have hundreds.
const MOST_SHOWN: usize = 10;

/// Items that make rustc print `warnings`, each at its span.
pub(crate) fn items(warnings: &[Diagnostic], spans: &[Span]) -> TokenStream {
    let mut items = TokenStream::new();
    for (index, warning) in warnings.iter().enumerate().take(MOST_SHOWN + 1) {
        let reason = match warnings.len() - index {
            more @ 2.. if index == MOST_SHOWN => {
                format!("remealy: and {more} more warnings, which `remealy explain` lists")
            }
            _ => format!("remealy: {}", warning.message),
        };
        items.extend(quote_spanned! {spans[warning.span_id.index()]=>
            #[warn(unfulfilled_lint_expectations, warnings)]
            const _: () = {
                #[expect(unnameable_test_items, reason = #reason)]
                const _: () = {};
            };
        });
    }
    items
}
