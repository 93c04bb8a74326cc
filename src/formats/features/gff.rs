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
        across_origin: None,
    }
}

/// Joins the lines of each feature: those with one ID, and the CDS lines of one transcript.
pub(super) fn join(lines: Vec<Entry>) -> Vec<Entry> {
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
    features.into_iter().map(join_parts).collect()
}

/// Lines come in the order of transcription or of position, as their writer likes.
fn join_parts(mut lines: Vec<Entry>) -> Entry {
    let reverse = lines[0].parts[0].reverse;
    if lines.iter().any(|line| line.parts[0].reverse != reverse) {
        return chained(lines, false);
    }
    lines.sort_by_key(|line| line.parts[0].positions.start);
    let positions = |line: usize| &lines[line].parts[0].positions;
    let end = positions(lines.len() - 1).end;
    let follows_most = |&line: &usize| {
        2 * positions(line)
            .start
            .saturating_sub(positions(line - 1).end)
            > end
    };
    // Across the origin, the parts at the end come first.
    let first = (1..lines.len()).find(follows_most);
    let across_origin = first.filter(|_| positions(0).start == 0).map(|first| {
        let mut lines = lines.clone();
        lines.rotate_left(first);
        Box::new(chained(lines, reverse))
    });
    Entry {
        across_origin,
        ..chained(lines, reverse)
    }
}

fn chained(mut lines: Vec<Entry>, is_backwards: bool) -> Entry {
    if is_backwards {
        lines.reverse();
    }
    Entry {
        parts: lines.iter().map(|line| line.parts[0].clone()).collect(),
        ..lines.swap_remove(0)
    }
}

/// GTF has GFF3's columns, but its attributes are `key "value"`.
pub(super) fn is_gtf(feature: &Feature) -> bool {
    let attributes = feature.fields.get(8);
    attributes
        .is_some_and(|text| text.starts_with("gene_id ") || text.starts_with("transcript_id "))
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
