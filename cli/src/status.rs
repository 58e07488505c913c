//! How a command, and its work on one input, can end.

use std::io;

use crate::messages;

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

/// Why the work on one input ended early. The other inputs are still wanted.
pub(crate) enum Stop {
    Failed(String),
    /// It is to be left out without a word, as a binary file in a folder is.
    Unwanted,
}

impl Stop {
    pub(crate) fn into_message(self) -> Option<String> {
        match self {
            Self::Failed(message) => Some(message),
            Self::Unwanted => None,
        }
    }
}

/// What has come of a command's inputs so far.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) has_match: bool,
    has_failed: bool,
    /// It ends the command.
    pub(crate) output_error: Option<io::Error>,
}

impl Outcome {
    /// Reports that an input has failed.
    pub(crate) fn fail(&mut self, message: String) {
        messages::error(message);
        self.has_failed = true;
    }

    /// A closed pipe is no error, since its reader has all that it wanted. But it hides none either.
    pub(crate) fn into_status(self) -> Result<Status, Failure> {
        match self {
            Self { output_error: Some(error), .. } if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(error.into())
            }
            Self { has_failed: true, .. } => Ok(Status::Failed),
            Self { has_match: true, .. } => Ok(Status::Found),
            Self { .. } => Ok(Status::NotFound),
        }
    }
}
