//! `is_match!`, and how it takes text or bytes in a constant.

/// Whether a pattern matches anywhere in some text or bytes. It works in constants.
///
/// The pattern is compiled at build time. The input is read one byte at a time, so for long
/// inputs [`regex!`](crate::regex) is much faster. The answer is that of `regex::bytes::Regex`.
///
/// ```
/// const NUMERIC: bool = remealy::is_match!(r"^\d+$", b"42");
/// assert!(NUMERIC);
/// assert!(remealy::is_match!(r"^\s*$", ""));
/// assert!(!remealy::is_match!("colou?r", String::from("hue")));
/// ```
#[macro_export]
macro_rules! is_match {
    ($pattern:literal, $input:expr $(,)?) => {
        match &$input {
            input => {
                #[allow(unused_imports)]
                use $crate::__private::AnyInput as _;
                $crate::__private::matcher!($crate, $pattern, $crate::__private::Input(input).bytes())
            }
        }
    };
}

/// Gives the bytes of a value. `AsRef` cannot be called in a constant, so the types that a
/// constant can have get inherent methods, which take precedence over [`AnyInput`].
pub struct ConstInput<'a, T: ?Sized>(pub &'a T);

/// The bytes of any other value.
pub trait AnyInput<'a> {
    /// The bytes.
    fn bytes(&self) -> &'a [u8];
}

impl<'a, T: AsRef<[u8]> + ?Sized> AnyInput<'a> for ConstInput<'a, T> {
    fn bytes(&self) -> &'a [u8] {
        self.0.as_ref()
    }
}

macro_rules! constant_input {
    ($([$($length:ident)?] $input:ty => $view:ident,)*) => {$(
        impl<'a $(, const $length: usize)?> ConstInput<'a, $input> {
            /// The bytes.
            #[must_use]
            pub const fn bytes(&self) -> &'a [u8] {
                $view(self.0)
            }
        }
    )*};
}

const fn text(text: &str) -> &[u8] {
    text.as_bytes()
}

const fn slice(bytes: &[u8]) -> &[u8] {
    bytes
}

constant_input! {
    [] &str => text,
    [] &[u8] => slice,
    [N] &[u8; N] => array,
    [N] [u8; N] => array,
}

const fn array<const N: usize>(bytes: &[u8; N]) -> &[u8] {
    bytes
}
