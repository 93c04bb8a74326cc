//! Finds the files behind paths, folders, lists and references, before any of them is read.

use super::error::{InputError, Place};
use super::file::File;
use super::folders::files_at;
use super::sources::{Company, Sources};
use super::{list, text};
use crate::model::Progress;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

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
    pub company: Option<Company>,
}

pub(super) fn find(sources: &Sources, progress: &dyn Progress) -> Result<Files, InputError> {
    let mut found = Vec::new();
    for path in &sources.paths {
        found.extend(files_at(path.clone(), progress)?);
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
        .map(|reference| find_reference(reference, &mut files, progress))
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
        company: sources.company,
    })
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
fn find_reference(
    reference: &OsString,
    files: &mut Vec<File>,
    progress: &dyn Progress,
) -> Result<Reference, InputError> {
    let path = PathBuf::from(reference);
    if !text::is_standard_input(&path) && (path.is_dir() || !path.exists()) {
        return Ok(Reference::Name(reference.to_string_lossy().into()));
    }
    let Ok([mut file]) = <[File; 1]>::try_from(files_at(path.clone(), progress)?) else {
        return Err(InputError::new(format!(
            "-r {}: the archive holds several genomes; give it as input, and -r the name of one",
            Place::file(&path)
        )));
    };
    let known = files
        .iter()
        .position(|other| other.identity == file.identity);
    Ok(Reference::File(known.unwrap_or_else(|| {
        file.is_extra = true;
        files.push(file);
        files.len() - 1
    })))
}
