//! Numbers, lists and tables as text.

use std::io::{self, Write};

/// Appends a number without `fmt`, which would take most of the time of the large formats.
#[inline]
pub(crate) fn push_number(line: &mut Vec<u8>, number: usize) {
    // So few bytes are quicker to push than to copy.
    for digit in itoa::Buffer::new().format(number).bytes() {
        line.push(digit);
    }
}

/// Appends a distance with nine decimals, enough for one substitution in the longest genome.
pub(crate) fn push_distance(line: &mut Vec<u8>, distance: f64) {
    const SCALE: usize = 1_000_000_000;
    let scaled = (distance.max(0.0) * SCALE as f64 + 0.5) as usize;
    push_number(line, scaled / SCALE);
    // The added digit keeps the leading zeros, and the point takes its place.
    let point = line.len();
    push_number(line, SCALE + scaled % SCALE);
    line[point] = b'.';
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A share, which is undefined rather than zero when there is nothing to share.
pub(crate) fn ratio(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

/// A share with `decimals` places, or `NA`.
pub(crate) fn decimal(share: Option<f64>, decimals: usize) -> String {
    share.map_or("NA".into(), |share| format!("{share:.decimals$}"))
}

/// The first few of `total` items, for a message.
pub(crate) fn some_of(items: impl IntoIterator<Item = impl ToString>, total: usize) -> String {
    const SHOWN: usize = 5;
    let shown: Vec<_> = items
        .into_iter()
        .take(SHOWN)
        .map(|item| item.to_string())
        .collect();
    match total.saturating_sub(SHOWN) {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// How a subcommand prints its figures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// For people.
    Table,
    /// All figures.
    Json,
    /// A line for each genome.
    Tsv,
}

/// Writes the first column flush left and the others flush right.
pub(crate) fn write_table<const N: usize>(
    out: &mut dyn Write,
    rows: &[[String; N]],
) -> io::Result<()> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        let cells = rows.iter().map(|row| row[column].chars().count());
        cells.max().unwrap_or(0)
    });
    for row in rows {
        for (column, (cell, width)) in row.iter().zip(widths).enumerate() {
            let padding = " ".repeat(width - cell.chars().count());
            match column {
                0 => write!(out, "{cell}{padding}")?,
                _ => write!(out, "  {padding}{cell}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

pub(crate) fn write_json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
