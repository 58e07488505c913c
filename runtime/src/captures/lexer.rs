//! Cuts an input into values of a type.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use super::error::{FieldError, ParseError};
use super::input::LexerInput;
use crate::haystack::{Haystack, Slice};
use crate::spans::{Span, WithSpans};
use crate::tokens::Tokens;

/// A type that derives `Captures` with `#[remealy(tokens)]`, and may borrow from the input for `'a`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` was not built as a lexer",
    note = "add `#[remealy(tokens)]` to its derive of `Captures`"
)]
pub trait WithTokens<'a>: Sized {
    /// The set with an output for each pattern, and then one for each `skip`.
    #[doc(hidden)]
    type Lexer: WithSpans;
    /// How many of those outputs are not skipped.
    #[doc(hidden)]
    const KEPT: usize;
    #[doc(hidden)]
    fn from_token(haystack: Haystack<'a>, token: Span<Self::Lexer>) -> Result<Self, FieldError>;

    /// Cuts the input into tokens, each with its place. It can be called without this trait in scope.
    ///
    /// The longest match wins, and then the first variant. What `skip` matches is left out. A stretch in which no
    /// token starts is one [`ParseError::NoMatch`], and a token whose group does not convert is a
    /// [`ParseError::Field`]. The lexer goes on after both.
    ///
    /// ```
    /// #[derive(remealy::Captures, Debug, PartialEq)]
    /// #[remealy(ascii, tokens, skip = r"\s+")]
    /// enum Token<'a> {
    ///     #[pattern("let")]
    ///     Let,
    ///     #[pattern("([a-z]+)")]
    ///     Name(&'a str),
    ///     #[pattern("([0-9]+)")]
    ///     Number(i64),
    /// }
    ///
    /// let tokens: Vec<_> = Token::tokens("let letter = 7").map(|(token, range)| token.map_err(|_| range)).collect();
    /// assert_eq!(tokens, [Ok(Token::Let), Ok(Token::Name("letter")), Err(11..12), Ok(Token::Number(7))]);
    /// ```
    #[inline]
    fn tokens<I: LexerInput + ?Sized>(input: &'a I) -> Lexer<'a, Self, I::Slice> {
        Lexer::new(input.haystack())
    }
}

/// The iterator of [`WithTokens::tokens`], on a `str` or on a `[u8]`.
#[must_use = "iterators do nothing until they are read"]
pub struct Lexer<'a, T: WithTokens<'a>, S: Slice + ?Sized = str> {
    haystack: Haystack<'a>,
    tokens: Tokens<'a, T::Lexer>,
    types: PhantomData<fn(&S) -> T>,
}

impl<'a, T: WithTokens<'a>, S: Slice + ?Sized> Lexer<'a, T, S> {
    #[inline]
    fn new(haystack: Haystack<'a>) -> Self {
        Self { haystack, tokens: Tokens::new(haystack.bytes), types: PhantomData }
    }

    /// The input after the last item. If that has ended inside a character, as only a pattern on bytes can, the text
    /// begins with that whole character.
    #[must_use]
    pub fn rest(&self) -> &'a S {
        S::rest(self.haystack, self.tokens.offset())
    }

    /// Passes over so many bytes, or all that are left. It is for text that the caller has read from
    /// [`rest`](Self::rest), such as a nested comment.
    pub fn advance(&mut self, bytes: usize) {
        self.tokens.move_to(self.tokens.offset().saturating_add(bytes));
    }

    /// A lexer for another type that goes on from here. Offsets still count from the start of the input.
    ///
    /// ```
    /// #[derive(remealy::Captures)]
    /// #[remealy(tokens)]
    /// #[pattern(r"\w+=")]
    /// struct Key;
    ///
    /// #[derive(remealy::Captures, Debug, PartialEq)]
    /// #[remealy(tokens, skip = ",")]
    /// #[pattern(r"(\d+)")]
    /// struct Item(u8);
    ///
    /// let mut keys = Key::tokens("ports=1,2");
    /// keys.next();
    /// assert_eq!(keys.rest(), "1,2");
    /// assert!(keys.switch().eq([(Ok(Item(1)), 6..7), (Ok(Item(2)), 8..9)]));
    /// ```
    pub fn switch<U: WithTokens<'a>>(&self) -> Lexer<'a, U, S> {
        let mut other = Lexer::new(self.haystack);
        other.advance(self.tokens.offset());
        other
    }
}

impl<'a, T: WithTokens<'a>, S: Slice + ?Sized> Iterator for Lexer<'a, T, S> {
    type Item = (Result<T, ParseError>, Range<usize>);

    // Only inside the caller's loop can the block of tokens stay in registers.
    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.tokens.next_kept(T::KEPT, const { T::Lexer::LEFTMOST.kept(T::KEPT) })? {
            Ok(token) => (T::from_token(self.haystack, token).map_err(ParseError::Field), token.range()),
            Err(unmatched) => (Err(ParseError::NoMatch), unmatched.range()),
        })
    }
}

impl<'a, T: WithTokens<'a>, S: Slice + ?Sized> FusedIterator for Lexer<'a, T, S> {}

impl<'a, T: WithTokens<'a>, S: Slice + ?Sized> Clone for Lexer<'a, T, S> {
    fn clone(&self) -> Self {
        Self { tokens: self.tokens.clone(), ..*self }
    }
}

impl<'a, T: WithTokens<'a>, S: Slice + ?Sized> fmt::Debug for Lexer<'a, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexer").field("offset", &self.tokens.offset()).finish_non_exhaustive()
    }
}
