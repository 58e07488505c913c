//! The macro, and the traits of the types that it defines.

#[cfg(feature = "alloc")]
use alloc::{string::String, vec::Vec};

use remealy_engine::Tier;

use super::error::RewriteError;
use super::tables::{CompiledTransducer, HeldBytes};
use crate::output::Sink;
#[cfg(feature = "alloc")]
use crate::output::TextError;

/// Compiles rewriting rules into unit structs that implement [`Transducer`], and where the output
/// can be decided with bounded delay, [`Streaming`].
///
/// ```
/// use remealy::Transducer;
///
/// remealy::transducer! {
///     pub Escape = ("<" => "&lt;" @ 1 | "&" => "&amp;" @ 1 | copy("(?s:.)"))*;
///     pub Respell = replace { "colour" => "color", "[0-9]{16}" => "****" };
///     pub Bits: "[01]*" -> "[lh]*" = ("0" => "l" | "1" => "h")*;
/// }
///
/// assert_eq!(Escape::rewrite_str("a < b")?, "a &lt; b");
/// assert_eq!(Respell::rewrite(b"\xFF colour")?, b"\xFF color");
/// assert_eq!(Bits::rewrite("012"), Err(remealy::RewriteError::Rejected { offset: 2 }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// | Term | Meaning |
/// |---|---|
/// | `"pattern"` | Reads a match, and emits nothing. |
/// | `=> "text"`, `=> b"bytes"` | Emits this. |
/// | `copy(a)` | Is `a`, and also emits each byte that it reads. |
/// | `@ 1`, `@ -1` | A weight. Where two paths meet, the heavier goes on. |
/// | `a b`, `a \| b`, `a*`, `a+`, `a?`, `(a)` | As in a pattern. |
/// | `Name` | An earlier definition of the same call. |
/// | `replace { "pattern" => right, ... }` | Replaces leftmost-longest matches and copies the rest. `right` is a string, or a term that reads the match. |
///
/// The build fails if some input has two outputs. `Name: "in" -> "out"` also proves that all accepted
/// input matches `in` and all output matches `out`.
///
/// A definition takes a visibility, any attributes of a struct, and `#[remealy(...)]` with
/// [options](crate#options). The crate's page also has the [limits](crate#limits-of-transducers).
#[macro_export]
macro_rules! transducer {
    ($($definitions:tt)*) => {
        $crate::__private::compile_transducers! { $crate $($definitions)* }
    };
}

/// A function from bytes to bytes, defined with [`transducer!`](crate::transducer).
///
/// These methods rewrite a whole input; a [`Rewriter`](crate::Rewriter) rewrites a stream. After an error, a sink may
/// have been given some output.
pub trait Transducer: CompiledTransducer {
    /// The working space that it needs for each byte of input. It is 0 if it is [`Streaming`].
    const SCRATCH_PER_BYTE: usize;

    /// The output for `input`.
    ///
    /// ```
    /// use remealy::Transducer;
    ///
    /// remealy::transducer! { Mask = replace { "[0-9]" => "#" }; }
    ///
    /// assert_eq!(Mask::rewrite(b"\xFF 42").unwrap(), b"\xFF ##");
    /// ```
    ///
    /// # Errors
    /// If the input is rejected.
    #[cfg(feature = "alloc")]
    fn rewrite(input: impl AsRef<[u8]>) -> Result<Vec<u8>, RewriteError> {
        let input = input.as_ref();
        let mut output = Vec::with_capacity(input.len() + input.len() / 8);
        Self::rewrite_into(input, &mut output).map(|()| output)
    }

    /// The output for `input`, as text.
    ///
    /// ```
    /// use remealy::Transducer;
    ///
    /// remealy::transducer! { Mask = replace { "[0-9]" => "#" }; }
    ///
    /// assert_eq!(Mask::rewrite_str("pin 42").unwrap(), "pin ##");
    /// ```
    ///
    /// # Errors
    /// If the input is rejected, or the output is not UTF-8.
    #[cfg(feature = "alloc")]
    fn rewrite_str(input: impl AsRef<[u8]>) -> Result<String, RewriteError<TextError>> {
        let output = Self::rewrite(input).map_err(|error| error.map_sink(|never| match never {}))?;
        String::from_utf8(output).map_err(|_| RewriteError::Sink(TextError::NotUtf8))
    }

    /// Gives the output for `input` to `sink`. It allocates only if it is not [`Streaming`].
    ///
    /// ```
    /// use remealy::{FmtSink, Transducer};
    ///
    /// remealy::transducer! { Mask = replace { "[0-9]" => "#" }; }
    ///
    /// let mut text = String::from("> ");
    /// Mask::rewrite_into("pin 42", FmtSink::new(&mut text)).unwrap();
    /// assert_eq!(text, "> pin ##");
    /// ```
    ///
    /// # Errors
    /// If the input is rejected, or the sink fails.
    #[cfg(feature = "alloc")]
    fn rewrite_into<S: Sink>(input: impl AsRef<[u8]>, sink: S) -> Result<(), RewriteError<S::Error>> {
        let input = input.as_ref();
        Self::rewrite_with_scratch(
            input,
            sink,
            &mut alloc::vec![0; input.len().saturating_mul(Self::SCRATCH_PER_BYTE)],
        )
    }

    /// Gives the output for `input` to `sink`, and never allocates. `scratch` needs
    /// [`SCRATCH_PER_BYTE`](Self::SCRATCH_PER_BYTE) bytes of any content for each byte of input.
    ///
    /// ```
    /// use remealy::{SliceSink, Transducer};
    ///
    /// remealy::transducer! { Mask = replace { "[0-9]" => "#" }; }
    ///
    /// let mut buffer = [0; 8];
    /// let mut sink = SliceSink::new(&mut buffer);
    /// Mask::rewrite_with_scratch("pin 42", &mut sink, &mut [0; 6 * Mask::SCRATCH_PER_BYTE]).unwrap();
    /// assert_eq!(sink.as_bytes(), b"pin ##");
    /// ```
    ///
    /// # Errors
    /// If the input is rejected, the sink fails, or `scratch` is too short.
    fn rewrite_with_scratch<S: Sink>(
        input: impl AsRef<[u8]>,
        mut sink: S,
        scratch: &mut [u8],
    ) -> Result<(), RewriteError<S::Error>> {
        // The choice is a constant, so only one engine is linked.
        if Self::SCRATCH_PER_BYTE > 0 {
            return Self::TABLES.two_passes(input.as_ref(), scratch, &mut sink);
        }
        let (mut cursor, mut held) = (Self::TABLES.start(), Self::Held::EMPTY);
        Self::TABLES.feed(Tier::best(), &mut cursor, held.as_mut(), input.as_ref(), true, &mut sink)
    }
}

/// A [`Transducer`] that decides its output with bounded delay, so that a [`Rewriter`](crate::Rewriter) can run it.
///
/// [`transducer!`](crate::transducer) implements it wherever it can. Asking it of another transducer
/// is a build error that gives the reason.
pub trait Streaming: Transducer {}
