//! Reads the values of a type from a stream.

use core::fmt;

use remealy_engine::{ParserState, StreamParser};

use super::cells::Cells;
use super::error::FieldError;

/// A type that derives `Captures` with `#[remealy(stream)]`. It is only of use as a bound.
#[diagnostic::on_unimplemented(
    message = "`{Self}` was not built to be read from a stream",
    note = "add `#[remealy(stream)]` to its derive of `Captures`"
)]
pub trait WithStream: Sized {
    #[doc(hidden)]
    const PARSER: &'static StreamParser<'static>;
    #[doc(hidden)]
    type State: SizedState;
    #[doc(hidden)]
    fn from_cells(cells: &Cells<'_>) -> Result<Self, FieldError>;
}

/// The state of a parser, with as much memory as a derive has chosen.
pub trait SizedState: Copy + Send + Sync {
    const NEW: Self;
    fn as_unsized(&mut self) -> &mut ParserState<[u8]>;
}

impl<const LEN: usize> SizedState for ParserState<[u8; LEN]> {
    const NEW: Self = Self::NEW;

    #[inline(always)]
    fn as_unsized(&mut self) -> &mut ParserState<[u8]> {
        self
    }
}

/// Reads values of `T` from a stream, with no buffer for the input. Its size is fixed at build time.
///
/// A value comes with the byte on which a match first ends. It is what [`find`](crate::Captures::find) gives on the
/// text read since the last value, and the next search starts after it. So a pattern should end with its terminator.
/// One that ends with `\b` or `$` waits for the next character, or for [`finish`](Self::finish).
///
/// ```
/// #[derive(remealy::Captures, Debug, PartialEq)]
/// #[remealy(ascii, stream)]
/// enum Reply {
///     #[pattern("\r\nOK\r\n")]
///     Done,
///     #[pattern(r"\+CSQ: (\d+),(\d+)\r\n")]
///     Signal(u8, u8),
/// }
///
/// let (mut parser, mut replies) = (remealy::Parser::<Reply>::new(), Vec::new());
/// for chunk in ["+CSQ: 1", "7,99\r\n+CSQ: 300,0\r\n\r\nO", "K\r\n"] {
///     parser.feed(chunk, |reply| replies.push(reply.ok()));
/// }
/// assert_eq!(replies, [Some(Reply::Signal(17, 99)), None, Some(Reply::Done)]); // 300 is no `u8`.
/// ```
pub struct Parser<T: WithStream> {
    state: T::State,
}

#[inline]
fn convert<T: WithStream>(pattern: usize, memory: &[u8]) -> Result<T, FieldError> {
    T::from_cells(&Cells(T::PARSER.matched(pattern, memory)))
}

impl<T: WithStream> Parser<T> {
    /// A parser at the start of input. It is all zeros, so a `static` one takes no flash.
    #[must_use]
    pub const fn new() -> Self {
        Self { state: T::State::NEW }
    }

    /// Reads one byte, and gives the value that it completes. After an error the parser goes on as after a value.
    ///
    /// A byte that settles a `\b` or a `$` can also be all of the next match. That value comes with the next call.
    ///
    /// ```
    /// #[derive(remealy::Captures, Debug, PartialEq)]
    /// #[remealy(ascii, stream)]
    /// #[pattern(r"(-?\d+);")]
    /// struct Reading(i16);
    ///
    /// let mut parser = remealy::Parser::<Reading>::new();
    /// assert_eq!(b"-40;".map(|byte| parser.push(byte)), [None, None, None, Some(Ok(Reading(-40)))]);
    /// ```
    #[inline]
    #[must_use = "a value is given only once"]
    pub fn push(&mut self, byte: u8) -> Option<Result<T, FieldError>> {
        T::PARSER.push(self.state.as_unsized(), byte, &convert::<T>)
    }

    /// Reads a chunk, and calls `on_value` for each value. They are those that [`push`](Self::push) gives, however the
    /// stream is cut. With the feature `simd`, it passes over text in which no match can start.
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>, mut on_value: impl FnMut(Result<T, FieldError>)) {
        self.feed_bytes(chunk.as_ref(), &mut on_value);
    }

    /// There is one copy of this for each `T`, and not one for each closure.
    fn feed_bytes(&mut self, chunk: &[u8], on_value: &mut dyn FnMut(Result<T, FieldError>)) {
        T::PARSER.feed(self.state.as_unsized(), chunk, &convert::<T>, on_value);
    }

    /// Ends the input, and gives the value that was waiting for that. The parser is then ready for a new input.
    ///
    /// ```
    /// #[derive(remealy::Captures, Debug, PartialEq)]
    /// #[remealy(ascii, stream)]
    /// #[pattern(r"(\d+)\b")]
    /// struct Number(u32);
    ///
    /// let mut parser = remealy::Parser::<Number>::new();
    /// parser.feed("12 34", |number| assert_eq!(number, Ok(Number(12))));
    /// assert_eq!(parser.finish(), Some(Ok(Number(34))));
    /// ```
    pub fn finish(&mut self) -> Option<Result<T, FieldError>> {
        T::PARSER.finish(self.state.as_unsized(), &convert::<T>)
    }

    /// Goes back to the start of input, and forgets any match that is under way.
    pub const fn reset(&mut self) {
        self.state = T::State::NEW;
    }
}

impl<T: WithStream> Default for Parser<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: WithStream> Clone for Parser<T> {
    fn clone(&self) -> Self {
        Self { state: self.state }
    }
}

impl<T: WithStream> fmt::Debug for Parser<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").finish_non_exhaustive()
    }
}
