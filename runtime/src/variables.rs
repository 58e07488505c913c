//! What the generated `bind` functions call.

use crate::compiled::Compiled;
use crate::scanner::Scanner;
use crate::spans::{SpanScanner, WithSpans};
use crate::threads::bindings::BindError;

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
        P::PROGRAM.bind(self.state.as_mut(), index, name, values)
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
        P::STARTS.bind(&mut self.tracks, index, name, values)
    }
}
