//! The syntax of the MAF that par writes.

/// The reader takes a file with par's header and without this line as truncated.
pub(crate) const FOOTER: &str = "##eof maf\n";
pub(crate) const BLOCK_START: &[u8] = b"a\n";
pub(crate) const BLOCK_END: &[u8] = b"\n";

pub(super) const REFERENCES_KEY: &str = "# references: ";
/// Starts the comment with the number of bases in the file, by which a reader shows its progress.
pub(super) const BASES_KEY: &str = "# bases: ";
/// Says that a filter or a mask has turned bases into N.
pub(crate) const BLANKED: &str = "# some bases were replaced by N\n";

/// The `##maf` line, and comments on how the file was made and what it holds. No blank line may
/// follow: harvesttools would count it as a block.
pub(crate) fn header(parameters: &str, references: &[&str], bases: u64) -> String {
    format!(
        "##maf version=1 program=par\n# par {} {parameters}\n{REFERENCES_KEY}{}\n{BASES_KEY}{bases}\n",
        env!("CARGO_PKG_VERSION"),
        references.join(" "),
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
        let mut digits = itoa::Buffer::new();
        for part in ["s ", self.genome, ".", self.contig] {
            text.extend_from_slice(part.as_bytes());
        }
        let strand = if self.reverse { " - " } else { " + " };
        for (before, number) in [
            (" ", self.start),
            (" ", self.size),
            (strand, self.contig_length),
        ] {
            text.extend_from_slice(before.as_bytes());
            text.extend_from_slice(digits.format(number).as_bytes());
        }
        text.push(b' ');
    }
}
