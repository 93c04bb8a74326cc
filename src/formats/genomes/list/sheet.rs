//! Sample sheets: tables with one separator, perhaps a title and a header, and the paths in any
//! column.

use super::cells::{self, Row, decode, without_comment};
use super::columns::{name_rank, path_rank};
use super::entry::{Entries, List, shown};
use crate::formats::genomes::endings::has_genome_ending;
use crate::formats::genomes::error::InputError;
use std::cmp::Reverse;

/// In the order in which they win a tie.
const SEPARATORS: &[u8] = b"\t,; ";

/// So many rows, and so many of their cells, show the layout.
const SAMPLED_ROWS: usize = 100;
const SAMPLED_COLUMNS: usize = 1_000;

/// `None` if nothing shows that the list is meant as a sheet.
pub(super) fn read(list: List) -> Option<Result<Entries, InputError>> {
    let text = without_comment_quotes(list.text);
    let samples = SEPARATORS
        .iter()
        .map(|&separator| Sample::new(list, &text, separator));
    let sample = samples.min_by_key(|sample| Reverse(sample.evidence()))?;
    if sample.evidence() == (0, false) {
        return None;
    }
    match sample.layout() {
        // A lone line that fails as a header was rather meant as an entry.
        Err(error) => (sample.first_entry() < sample.rows.len()).then_some(Err(error)),
        Ok(layout) => {
            let entries = layout.read(cells::rows(&text, sample.separator));
            (entries.is_ok() || layout.header.is_some() || layout.path > 0).then_some(entries)
        }
    }
}

/// A quote in a comment would swallow the rows below it.
fn without_comment_quotes(text: &[u8]) -> Vec<u8> {
    let mut text = text.to_vec();
    for line in text.split_mut(|&byte| byte == b'\n') {
        if line.starts_with(b"# ") {
            line.iter_mut()
                .filter(|byte| **byte == b'"')
                .for_each(|quote| *quote = b'\'');
        }
    }
    text
}

fn is_file(list: List, cell: &[u8]) -> bool {
    list.locate(cell).is_some_and(|path| !path.is_dir())
}

/// A file that is missing still shows by its ending.
fn is_meant_as_file(list: List, cell: &[u8]) -> bool {
    has_genome_ending(&decode(cell)) || is_file(list, cell)
}

/// The first rows, as one separator splits them.
struct Sample<'a> {
    list: List<'a>,
    separator: u8,
    rows: Vec<Row>,
    /// The index of the row above all entries that has the most known titles; the last of equals.
    header: Option<usize>,
}

impl<'a> Sample<'a> {
    fn new(list: List<'a>, text: &[u8], separator: u8) -> Self {
        let rows = cells::rows(text, separator).filter(|row| !row.is_comment);
        let mut rows: Vec<Row> = rows.take(SAMPLED_ROWS).collect();
        rows.iter_mut()
            .for_each(|row| row.cells.truncate(SAMPLED_COLUMNS));
        let is_entry = |row: &Row| match &row.cells[..] {
            [folder] if list.locate(folder).is_some() => true,
            _ => row.filled().any(|cell| is_meant_as_file(list, cell)),
        };
        let top = rows.iter().position(is_entry).unwrap_or(rows.len());
        // A row that lacks its path may have a value such as `isolate`, as the entries do.
        let is_title = |&(column, cell): &(usize, &Vec<u8>)| {
            let has_it = |row: &Row| row.cell(column) == *cell && is_entry(row);
            path_rank(cell) + name_rank(cell) > 0 && !rows[top..].iter().any(has_it)
        };
        let titles = |row: &Row| row.cells.iter().enumerate().filter(is_title).count();
        let counts = rows[..top].iter().map(titles).zip(0..);
        let header = counts.filter(|&(count, _)| count > 0).max();
        let header = header.map(|(_, index)| index);
        Self {
            list,
            separator,
            rows,
            header,
        }
    }

    /// How many rows name a file, and whether there is a header.
    fn evidence(&self) -> (usize, bool) {
        let has_file = |row: &&Row| row.filled().any(|cell| is_file(self.list, cell));
        (
            self.rows.iter().filter(has_file).count(),
            self.header.is_some(),
        )
    }

    /// Without a header, a first row may be a title: several words in one cell above a table, with
    /// nothing of a path.
    fn first_entry(&self) -> usize {
        let is_table =
            self.separator != b' ' && self.rows.iter().skip(1).all(|row| row.cells.len() > 1);
        match (self.header, &self.rows[0].cells[..]) {
            (Some(header), _) => header + 1,
            (None, [title]) if is_table && title.contains(&b' ') => {
                let is_path = title.iter().any(|byte| b"./".contains(byte));
                usize::from(!is_path && self.list.locate(title).is_none())
            }
            _ => 0,
        }
    }

    fn layout(&self) -> Result<Layout<'_>, InputError> {
        let header = self.header.map(|index| &self.rows[index]);
        let (above, body) = self.rows.split_at(self.first_entry());
        let title = |column| header.map_or(&[][..], |header| header.cell(column));
        let width = body
            .iter()
            .chain(header)
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(1);
        let line = header.unwrap_or(&self.rows[0]).line;

