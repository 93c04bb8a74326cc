//! How a command ends early.

use std::fmt::Display;
use std::io;

/// Why a command stopped early. `?` makes one from any error.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The reader of the output has seen enough, as in `par … | head`.
    ClosedPipe,
    /// What to tell the user.
    Message(String),
}

impl Failure {
    pub(crate) fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let mut cause: Option<&dyn std::error::Error> = Some(&error);
        while let Some(current) = cause {
            if current.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) {
                return Self::ClosedPipe;
            }
            cause = current.source();
        }
        Self::new(error)
    }
}
