//! How a command, and its work on one input, can end.

use std::io;

/// How a command ended. The numbers are grep's.
#[derive(Clone, Copy)]
pub(crate) enum Status {
    Found = 0,
    NotFound = 1,
    Failed = 2,
}

/// What stops a command.
pub(crate) enum Failure {
    Messages(Vec<String>),
    Output(io::Error),
}

impl From<remealy_compiler::Error> for Failure {
    fn from(error: remealy_compiler::Error) -> Self {
        Self::Messages(error.messages().map(str::to_owned).collect())
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Messages(vec![message])
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Why the work on one input ended early.
pub(crate) enum Stop {
    /// The other inputs are still wanted.
    Input(String),
    Output(io::Error),
}
