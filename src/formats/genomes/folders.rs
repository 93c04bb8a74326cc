//! The genome files that a path stands for: itself, or those in a folder or zip archive.

use super::endings::has_genome_ending;
use super::error::{InputError, Place, enumerate, printable};
use super::file::File;
use super::{ncbi, text, zip};
use crate::model::Progress;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

/// At least one file. What else a folder or archive holds is named in a warning.
pub(super) fn files_at(path: PathBuf, progress: &dyn Progress) -> Result<Vec<File>, InputError> {
    if text::is_standard_input(&path) {
        Ok(vec![File::find(path)?])
    } else if path.is_dir() {
        in_folder(&path, progress)
    } else if !has_genome_ending(&path.to_string_lossy()) && zip::is_archive(&path) {
        // The ending spares thousands of genomes a second opening.
        in_archive(&File::find(path)?, progress)
    } else {
        Ok(vec![File::find(path)?])
    }
}

/// Hidden files and indexes are skipped without a word.
fn is_clutter(name: &str) -> bool {
    name.starts_with('.') || name.ends_with(".fai") || name.ends_with(".gzi")
}

fn names_in(folder: &Path) -> Result<Vec<OsString>, InputError> {
    let mut names: Vec<OsString> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect())
        .map_err(|error| InputError::unreadable(Place::file(folder), &error))?;
    names.retain(|name| !is_clutter(&name.to_string_lossy()));
    names.sort();
    Ok(names)
}

fn in_folder(folder: &Path, progress: &dyn Progress) -> Result<Vec<File>, InputError> {
    let place = Place::file(folder);
    let (mut files, mut skipped) = (Vec::new(), Vec::new());
    for name in names_in(folder)? {
        let (path, name) = (folder.join(&name), name.to_string_lossy());
        if has_genome_ending(&name) && !path.is_dir() {
            files.push(File::find(path)?);
        } else {
            skipped.push(printable(&name));
        }
    }
    if files.is_empty() {
        let ways = [
            Path::new(ncbi::ROOT).join("data"),
            "data".into(),
            PathBuf::new(),
        ];
        let mut places = ways.iter().map(|way| folder.join(way));
        if let Some(data) = places.find(|data| data.join(ncbi::CATALOG).is_file()) {
            return in_unpacked_package(&data, progress);
        }
        let cause = "the folder has no file with an ending such as .fa, .fna.gz or .gbk; \
                     name the files themselves";
        return Err(InputError::at(place, cause));
    }
    warn_of_skipped(place, "folders, and files", &skipped, progress);
    Ok(files)
}

fn warn_of_skipped(place: Place, what: &str, skipped: &[String], progress: &dyn Progress) {
    if !skipped.is_empty() {
        progress.warn(&format!(
            "{place}: skipped {what} without an ending such as .fa or .gbk: {}",
            enumerate(skipped, skipped.len())
        ));
    }
}

/// The genomes of an NCBI package, whose files `find` gives by their index in `paths`.
fn in_package<'a>(
    place: Place,
    paths: impl Iterator<Item = (usize, &'a str)>,
    find: impl Fn(usize) -> Result<File, InputError>,
    progress: &dyn Progress,
) -> Result<Vec<File>, InputError> {
    let warn = |warning| progress.warn(&format!("{place}: {warning}"));
    let choices = ncbi::choose(paths, warn).map_err(|cause| InputError::at(place, cause))?;
    let files = choices.into_iter().map(|choice| {
        let mut file = find(choice.index)?;
        file.accession = choice.accession;
        Ok(file)
    });
    files.collect()
}

fn in_unpacked_package(data: &Path, progress: &dyn Progress) -> Result<Vec<File>, InputError> {
    let place = Place::file(data);
    let mut paths = Vec::new();
    for name in names_in(data)? {
        let name = name.to_string_lossy();
        if ncbi::is_accession(&name) && data.join(&*name).is_dir() {
            // An empty folder must not pass unnoticed either.
            paths.push(format!("{name}/"));
            let files = names_in(&data.join(&*name))?;
            paths.extend(
                files
                    .iter()
                    .map(|file| format!("{name}/{}", file.display())),
            );
        } else {
            paths.push(name.into());
        }
    }
    let find = |index: usize| File::find(data.join(&paths[index]));
    let files = in_package(
        place,
        paths.iter().map(String::as_str).enumerate(),
        find,
        progress,
    )?;

    let list = fs::read_to_string(data.join("..").join(ncbi::FETCH_LIST)).unwrap_or_default();
    let promised = ncbi::promised(&list).into_iter();
    let missing: Vec<String> = promised
        .filter(|name| !data.join(name).is_dir())
        .map(printable)
        .collect();
    if files.is_empty() {
        let cause = if list.is_empty() {
            ncbi::NO_GENOMES
        } else {
            ncbi::DEHYDRATED
        };
        return Err(InputError::at(place, cause));
    } else if !missing.is_empty() {
        let missing = enumerate(&missing, missing.len());
        progress.warn(&format!(
            "{place}: datasets rehydrate has yet to fetch {missing}"
        ));
    }
    Ok(files)
}

fn in_archive(archive: &File, progress: &dyn Progress) -> Result<Vec<File>, InputError> {
    let place = Place::file(&archive.path);
    let mut members =
        zip::members(&archive.path).map_err(|error| InputError::unreadable(place, &error))?;
    // The second is where macOS keeps a shadow of each file.
    members.retain(|member| {
        !member.name.rsplit('/').next().is_some_and(is_clutter)
            && !member.name.starts_with("__MACOSX/")
    });
    let names = members
        .iter()
        .map(|member| member.name.as_str())
        .enumerate();
    let (packaged, loose): (Vec<_>, Vec<_>) =
        names.partition(|(_, name)| ncbi::within_package(name).is_some());
    let find = |index: usize| Ok(archive.inside(&members[index]));
    let mut files = in_package(place, packaged.iter().copied(), find, progress)?;
    let mut skipped = Vec::new();
    for (index, name) in loose {
        if has_genome_ending(name) {
            files.push(archive.inside(&members[index]));
        } else if packaged.is_empty() || !ncbi::NOTES.contains(&name) {
            skipped.push(printable(name));
        }
    }
    if files.is_empty() {
        let is_fetch_list =
            |(_, name): &(usize, &str)| ncbi::within_package(name) == Some(ncbi::FETCH_LIST);
        let cause = match &packaged[..] {
            [] => {
                "the zip archive or office document has no file with an ending such as .fa or \
                 .gbk; unpack it, or save it as plain text"
            }
            names if names.iter().any(is_fetch_list) => ncbi::DEHYDRATED,
            _ => ncbi::NO_GENOMES,
        };
        return Err(InputError::at(place, cause));
    }
    warn_of_skipped(place, "files", &skipped, progress);
    Ok(files)
}
