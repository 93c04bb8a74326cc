//! GFF3: <https://github.com/The-Sequence-Ontology/Specifications/blob/master/gff3.md>.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{Entry, Part};
use super::feature::{Feature, position};

/// The error is a cause.
pub(super) fn parse(fields: Vec<String>, line: u64) -> Result<Feature, String> {
    let [sequence, _, _, first, last, _, strand, _, ..] = &fields[..] else {
        return Err("a GFF3 line needs nine columns, with tabs between them".into());
    };
    let (first, last) = (position(first, "start")?, position(last, "end")?);
    if first == 0 || first > last {
        return Err(format!(
            "{first} to {last} is no stretch: GFF3 counts from 1, and upwards"
        ));
    }
    if !matches!(&**strand, "+" | "-" | "." | "?") {
        return Err(format!(
            "the strand is `{}`, not +, - or .",
            strand.escape_debug()
        ));
    }
    let attributes = attributes(&fields);
    let value = |key: &str| attributes.iter().find(|(found, _)| found == key);
    let name = ["gene", "locus_tag", "Name", "ID"]
        .into_iter()
        .find_map(value);
    Ok(Feature {
        line,
        positions: first - 1..last,
        reverse: strand == "-",
        name: name.map_or_else(
            || format!("{sequence}:{first}-{last}"),
            |(_, name)| name.clone(),
        ),
        fields,
    })
}

pub(super) fn entry(feature: &Feature) -> Entry {
    Entry {
        kind: feature.fields[2].clone(),
        line: feature.line,
        parts: vec![Part {
            positions: feature.positions.clone(),
            reverse: feature.reverse,
        }],
        phase: feature.fields[7].parse().unwrap_or(0).min(2),
        attributes: attributes(&feature.fields),
    }
}

/// Joins the lines of each feature: those with one ID, and the CDS lines of one transcript.
/// `length` is the sequence's.
pub(super) fn join(lines: Vec<Entry>, length: Option<usize>) -> Vec<Entry> {
    let is_transcript = |line: &&Entry| matches!(&*line.kind, "mRNA" | "transcript");
    let transcripts = lines
        .iter()
        .filter(is_transcript)
        .filter_map(|line| line.get("ID"));
    let transcripts = FxHashSet::from_iter(transcripts.map(String::from));
    let mut numbers = FxHashMap::default();
    let mut features: Vec<Vec<Entry>> = Vec::new();
    for line in lines {
        let transcript = line
            .get("Parent")
            .filter(|&id| line.kind == "CDS" && transcripts.contains(id));
        // Copies of a gene may share the ID of their protein, but not their locus tag.
        let key = [
            Some(&*line.kind),
            transcript.or(line.get("ID")),
            line.get("locus_tag"),
        ];
        let number = match key[1] {
            Some(_) => *numbers
                .entry(key.map(|part| part.map(String::from)))
                .or_insert(features.len()),
            None => features.len(),
        };
        features.resize_with(features.len().max(number + 1), Vec::new);
        features[number].push(line);
    }
    features
        .into_iter()
        .map(|lines| join_parts(lines, length))
        .collect()
}

/// Lines come in the order of transcription or of position, as their writer likes.
fn join_parts(mut lines: Vec<Entry>, length: Option<usize>) -> Entry {
    let reverse = lines[0].parts[0].reverse;
    if lines.iter().all(|line| line.parts[0].reverse == reverse) {
        lines.sort_by_key(|line| line.parts[0].positions.start);
        let positions = |line: usize| &lines[line].parts[0].positions;
        // Across the origin of a circle, the parts at the end come first.
        if positions(0).start == 0 && Some(positions(lines.len() - 1).end) == length {
            let gap_before = |&line: &usize| {
                positions(line)
                    .start
                    .saturating_sub(positions(line - 1).end)
            };
            let is_most = |line: &usize| 2 * gap_before(line) > length.unwrap_or(0);
            let first = (1..lines.len()).find(is_most).unwrap_or(0);
            lines.rotate_left(first);
        }
        if reverse {
            lines.reverse();
        }
    }
    let parts = lines.iter().map(|line| line.parts[0].clone()).collect();
    Entry {
        parts,
        ..lines.swap_remove(0)
    }
}

fn attributes(fields: &[String]) -> Vec<(String, String)> {
    let pairs = fields.get(8).into_iter().flat_map(|text| text.split(';'));
    let pairs = pairs.filter_map(|pair| pair.split_once('='));
    pairs
        .map(|(key, value)| (key.trim().into(), unescape(value.trim())))
        .collect()
}

/// A sequence's name as the first column must have it.
pub(crate) fn escape(name: &str) -> String {
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || b".:^*$@!+_?-|".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    name.bytes().map(spell).collect()
}

/// Undoes `%2C` and its kind.
pub(super) fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let escaped = piece
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend_from_slice(&piece.as_bytes()[escaped.map_or(0, |_| 2)..]);
    }
    String::from_utf8_lossy(&bytes).into()
}
