//! Refusals that say where the trouble is.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind};
use std::path::Path;

/// Why input was refused. The message names the file, the line or record, the cause and the way
/// out.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct InputError(String);

impl InputError {
    pub(super) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }

    pub(super) fn at(place: impl Display, cause: impl Display) -> Self {
        Self(format!("{place}: {cause}"))
    }

    pub(super) fn unreadable(place: impl Display, error: &io::Error) -> Self {
        let cause = match error.kind() {
            ErrorKind::NotFound => "no such file or folder; check the path",
            ErrorKind::PermissionDenied => "permission denied; make it readable",
            ErrorKind::IsADirectory => "this is a folder; name a file",
            _ => return Self::at(place, error),
        };
        Self::at(place, cause)
    }
}

/// A file, and perhaps a line in it, as messages show them.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    path: &'a Path,
    line: Option<u64>,
}

impl<'a> Place<'a> {
    pub(super) fn file(path: &'a Path) -> Self {
        Self { path, line: None }
    }

    pub(super) fn line(path: &'a Path, line: u64) -> Self {
        let line = Some(line);
        Self { path, line }
    }
}

impl Display for Place<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.path == Path::new("-") {
            formatter.write_str("standard input")?;
        } else {
            formatter.write_str(&printable(&self.path.to_string_lossy()))?;
        }
        match self.line {
            Some(line) => write!(formatter, ", line {line}"),
            None => Ok(()),
        }
    }
}

/// Escapes control characters, which could forge a line of a message or steer the terminal.
pub(super) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// How many cases of one kind a message names.
pub(super) const MOST_EXAMPLES: usize = 10;

/// The first few of `count` cases, with commas between them.
pub(super) fn enumerate(examples: &[impl AsRef<str>], count: usize) -> String {
    let shown: Vec<&str> = examples
        .iter()
        .take(MOST_EXAMPLES)
        .map(AsRef::as_ref)
        .collect();
    match count - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
