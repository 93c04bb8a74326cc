//! Lists of genomes' names: one on each line, all on one, or a column of a table.

use super::cells::{self, Row, decode};
use super::columns::name_rank;
use crate::formats::genomes::error::{InputError, Place};
use crate::formats::genomes::text;
use std::cmp::Reverse;
use std::io::Read;
use std::path::Path;

/// The names, each after its line. `is_known` tells a name from a title or a comment.
pub(crate) fn read_names(
    path: &Path,
    is_known: impl Fn(&str) -> bool,
) -> Result<Vec<(u64, String)>, InputError> {
    let mut text = Vec::new();
    (text::open(path)?.read_to_end(&mut text))
        .map_err(|error| InputError::unreadable(Place::file(path), &error))?;
    let is_name = |cell: &[u8]| is_known(&decode(cell));
    let rows_by = |separator: u8| {
        let rows = cells::rows(&text, separator);
        Vec::from_iter(rows.filter(|row| !row.is_comment || is_name(row.cell(0))))
    };
    // A name may have a comma, so the separator is the one that leaves the most rows a name.
    let tables = b"\t,;".map(|separator| (separator, rows_by(separator)));
    let (separator, mut rows) = (tables.into_iter())
        .min_by_key(|(_, rows)| {
            Reverse(rows.iter().filter(|row| row.filled().any(is_name)).count())
        })
        .unwrap_or_default();
    let titles = rows.first().filter(|row| !row.filled().any(is_name));
    let ranks = titles
        .iter()
        .flat_map(|row| row.cells.iter().map(|cell| Reverse(name_rank(cell))));
    let titled = ranks
        .zip(0..)
        .min()
        .filter(|(rank, _)| rank.0 > 0)
        .map(|(_, column)| column);
    let named = |row: &Row, cell: &[u8]| (row.line, decode(cell));
    let has_only_names = rows.iter().all(|row| row.filled().all(is_name));
    match (titled, &rows[..]) {
        (Some(_), _) => drop(rows.remove(0)),
        (None, [row]) if has_only_names => {
            return Ok(row.filled().map(|cell| named(row, cell)).collect());
        }
        _ if has_only_names && separator != b'\t' && rows.iter().any(|row| row.cells.len() > 1) => {
            let cause = "it is not clear whether all cells are names; put one name on each line, \
                         or call their column name in a header";
            return Err(InputError::at(Place::file(path), cause));
        }
        _ => {}
    }
    let cells = rows
        .iter()
        .map(|row| named(row, row.cell(titled.unwrap_or(0))));
    Ok(cells.collect())
}
