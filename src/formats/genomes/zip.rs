//! The members of zip archives. Each is read through a handle of its own, so that they can be
//! unpacked in parallel.

use super::limits::invalid;
use ::zip::{CompressionMethod, ZipArchive};
use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

#[derive(Clone)]
pub(super) struct Member {
    /// Its path in the archive, with `/` between the folders.
    pub name: String,
    start: u64,
    packed_bytes: u64,
    checksum: u32,
    method: CompressionMethod,
    is_encrypted: bool,
}

/// Only a regular file can be looked into and then read.
pub(super) fn is_archive(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
        && matches!(&start, b"PK\x03\x04" | b"PK\x05\x06")
}

fn damaged(cause: impl Display) -> io::Error {
    invalid(format!(
        "the zip archive is truncated or damaged ({cause}); copy or download it again"
    ))
}

/// All members but folders, sorted by name.
pub(super) fn members(path: &Path) -> io::Result<Vec<Member>> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?)).map_err(damaged)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(damaged)?;
        if !entry.is_dir() {
            members.push(Member {
                // Some versions of PowerShell write Windows' own separator.
                name: entry.name().replace('\\', "/"),
                start: entry
                    .data_start()
                    .ok_or_else(|| damaged("a member has no data"))?,
                packed_bytes: entry.compressed_size(),
                checksum: entry.crc32(),
                method: entry.compression(),
                is_encrypted: entry.encrypted(),
            });
        }
    }
    members.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(members)
}

impl Member {
    pub(super) fn open(&self, archive: &Path) -> io::Result<impl Read + Send + use<>> {
        let mut file = File::open(archive)?;
        file.seek(SeekFrom::Start(self.start))?;
        let packed = file.take(self.packed_bytes);
        let content: Box<dyn Read + Send> = match self.method {
            _ if self.is_encrypted => return Err(invalid("it needs a password; unpack it first")),
            CompressionMethod::Stored => Box::new(packed),
            CompressionMethod::Deflated => Box::new(DeflateDecoder::new(packed)),
            _ => return Err(invalid("its compression is not deflate; unpack it first")),
        };
        Ok(Checked {
            content: CrcReader::new(content),
            checksum: self.checksum,
        })
    }
}

struct Checked<R> {
    content: CrcReader<R>,
    checksum: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self.content.read(into) {
            Ok(0) if !into.is_empty() && self.content.crc().sum() != self.checksum => {
                Err(damaged("the checksum differs"))
            }
            Err(error) if error.raw_os_error().is_none() => Err(damaged(error)),
            outcome => outcome,
        }
    }
}
