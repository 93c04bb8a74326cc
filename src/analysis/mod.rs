//! What the subcommands compute from a finished alignment.
//!
//! Each of them reads the whole MAF before it writes, so a bad file gives no partial output.

pub(crate) mod columns;
pub mod compare;
pub mod export;
mod labels;
use crate::formats::maf;
pub mod phylogeny;
mod random;
pub mod report;
pub mod stats;
pub(crate) mod text;

/// Receives what the user should know about a result that is still usable.
pub type Warn = fn(String);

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
    /// Only writing gives this; a failed read is a `Line`.
    #[error("{0}")]
    Write(#[from] std::io::Error),
}

pub use text::Layout;

pub type Result<T> = std::result::Result<T, Error>;
