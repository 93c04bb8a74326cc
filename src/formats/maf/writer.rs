//! The syntax of the MAF that par writes.

use std::io::Write;

use super::contig_order;

/// The reader takes a file with par's header and without this line as truncated.
pub(crate) const FOOTER: &str = "##eof maf\n";
pub(crate) const BLOCK_START: &[u8] = b"a\n";
pub(crate) const BLOCK_END: &[u8] = b"\n";

/// The `##maf` line, and comments on how the file was made and on its genomes, each given with its
/// contigs' names in their order. No blank line follows: harvesttools would count it as a block.
pub(crate) fn header<'a>(
    parameters: &str,
    references: &[&str],
    genomes: impl IntoIterator<Item = (&'a str, Vec<&'a str>)>,
) -> String {
    format!(
        "##maf version=1 program=par\n# par {} {parameters}\n# references: {}\n{}",
        env!("CARGO_PKG_VERSION"),
        references.join(" "),
        contig_order::comments(genomes),
    )
}

/// The fields of an `s` line before its text.
pub(crate) struct RowHead<'a> {
    pub genome: &'a str,
    pub contig: &'a str,
    /// Counts along the row's own strand, from whichever end of the contig that begins.
    pub start: i64,
    pub size: i64,
    pub reverse: bool,
    pub contig_length: i64,
}

impl RowHead<'_> {
    /// Appends the line as far as its text, which the caller adds, with the line's end.
    pub fn push(&self, text: &mut Vec<u8>) {
        let Self {
            genome,
            contig,
            start,
            size,
            reverse,
            contig_length,
        } = self;
        let strand = if *reverse { '-' } else { '+' };
        write!(
            text,
            "s {genome}.{contig} {start} {size} {strand} {contig_length} "
        )
        .expect("writing to memory cannot fail");
    }
}
