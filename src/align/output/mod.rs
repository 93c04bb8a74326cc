//! Renders the blocks in parallel, and writes them in order.

mod header;
mod maf;
mod pages;

pub(super) use header::header;
pub(super) use pages::{Pages, push_head, write_pages};
