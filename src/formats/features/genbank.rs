//! The features of GenBank and EMBL files:
//! <https://www.insdc.org/submitting-standards/feature-table/>.

use super::entry::{Annotated, Entry, Part};
use super::lines::Lines;
use crate::formats::{Error, Result};

/// A feature's key starts before this column, and its location and qualifiers after it.
const KEY_COLUMNS: usize = 10;

/// Real locations nest two deep.
const MOST_NESTING: usize = 8;

/// Whether a file with this first line is GenBank or EMBL.
pub(super) fn is_start(line: &str) -> bool {
    is_record_start(line) || line.contains("Genetic Sequence Data Bank")
}

fn is_record_start(line: &str) -> bool {
    line.starts_with("LOCUS") || line.starts_with("ID   ")
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Annotated>> {
    let mut records = Vec::new();
    while let Some(line) = lines.next()? {
        if is_record_start(&line) {
            records.push(read_record(&line["LOCUS".len()..], &mut lines)?);
        }
    }
    Ok(records)
}

/// The next line, in GenBank's form if it is one of EMBL's features.
fn next_line(lines: &mut Lines) -> Result<Option<String>> {
    let mut line = lines.next()?;
    if let Some(line) = line.as_mut().filter(|line| line.starts_with("FT   ")) {
        line.replace_range(..2, "  ");
    }
    Ok(line)
}

fn read_record(locus: &str, lines: &mut Lines) -> Result<Annotated> {
    let words = Vec::from_iter(locus.split_whitespace());
    // Prokka lets a long name run into the length.
    let length = words.get(1).and_then(|word| word.parse().ok());
    let mut record = Annotated {
        names: words
            .iter()
            .take(1)
            .map(|name| name.trim_end_matches(';').into())
            .collect(),
        length,
        ..Annotated::default()
    };
    let mut section = String::new();
    while let Some(line) = next_line(lines)? {
        let mut words = line.split_whitespace();
        if line.starts_with("//") {
            return Ok(record);
        } else if line.starts_with(|c: char| c.is_ascii_alphabetic()) {
            section = words.next().unwrap_or_default().into();
            if let ("ACCESSION" | "VERSION", Some(name)) = (&*section, words.next()) {
                record.names.insert(0, name.into());
            }
        } else if matches!(&*section, "FEATURES" | "FH") {
            record.entries.extend(read_entry(&line, lines)?);
        } else if matches!(&*section, "ORIGIN" | "SQ") {
            let letters = line.bytes().filter(u8::is_ascii_alphabetic);
            record
                .bases
                .extend(letters.map(|letter| letter.to_ascii_uppercase()));
        }
    }
    Err(lines.error("the file is truncated: a record ends with the line `//`"))
}

/// None for a feature that lies on another sequence, or between two bases.
fn read_entry(first_line: &str, lines: &mut Lines) -> Result<Option<Entry>> {
    let (kind, location) = first_line
        .trim()
        .split_once(' ')
        .unwrap_or((first_line, ""));
    let (line, mut location) = (lines.number, location.trim().to_string());
    let mut attributes: Vec<(String, String)> = Vec::new();
    while let Some(line) = next_line(lines)? {
        let text = line.trim_start();
        if line.len() - text.len() < KEY_COLUMNS {
            lines.put_back(line);
            break;
        }
        let is_quoting = attributes
            .last()
            .is_some_and(|(_, value)| value.matches('"').count() % 2 == 1);
        match (
            text.strip_prefix('/').filter(|_| !is_quoting),
            attributes.last_mut(),
        ) {
            (Some(qualifier), _) => {
                let (key, value) = qualifier.split_once('=').unwrap_or((qualifier, "true"));
                attributes.push((key.into(), value.into()));
            }
            (None, Some((_, value))) => *value += &format!(" {text}"),
            (None, None) => location += text,
        }
    }
    if location.contains([':', '^']) {
        return Ok(None);
    }
    for (_, value) in &mut attributes {
        *value = value.trim_matches('"').into();
    }
    let mut entry = Entry {
        kind: kind.into(),
        line,
        parts: Vec::new(),
        phase: 0,
        attributes,
        across_origin: None,
    };
    let Some(parts) = parse_location(&location, MOST_NESTING) else {
        let cause = format!("`{location}` is not a location");
        return if entry.kind == "CDS" {
            Err(Error::at_line(&lines.file, line, cause))
        } else {
            Ok(None)
        };
    };
    entry.phase = entry
        .get("codon_start")
        .and_then(|start| start.parse().ok())
        .unwrap_or(1)
        .clamp(1, 3)
        - 1;
    // As NCBI's GFF3 says that an end is missing.
    let open_ends = [('<', "start_range"), ('>', "end_range")];
    for (_, key) in open_ends
        .into_iter()
        .filter(|&(mark, _)| location.contains(mark))
    {
        entry.attributes.push((key.into(), String::new()));
    }
    Ok(Some(Entry { parts, ..entry }))
}

fn parse_location(text: &str, nesting: usize) -> Option<Vec<Part>> {
    let Some((operator, rest)) = text.split_once('(') else {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let number = |text: &str| {
            text.trim()
                .trim_start_matches(['<', '>'])
                .parse::<u32>()
                .ok()
        };
        let positions = number(first)?.checked_sub(1)? as usize..number(last)? as usize;
        return (!positions.is_empty()).then(|| {
            vec![Part {
                positions,
                reverse: false,
            }]
        });
    };
    let mut depth = 0;
    let operands = rest.strip_suffix(')')?.split(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ',' && depth == 0
    });
    let mut parts = Vec::new();
    for operand in operands {
        parts.extend(parse_location(operand, nesting.checked_sub(1)?)?);
    }
    if operator.trim() == "complement" {
        parts.reverse();
        parts
            .iter_mut()
            .for_each(|part| part.reverse = !part.reverse);
    }
    Some(parts)
}
