//! Reads and checks a MAF, one block at a time.
//!
//! Some aligners put a base in several rows. The reader leaves it in the first, so that everything
//! after it can count on each base standing once at most.

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::ops::Range;

use super::builder::Builder;
use super::claims::Claims;
use super::contig_order::ContigOrders;
use super::row_names::is_version;
use super::writer::{BASES_KEY, BLANKED, REFERENCES_KEY};
use super::{Block, Catalog, GAP, Row, RowNames};
use crate::formats::Result;
use crate::model::Progress;
use crate::sequence::kernels::count;

/// Keeps positions within 32 bits.
const LONGEST_CONTIG: usize = u32::MAX as usize;

const STAGE: &str = "reading the alignment";
const STEPS_AT_ONCE: u64 = 1 << 20;

/// A MAF that is still to be read.
pub struct Reader {
    input: Box<dyn BufRead>,
    catalog: Catalog,
    block: Builder,
    line_number: u64,
    /// Whether an `a` line has been read, and not yet the end of its block.
    in_block: bool,
    /// Whether the header is par's, which promises an `##eof` line, and that is still to come.
    end_mark_due: bool,
    blocks_read: u64,
    /// For each genome, 1 more than the number of the last block that had a row of it.
    last_block: Vec<u64>,
    claims: Claims,
    /// The stretches of the current row that no earlier one has.
    unclaimed: Vec<Range<usize>>,
    /// How many bases stood in an earlier row too, and the line of the first.
    repeated: Option<(usize, u64)>,
    contig_orders: ContigOrders,
    /// None to guess from each name.
    row_names: Option<RowNames>,
    /// Whether the user has been told how a doubtful name was read.
    guess_told: bool,
    /// The first row, since a `.` in a later row may stand for its letter.
    first_text: Vec<u8>,
    /// The length of the text, if that is known.
    bytes: Option<u64>,
    /// How many bases the header promises. If it does, they measure the progress, and else bytes.
    bases: Option<u64>,
    /// The progress that is still to be told.
    steps: u64,
}

impl Reader {
    /// `file` names the input in messages, and `bytes` is its length once unpacked.
    pub fn new(
        input: Box<dyn BufRead>,
        file: String,
        bytes: Option<u64>,
        row_names: Option<RowNames>,
        progress: &'static dyn Progress,
    ) -> Self {
        Self {
            input,
            catalog: Catalog::new(file, progress),
            block: Builder::default(),
            line_number: 0,
            in_block: false,
            end_mark_due: false,
            blocks_read: 0,
            last_block: Vec::new(),
            claims: Claims::default(),
            unclaimed: Vec::new(),
            repeated: None,
            contig_orders: ContigOrders::default(),
            row_names,
            guess_told: false,
            first_text: Vec::new(),
            bytes,
            bases: None,
            steps: 0,
        }
    }

    /// Hands each block to `visit`, with the genomes and contigs met so far, and returns them all.
    pub(crate) fn for_each_block(
        mut self,
        mut visit: impl FnMut(Block, &Catalog) -> Result<()>,
    ) -> Result<Catalog> {
        let mut line = Vec::new();
        self.catalog
            .progress
            .stage(STAGE, self.bytes.unwrap_or(u64::MAX));
        loop {
            let more = read_line(&mut self.input, &mut line).map_err(|error| {
                let cause = format!("cannot read on: {error}");
                self.catalog.error_at(self.line_number + 1, cause)
            })?;
            self.line_number += u64::from(more);
            let ends_block = self.take_line(line.trim_ascii()).map_err(|mut cause| {
                if !line.ends_with(b"\n") && self.in_block {
                    cause.push_str("; the file ends here and may be truncated");
                }
                self.catalog.error_at(self.line_number, cause)
            })?;
            self.steps += if self.bases.is_none() {
                line.len() as u64
            } else {
                0
            };
            if self.steps >= STEPS_AT_ONCE {
                self.catalog
                    .progress
                    .advance(std::mem::take(&mut self.steps));
            }
            if ends_block {
                if let Some(block) = std::mem::take(&mut self.block).finish() {
                    visit(block, &self.catalog)?;
                    self.blocks_read += 1;
                }
                self.first_text.clear();
            }
            if !more {
                return self.finish();
            }
        }
    }

    fn finish(mut self) -> Result<Catalog> {
        if self.end_mark_due {
            let cause = "the file is truncated: par ends its MAF with the line `##eof maf`";
            return Err(self.catalog.error_at(self.line_number, cause));
        }
        if self.blocks_read == 0 {
            return Err(self.catalog.error("there is no alignment block in it"));
        }
        if let Some((bases, line)) = self.repeated {
            self.catalog.warn(format!(
                "{}: {bases} bases stand in more than one row, first on line {line}; \
                 each counts in its first row only",
                self.catalog.file
            ));
        }
        self.catalog.join_contigs(&self.contig_orders);
        self.catalog.label_genomes();
        Ok(self.catalog)
    }

