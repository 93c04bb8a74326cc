//! Aligns what the references' exact anchors left over.

mod copies;
mod distant;
mod rounds;
mod sites;
mod spaced;

use crate::align::context::Search;
use crate::align::validation::AlignError;
use crate::model::Routes;

/// The most certain evidence comes first: the same site, then long exact matches, then the rest.
pub(crate) fn align_leftovers(search: &Search, routes: &mut Routes) -> Result<(), AlignError> {
    let options = search.options;
    if options.leftovers && options.gap_free {
        rounds::align_in_rounds(search, routes)?;
    } else if options.leftovers {
        sites::align_at_sites(search, routes);
        rounds::align_in_rounds(search, routes)?;
        distant::merge_distant(search, routes);
    }
    if options.duplications {
        copies::fold_copies(search, routes);
    }
    Ok(())
}
