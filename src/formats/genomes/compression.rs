//! Unpacks gzip, bgzip, bzip2, xz and zstd, told by content.

use super::limits::invalid;
use super::lookahead::Lookahead;
use std::io::{self, BufRead, Read};

/// A file compressed twice by mistake is read; one that contains itself is not.
const MOST_LAYERS: usize = 3;

/// The bytes needed to tell the formats apart, and to see bgzip's last block.
const MAGIC_BYTES: usize = 28;

/// Tapes and xz pad between streams with zeros.
const MOST_PADDING: usize = 1 << 20;

/// An endless run of empty streams inside an archive must end, too.
const MOST_EMPTY_STREAMS: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Gzip,
    /// A bgzip block with data. A complete file ends with an empty one (SAM specification, 4.1.2).
    Bgzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Format {
    fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, _, flags, ..]
                if flags & 4 != 0
                    && start.get(12..16) == Some(b"BC\x02\0")
                    && start.get(16..18) != Some(&[27, 0]) =>
            {
                Some(Self::Bgzip)
            }
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            // The second is a skippable frame, with which pzstd begins.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bgzip => "bgzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    fn refusal(self, cause: impl std::fmt::Display) -> io::Error {
        let name = self.name();
        let message =
            format!("the {name} data is truncated or damaged ({cause}); copy or download it again");
        invalid(message)
    }
}

/// The content of `source`, unpacked if it is compressed.
pub(super) fn unpack(mut source: Lookahead) -> io::Result<Lookahead> {
    for _ in 0..=MOST_LAYERS {
        let Some(format) = Format::of(source.peek(MAGIC_BYTES)?) else {
            return Ok(source);
        };
        source = Lookahead::new(Streams {
            decoder: Some(Decoder::new(format, source)?),
            format,
        });
    }
    let message = "it is compressed many times over; unpack it first";
    Err(invalid(message))
}

/// Decodes one stream, and consumes nothing beyond it.
enum Decoder {
    Gzip(Box<flate2::bufread::GzDecoder<Lookahead>>),
    Bzip2(bzip2::bufread::BzDecoder<Lookahead>),
    Xz(liblzma::bufread::XzDecoder<Lookahead>),
    Zstd(zstd::Decoder<'static, Lookahead>),
}

impl Decoder {
    fn new(format: Format, source: Lookahead) -> io::Result<Self> {
        Ok(match format {
            Format::Gzip | Format::Bgzip => {
                Self::Gzip(Box::new(flate2::bufread::GzDecoder::new(source)))
            }
            Format::Bzip2 => Self::Bzip2(bzip2::bufread::BzDecoder::new(source)),
            Format::Xz => Self::Xz(liblzma::bufread::XzDecoder::new(source)),
            Format::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(source)?.single_frame();
                // Collections of genomes are often packed with `--long=31`.
                decoder.window_log_max(if usize::BITS < 64 { 30 } else { 31 })?;
                Self::Zstd(decoder)
            }
        })
    }

    fn reader(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Bzip2(decoder) => decoder,
            Self::Xz(decoder) => decoder,
            Self::Zstd(decoder) => decoder,
        }
    }

    fn into_source(self) -> Lookahead {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.finish(),
        }
    }
}

/// Streams joined by `cat`, in any mixture of formats. Anything else after a stream is an error:
/// ignoring it could lose a genome.
struct Streams {
    /// `None` after the end.
    decoder: Option<Decoder>,
    format: Format,
}

impl Streams {
    fn next_stream(&mut self) -> io::Result<()> {
        let Some(mut source) = self.decoder.take().map(Decoder::into_source) else {
            return Ok(());
        };
        for _ in 0..MOST_PADDING {
            if source.peek(1)?.first() != Some(&0) {
                break;
            }
            source.consume(1);
        }
        let start = source.peek(MAGIC_BYTES)?;
        match Format::of(start) {
            Some(format) => {
                self.format = format;
                self.decoder = Some(Decoder::new(format, source)?);
                Ok(())
            }
            None if !start.is_empty() => Err(self.format.refusal("other data follows it")),
            None if self.format == Format::Bgzip => {
                Err(self.format.refusal("its closing block is missing"))
            }
            None => Ok(()),
        }
    }
}

impl Read for Streams {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        for _ in 0..MOST_EMPTY_STREAMS {
            let Some(decoder) = &mut self.decoder else {
                return Ok(0);
            };
            match decoder.reader().read(into) {
                Ok(0) if !into.is_empty() => self.next_stream()?,
                Err(error) if error.raw_os_error().is_none() => {
                    return Err(self.format.refusal(error));
                }
                outcome => return outcome,
            }
        }
        Err(self.format.refusal("it is a long run of empty streams"))
    }
}
