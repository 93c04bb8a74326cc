//! FASTA records: needletail finds them, between the decoding layer and the validating step.

use super::bases::{self, trim_start};
use super::error::InputError;
use super::limits::Guard;
use super::lines::Lines;
use super::records::{Records, contig_name};
use needletail::parser::{FastaReader, FastxReader};
use std::io::{BufRead, Read};

/// Whether a record belongs to the genome, by its header and its sequence as it was written.
type Filter<'a> = &'a dyn Fn(&[u8], &[u8]) -> bool;

/// Reads the rest of the text, whose next line must be a header.
pub(super) fn read(
    mut lines: Lines,
    records: &mut Records,
    is_wanted: Filter,
) -> Result<(), InputError> {
    let indent = (lines.peek()?).map_or(0, |line| line.len() - trim_start(line).len());
    let lines_before = lines.number();
    let mut text = lines.into_rest();
    text.consume(indent);
    // Without a line after it, needletail refuses a last record that is empty.
    let text = Guard::new(text.chain(&b"\n\n"[..]), records.budget);
    let mut reader = FastaReader::new(text);
    loop {
        let error = match reader.next() {
            None => return Ok(()),
            Some(Err(error)) => error,
            Some(Ok(record)) => {
                let line = lines_before + record.start_line_number();
                let mut next = Some(Text {
                    header: record.id(),
                    line,
                    body: record.raw_seq(),
                });
                while let Some(text) = next {
                    next = text.add_to(records, is_wanted)?;
                }
                continue;
            }
        };
        let line = lines_before + reader.position().line().max(1);
        return Err(records.refuse(line, error.msg));
    }
}

/// A record as it stands in the file.
struct Text<'a> {
    header: &'a [u8],
    line: u64,
    body: &'a [u8],
}

enum Line<'a> {
    Sequence,
    Comment,
    /// One that needletail did not see, behind spaces or a byte-order mark.
    Header(&'a [u8]),
}

fn classify(line: &[u8]) -> Line<'_> {
    if line.first().is_some_and(u8::is_ascii_alphabetic) {
        return Line::Sequence;
    }
    match trim_start(line) {
        [b';' | b'#', ..] => Line::Comment,
        [b'>', header @ ..] => Line::Header(header),
        _ => Line::Sequence,
    }
}

impl<'a> Text<'a> {
    /// Each line of the body with its number, and where the next one starts.
    fn lines(&self) -> impl Iterator<Item = (&'a [u8], u64, usize)> {
        let (body, mut start) = (self.body, 0);
        let ends = memchr::memchr_iter(b'\n', body).chain([body.len()]);
        ends.zip(self.line + 1..).map(move |(end, number)| {
            let line = &body[start..end];
            start = end + 1;
            (line, number, start.min(body.len()))
        })
    }

    /// Adds the record, and returns the next one if its header hides in the body.
    fn add_to(self, records: &mut Records, is_wanted: Filter) -> Result<Option<Self>, InputError> {
        // The exact size for a clean record. With a hidden header the body may hold a whole file,
        // which must not be reserved once for each of its records.
        let own = memchr::memchr(b'>', self.body).map_or(self.body, |end| &self.body[..end]);
        let mut sequence = Vec::with_capacity(own.len() - memchr::memchr_iter(b'\n', own).count());
        let (mut next, mut is_over) = (None, false);
        for (line, number, end) in self.lines() {
            match classify(line) {
                Line::Sequence if is_over => {}
                Line::Sequence => sequence.extend_from_slice(line),
                // EMBOSS writes a whole GFF3 file for each record, with its features first.
                Line::Comment => is_over |= line.starts_with(b"##gff-version"),
                Line::Header(header) => {
                    next = Some(Self {
                        header,
                        line: number,
                        body: &self.body[end..],
                    });
                    break;
                }
            }
        }
        let unread = next.as_ref().map_or(0, |next| next.body.len());
        let text_bytes = self.header.len() + self.body.len() - unread;
        if !is_wanted(self.header, &sequence) {
            records.skip(self.header, self.line, text_bytes)?;
            return Ok(next);
        }
        if let Err(index) = bases::clean(&mut sequence, &mut records.changes) {
            let (name, _) = contig_name(self.header);
            let cause = bases::explain(&sequence[index..]);
            return Err(records.refuse(self.line_of(index), format!("in {name:.100}, {cause}")));
        }
        records.push(self.header, self.line, sequence, text_bytes)?;
        Ok(next)
    }

    /// The number of the line that holds the byte `index` of the joined sequence lines.
    fn line_of(&self, index: usize) -> u64 {
        let mut joined = 0;
        let found = self.lines().find(|(line, ..)| {
            if let Line::Sequence = classify(line) {
                joined += line.len();
            }
            joined > index
        });
        found.map_or(self.line, |(_, number, _)| number)
    }
}