    /// Returns whether the line ends the current block.
    fn take_line(&mut self, line: &[u8]) -> std::result::Result<bool, String> {
        let mut rest = line;
        match next_field(&mut rest) {
            kind @ (b"" | b"a") => {
                self.in_block = kind == b"a";
                return Ok(true);
            }
            b"s" if self.in_block => self.take_row(rest)?,
            b"s" => return Err("an `s` line must follow an `a` line".into()),
            b"##maf" if self.end_mark_due => {
                return Err("a new MAF starts, but the one before it is truncated".into());
            }
            b"##maf" => {
                let mut fields = rest.split(u8::is_ascii_whitespace);
                self.end_mark_due = fields.any(|field| field == b"program=par");
                if self.end_mark_due {
                    self.row_names.get_or_insert(RowNames::FirstDot);
                }
            }
            b"##eof" => self.end_mark_due = false,
            [b'#', ..] => self.take_comment(line),
            // What other programs say about a row's context and quality, and to a genome browser.
            b"i" | b"e" | b"q" | b"p" | b"track" | b"browser" => {}
            [b'>', ..] => {
                return Err("this is FASTA, not MAF; align it first: par *.fa -o aln.maf".into());
            }
            other => return Err(format!("a MAF line cannot start with `{}`", excerpt(other))),
        }
        Ok(false)
    }

    fn take_comment(&mut self, line: &[u8]) {
        self.contig_orders.read(line);
        self.catalog.is_blanked |= line == BLANKED.trim_end().as_bytes();
        if let Some(names) = line.strip_prefix(REFERENCES_KEY.as_bytes()) {
            let names = String::from_utf8_lossy(names);
            self.catalog
                .references
                .extend(names.split(' ').map(String::from));
        }
        let promised = line.strip_prefix(BASES_KEY.as_bytes());
        if let Some(bases) = promised.and_then(|digits| str::from_utf8(digits).ok()?.parse().ok()) {
            self.bases = Some(bases);
            self.catalog.promised_bases.get_or_insert(bases);
            self.catalog.progress.stage(STAGE, bases);
        }
    }

    fn take_row(&mut self, mut rest: &[u8]) -> std::result::Result<(), String> {
        let [name, start, size, strand, length] = std::array::from_fn(|_| next_field(&mut rest));
        let text = rest.trim_ascii_start();
        if text.is_empty() {
            return Err("an `s` line needs a name, start, size, strand, length and text".into());
        }
        let known = str::from_utf8(name).map(|name| (name, self.catalog.contig(name)));
        let (name, contig) = (known.ok())
            .filter(|&(name, contig)| contig.is_some() || is_name(name))
            .ok_or_else(|| format!("`{}` is not a name like genome.contig", excerpt(name)))?;
        let start = number(start, "start")?;
        let size = number(size, "size")?;
        let length = number(length, "length")?;
        let reverse = match strand {
            b"+" => false,
            b"-" => true,
            _ => return Err(format!("the strand is `{}`, not + or -", excerpt(strand))),
        };
        let text = match is_plain(text, size) {
            true => Cow::from(text),
            false => checked(&resolve_dots(text, size, &self.first_text), size)?.into(),
        };
        let text = &*text;
        if size > length || start > length - size {
            return Err(format!(
                "{size} bases from {start} run past the end of {name}, which has {length}"
            ));
        }
        if text.len() > Block::MOST_COLUMNS || self.block.is_full() {
            return Err("the block is too large; cut it into narrower ones".into());
        }
        self.steps += self.bases.map_or(0, |_| size as u64);
        if self.first_text.is_empty() {
            self.first_text.extend_from_slice(text);
        } else if self.first_text.len() != text.len() {
            return Err(format!(
                "the row has {} columns, but the block's first row has {}",
                text.len(),
                self.first_text.len()
            ));
        }
        let contig = contig.unwrap_or_else(|| self.enter_contig(name, length));
        let known = &self.catalog.contigs[contig];
        if known.length != length {
            return Err(format!(
                "{name} has length {length} here, but {} on an earlier line",
                known.length
            ));
        }
        let row = Row {
            genome: known.genome,
            contig,
            start: if reverse {
                length - start - size
            } else {
                start
            },
            size,
            reverse,
            copy: false,
        };
        let has_genome = self.last_block.get(row.genome) == Some(&(self.blocks_read + 1));
        if has_genome && is_version(&known.name) {
            self.tell_guess(name, contig);
        }
        self.push_unclaimed(row, text);
        Ok(())
    }

    fn enter_contig(&mut self, name: &str, length: usize) -> usize {
        let rule = self.row_names.unwrap_or_else(|| RowNames::guess(name));
        let (genome, own_name) = rule.split(name);
        let contig = (self.catalog.contig(&format!("{genome}.{own_name}"))).unwrap_or_else(|| {
            self.catalog
                .enter(name, &genome, own_name, length, self.line_number)
        });
        if rule != RowNames::FirstDot {
            self.tell_guess(name, contig);
        }
        contig
    }

