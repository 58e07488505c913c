//! What can be searched. Unlike `AsRef<[u8]>`, it remembers whether the input is text.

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
