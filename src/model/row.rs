//! What segments and blocks are made of.

use crate::model::atlas::Span;

/// A genome's bases in a segment or block, on the strand that reads along it.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub genome: u32,
    pub span: Span,
}
