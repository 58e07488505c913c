//! Errors and warnings on standard error, and names that a terminal would not act on.

use std::fmt::Display;
use std::io::Write;

use anstyle::AnsiColor;

use crate::progress;

/// A warning about an input, which waits for that input's place in the output.
pub(crate) struct Warning {
    pub(crate) text: String,
    /// Its kind, if only the first warning of that kind is to be given.
    pub(crate) once: Option<&'static str>,
}

/// A name, with its control characters escaped.
pub(crate) fn escaped(name: &str) -> String {
    remealy_compiler::__private::printable(name)
}

pub(crate) fn error(message: impl Display) {
    complain(AnsiColor::Red, "error", message);
}

pub(crate) fn warn(message: impl Display) {
    complain(AnsiColor::Yellow, "warning", message);
}

fn complain(colour: AnsiColor, kind: &str, message: impl Display) {
    let style = colour.on_default().bold();
    // If even this fails, there is nobody left to tell.
    let _ = progress::aside(|| writeln!(anstream::stderr(), "{style}{kind}:{style:#} {message}"));
}
