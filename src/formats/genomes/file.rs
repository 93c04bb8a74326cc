//! A file to read, on the disk or in an archive.

use super::error::{InputError, Place};
use super::lookahead::Lookahead;
use super::text;
use super::zip::Member;
use std::fs;
use std::path::PathBuf;

#[derive(Clone)]
pub(super) struct File {
    /// As the user wrote it. An archive counts as a folder.
    pub path: PathBuf,
    /// The name that a list gives its genome.
    pub given_name: Option<String>,
    /// The accession of the assembly that it holds, in a package from NCBI.
    pub accession: Option<String>,
    /// Whether only `-r` names it.
    pub is_extra: bool,
    /// The same for all paths that lead to the file.
    pub identity: PathBuf,
    /// The archive that holds it, and its place there.
    member: Option<(PathBuf, Member)>,
}

impl File {
    pub(super) fn find(path: PathBuf) -> Result<Self, InputError> {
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
            given_name: None,
            accession: None,
            is_extra: false,
            identity,
            member: None,
        })
    }

    /// One of the files in this archive.
    pub(super) fn inside(&self, member: &Member) -> Self {
        let name = member.name.trim_start_matches('/');
        Self {
            path: self.path.join(name),
            identity: self.identity.join(name),
            member: Some((self.path.clone(), member.clone())),
            ..self.clone()
        }
    }

    pub(super) fn open(&self) -> Result<Lookahead, InputError> {
        match &self.member {
            None => text::open(&self.path),
            Some((archive, member)) => (member.open(archive).and_then(text::decode))
                .map_err(|error| InputError::unreadable(Place::file(&self.path), &error)),
        }
    }

    /// An absolute path, unless it is a stream or lies in an archive.
    pub(super) fn lasting_path(&self) -> Option<PathBuf> {
        let is_lasting = self.member.is_none()
            && self.identity.is_absolute()
            && self.identity.is_file()
            && !self.is_descriptor();
        is_lasting.then(|| self.identity.clone())
    }

    /// The file itself, or its archive.
    pub(super) fn into_path_on_disk(self) -> PathBuf {
        self.member.map_or(self.path, |(archive, _)| archive)
    }

    /// Whether the path is a number that the shell chose, as for `<(zcat a.fa.gz)`.
    pub(super) fn is_descriptor(&self) -> bool {
        let is_numbered = ["/dev/fd", "/proc/self/fd"].map(|folder| self.path.starts_with(folder));
        is_numbered.contains(&true) && !text::is_standard_input(&self.path) && self.member.is_none()
    }
}