    fn tell_guess(&mut self, name: &str, contig: usize) {
        if self.row_names.is_none() && !std::mem::replace(&mut self.guess_told, true) {
            let contig = &self.catalog.contigs[contig];
            self.catalog.warn(format!(
                "{}: took the row name {name} for contig {} of genome {}, and others like it \
                 alike; --row-names says otherwise",
                self.catalog.file, contig.name, self.catalog.genomes[contig.genome].name
            ));
        }
    }

    /// Adds a row for each stretch of `whole` that no earlier row has: as a rule, just `whole`.
    fn push_unclaimed(&mut self, whole: Row, text: &[u8]) {
        self.last_block.resize(self.catalog.genomes.len(), 0);
        let stamp = self.blocks_read + 1;
        let mut repeated = whole.size;
        self.claims
            .claim(whole.contig, whole.start..whole.end(), &mut self.unclaimed);
        for stretch in &self.unclaimed {
            repeated -= stretch.len();
            let row = Row {
                start: stretch.start,
                size: stretch.len(),
                copy: std::mem::replace(&mut self.last_block[whole.genome], stamp) == stamp,
                ..whole
            };
            if stretch.len() == whole.size {
                self.block.push(row, text);
                continue;
            }
            let mut letters = text.to_vec();
            let bases = letters.iter_mut().filter(|letter| **letter != GAP);
            for (passed, base) in bases.enumerate() {
                if !stretch.contains(&whole.positions(passed, 1).start) {
                    *base = GAP;
                }
            }
            self.block.push(row, &letters);
        }
        if repeated > 0 {
            self.repeated.get_or_insert((0, self.line_number)).0 += repeated;
        }
    }
}

/// A first dot needs text on both sides.
fn is_name(name: &str) -> bool {
    let is_whole = |(genome, contig): (&str, &str)| !genome.is_empty() && !contig.is_empty();
    name.split_once('.').is_none_or(is_whole) && !name.contains(char::is_control)
}

/// As `BufRead::read_until`, whose search is several times slower. Returns whether there was a line.
fn read_line(input: &mut dyn BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    while !line.ends_with(b"\n") {
        let text = match input.fill_buf() {
            Ok([]) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            text => text?,
        };
        let length = memchr::memchr(b'\n', text).map_or(text.len(), |end| end + 1);
        line.extend_from_slice(&text[..length]);
        input.consume(length);
    }
    Ok(!line.is_empty())
}

fn next_field<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let trimmed = rest.trim_ascii_start();
    let end = trimmed.iter().position(u8::is_ascii_whitespace);
    let (field, after) = trimmed.split_at(end.unwrap_or(trimmed.len()));
    *rest = after;
    field
}

fn number(field: &[u8], what: &str) -> std::result::Result<usize, String> {
    let push = |number: usize, digit: &u8| {
        let number = 10 * number + usize::from(digit.wrapping_sub(b'0'));
        (digit.is_ascii_digit() && number <= LONGEST_CONTIG).then_some(number)
    };
    (field.iter().try_fold(0, push)).ok_or_else(|| {
        let field = excerpt(field);
        format!("the {what} is `{field}`, not a number from 0 to {LONGEST_CONTIG}")
    })
}

/// Some programs write `.` for a gap, and others for the first row's letter. The size tells which.
fn resolve_dots<'a>(text: &'a [u8], size: usize, first_text: &[u8]) -> Cow<'a, [u8]> {
    if memchr::memchr(b'.', text).is_none() {
        return text.into();
    }
    let are_gaps = count(text, |letter| letter.is_ascii_alphabetic()) == size;
    let resolve = |(column, &letter): (usize, &u8)| match letter {
        b'.' if are_gaps => GAP,
        b'.' => first_text.get(column).copied().unwrap_or(letter),
        _ => letter,
    };
    text.iter().enumerate().map(resolve).collect()
}

/// Whether a text has `size` upper-case letters and else gaps, as all of par's have.
fn is_plain(text: &[u8], size: usize) -> bool {
    count(text, |letter| letter.wrapping_sub(b'A') < 26) == size
        && (size == text.len() || size + count(text, |letter| letter == GAP) == text.len())
}

/// In upper case.
fn checked(text: &[u8], size: usize) -> std::result::Result<Vec<u8>, String> {
    let is_letter = |letter: u8| (letter | 0x20).wrapping_sub(b'a') < 26;
    let bases = count(text, is_letter);
    if bases < text.len() && bases + count(text, |letter| letter == GAP) < text.len() {
        let column = text
            .iter()
            .take_while(|&&c| is_letter(c) || c == GAP)
            .count();
        return Err(format!(
            "column {} holds `{}`, which is neither a base nor `-`",
            column + 1,
            text[column].escape_ascii()
        ));
    }
    if bases != size {
        return Err(format!("the size is {size}, but the row has {bases} bases"));
    }
    Ok(text.to_ascii_uppercase())
}

/// Enough of a field to recognise it, safe to print.
fn excerpt(field: &[u8]) -> String {
    const SHOWN: usize = 30;
    field[..field.len().min(SHOWN)].escape_ascii().to_string()
}
