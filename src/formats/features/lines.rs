//! A file of features as numbered lines.

use std::io::BufRead;
use std::path::Path;

use crate::formats::genomes::open_text;
use crate::formats::{Error, Result};

pub(super) struct Lines {
    pub file: String,
    /// Of the line that was read last.
    pub number: u64,
    input: Box<dyn BufRead>,
    unread: Option<String>,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            file: path.display().to_string(),
            number: 0,
            input: Box::new(open_text(path)?),
            unread: None,
        })
    }

    /// The next line that is not blank, without white space at its end. A line that is not UTF-8
    /// is taken for Latin-1.
    pub fn next(&mut self) -> Result<Option<String>> {
        while self.unread.is_none() {
            let mut bytes = Vec::new();
            let read = self.input.read_until(b'\n', &mut bytes);
            if read.map_err(|error| self.error(format!("cannot read on: {error}")))? == 0 {
                break;
            }
            self.number += 1;
            let line = String::from_utf8(bytes)
                .unwrap_or_else(|error| error.as_bytes().iter().map(|&c| char::from(c)).collect());
            // Joined files bring byte-order marks along, and DOS ended a file with Ctrl-Z.
            let line = line.trim_matches(['\u{feff}', '\u{1a}']).trim_end();
            self.unread = (!line.is_empty()).then(|| line.into());
        }
        Ok(self.unread.take())
    }

    pub fn put_back(&mut self, line: String) {
        self.unread = Some(line);
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::at_line(&self.file, self.number, cause)
    }
}
