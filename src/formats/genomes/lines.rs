//! Numbered lines of bounded length, for all text that is not FASTA records.

use super::error::{InputError, Place};
use super::limits::{Extent, MAX_LINE_BYTES, line_too_long};
use super::lookahead::Lookahead;
use std::fmt::Display;
use std::io::{self, BufRead, Read};
use std::path::Path;

pub(super) struct Lines<'a> {
    path: &'a Path,
    text: Lookahead,
    line: Vec<u8>,
    /// The number of `line`, from 1.
    number: u64,
    record: Extent,
}

impl<'a> Lines<'a> {
    pub(super) fn new(path: &'a Path, text: Lookahead) -> Self {
        Self {
            path,
            text,
            line: Vec::new(),
            number: 0,
            record: Extent::default(),
        }
    }

    /// Moves to the next line, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool, InputError> {
        self.read_line().map_err(|error| self.unreadable(&error))
    }

    fn read_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        let mut bounded = (&mut self.text).take(MAX_LINE_BYTES as u64 + 1);
        let length = bounded.read_until(b'\n', &mut self.line)?;
        self.line.pop_if(|last| *last == b'\n');
        if self.line.len() > MAX_LINE_BYTES {
            return Err(line_too_long());
        }
        self.record.grow(length, 1)?;
        self.number += u64::from(length > 0);
        Ok(length > 0)
    }

    fn unreadable(&self, error: &io::Error) -> InputError {
        InputError::unreadable(Place::line(self.path, self.number + 1), error)
    }

    /// The start of the next line, without moving to it. `None` at the end of the text.
    pub(super) fn peek(&mut self) -> Result<Option<&[u8]>, InputError> {
        const ENOUGH: usize = 1_000;
        let place = Place::line(self.path, self.number + 1);
        let text =
            (self.text.peek(ENOUGH)).map_err(|error| InputError::unreadable(place, &error))?;
        let text = &text[..text.len().min(ENOUGH)];
        let end = memchr::memchr(b'\n', text).unwrap_or(text.len());
        Ok((!text.is_empty()).then_some(&text[..end]))
    }

    /// The current line, without its end.
    pub(super) fn line(&self) -> &[u8] {
        &self.line
    }

    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// Starts the limits on a record's size afresh.
    pub(super) fn end_record(&mut self) {
        self.record = Extent::default();
    }

    /// A refusal of the current line.
    pub(super) fn refuse(&self, cause: impl Display) -> InputError {
        InputError::at(Place::line(self.path, self.number), cause)
    }

    /// The text after the current line.
    pub(super) fn into_rest(self) -> Lookahead {
        self.text
    }
}
