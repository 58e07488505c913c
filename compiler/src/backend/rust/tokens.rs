//! The smallest pieces of generated code.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};

/// A number without a suffix, so that it takes the type that its place asks for.
pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// A serialized table. One byte string is far cheaper for rustc than an array with a token for each byte.
pub(super) fn table(bytes: &[u8]) -> TokenStream {
    unless_16_bits(bytes.len(), || format!("a table of {} bytes", bytes.len()), Literal::byte_string(bytes))
}

/// The length of an array.
pub(super) fn length(len: usize) -> TokenStream {
    unless_16_bits(len, || format!("an array of {len} items"), number(len))
}

/// The most bytes of any object on a target with a 16-bit `usize`.
pub(super) const MAX_ON_16_BITS: usize = i16::MAX as usize;

/// The expression `value`. If `size` is too large for a 16-bit target, the build for one fails, and says `what` is.
/// A macro is not told the target, and rustc would cut a number short without a word.
pub(super) fn unless_16_bits(size: usize, what: impl Fn() -> String, value: impl ToTokens) -> TokenStream {
    if size <= MAX_ON_16_BITS {
        return value.into_token_stream();
    }
    let message = format!(
        "these patterns need {}, and the limit on a target with a 16-bit `usize` is {MAX_ON_16_BITS}. Use fewer \
         patterns, shorter repeats, or the options `ascii` and `small`",
        what()
    );
    // The value must go too, since rustc crashes on a byte string that is longer than a `usize` can say.
    quote!({
        #[cfg(target_pointer_width = "16")]
        { ::core::compile_error!(#message) }
        #[cfg(not(target_pointer_width = "16"))]
        { #value }
    })
}

/// An `Option` expression, by its full path.
pub(super) fn option(value: Option<impl ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}

/// A name that the user chose, with or without `r#`. A keyword is given the raw form.
///
/// # Panics
/// If the name cannot be an identifier even in the raw form, as `self` cannot.
pub(super) fn identifier(name: &str) -> Ident {
    // `gen` is a keyword from the 2024 edition on, which `syn` does not assume.
    let is_keyword = || name == "gen" || syn::parse_str::<Ident>(name).is_err();
    match name.strip_prefix("r#") {
        Some(bare) => Ident::new_raw(bare, Span::call_site()),
        None if is_keyword() => Ident::new_raw(name, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// A path or a visibility that was kept as text after it was read.
pub(super) fn declared(text: &str) -> TokenStream {
    // The tokens get the edition of the macro, in which a module of an older crate may be a keyword.
    let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '#');
    let mut raw = String::new();
    for piece in text.split_inclusive(|c| !is_word(c)) {
        raw += if piece.trim_end_matches(|c| !is_word(c)) == "gen" { "r#" } else { "" };
        raw += piece;
    }
    raw.parse().unwrap_or_else(|error: proc_macro2::LexError| syn::Error::from(error).to_compile_error())
}
