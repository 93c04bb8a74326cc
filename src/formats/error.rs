//! What can go wrong with a MAF, with the files that go with it, and with what is made from them.

use super::genomes::InputError;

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

impl Error {
    pub(crate) fn in_file(file: &str, cause: impl Into<String>) -> Self {
        Self::File {
            file: file.into(),
            cause: cause.into(),
        }
    }

    pub(crate) fn at_line(file: &str, line: u64, cause: impl Into<String>) -> Self {
        Self::Line {
            file: file.into(),
            line,
            cause: cause.into(),
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
