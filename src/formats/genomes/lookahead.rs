//! A buffered reader that can look a given number of bytes ahead, even in a pipe.

use std::io::{self, BufRead, ErrorKind, Read};

const BUFFER_BYTES: usize = 1 << 16;

pub(super) struct Lookahead {
    inner: Box<dyn Read + Send>,
    buffer: Box<[u8]>,
    /// `buffer[start..end]` is read from `inner` but not yet consumed.
    start: usize,
    end: usize,
}

impl Lookahead {
    pub(super) fn new(inner: impl Read + Send + 'static) -> Self {
        Self {
            inner: Box::new(inner),
            buffer: vec![0; BUFFER_BYTES].into(),
            start: 0,
            end: 0,
        }
    }

    /// At least `count` bytes, unless the stream ends before.
    pub(super) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        debug_assert!(count <= BUFFER_BYTES);
        if self.end - self.start < count {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            while self.end < count {
                match self.inner.read(&mut self.buffer[self.end..]) {
                    Ok(0) => break,
                    Ok(length) => self.end += length,
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(&self.buffer[self.start..self.end])
    }
}

impl Read for Lookahead {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        // With nothing buffered, the bytes go straight to the caller: layers cost no copy.
        if self.start == self.end {
            return self.inner.read(into);
        }
        let length = (&self.buffer[self.start..self.end]).read(into)?;
        self.start += length;
        Ok(length)
    }
}

impl BufRead for Lookahead {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        self.start = self.end.min(self.start + count);
    }
}
