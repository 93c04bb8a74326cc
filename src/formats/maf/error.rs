//! What can go wrong with a MAF, and with what is made from it.

use crate::formats::genomes::InputError;

/// Receives what the user should know about a result that is still usable.
pub(crate) type Warn = fn(String);

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// One line of the input is at fault.
    #[error("{file}: line {line}: {cause}")]
    Line {
        file: String,
        line: u64,
        cause: String,
    },
    /// The input as a whole does not hold what was asked for.
    #[error("{file}: {cause}")]
    File { file: String, cause: String },
    /// A file that goes with the MAF cannot be read.
    #[error("{0}")]
    Input(#[from] InputError),
    /// Only writing gives this; a failed read is a `Line`.
    #[error("{0}")]
    Write(#[from] std::io::Error),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
