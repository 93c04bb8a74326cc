//! Lists of genomes: a path, and optionally a name, on each line.

use super::bases::trim_start;
use super::error::{InputError, Place, printable};
use super::limits::MAX_NAME_BYTES;
use super::lines::Lines;
use super::paths::{File, in_folder};
use super::text;
use crate::model::Progress;
use std::path::{Path, PathBuf};

/// An endless list must end in a refusal.
const MAX_FILES: usize = 1_000_000;

/// No path is longer, and trying each place to split a line takes time.
const MAX_ENTRY_BYTES: usize = 4_096 + MAX_NAME_BYTES;

pub(super) fn read(list: &Path, progress: &dyn Progress) -> Result<Vec<File>, InputError> {
    let mut lines = Lines::new(list, text::open(list)?);
    let mut files = Vec::new();
    while lines.advance()? {
        let line = trim_start(lines.line());
        if unquote(line).is_empty() || line.starts_with(b"#") {
            continue;
        }
        let (path, name) = parse(line, list).map_err(|cause| lines.refuse(cause))?;
        if !path.is_dir() {
            files.push(File::find(path, name)?);
        } else if name.is_none() {
            files.extend(in_folder(&path, progress)?);
        } else {
            return Err(lines.refuse("a folder cannot take a name; list its files one by one"));
        }
        if files.len() > MAX_FILES {
            return Err(lines.refuse("the list passes the limit of 1,000,000 files; shorten it"));
        }
    }
    if files.is_empty() {
        let cause = "the list is empty; put a path on each line";
        return Err(InputError::at(Place::file(list), cause));
    }
    Ok(files)
}

/// A tab ends the path. Without one, the path is the longest start of the line, up to a space,
/// comma or semicolon, that exists.
fn parse(line: &[u8], list: &Path) -> Result<(PathBuf, Option<String>), String> {
    if line.len() > MAX_ENTRY_BYTES {
        return Err("the line is too long for a path and a name; check the list".into());
    }
    let ends: Vec<usize> = match line.iter().position(|&byte| byte == b'\t') {
        Some(tab) => vec![tab],
        None => (0..=line.len())
            .filter(|&end| matches!(line.get(end), None | Some(b' ' | b',' | b';')))
            .rev()
            .collect(),
    };
    let found = (ends.iter()).find_map(|&end| Some((locate(unquote(&line[..end]), list)?, end)));
    let Some((path, end)) = found else {
        if line.starts_with(b">") {
            return Err("this is FASTA, not a list of paths; give it without --list".into());
        }
        let shown = printable(&String::from_utf8_lossy(&line[..ends[0]]));
        return Err(format!(
            "no such file: {shown:.300}; each line is a path, then optionally a tab and a name"
        ));
    };
    let name = unquote(&line[end..]);
    if name.contains(&b'\t') {
        return Err("the line has more than a path and a name; remove the other columns".into());
    } else if name.len() > MAX_NAME_BYTES {
        return Err("the name passes the limit of 1,000 bytes; shorten it".into());
    }
    let name = str::from_utf8(name).map_err(|_| "the name is not UTF-8; save the list as that")?;
    Ok((path, (!name.is_empty()).then(|| name.into())))
}

/// Strips the separators and quotes that spreadsheets put around a field.
fn unquote(mut field: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b',' | b';', rest @ ..] | [rest @ .., b' ' | b'\t' | b',' | b';'] =
        field
    {
        field = rest;
    }
    match field {
        [b'"', inner @ .., b'"'] => inner,
        _ => field,
    }
}

/// Looks in the working directory, and then beside the list.
fn locate(path: &[u8], list: &Path) -> Option<PathBuf> {
    #[cfg(unix)]
    let path = Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path));
    #[cfg(not(unix))]
    let path = Path::new(str::from_utf8(path).ok()?);
    if path.as_os_str().is_empty() {
        return None;
    }
    let places = [path.to_path_buf(), list.with_file_name(path)];
    places.into_iter().find(|place| place.exists())
}
