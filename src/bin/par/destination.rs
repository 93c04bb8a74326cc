//! Where every command's output goes.
//!
//! Create a [`Destination`] before the long work, so that a bad path is refused at once; write to
//! it; then call [`Destination::finish`]. Without that call, no file appears or changes.

use super::failure::Failure;
use super::temporary::Temporary;
use super::threads::has_pool;
use par_align::internals::{Compression, Compressor};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

const BUFFER_BYTES: usize = 1 << 17;

/// Endings of binary formats. Text under such a name would mislead its readers.
const FOREIGN_ENDINGS: &[&str] = &[
    "bcf", "bam", "cram", "zip", "7z", "tar", "tgz", "lz", "lz4", "lzma",
];

/// Buffered output, whose errors say what could not be written.
pub(crate) struct Destination {
    name: String,
    /// The regular file that is replaced or written into, if there is one already.
    existing: Option<Metadata>,
    is_terminal: bool,
    writer: BufWriter<Compressor<Sink>>,
}

impl Destination {
    /// Opens `path`, or standard output for `None` and `-`, unless it is one of `inputs`.
    pub(crate) fn create(
        path: Option<&Path>,
        inputs: &[impl AsRef<Path>],
    ) -> Result<Self, Failure> {
        let path = path.filter(|&path| path != Path::new("-"));
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let format = path.map_or(Ok(None), compression)?;
        let (sink, existing) = Sink::open(path).map_err(|error| describe(&name, error))?;
        let is_terminal = matches!(&sink, Sink::Stream(file) if file.is_terminal());
        let encoder =
            Compressor::new(sink, format, has_pool).map_err(|error| describe(&name, error))?;
        let destination = Self {
            name,
            existing: existing.filter(Metadata::is_file),
            is_terminal,
            writer: BufWriter::with_capacity(BUFFER_BYTES, encoder),
        };
        destination.refuse_inputs(inputs)?;
        Ok(destination)
    }

    /// Fails if the output is one of `inputs`, under whatever name.
    pub(crate) fn refuse_inputs(&self, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
        let Some(output) = &self.existing else {
            return Ok(());
        };
        for input in inputs.iter().map(AsRef::as_ref) {
            let metadata = if input == Path::new("-") {
                duplicate(io::stdin()).and_then(|file| file.metadata())
            } else {
                fs::metadata(input)
            };
            if metadata.is_ok_and(|file| (file.dev(), file.ino()) == (output.dev(), output.ino())) {
                return Err(Failure::new(format!(
                    "cannot write {}: it is also the input {}; choose another output file",
                    self.name,
                    input.display()
                )));
            }
        }
        Ok(())
    }

    /// Whether the output goes to a screen, where a progress bar would garble it.
    pub(super) fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Completes the output and puts it in place.
    pub(crate) fn finish(self) -> Result<(), Failure> {
        let finished = (self.writer.into_inner())
            .map_err(io::IntoInnerError::into_error)
            .and_then(Compressor::finish)
            .and_then(Sink::finish);
        Ok(finished.map_err(|error| describe(&self.name, error))?)
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.writer.write(bytes)).map_err(|error| describe(&self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        (self.writer.flush()).map_err(|error| describe(&self.name, error))
    }
}

/// The compression that a file's name asks for.
fn compression(path: &Path) -> Result<Option<Compression>, Failure> {
    let ending = |path: &Path| {
        let ending = path.extension().unwrap_or_default();
        ending.to_string_lossy().to_ascii_lowercase()
    };
    let format = Compression::of_ending(&ending(path));
    let inner = format.map_or_else(|| ending(path), |_| ending(&path.with_extension("")));
    let advice = match inner.as_str() {
        "bcf" => "write a .vcf.gz, which bcftools reads and can convert",
        other if FOREIGN_ENDINGS.contains(&other) => "to compress, use .gz, .zst, .xz or .bz2",
        _ => return Ok(format),
    };
    Err(Failure::new(format!(
        "cannot write {}: par does not write the .{inner} format; {advice}",
        path.display()
    )))
}

fn describe(name: &str, error: io::Error) -> io::Error {
    let advice = match error.kind() {
        ErrorKind::NotFound => "; create its folder first",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "; make room, or write elsewhere with -o (a name ending in .zst or .gz is compressed)"
        }
        _ => "; choose another output file with -o",
    };
    io::Error::new(
        error.kind(),
        format!("cannot write {name}: {error}{advice}"),
    )
}

enum Sink {
    /// A pipe, device or inherited descriptor, which can only be written in place.
    Stream(File),
    /// A regular file. Its stand-in is made at the first write, so that even a run that is killed
    /// outright before then leaves nothing behind.
    Replace(PathBuf, Option<Temporary>),
}

impl Sink {
    fn open(path: Option<&Path>) -> io::Result<(Self, Option<Metadata>)> {
        let stream = |file: File| {
            let metadata = file.metadata().ok();
            (Self::Stream(file), metadata)
        };
        let Some(path) = path.filter(|&path| path != Path::new("/dev/stdout")) else {
            return duplicate(io::stdout()).map(stream);
        };
        let existing = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let ends_in_slash = path.as_os_str().as_encoded_bytes().ends_with(b"/");
        if ends_in_slash || existing.as_ref().is_some_and(Metadata::is_dir) {
            return Err(io::Error::other("it is a folder"));
        }
        let target = follow_links(path);
        if is_descriptor(&target) || existing.as_ref().is_some_and(|file| !file.is_file()) {
            return OpenOptions::new().append(true).open(path).map(stream);
        }
        if existing.is_some() {
            // Renaming would get round a write protection.
            OpenOptions::new().write(true).open(&target)?;
        }
        drop(Temporary::beside(&target)?);
        Ok((Self::Replace(target, None), existing))
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Stream(_) => Ok(()),
            Self::Replace(target, Some(temporary)) => temporary.rename(&target),
            Self::Replace(target, None) => Temporary::beside(&target)?.rename(&target),
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stream(file) => file.write(bytes),
            Self::Replace(_, Some(temporary)) => temporary.file().write(bytes),
            Self::Replace(target, slot) => {
                slot.insert(Temporary::beside(target)?).file().write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A standard stream as a file, without the standard library's lock and line buffer.
fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

/// The same for all spellings of a file's path, even before the file exists.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let path = Path::new(".").join(follow_links(path));
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    (folder.zip(path.file_name())).map_or(path.clone(), |(folder, name)| folder.join(name))
}

/// The path that a symbolic link leads to, which need not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(link) if !is_descriptor(&path) => path = path.with_file_name(link),
            _ => break,
        }
    }
    path
}
