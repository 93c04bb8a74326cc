//! BED: <https://samtools.github.io/hts-specs/BEDv1.pdf>.

use super::feature::{Feature, position};

/// The error is a cause.
pub(super) fn parse(fields: Vec<String>, line: u64) -> Result<Feature, String> {
    let [sequence, start, end, ..] = &fields[..] else {
        return Err("a BED line needs a contig, a start and an end, with tabs between them".into());
    };
    let positions = position(start, "start")?..position(end, "end")?;
    if positions.start > positions.end {
        return Err(format!("the start, {start}, lies after the end, {end}"));
    }
    let name = fields.get(3).filter(|name| !matches!(&***name, "" | "."));
    Ok(Feature {
        line,
        reverse: fields.get(5).is_some_and(|strand| strand == "-"),
        name: name
            .cloned()
            .unwrap_or_else(|| format!("{sequence}:{}-{end}", positions.start + 1)),
        positions,
        fields,
    })
}
