//! The Multiple Alignment Format: <https://genome.ucsc.edu/FAQ/FAQformat.html#format5>.

mod block;
mod builder;
mod catalog;
mod claims;
pub(crate) mod contig_order;
mod mismatches;
mod reader;
mod row;
mod row_names;
pub(crate) mod writer;

pub(crate) use block::Block;
pub(crate) use catalog::Catalog;
pub use reader::Reader;
pub(crate) use row::{GAP, Row, is_known};
pub use row_names::RowNames;
