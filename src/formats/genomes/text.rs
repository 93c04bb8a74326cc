//! The one decoding layer: from a path to text with `\n` line ends.

use super::compression::unpack;
use super::error::{InputError, Place};
use super::limits::invalid;
use super::lookahead::Lookahead;
use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Opens a file, or standard input for `-`, as text.
///
/// gzip, bgzip, bzip2, xz and zstd are told by content and unpacked. UTF-16 becomes UTF-8, a
/// byte-order mark is dropped, and every line end becomes `\n`. Errors of later reads give the
/// cause, such as a truncated archive, but not the path.
pub fn open_text(path: &Path) -> Result<impl BufRead + Send + use<>, InputError> {
    open(path)
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdin")
}

pub(super) fn open(path: &Path) -> Result<Lookahead, InputError> {
    let text = if is_standard_input(path) {
        decode(io::stdin())
    } else {
        File::open(path).and_then(decode)
    };
    text.map_err(|error| InputError::unreadable(Place::file(path), &error))
}

pub(super) fn decode(source: impl Read + Send + 'static) -> io::Result<Lookahead> {
    let mut text = unpack(Lookahead::new(source))?;
    // Without a mark, UTF-16 shows by the zeros in its first two characters.
    let unit: Option<fn([u8; 2]) -> u16> = match text.peek(4)? {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            let message = "the text is UTF-32; save it as UTF-8";
            return Err(invalid(message));
        }
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=255, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=255, ..] => Some(u16::from_be_bytes),
        _ => None,
    };
    if let Some(unit) = unit {
        text = Lookahead::new(Utf16 {
            source: text,
            unit,
            decoded: io::Cursor::default(),
        });
    }
    if text.peek(3)?.starts_with(BYTE_ORDER_MARK) {
        text.consume(BYTE_ORDER_MARK.len());
    }
    Ok(Lookahead::new(LineEnds {
        source: text,
        after_return: false,
    }))
}

struct Utf16 {
    source: Lookahead,
    unit: fn([u8; 2]) -> u16,
    decoded: io::Cursor<String>,
}

impl Read for Utf16 {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.decoded.fill_buf()?.is_empty() {
            let bytes = self.source.peek(4)?;
            if bytes.len() == 1 {
                let message = "the UTF-16 text is truncated; copy or download it again";
                return Err(invalid(message));
            }
            let pairs = bytes.as_chunks().0.iter();
            let mut units: Vec<u16> = pairs.map(|&pair| (self.unit)(pair)).collect();
            // The first half of a surrogate pair waits for its second.
            if let [_, .., 0xd800..=0xdbff] = units[..] {
                units.pop();
            }
            self.source.consume(2 * units.len());
            self.decoded = io::Cursor::new(String::from_utf16_lossy(&units));
        }
        self.decoded.read(into)
    }
}

/// Turns `\r\n` and `\r` into `\n`.
struct LineEnds {
    source: Lookahead,
    after_return: bool,
}

impl Read for LineEnds {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.source.read(into)?;
            let bytes = &mut into[..length];
            let Some(&last) = bytes.last() else {
                return Ok(0);
            };
            let mut from = usize::from(self.after_return && bytes[0] == b'\n');
            self.after_return = last == b'\r';
            let mut kept = 0;
            while from < length {
                let found = memchr::memchr(b'\r', &bytes[from..]);
                let end = found.map_or(length, |offset| from + offset);
                if kept < from {
                    bytes.copy_within(from..end, kept);
                }
                kept += end - from;
                from = end;
                if found.is_some() {
                    bytes[kept] = b'\n';
                    kept += 1;
                    from += 1 + usize::from(bytes.get(end + 1) == Some(&b'\n'));
                }
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
