//! Lists whose lines start with a path. Each line may have its own separator.

use super::cells::{self, Row, unquote, without_comment};
use super::entry::{Entries, List, shown};
use crate::formats::genomes::bases::trim_start;
use crate::formats::genomes::endings::has_genome_ending;
use crate::formats::genomes::error::InputError;
use crate::formats::genomes::limits::MAX_NAME_BYTES;
use std::collections::HashSet;
use std::path::PathBuf;

/// No path is longer, and trying each place to split a line takes time.
const MAX_PATH_BYTES: usize = 4_096 + MAX_NAME_BYTES;

struct Line<'a> {
    number: u64,
    path: PathBuf,
    /// What follows the path, up to a comment.
    rest: &'a [u8],
    /// The same as cells, unless only a space sets it off.
    row: Option<Row>,
}

pub(super) fn is_entry(line: &[u8]) -> bool {
    let line = trim_start(line);
    !strip(line).is_empty() && !line.starts_with(b"#")
}

pub(super) fn read(list: List) -> Result<Entries, InputError> {
    let mut lines = Vec::new();
    for (line, number) in list.text.split(|&byte| byte == b'\n').zip(1..) {
        if !is_entry(line) {
            continue;
        }
        let line = trim_start(line);
        let Some((path, rest)) = split(list, line) else {
            let start = line.split(|&byte| byte == b'\t').next().unwrap_or(line);
            return Err(list.refuse(number, format!(
                "no such file: {}; each line is a path, then optionally a tab and a name, unless \
                 a header calls the columns path and name; a title or remark needs a # before it",
                shown(start)
            )));
        };
        let rest = without_comment(rest);
        let row = cells_of(rest);
        lines.push(Line {
            number,
            path,
            rest,
            row,
        });
    }
    let mut entries = Entries::default();
    let names = names(list, &lines, &mut entries.warnings);
    let is_tag = |word: &[u8]| matches!(word, [b'#', letter, ..] if letter.is_ascii_alphabetic());
    let mut named = lines.iter().zip(&names);
    if let Some((line, name)) = named.find(|(_, name)| name.split(|&byte| byte == b' ').any(is_tag))
    {
        let remark = format!(
            "{} is read as a name; a comment needs a space after its #",
            shown(name)
        );
        entries.warnings.push(list.remark(line.number, remark));
    }
    if let Some((line, file)) = lines
        .iter()
        .find_map(|line| Some((line, further_file(list, line)?)))
    {
        let remark = format!(
            "{} is not read, since only a line's first path is; give each file a line of its own",
            shown(file)
        );
        entries.warnings.push(list.remark(line.number, remark));
    }
    for (line, name) in lines.into_iter().zip(names) {
        entries
            .entries
            .push(list.entry(line.number, line.path, name)?);
    }
    Ok(entries)
}

/// The path and what follows it. A tab ends the path. Without one, the path is the longest start
/// of the line, up to a space, comma or semicolon, that exists.
pub(super) fn split<'a>(list: List, line: &'a [u8]) -> Option<(PathBuf, &'a [u8])> {
    let up_to = |end: usize| {
        let end = line[..end].iter().rposition(|byte| !is_separator(byte))? + 1;
        Some((list.locate(strip(&line[..end]))?, &line[end..]))
    };
    let tab = line.iter().position(|&byte| byte == b'\t');
    match tab.filter(|&tab| tab <= without_comment(line).len()) {
        Some(tab) => up_to(tab),
        None => (0..=line.len().min(MAX_PATH_BYTES))
            .rev()
            .filter(|&end| line.get(end).is_none_or(is_separator))
            .find_map(up_to),
    }
}

/// Another genome's file after the path, as `echo *.fa > list` leaves them.
fn further_file<'a>(list: List, line: &Line<'a>) -> Option<&'a [u8]> {
    line.rest.split(is_separator).map(strip).find(|word| {
        str::from_utf8(word).is_ok_and(has_genome_ending)
            && (list.locate(word)).is_some_and(|other| other.file_name() != line.path.file_name())
    })
}

fn cells_of(rest: &[u8]) -> Option<Row> {
    let separator = match rest.trim_ascii_start().first()? {
        _ if rest.trim_ascii_end().contains(&b'\t') => b'\t',
        &separator @ (b',' | b';') => separator,
        _ => return None,
    };
    cells::rows(rest, separator).next()
}

/// All after the path is the name, unless the list has further columns.
fn names(list: List, lines: &[Line], warnings: &mut Vec<String>) -> Vec<Vec<u8>> {
    let whole = |line: &Line| unquote(trim(line.rest));
    let wholes: Vec<Vec<u8>> = lines.iter().map(whole).collect();
    // `a.fa, "x, y"` has one cell, though the parser sees no quotes after a space.
    let is_wide = |line: &Line| {
        !matches!(trim(line.rest), [b'"', inner @ .., b'"'] if !inner.contains(&b'"'))
            && (line.row.as_ref()).is_some_and(|row| row.filled().count() > 1)
    };
    let Some(first) = lines.iter().find(|line| is_wide(line)) else {
        return wholes;
    };
    let rows = lines.iter().filter_map(|line| line.row.as_ref());
    let columns = rows.filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()));
    let column = columns.min().unwrap_or_default();
    let cell = |line: &Line| match &line.row {
        Some(row) if is_wide(line) || row.cell(column).is_empty() => row.cell(column).to_vec(),
        _ => whole(line),
    };
    let cells: Vec<Vec<u8>> = lines.iter().map(cell).collect();

    // In `a.fa,E. coli, strain 1` and `b.fa,E. coli, strain 2`, the commas belong to the names.
    let repeats = |names: &[Vec<u8>]| {
        let mut seen = HashSet::new();
        names
            .iter()
            .any(|name| !name.is_empty() && !seen.insert(name))
    };
    let has_tabs = wholes.iter().any(|name| name.contains(&b'\t'));
    let (names, remark) = if repeats(&cells) && !repeats(&wholes) && !has_tabs {
        (
            wholes,
            "names repeat in the column after the path, so all after the path is the name",
        )
    } else {
        (
            cells,
            "the column after the path gives the names, and further columns are ignored",
        )
    };
    let advice = "a header that calls the columns path and name makes the choice";
    warnings.push(list.remark(first.number, format!("{remark}; {advice}")));
    names
}

fn is_separator(byte: &u8) -> bool {
    b" \t,;".contains(byte)
}

fn trim(field: &[u8]) -> &[u8] {
    let start = field.iter().take_while(|byte| is_separator(byte)).count();
    let end = field.iter().rposition(|byte| !is_separator(byte));
    &field[start..end.map_or(start, |last| last + 1)]
}

/// Strips the separators and quotes that spreadsheets put around a field.
fn strip(field: &[u8]) -> &[u8] {
    match trim(field) {
        [b'"', inner @ .., b'"'] => inner,
        field => field,
    }
}
