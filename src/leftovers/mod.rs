//! Stage 6: aligns what the references' exact anchors left over.

mod copies;
mod distant;
mod rounds;
mod sites;
mod spaced;

use crate::AlignError;
use crate::graph::Pile;
use crate::search::Search;

/// An index over leftovers covers at most this many bases, which bounds its memory.
const MAX_BATCH: i64 = 200_000_000;

/// The most certain evidence comes first: the same site, then long exact matches, then the rest.
pub(crate) fn align_leftovers(search: &Search, pile: &mut Pile) -> Result<(), AlignError> {
    let options = search.options;
    if options.leftovers && options.gap_free {
        rounds::align_in_rounds(search, pile)?;
    } else if options.leftovers {
        sites::align_at_sites(search, pile);
        rounds::align_in_rounds(search, pile)?;
        distant::merge_distant(search, pile);
    }
    if options.duplications {
        copies::fold_copies(search, pile);
    }
    Ok(())
}
