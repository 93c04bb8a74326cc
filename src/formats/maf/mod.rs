//! The Multiple Alignment Format: <https://genome.ucsc.edu/FAQ/FAQformat.html#format5>.

mod block;
mod catalog;
mod claims;
mod error;
mod reader;
pub(crate) mod writer;

pub(crate) use block::{Block, GAP, Row};
pub(crate) use catalog::Catalog;
pub(crate) use error::{Error, Result, Warn};
pub use reader::Reader;
