//! The data of an alignment, with no search.
//!
//! Every column is named by one of its bases, its *founder*. A genome's [`Route`] leads through
//! the founders, and the [`Routes`] of all genomes are the alignment so far.

pub(crate) mod atlas;
mod collection;
mod consensus;
mod distances;
pub(crate) mod genome;
pub(crate) mod hint;
pub(crate) mod homology;
pub(crate) mod intervals;
mod member;
mod order;
mod progress;
mod route;
mod routes;
mod row;
mod segments;
pub(crate) mod tiles;

pub use collection::Collection;
pub(crate) use collection::{PackedContig, PackedGenome};
pub(crate) use consensus::{Consensus, Letters};
pub(crate) use distances::Distances;
pub use genome::{Contig, Genome};
pub(crate) use member::Member;
pub(crate) use order::{MIN_REARRANGEMENT, Order};
pub use progress::Progress;
pub(crate) use route::{Route, RouteRules};
pub(crate) use routes::Routes;
pub(crate) use row::Row;
pub(crate) use segments::{Segment, cut_segments, share_a_genome};
