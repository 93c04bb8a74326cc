//! Lists of genomes: plain ones, whose lines start with a path, and sample sheets.

mod cells;
mod columns;
mod entry;
mod plain;
mod sheet;
mod subset;

pub(crate) use subset::read_names;

use super::error::{InputError, Place, printable};
use super::file::File;
use super::folders::files_at;
use super::limits::MAX_NAME_BYTES;
use super::lines::Lines;
use super::text;
use crate::model::Progress;
use entry::{Entry, List};
use std::path::Path;

/// An endless list must end in a refusal.
const MAX_FILES: usize = 1_000_000;
const MAX_BYTES: usize = 250_000_000;

const TOO_LONG: &str = "the list passes the limit of 1,000,000 files or 250 MB; shorten it";

pub(super) fn read(path: &Path, progress: &dyn Progress) -> Result<Vec<File>, InputError> {
    let text = load(path)?;
    let list = List { path, text: &text };
    // Whatever can be read as a plain list is one.
    let entries = plain::read(list).or_else(|error| sheet::read(list).unwrap_or(Err(error)))?;
    (entries.warnings.iter()).for_each(|warning| progress.warn(warning));

    let mut files = Vec::new();
    let mut guessed = None;
    for Entry { line, path, name } in entries.entries {
        let (name, is_utf8) = checked_name(&name).map_err(|cause| list.refuse(line, cause))?;
        if !is_utf8 {
            guessed.get_or_insert_with(|| (line, printable(&name)));
        }
        let mut found = files_at(path, progress)?;
        match &mut found[..] {
            _ if name.is_empty() => {}
            [file] => file.given_name = Some(name),
            _ => return Err(list.refuse(line, "an archive of several genomes cannot take a name")),
        }
        files.append(&mut found);
        if files.len() > MAX_FILES {
            return Err(list.refuse(line, TOO_LONG));
        }
    }
    if let Some((line, name)) = guessed {
        progress.warn(&format!(
            "{}: the list is not UTF-8, so names such as {name} are read as Windows-1252; \
             if that is wrong, save it as UTF-8",
            Place::line(path, line)
        ));
    }
    if files.is_empty() {
        let cause = "the list is empty; put a path on each line";
        return Err(InputError::at(Place::file(path), cause));
    }
    Ok(files)
}

/// The whole text, since a pipe can be read only once and its layout shows only in the whole.
fn load(path: &Path) -> Result<Vec<u8>, InputError> {
    let mut lines = Lines::new(path, text::open(path)?);
    match lines.peek()?.unwrap_or_default() {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            let cause = "this is a workbook or an archive; save the sheet as CSV";
            return Err(InputError::at(Place::file(path), cause));
        }
        line @ [b'>', ..] if plain::split(List { path, text: line }, line).is_none() => {
            let cause = "this is FASTA, not a list of paths; give it without --list";
            return Err(InputError::at(Place::line(path, 1), cause));
        }
        _ => {}
    }
    let (mut text, mut rows) = (Vec::new(), 0);
    while lines.advance()? {
        rows += usize::from(plain::is_entry(lines.line()));
        // Excel's `sep=;` only states the separator, which shows in the rows too.
        if !matches!(lines.line(), [b's', b'e', b'p', b'=', _]) {
            text.extend_from_slice(lines.line());
        }
        text.push(b'\n');
        if rows > MAX_FILES || text.len() > MAX_BYTES {
            return Err(lines.refuse(TOO_LONG));
        }
    }
    Ok(text)
}

/// A name as text, and whether it was UTF-8.
fn checked_name(name: &[u8]) -> Result<(String, bool), &'static str> {
    if name.len() > MAX_NAME_BYTES {
        return Err("the name passes the limit of 1,000 bytes; shorten it");
    }
    match str::from_utf8(name) {
        Ok(name) => Ok((name.into(), true)),
        // Western words have an accent here and there; other scripts have no ASCII between letters.
        Err(_)
            if name
                .split(u8::is_ascii)
                .any(|run| run.len() > 2 && str::from_utf8(run).is_err()) =>
        {
            Err("the name is not UTF-8, and its code page cannot be told; save the list as UTF-8")
        }
        Err(_) => Ok((cells::decode(name), false)),
    }
}