        let merit = |column: usize| {
            let cells = || body.iter().map(|row| row.cell(column));
            let has_ending = cells().any(|cell| has_genome_ending(&decode(cell)));
            let has_file = has_ending || cells().any(|cell| is_file(self.list, cell));
            (has_file, path_rank(title(column)), has_ending)
        };
        let mut ranked: Vec<_> = (0..width)
            .map(|column| (Reverse(merit(column)), column))
            .collect();
        ranked.sort_unstable();
        let (best, path) = ranked[0];
        if ranked.get(1).is_some_and(|second| second.0 == best) {
            let cause =
                "it is not clear which column holds the genomes' files; call it path in a header";
            return Err(self.list.refuse(line, cause));
        } else if header.is_some_and(|header| path >= header.cells.len()) {
            return Err(self.list.refuse(
                line,
                "the header has no title for the column of files; call it path",
            ));
        }

        let is_filled = |&column: &usize| body.iter().any(|row| !row.cell(column).is_empty());
        let others: Vec<usize> = (0..width)
            .filter(|&column| column != path)
            .filter(is_filled)
            .collect();
        let rank = |&column: &usize| name_rank(title(column));
        let named = others
            .iter()
            .copied()
            .filter(|column| header.is_none() || rank(column) > 0);
        let name = named.min_by_key(|column| Reverse(rank(column)));

        let remarks = [
            (
                header.is_none() && !above.is_empty(),
                "the line is skipped as a title",
            ),
            (
                // Alone in its line, `genomes` could also be a folder that is missing.
                header.is_some_and(|row| row.cells.len() == 1 || path_rank(title(path)) == 0),
                "the line is read as the header",
            ),
            (
                header.is_none() && others.len() > 1,
                "the first column without paths gives the names; a header that calls the columns \
                 path and name makes the choice",
            ),
            (
                name.is_none() && !others.is_empty(),
                "no column called name or sample is filled, so the files name the genomes",
            ),
        ];
        let remarks = remarks.iter().filter(|(applies, _)| *applies);
        Ok(Layout {
            list: self.list,
            separator: self.separator,
            header,
            last_title_line: above.last().map_or(0, |row| row.line),
            path,
            name,
            warnings: remarks
                .map(|(_, remark)| self.list.remark(line, remark))
                .collect(),
        })
    }
}

struct Layout<'a> {
    list: List<'a>,
    separator: u8,
    header: Option<&'a Row>,
    /// The entries are below this line.
    last_title_line: u64,
    /// The columns, from 0.
    path: usize,
    name: Option<usize>,
    warnings: Vec<String>,
}

impl Layout<'_> {
    fn read(&self, rows: impl Iterator<Item = Row>) -> Result<Entries, InputError> {
        let list = self.list;
        let (mut entries, mut warnings) = (Vec::new(), self.warnings.clone());
        let mut first_wide = None;
        for mut row in rows {
            self.check_quotes(&row)?;
            // Joined sheets repeat their header.
            let is_header = self.header.is_some_and(|header| header.cells == row.cells);
            if is_header || row.line <= self.last_title_line {
                continue;
            }
            let mut path = list.locate(row.cell(self.path));
            if path.is_none() {
                // A comment after the path goes on to the end of the line.
                path = list.locate(without_comment(row.cell(self.path)));
                row.cells.truncate(self.path + 1);
            }
            if row.is_comment {
                // It may be a sample called `#1`.
                if path.is_some() && self.path > 0 {
                    let remark =
                        "the row is skipped as a comment; put a name that starts with # in quotes";
                    warnings.push(list.remark(row.line, remark));
                }
                continue;
            }
            let path =
                path.ok_or_else(|| list.refuse(row.line, self.why_missing(row.cell(self.path))))?;
            let width = self
                .header
                .map_or(row.cells.len(), |header| header.cells.len());
            if row.cells.len() > width {
                first_wide.get_or_insert(row.line);
            }
            let name = match self.name {
                Some(column) if column + 1 == width => without_comment(row.cell(column)),
                Some(column) => row.cell(column),
                None => &[],
            };
            entries.push(list.entry(row.line, path, name.to_vec())?);
        }
        let remark =
            "cells beyond the header are ignored; a name with the separator in it needs quotes";
        warnings.extend(first_wide.map(|line| list.remark(line, remark)));
        Ok(Entries { entries, warnings })
    }

    fn why_missing(&self, cell: &[u8]) -> String {
        let column = self.path + 1;
        match cell {
            [] => format!(
                "the row has no path in column {column}; add one, or put a # before the row"
            ),
            _ => format!(
                "no such file: {}; correct column {column}, or put a # before the row",
                shown(cell)
            ),
        }
    }

    /// A cell may have several lines, but not the rows below it.
    fn check_quotes(&self, row: &Row) -> Result<(), InputError> {
        let lines = row
            .filled()
            .flat_map(|cell| cell.split(|&byte| byte == b'\n').skip(1));
        let mut swallowed =
            lines.filter_map(|line| line.split(|&byte| byte == self.separator).nth(self.path));
        if swallowed.any(|cell| is_meant_as_file(self.list, cell.trim_ascii())) {
            let cause =
                "a quote is not closed, so the cell takes in the rows below; close or remove it";
            return Err(self.list.refuse(row.line, cause));
        }
        Ok(())
    }
}
