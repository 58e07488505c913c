//! What can go wrong at run time. None of these borrows the input, so `?` can pass them on.

use core::error::Error;
use core::fmt;
use core::ops::Range;

/// What an error says of a field.
#[derive(Debug, PartialEq, Eq)]
pub struct Field {
    /// Its struct or variant.
    pub owner: &'static str,
    /// Its name.
    pub name: &'static str,
    /// Its type, without `Option`.
    pub kind: &'static str,
}

/// A match was found, but one of its groups does not convert to its field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldError {
    pub(super) field: &'static Field,
    pub(super) span: Range<usize>,
    pub(super) cause: Cause,
}

/// Why a field has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    NotUtf8,
    Refused,
    /// The derive rules this out, except for groups that are absent only behind an earlier match.
    Absent,
}

impl FieldError {
    /// The field's name, or in a tuple its number.
    #[must_use]
    pub fn field(&self) -> &'static str {
        self.field.name
    }

    /// Where the group stands in the input, in bytes. For a [`Parser`](crate::Parser) the input is what it has read
    /// since its last value, and offsets stop at `u32::MAX`.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Field { owner, name, kind }, span) = (self.field, &self.span);
        write!(f, "field `{name}` of `{owner}`: ")?;
        match self.cause {
            Cause::NotUtf8 => write!(f, "bytes {span:?} are not UTF-8"),
            Cause::Refused => write!(f, "bytes {span:?} are not a valid `{kind}`"),
            Cause::Absent => write!(f, "its group is absent from the match at bytes {span:?}"),
        }
    }
}

impl Error for FieldError {}

/// The error of [`Captures::parse`](super::Captures::parse), and of one item of a [`Lexer`](super::Lexer).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseError {
    /// The input as a whole does not match, or no token starts in this stretch of it.
    NoMatch,
    /// It matches, but a group does not convert.
    Field(FieldError),
}

impl From<FieldError> for ParseError {
    fn from(error: FieldError) -> Self {
        Self::Field(error)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoMatch => f.write_str("the input does not match the pattern"),
            Self::Field(error) => error.fmt(f),
        }
    }
}

impl Error for ParseError {}

/// The error of [`Captures::replace_all`](super::Captures::replace_all). `E` is that of the writer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplaceError<E> {
    /// A group does not convert.
    Field(FieldError),
    /// The writer failed.
    Write(E),
    /// The writer takes only text, and was to be given bytes that are not UTF-8.
    NotUtf8,
    /// The closure returned an error of its own.
    Closure,
}

impl<E: fmt::Display> fmt::Display for ReplaceError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field(error) => error.fmt(f),
            Self::Write(error) => write!(f, "cannot write the output: {error}"),
            Self::NotUtf8 => f.write_str("the output is not UTF-8, and the writer takes only text"),
            Self::Closure => f.write_str("the closure that writes the replacements failed"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> Error for ReplaceError<E> {}
