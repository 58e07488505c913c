//! What the generated `bind` functions call, and their error.

use core::fmt;

use remealy_engine::BindFailure;

use crate::compiled::Compiled;
use crate::scanner::Scanner;
use crate::span_scanner::SpanScanner;
use crate::spans::WithSpans;

/// Why values could not be bound to a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BindError {
    /// Together they are longer than the variable's declared capacity.
    #[non_exhaustive]
    TooLong {
        /// The variable's name.
        variable: &'static str,
        /// The bytes of its values.
        len: usize,
        /// Its capacity.
        capacity: usize,
    },
    /// A value begins or ends inside a UTF-8 character, and the set reads whole characters.
    #[non_exhaustive]
    SplitCharacter {
        /// The variable's name.
        variable: &'static str,
    },
}

impl BindError {
    fn of(variable: &'static str, failure: BindFailure) -> Self {
        match failure {
            BindFailure::TooLong { len, capacity } => Self::TooLong { variable, len, capacity },
            BindFailure::SplitCharacter => Self::SplitCharacter { variable },
        }
    }
}

impl fmt::Display for BindError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong { variable, len, capacity } => {
                write!(f, "the values of `{variable}` have {len} bytes, but its capacity is {capacity}")
            }
            Self::SplitCharacter { variable } => {
                write!(
                    f,
                    "a value of `{variable}` begins or ends inside a UTF-8 character, which needs the option `ascii`"
                )
            }
        }
    }
}

impl core::error::Error for BindError {}

/// A scanner whose variables are given their values one by one.
pub trait Bind: Sized {
    /// With no value for any variable.
    const UNBOUND: Self;

    /// Gives variable `index` its values.
    ///
    /// # Errors
    /// If they do not fit.
    fn bind(
        &mut self,
        index: usize,
        name: &'static str,
        values: &[impl AsRef<[u8]>],
    ) -> Result<(), BindError>;
}

impl<P: Compiled> Bind for Scanner<P> {
    const UNBOUND: Self = Self::UNBOUND;

    fn bind(
        &mut self,
        index: usize,
        name: &'static str,
        values: &[impl AsRef<[u8]>],
    ) -> Result<(), BindError> {
        P::PROGRAM
            .bind(self.scan.state.as_mut(), index, values)
            .map_err(|failure| BindError::of(name, failure))
    }
}

impl<P: WithSpans> Bind for SpanScanner<P> {
    const UNBOUND: Self = Self::UNBOUND;

    fn bind(
        &mut self,
        index: usize,
        name: &'static str,
        values: &[impl AsRef<[u8]>],
    ) -> Result<(), BindError> {
        self.scanner.bind(index, name, values)?;
        P::STARTS.bind(&mut self.tracks, index, values).map_err(|failure| BindError::of(name, failure))
    }
}
