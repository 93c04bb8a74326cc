//! The genetic codes, by NCBI's numbers: <https://www.ncbi.nlm.nih.gov/Taxonomy/Utils/wprintgc.cgi>.

use crate::sequence::dna::word;

pub(super) const STOP: u8 = b'*';

/// The amino acids of AAA, AAC, AAG, AAT, ACA and so on.
const STANDARD: &[u8; 64] = b"KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF";

/// Each code's number, its start codons, and the codons that it reads otherwise.
const CODES: [(u8, &str, &str); 27] = [
    (1, "TTG CTG ATG", ""),
    (2, "ATT ATC ATA ATG GTG", "AGA* AGG* ATAM TGAW"),
    (3, "ATA ATG GTG", "ATAM CTTT CTCT CTAT CTGT TGAW"),
    (4, "TTA TTG CTG ATT ATC ATA ATG GTG", "TGAW"),
    (5, "TTG ATT ATC ATA ATG GTG", "AGAS AGGS ATAM TGAW"),
    (6, "ATG", "TAAQ TAGQ"),
    (9, "ATG GTG", "AAAN AGAS AGGS TGAW"),
    (10, "ATG", "TGAC"),
    (11, "TTG CTG ATT ATC ATA ATG GTG", ""),
    (12, "CTG ATG", "CTGS"),
    (13, "TTG ATA ATG GTG", "AGAG AGGG ATAM TGAW"),
    (14, "ATG", "AAAN AGAS AGGS TAAY TGAW"),
    (15, "ATG", "TAGQ"),
    (16, "ATG", "TAGL"),
    (21, "ATG GTG", "TGAW ATAM AGAS AGGS AAAN"),
    (22, "ATG", "TCA* TAGL"),
    (23, "ATT ATG GTG", "TTA*"),
    (24, "TTG CTG ATG GTG", "AGAS AGGK TGAW"),
    (25, "TTG ATG GTG", "TGAG"),
    (26, "CTG ATG", "CTGA"),
    (27, "ATG", "TAGQ TAAQ TGAW"),
    (28, "ATG", "TAAQ TAGQ TGAW"),
    (29, "ATG", "TAAY TAGY"),
    (30, "ATG", "TAAE TAGE"),
    (31, "ATG", "TGAW TAGE TAAE"),
    (32, "TTG CTG ATT ATC ATA ATG GTG", "TAGW"),
    (33, "TTG CTG ATG GTG", "TAAY TGAW AGAS AGGK"),
];

#[derive(Clone, Copy)]
pub struct GeneticCode {
    amino_acids: [u8; 64],
    starts: &'static str,
}

impl GeneticCode {
    /// That of bacteria, archaea and plastids.
    pub(super) const DEFAULT: u8 = 11;

    /// The error is a cause.
    pub fn new(number: u8) -> Result<Self, String> {
        let found = CODES.iter().find(|code| code.0 == number);
        let &(_, starts, changes) =
            found.ok_or_else(|| format!("NCBI has no genetic code {number}"))?;
        let mut amino_acids = *STANDARD;
        for change in changes.split_whitespace().map(str::as_bytes) {
            amino_acids[word(&change[..3]).expect("a codon") as usize] = change[3];
        }
        Ok(Self {
            amino_acids,
            starts,
        })
    }

    /// X for a codon with an ambiguous base. Bases after the last whole codon are ignored.
    pub(super) fn translate(&self, bases: &[u8]) -> Vec<u8> {
        let amino_acid = |codon| word(codon).map_or(b'X', |code| self.amino_acids[code as usize]);
        bases.chunks_exact(3).map(amino_acid).collect()
    }

    pub(super) fn starts_with_start(&self, bases: &[u8]) -> bool {
        self.starts
            .split(' ')
            .any(|codon| bases.starts_with(codon.as_bytes()))
    }
}

/// Amino acids in the three letters of HGVS.
pub(super) fn spell(amino_acids: &[u8]) -> String {
    const NAMES: &str =
        "AlaAsxCysAspGluPheGlyHisIleXleLysLeuMetAsnPylProGlnArgSerThrSecValTrpXaaTyrGlx";
    let name = |&letter: &u8| match letter {
        STOP => "*",
        _ => &NAMES[3 * usize::from(letter - b'A')..][..3],
    };
    amino_acids.iter().map(name).collect()
}
