//! Finds the files behind paths, folders, lists and references, before any of them is read.

use super::error::{InputError, Place, enumerate, printable};
use super::names::has_genome_ending;
use super::{Sources, list, text};
use crate::model::Progress;
use std::collections::BTreeMap;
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
    identity: PathBuf,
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

/// What one `-r` stands for.
pub(super) enum Reference {
    /// An index into [`Files::files`].
    File(usize),
    Name(String),
}

pub(super) struct Files {
    /// Each file once, in an order that does not depend on that of the arguments.
    pub files: Vec<File>,
    pub references: Vec<Reference>,
    /// How many files were given as input, counting repeats.
    pub given: usize,
}

pub(super) fn find(sources: &Sources, progress: &dyn Progress) -> Result<Files, InputError> {
    let mut found = Vec::new();
    for path in &sources.paths {
        if path.is_dir() && !text::is_standard_input(path) {
            found.extend(in_folder(path, progress)?);
        } else {
            found.push(File::find(path.clone(), None)?);
        }
    }
    for path in &sources.lists {
        found.extend(list::read(path, progress)?);
    }
    if found.is_empty() {
        return Err(InputError::new("no genomes were given; name their files"));
    }
    let given = found.len();
    let mut files = without_repeats(found, progress);
    let references = (sources.references.iter())
        .map(|reference| find_reference(reference, &mut files))
        .collect::<Result<_, _>>()?;

    let lists = sources
        .lists
        .iter()
        .filter(|list| text::is_standard_input(list));
    let genomes = files
        .iter()
        .filter(|file| text::is_standard_input(&file.path));
    if lists.count() + genomes.count() > 1 {
        let cause = "it can be read only once; save it to a file";
        return Err(InputError::at(Place::file(Path::new("-")), cause));
    }
    Ok(Files {
        files,
        references,
        given,
    })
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

/// Keeps one path to each file, or one for each name that a list gives it.
fn without_repeats(mut found: Vec<File>, progress: &dyn Progress) -> Vec<File> {
    // The path that stays names the genome: prefer a given name, then the file to a link to it.
    found.sort_by_cached_key(|file| {
        let is_link = file.path.file_name() != file.identity.file_name();
        let name = file.given_name.clone();
        (name.is_none(), name, is_link, file.path.clone())
    });
    let mut kept: Vec<File> = Vec::new();
    let mut latest: BTreeMap<PathBuf, usize> = BTreeMap::new();
    for file in found {
        match latest.get(&file.identity).map(|&index| &kept[index]) {
            Some(first) if file.given_name.is_none() || file.given_name == first.given_name => {
                let (first, again) = (Place::file(&first.path), Place::file(&file.path));
                progress.warn(&format!(
                    "{first} and {again} are the same file; it is read once"
                ));
            }
            _ => {
                latest.insert(file.identity.clone(), kept.len());
                kept.push(file);
            }
        }
    }
    kept.sort_by(|a, b| (&a.identity, &a.given_name).cmp(&(&b.identity, &b.given_name)));
    kept
}

/// A reference is a file if there is one at its path. It joins `files` unless it is among them.
fn find_reference(reference: &OsString, files: &mut Vec<File>) -> Result<Reference, InputError> {
    let path = PathBuf::from(reference);
    if !text::is_standard_input(&path) && (path.is_dir() || !path.exists()) {
        return Ok(Reference::Name(reference.to_string_lossy().into()));
    }
    let mut file = File::find(path, None)?;
    let known = files
        .iter()
        .position(|other| other.identity == file.identity);
    Ok(Reference::File(known.unwrap_or_else(|| {
        file.is_extra = true;
        files.push(file);
        files.len() - 1
    })))
}
