//! Opens a MAF that the command line names.

use super::console::Console;
use super::failure::Failure;
use par_align::internals::{Reader, RowNames};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

pub(super) fn open_maf(
    path: &Path,
    row_names: Option<RowNames>,
    console: &'static Console,
) -> Result<Reader, Failure> {
    let text = Box::new(par_align::open_text(path)?);
    Ok(Reader::new(
        text,
        name_of(path),
        plain_length(path),
        row_names,
        console,
    ))
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn name_of(path: &Path) -> String {
    match is_standard_input(path) {
        true => "standard input".into(),
        false => path.display().to_string(),
    }
}

/// The length of a regular file that starts as text, and so is not compressed.
fn plain_length(path: &Path) -> Option<u64> {
    /// bzip2's first ten bytes are letters.
    const TELLING_BYTES: usize = 32;
    let metadata = fs::metadata(path)
        .ok()
        .filter(|file| file.is_file() && !path.starts_with("/dev"))?;
    let mut start = [0; TELLING_BYTES];
    File::open(path).ok()?.read_exact(&mut start).ok()?;
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    start.iter().all(is_text).then_some(metadata.len())
}
