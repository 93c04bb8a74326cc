//! What both kinds of list are read from and into.

use super::cells::decode;
use crate::formats::genomes::error::{InputError, Place, printable};
use std::fmt::Display;
use std::path::{Path, PathBuf};

/// A list's text, and where it is from.
#[derive(Clone, Copy)]
pub(super) struct List<'a> {
    pub path: &'a Path,
    pub text: &'a [u8],
}

pub(super) struct Entry {
    pub line: u64,
    /// It exists.
    pub path: PathBuf,
    /// Empty if the list gives none.
    pub name: Vec<u8>,
}

/// The warnings wait here until it is certain which kind the list is.
#[derive(Default)]
pub(super) struct Entries {
    pub entries: Vec<Entry>,
    pub warnings: Vec<String>,
}

impl List<'_> {
    pub(super) fn refuse(self, line: u64, cause: impl Display) -> InputError {
        InputError::at(Place::line(self.path, line), cause)
    }

    pub(super) fn remark(self, line: u64, remark: impl Display) -> String {
        format!("{}: {remark}", Place::line(self.path, line))
    }

    pub(super) fn entry(
        self,
        line: u64,
        path: PathBuf,
        name: Vec<u8>,
    ) -> Result<Entry, InputError> {
        if !name.is_empty() && path.is_dir() {
            return Err(self.refuse(
                line,
                "a folder cannot take a name; list its files one by one",
            ));
        }
        Ok(Entry { line, path, name })
    }

    /// Looks in the working directory, then beside the list, and for `~/` in the home folder. A
    /// path in a Windows code page may be on the disk in UTF-8.
    pub(super) fn locate(self, path: &[u8]) -> Option<PathBuf> {
        let find = |path: &Path| {
            let places = [path.to_path_buf(), self.path.with_file_name(path)];
            let at_home = path
                .strip_prefix("~")
                .ok()
                .filter(|rest| *rest != Path::new(""));
            let at_home = at_home.and_then(|rest| Some(std::env::home_dir()?.join(rest)));
            places
                .into_iter()
                .chain(at_home)
                .find(|place| place.exists())
        };
        match str::from_utf8(path) {
            Ok("") => None,
            Ok(path) => find(Path::new(path)),
            Err(_) => {
                #[cfg(unix)]
                if let Some(found) = find(Path::new(
                    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path),
                )) {
                    return Some(found);
                }
                find(Path::new(&decode(path)))
            }
        }
    }
}

/// A cell or line as messages show it.
pub(super) fn shown(text: &[u8]) -> String {
    format!("{:.300}", printable(&decode(text)))
}
