//! BGZF (SAM specification, 4.1): small gzip members that state their own size.

use flate2::{Compression, GzBuilder};
use rayon::prelude::*;
use std::io::{self, Write};

/// The text in one block, as in htslib. Even stored as it is, it fits the format's 64 KiB.
const BLOCK_TEXT: usize = 0xff00;

/// So many blocks are compressed side by side.
const BATCH_TEXT: usize = 64 * BLOCK_TEXT;

/// Higher levels take several times as long on DNA, for a few percent.
const LEVEL: u32 = 3;

/// Where a block's size, less one, stands in its header.
const SIZE_FIELD: std::ops::Range<usize> = 16..18;

/// The empty block by which readers know a complete file (4.1.2).
const END: &[u8; 28] = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

pub(super) struct Writer<W> {
    out: W,
    has_pool: fn() -> bool,
    text: Vec<u8>,
}

impl<W: Write> Writer<W> {
    pub(super) fn new(out: W, has_pool: fn() -> bool) -> Self {
        let text = Vec::new();
        Self {
            out,
            has_pool,
            text,
        }
    }

    /// Takes some of `bytes`, and returns how many.
    pub(super) fn take(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.text.len() == BATCH_TEXT {
            self.write_batch()?;
        }
        let count = bytes.len().min(BATCH_TEXT - self.text.len());
        self.text.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    pub(super) fn finish(mut self) -> io::Result<W> {
        self.write_batch()?;
        self.out.write_all(END)?;
        Ok(self.out)
    }

    fn write_batch(&mut self) -> io::Result<()> {
        let blocks: io::Result<Vec<_>> = if self.text.len() > BLOCK_TEXT && (self.has_pool)() {
            self.text.par_chunks(BLOCK_TEXT).map(block).collect()
        } else {
            self.text.chunks(BLOCK_TEXT).map(block).collect()
        };
        self.text.clear();
        self.out.write_all(&blocks?.concat())
    }
}

fn block(text: &[u8]) -> io::Result<Vec<u8>> {
    for level in [Compression::new(LEVEL), Compression::none()] {
        let header = GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut encoder = header.write(Vec::new(), level);
        encoder.write_all(text)?;
        let mut block = encoder.finish()?;
        if let Ok(size) = u16::try_from(block.len() - 1) {
            block[SIZE_FIELD].copy_from_slice(&size.to_le_bytes());
            return Ok(block);
        }
    }
    Err(io::Error::other("a block does not fit into BGZF"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Read;

    fn pack(text: &[u8], step: usize, has_pool: fn() -> bool) -> Vec<u8> {
        let mut writer = Writer::new(Vec::new(), has_pool);
        let mut rest = text;
        while !rest.is_empty() {
            rest = &rest[writer.take(&rest[..step.min(rest.len())]).unwrap()..];
        }
        writer.finish().unwrap()
    }

    #[test]
    fn blocks_state_their_size_whatever_the_text_the_writes_and_the_threads() {
        let mut state = 1u64;
        let noise = std::iter::repeat_with(|| {
            state = state.wrapping_mul(6_364_136_223_846_793_005) + 1;
            (state >> 56) as u8
        });
        let mut text: Vec<u8> = noise.take(2 * BLOCK_TEXT).collect();
        text.resize(BATCH_TEXT + 1, b'N');
        for length in [0, 1, BLOCK_TEXT, BATCH_TEXT, BATCH_TEXT + 1] {
            let packed = pack(&text[..length], usize::MAX, || true);
            assert!(packed == pack(&text[..length], 1_000, || false));
            let (mut rest, mut unpacked) = (&packed[..], Vec::new());
            while rest != END {
                let size = u16::from_le_bytes(rest[SIZE_FIELD].try_into().unwrap());
                let (block, after) = rest.split_at(usize::from(size) + 1);
                let mut decoder = flate2::read::GzDecoder::new(block);
                assert!(decoder.read_to_end(&mut unpacked).unwrap() > 0);
                rest = after;
            }
            assert!(unpacked == text[..length]);
        }
    }
}
