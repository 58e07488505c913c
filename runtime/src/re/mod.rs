//! The types around [`regex!`](crate::regex) and [`bytes_regex!`](crate::bytes_regex).
//!
//! They have the names, the arguments and the answers of those in the `regex` crate. Each is for `str`, unless it is
//! given `[u8]` as its last parameter: `Regex<[u8]>` stands for `regex::bytes::Regex`.

pub(crate) mod compiled;
mod found;
mod iterators;
mod regex;
#[cfg(feature = "alloc")]
mod replace;

pub use found::{Captures, Match};
pub use iterators::{CaptureMatches, Matches, Split, SplitN};
pub use regex::Regex;
#[cfg(feature = "alloc")]
pub use replace::{NoExpand, Replacer};

/// A [`Regex`](crate::re::Regex) for text, compiled at build time. It stands in for `regex::Regex::new`.
///
/// It is a constant, so there is no start-up and no lock. A search allocates nothing, and works in `no_std`.
///
/// ```
/// use remealy::re::Regex;
///
/// static DATE: Regex = remealy::regex!(r"(?<year>\d{4})-(\d{2})");
///
/// let dates: Vec<_> = DATE.find_iter("2024-03 to 2025-01").map(|found| found.as_str()).collect();
/// assert_eq!(dates, ["2024-03", "2025-01"]);
/// assert_eq!(DATE.replace_all("in 2024-03", "$2/$year"), "in 03/2024");
/// assert!(remealy::regex!(r"\s*,\s*").split("a , b").eq(["a", "b"]));
/// ```
#[macro_export]
macro_rules! regex {
    ($pattern:literal $(,)?) => {
        $crate::re::Regex::<::core::primitive::str>::__new($crate::__private::compile_regex!(
            $crate, $pattern, text
        ))
    };
}

/// As [`regex!`](crate::regex), for bytes. It stands in for `regex::bytes::Regex::new`.
///
/// ```
/// let frame = remealy::bytes_regex!(r"(?s-u)\xAA\x55(.)");
/// assert_eq!(&frame.captures(b"\0\xAA\x55\xFE").unwrap()[1], b"\xFE");
/// ```
#[macro_export]
macro_rules! bytes_regex {
    ($pattern:literal $(,)?) => {
        $crate::re::Regex::<[::core::primitive::u8]>::__new($crate::__private::compile_regex!(
            $crate, $pattern, bytes
        ))
    };
}
