//! The headings of GenBank flat files (GenBank's release notes, 3.4).

use super::flat_file::{Heading, PROTEIN, describe, is_accession, words};

#[derive(Default)]
pub(super) struct GenBank {
    locus: Vec<u8>,
    /// NCBI names its FASTA records by this.
    version: Option<Vec<u8>>,
    definition: Vec<u8>,
    in_definition: bool,
}

impl Heading for GenBank {
    const FORMAT: &str = "GenBank";
    const KEYWORD: &str = "LOCUS";

    fn is_start(line: &[u8]) -> bool {
        words(line).next() == Some(b"LOCUS")
    }

    /// The first line of the header that each file of a release has (3.1).
    fn is_preamble(line: &[u8]) -> bool {
        let line = line.trim_ascii_end().to_ascii_lowercase();
        line.ends_with(b"genetic sequence data bank")
    }

    fn note(&mut self, line: &[u8]) -> Result<bool, &'static str> {
        self.in_definition &= line.starts_with(b" ");
        if self.locus.is_empty() {
            if words(line).skip(2).any(|word| word == b"aa") {
                return Err(PROTEIN);
            }
            self.locus = line.to_vec();
        } else if let Some(rest) = line.strip_prefix(b"VERSION") {
            let word = words(rest).next().filter(|word| is_accession(word));
            self.version = word.map(<[u8]>::to_vec);
        } else if let Some(text) =
            (line.strip_prefix(b"DEFINITION")).or(self.in_definition.then_some(line))
        {
            self.in_definition = true;
            describe(&mut self.definition, text);
        }
        Ok(line.starts_with(b"ORIGIN"))
    }

    fn into_header(self, length: usize) -> Result<Vec<u8>, String> {
        let name = checked_name(&self.locus, length)?;
        Ok(match self.version.as_deref().unwrap_or(name) {
            [] => Vec::new(),
            name => [name, &self.definition].concat(),
        })
    }
}

/// The name in a `LOCUS` line, if the length that it states is `length`.
fn checked_name(locus: &[u8], length: usize) -> Result<&[u8], String> {
    let words: Vec<&[u8]> = words(locus).skip(1).collect();
    let digits = length.to_string();
    let name = match words.iter().position(|&word| word == b"bp") {
        None | Some(0) => Some(words.first().copied().unwrap_or_default()),
        // Prokka lets a long name run into the length.
        Some(1) => {
            (words[0].strip_suffix(digits.as_bytes())).filter(|name| length > 0 || name.is_empty())
        }
        Some(unit) => (words[unit - 1] == digits.as_bytes()).then_some(words[0]),
    };
    name.ok_or_else(|| match length {
        0 => {
            "the GenBank record has no sequence under ORIGIN; download it with its sequence".into()
        }
        _ => format!(
            "the GenBank record has {length} bases, which is not what its LOCUS line says, \
             so it is truncated or damaged; copy or download it again"
        ),
    })
}
