//! A file to read, and the files that a folder holds.

use super::endings::has_genome_ending;
use super::error::{InputError, Place, enumerate, printable};
use super::text;
use crate::model::Progress;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

/// A file to read.
pub(super) struct File {
    /// As the user wrote it.
    pub path: PathBuf,
    /// The name that a list gives its genome.
    pub given_name: Option<String>,
    /// Whether only `-r` names it.
    pub is_extra: bool,
    /// The same for all paths that lead to the file.
    pub identity: PathBuf,
}

impl File {
    pub(super) fn find(path: PathBuf, given_name: Option<String>) -> Result<Self, InputError> {
        let identity = if text::is_standard_input(&path) {
            PathBuf::from("-")
        } else {
            (fs::metadata(&path))
                .map_err(|error| InputError::unreadable(Place::file(&path), &error))?;
            // A pipe from the shell has no real path.
            fs::canonicalize(&path).unwrap_or_else(|_| path.clone())
        };
        Ok(Self {
            path,
            given_name,
            is_extra: false,
            identity,
        })
    }

    /// Whether the path is a number that the shell chose, as for `<(zcat a.fa.gz)`.
    pub(super) fn is_descriptor(&self) -> bool {
        let is_numbered = ["/dev/fd", "/proc/self/fd"].map(|folder| self.path.starts_with(folder));
        is_numbered.contains(&true) && !text::is_standard_input(&self.path)
    }
}

/// The genome files in a folder. Whatever else it holds is named in a warning.
pub(super) fn in_folder(folder: &Path, progress: &dyn Progress) -> Result<Vec<File>, InputError> {
    let place = Place::file(folder);
    let mut names: Vec<OsString> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect())
        .map_err(|error| InputError::unreadable(place, &error))?;
    names.sort();
    let (mut files, mut skipped) = (Vec::new(), Vec::new());
    for name in names {
        let (path, name) = (folder.join(&name), name.to_string_lossy());
        if name.starts_with('.') || name.ends_with(".fai") || name.ends_with(".gzi") {
            continue;
        } else if has_genome_ending(&name) && !path.is_dir() {
            files.push(File::find(path, None)?);
        } else {
            skipped.push(printable(&name));
        }
    }
    if files.is_empty() {
        let cause = "the folder has no file with an ending such as .fa, .fna.gz or .gbk; \
                     name the files themselves";
        return Err(InputError::at(place, cause));
    }
    if !skipped.is_empty() {
        progress.warn(&format!(
            "{place}: skipped folders, and files without an ending such as .fa or .gbk: {}",
            enumerate(&skipped, skipped.len())
        ));
    }
    Ok(files)
}
