//! Writes compressed files, in the format that a name's ending stands for.

mod bgzf;

use std::io::{self, Write};

/// Higher presets take many times as long on DNA.
const XZ_PRESET: u32 = 2;

const ZSTD_LEVEL: i32 = 3;

/// A row repeats the one above it, which may be megabases away. 128 MiB is the longest window that
/// `zstd -d` opens without `--long`.
const ZSTD_WINDOW_LOG: u32 = 27;

/// A compressed format that `par` both reads and writes.
#[derive(Clone, Copy)]
pub enum Compression {
    /// gzip in blocks, which any gzip reader opens and htslib can index.
    Bgzf,
    /// bzip2.
    Bzip2,
    /// xz.
    Xz,
    /// Zstandard.
    Zstd,
}

impl Compression {
    /// The format of a file whose name has `ending` after its last dot.
    pub fn of_ending(ending: &str) -> Option<Self> {
        match ending.to_ascii_lowercase().as_str() {
            "gz" | "gzip" | "bgz" | "bgzf" => Some(Self::Bgzf),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }
}

/// A writer whose output depends only on the bytes that it is given, not on flushes or threads.
pub struct Compressor<W: Write>(Encoder<W>);

enum Encoder<W: Write> {
    Plain(W),
    Bgzf(bgzf::Writer<W>),
    Bzip2(bzip2::write::BzEncoder<W>),
    Xz(liblzma::write::XzEncoder<W>),
    Zstd(zstd::Encoder<'static, W>),
}

impl<W: Write> Compressor<W> {
    /// With `None`, the bytes pass unchanged. `has_pool` is asked before each use of rayon's pool.
    pub fn new(out: W, format: Option<Compression>, has_pool: fn() -> bool) -> io::Result<Self> {
        Ok(Self(match format {
            None => Encoder::Plain(out),
            Some(Compression::Bgzf) => Encoder::Bgzf(bgzf::Writer::new(out, has_pool)),
            Some(Compression::Bzip2) => Encoder::Bzip2(bzip2::write::BzEncoder::new(
                out,
                bzip2::Compression::best(),
            )),
            Some(Compression::Xz) => {
                use liblzma::stream::{Check, Stream};
                let stream = Stream::new_easy_encoder(XZ_PRESET, Check::Crc64)?;
                Encoder::Xz(liblzma::write::XzEncoder::new_stream(out, stream))
            }
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(out, ZSTD_LEVEL)?;
                encoder.long_distance_matching(true)?;
                encoder.window_log(ZSTD_WINDOW_LOG)?;
                encoder.include_checksum(true)?;
                Encoder::Zstd(encoder)
            }
        }))
    }

    /// Writes the rest, and the format's end mark.
    pub fn finish(self) -> io::Result<W> {
        match self.0 {
            Encoder::Plain(out) => Ok(out),
            Encoder::Bgzf(writer) => writer.finish(),
            Encoder::Bzip2(encoder) => encoder.finish(),
            Encoder::Xz(encoder) => encoder.finish(),
            Encoder::Zstd(encoder) => encoder.finish(),
        }
    }
}

impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Encoder::Plain(out) => out.write(bytes),
            Encoder::Bgzf(writer) => writer.take(bytes),
            Encoder::Bzip2(encoder) => encoder.write(bytes),
            Encoder::Xz(encoder) => encoder.write(bytes),
            Encoder::Zstd(encoder) => encoder.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.0 {
            Encoder::Plain(out) => out.flush(),
            _ => Ok(()),
        }
    }
}
