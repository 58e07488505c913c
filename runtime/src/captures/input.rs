//! What can be searched. Unlike `AsRef<[u8]>`, it remembers whether the input is text.

use core::ops::Deref;

use crate::haystack::{Haystack, Slice};

/// Text or bytes: `str`, `[u8]`, `[u8; N]` and references to them, and with `alloc` also `String`,
/// `Vec<u8>`, `Box` and `Cow`. No other crate can implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither text nor bytes",
    note = "pass a `&str` or a `&[u8]`"
)]
pub trait Input {
    #[doc(hidden)]
    fn haystack(&self) -> Haystack<'_>;
}

/// An [`Input`] whose rest a [`Lexer`](super::Lexer) can give. All of them are.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither text nor bytes",
    note = "pass a `&str` or a `&[u8]`"
)]
pub trait LexerInput: Input {
    /// `str` or `[u8]`.
    type Slice: Slice + ?Sized;
}

impl LexerInput for str {
    type Slice = Self;
}

impl LexerInput for [u8] {
    type Slice = Self;
}

impl<const N: usize> LexerInput for [u8; N] {
    type Slice = [u8];
}

impl Input for str {
    #[inline]
    fn haystack(&self) -> Haystack<'_> {
        self.whole()
    }
}

impl Input for [u8] {
    #[inline]
    fn haystack(&self) -> Haystack<'_> {
        self.whole()
    }
}

impl<const N: usize> Input for [u8; N] {
    fn haystack(&self) -> Haystack<'_> {
        self.as_slice().haystack()
    }
}

macro_rules! by_deref {
    ($([$($parameters:tt)*] $input:ty,)*) => {$(
        impl<$($parameters)*> Input for $input {
            #[inline]
            fn haystack(&self) -> Haystack<'_> {
                (**self).haystack()
            }
        }

        impl<$($parameters)*> LexerInput for $input
        where
            <Self as Deref>::Target: LexerInput,
        {
            type Slice = <<Self as Deref>::Target as LexerInput>::Slice;
        }
    )*};
}

by_deref! {
    [I: Input + ?Sized] &I,
    [I: Input + ?Sized] &mut I,
}

#[cfg(feature = "alloc")]
by_deref! {
    [] alloc::string::String,
    [] alloc::vec::Vec<u8>,
    [I: Input + ?Sized] alloc::boxed::Box<I>,
    [I: Input + alloc::borrow::ToOwned + ?Sized] alloc::borrow::Cow<'_, I>,
}
