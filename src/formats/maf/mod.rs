//! The Multiple Alignment Format: <https://genome.ucsc.edu/FAQ/FAQformat.html#format5>.

mod block;
mod catalog;
mod claims;
pub(crate) mod contig_order;
mod error;
mod reader;
mod row_names;
pub(crate) mod writer;

pub(crate) use block::{Block, GAP, Row};
pub(crate) use catalog::Catalog;
pub(crate) use contig_order::natural_order;
pub(crate) use error::{Error, Result, Warn};
pub use reader::Reader;
pub use row_names::RowNames;
