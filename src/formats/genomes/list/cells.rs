//! From a spreadsheet's text to cells.

use crate::formats::genomes::bases::{blank_length, trim_start};

pub(super) struct Row {
    /// Where it starts, from 1.
    pub line: u64,
    /// Without quotes or space around them, and without the empty ones at the end.
    pub cells: Vec<Vec<u8>>,
    /// Whether it starts with a `#` that is not in quotes.
    pub is_comment: bool,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], Vec::as_slice)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &[u8]> {
        (self.cells.iter().map(Vec::as_slice)).filter(|cell| !cell.is_empty())
    }
}

/// The rows that are not empty, by RFC 4180. A run of spaces is one separator.
pub(super) fn rows(text: &[u8], separator: u8) -> impl Iterator<Item = Row> {
    let mut reader = (csv::ReaderBuilder::new().delimiter(separator))
        .has_headers(false)
        .flexible(true)
        .from_reader(text);
    let mut record = csv::ByteRecord::new();
    let rows = std::iter::from_fn(move || {
        let (from, line) = (reader.position().byte(), reader.position().line());
        // Flexible rows of bytes from memory cannot fail.
        reader.read_byte_record(&mut record).ok()?.then_some(())?;
        let raw = &text[from as usize..];
        let blank_lines = raw.iter().take_while(|&&byte| byte == b'\n').count();
        let cells = record
            .iter()
            .filter(|cell| separator != b' ' || !cell.is_empty());
        let mut cells: Vec<Vec<u8>> = cells.map(clean).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Some(Row {
            line: line + blank_lines as u64,
            cells,
            is_comment: trim_start(&raw[blank_lines..]).starts_with(b"#"),
        })
    });
    rows.filter(|row| !row.cells.is_empty())
}

/// The parser leaves the quotes of a cell that starts with a space.
fn clean(cell: &[u8]) -> Vec<u8> {
    let trimmed = trim_start(cell);
    let mut end = trimmed.len();
    // A lone 0xA0 may be the end of a letter in UTF-8.
    let is_utf8 = str::from_utf8(cell).is_ok();
    let is_blank =
        |tail: &[u8]| blank_length(tail) == Some(tail.len()) && !(is_utf8 && tail == [0xa0]);
    while let Some(start) =
        (end.saturating_sub(3)..end).find(|&start| is_blank(&trimmed[start..end]))
    {
        end = start;
    }
    match trimmed.len() < cell.len() {
        true => unquote(&trimmed[..end]),
        false => trimmed[..end].to_vec(),
    }
}

/// Takes off a pair of quotes, within which two stand for one.
pub(super) fn unquote(cell: &[u8]) -> Vec<u8> {
    let [b'"', inner @ .., b'"'] = cell else {
        return cell.to_vec();
    };
    let (mut text, mut rest) = (Vec::new(), inner);
    while let [byte @ b'"', b'"', after @ ..] | [byte, after @ ..] = rest {
        text.push(*byte);
        rest = after;
    }
    text
}

/// Cuts off a comment: a `#` that stands alone outside quotes, other than in a name like `Pool # 3`.
pub(super) fn without_comment(text: &[u8]) -> &[u8] {
    let mut is_quoted = false;
    for (at, &byte) in text.iter().enumerate() {
        is_quoted ^= byte == b'"';
        let (before, after) = (&text[..at], &text[at + 1..]);
        if byte != b'#' || is_quoted || !matches!(after.first(), None | Some(b' ' | b'\t' | b'#')) {
            continue;
        }
        let is_number = after.trim_ascii().iter().all(u8::is_ascii_digit);
        match before.trim_ascii_end().last() {
            None | Some(b',' | b';') => return before.trim_ascii_end(),
            _ if before.ends_with(b"\t") || before.ends_with(b" ") && !is_number => {
                return before.trim_ascii_end();
            }
            _ => {}
        }
    }
    text
}

/// Reads what is not UTF-8 as Windows-1252, in which Western spreadsheets save CSV.
pub(super) fn decode(text: &[u8]) -> String {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let mut decoded = String::new();
    for chunk in text.utf8_chunks() {
        decoded += chunk.valid();
        decoded.extend(chunk.invalid().iter().map(|&byte| {
            let own = FROM_0X80.chars().nth(usize::from(byte - 0x80));
            own.unwrap_or(char::from(byte))
        }));
    }
    decoded
}
