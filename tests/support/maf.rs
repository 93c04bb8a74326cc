//! A strict MAF reader that shares no code with `par`: it checks the output's rules, and scores
//! an alignment against the truth. It panics at the first fault.

#![allow(dead_code, reason = "each includer uses a part")]

use super::simulate::{Contig, Genome, reverse_complement};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Maf {
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub genome: String,
    pub contig: String,
    /// From the contig's end if `reverse`.
    pub start: usize,
    pub size: usize,
    pub reverse: bool,
    pub contig_length: usize,
    pub text: Vec<u8>,
}

/// A base: genome, contig and position on the forward strand.
pub type Base<'a> = (&'a str, &'a str, usize);

/// Counts of pairs of bases that share a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Score {
    pub found: u64,
    pub correct: u64,
    pub in_truth: u64,
}

impl Score {
    pub fn precision(&self) -> f64 {
        ratio(self.correct, self.found)
    }

    pub fn recall(&self) -> f64 {
        ratio(self.correct, self.in_truth)
    }

    pub fn f1(&self) -> f64 {
        ratio(2 * self.correct, self.found + self.in_truth)
    }
}

fn ratio(part: u64, whole: u64) -> f64 {
    match whole {
        0 => 1.0,
        _ => part as f64 / whole as f64,
    }
}

fn pairs_among(count: usize) -> u64 {
    (count * count.saturating_sub(1) / 2) as u64
}

impl Row {
    fn parse(line: &str) -> Self {
        let fields: Vec<&str> = line.split(' ').filter(|field| !field.is_empty()).collect();
        let ["s", source, start, size, strand @ ("+" | "-"), length, text] = fields[..] else {
            panic!("not a row: {line:.200}");
        };
        let is_odd = |character: char| character.is_control() || character.is_whitespace();
        assert!(!source.contains(is_odd), "odd name {source:?}");
        let (genome, contig) = source.split_once('.').expect("a row is genome.contig");
        assert!(!genome.is_empty() && !contig.is_empty(), "{source}");
        let row = Self {
            genome: genome.into(),
            contig: contig.into(),
            start: start.parse().expect("a start"),
            size: size.parse().expect("a size"),
            reverse: strand == "-",
            contig_length: length.parse().expect("a contig length"),
            text: text.into(),
        };
        let is_allowed = |code: &u8| b"ACGT-NRYKMSWBDHV".contains(code);
        assert!(row.text.iter().all(is_allowed), "odd base: {line:.200}");
        let bases = row.text.iter().filter(|&&code| code != b'-').count();
        assert!(bases == row.size && bases > 0, "wrong size: {line:.200}");
        assert!(row.start + row.size <= row.contig_length, "{line:.200}");
        row
    }

    /// What the row covers of the forward strand.
    pub fn forward_range(&self) -> Range<usize> {
        match self.reverse {
            false => self.start..self.start + self.size,
            true => self.contig_length - self.start - self.size..self.contig_length - self.start,
        }
    }

    /// The column and the forward position of each base.
    pub fn positions(&self) -> impl Iterator<Item = (usize, usize)> {
        let columns = (0..self.text.len()).filter(|&column| self.text[column] != b'-');
        (columns.zip(self.start..)).map(|(column, offset)| match self.reverse {
            false => (column, offset),
            true => (column, self.contig_length - 1 - offset),
        })
    }
}

impl Block {
    pub fn columns(&self) -> usize {
        self.rows[0].text.len()
    }

    /// How many bases each column holds.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.columns()];
        for row in &self.rows {
            for (depth, &code) in depths.iter_mut().zip(&row.text) {
                *depth += usize::from(code != b'-');
            }
        }
        depths
    }
}

impl Maf {
    /// Checks the syntax, and all that a block must be by itself.
    pub fn parse(text: impl AsRef<[u8]>) -> Self {
        let text = std::str::from_utf8(text.as_ref()).expect("MAF is UTF-8");
        let body = text.strip_suffix("\n##eof maf\n").expect("a closing line");
        let mut lines = body.split('\n');
        let header = lines.next().expect("a header");
        let keys = header.strip_prefix("##maf version=1").expect("a header");
        for key in keys.split_whitespace() {
            assert!(key.starts_with("scoring=") || key.starts_with("program="));
        }

        let mut blocks = Vec::new();
        let mut open: Option<Block> = None;
        for line in lines {
            if line.is_empty() {
                blocks.push(open.take().expect("a blank line only ends a block"));
            } else if let Some(block) = &mut open {
                block.rows.push(Row::parse(line));
            } else if !line.starts_with('#') {
                let score = line.strip_prefix("a score=");
                let is_scored = score.is_some_and(|score| score.parse::<f64>().is_ok());
                assert!(line == "a" || is_scored, "not an a line: {line:.200}");
                open = Some(Block::default());
            }
        }
        assert!(open.is_none(), "a blank line ends each block");
        for (index, block) in blocks.iter().enumerate() {
            assert!(!block.rows.is_empty(), "block {index} is empty");
            let is_even = (block.rows.iter()).all(|row| row.text.len() == block.columns());
            assert!(is_even, "rows of block {index} differ in length");
            assert!(!block.depths().contains(&0), "gap column in block {index}");
        }
        Self { blocks }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.blocks.iter().flat_map(|block| &block.rows)
    }

    /// The genome on top of the first block.
    pub fn first_reference(&self) -> &str {
        &self.blocks[0].rows[0].genome
    }

    /// The genomes, rebuilt from rows that must hold each base once. They and their contigs are
    /// sorted by name.
    pub fn genomes(&self) -> Vec<Genome> {
        let mut genomes: BTreeMap<&str, BTreeMap<&str, Vec<u8>>> = BTreeMap::new();
        for row in self.rows() {
            let name = format!("{}.{}", row.genome, row.contig);
            let contig = (genomes.entry(&row.genome).or_default())
                .entry(&row.contig)
                .or_insert_with(|| vec![0; row.contig_length]);
            assert_eq!(contig.len(), row.contig_length, "two lengths of {name}");
            let mut bases = row.text.clone();
            bases.retain(|&code| code != b'-');
            if row.reverse {
                bases = reverse_complement(&bases);
            }
            let range = row.forward_range();
            let is_new = contig[range.clone()].iter().all(|&base| base == 0);
            assert!(is_new, "bases of {name} {range:?} stand in two rows");
            contig[range].copy_from_slice(&bases);
        }
        let rebuild = |(genome, contigs): (&str, BTreeMap<&str, Vec<u8>>)| {
            let contigs = contigs.into_iter().map(|(name, bases)| {
                let absent = bases.iter().position(|&base| base == 0);
                assert_eq!(absent, None, "a base of {genome}.{name} is in no row");
                let name = name.into();
                Contig { name, bases }
            });
            Genome {
                name: genome.into(),
                contigs: contigs.collect(),
            }
        };
        genomes.into_iter().map(rebuild).collect()
    }

    /// Checks every rule that holds between the output and its input.
    pub fn check(&self, input: &[Genome]) {
        self.check_with_duplications(input);
        for (index, block) in self.blocks.iter().enumerate() {
            let genomes: BTreeSet<_> = block.rows.iter().map(|row| &row.genome).collect();
            let rows = block.rows.len();
            assert_eq!(genomes.len(), rows, "a genome twice in block {index}");
        }
    }

    /// As [`Maf::check`], but a genome may have several rows in a block.
    pub fn check_with_duplications(&self, input: &[Genome]) {
        let mut expected = input.to_vec();
        expected.sort_by(|a, b| a.name.cmp(&b.name));
        for genome in &mut expected {
            genome.contigs.sort_by(|a, b| a.name.cmp(&b.name));
        }
        let rebuilt = self.genomes();
        assert_eq!(row_names(&rebuilt), row_names(&expected));
        for (rebuilt, expected) in rebuilt.iter().zip(&expected) {
            assert!(rebuilt == expected, "{} has other bases", rebuilt.name);
        }

        let name = self.first_reference();
        let reference = input.iter().find(|genome| genome.name == name);
        let contigs = reference.expect("checked above").contigs.iter();
        let ranks: HashMap<&String, usize> = contigs.map(|contig| &contig.name).zip(0..).collect();
        let has_reference = |block: &Block| block.rows.iter().any(|row| row.genome == name);
        let leading = self.blocks.iter().take_while(|block| has_reference(block));
        let tops: Vec<&Row> = leading.map(|block| &block.rows[0]).collect();
        let is_late = self.blocks[tops.len()..].iter().any(has_reference);
        assert!(!is_late, "blocks with {name} do not all come first");
        let is_on_top = tops.iter().all(|top| top.genome == name && !top.reverse);
        assert!(is_on_top, "{name} is not always on top and on +");
        let is_ordered = tops.is_sorted_by_key(|top| (ranks[&top.contig], top.start));
        assert!(is_ordered, "blocks are not in the order of {name}");
    }

    /// Every pair of bases that share a column, the lesser first. For small alignments.
    pub fn pairs(&self) -> BTreeSet<(Base<'_>, Base<'_>)> {
        let mut pairs = BTreeSet::new();
        for block in &self.blocks {
            let mut columns: Vec<Vec<Base>> = vec![Vec::new(); block.columns()];
            for row in &block.rows {
                for (column, position) in row.positions() {
                    let base = (row.genome.as_str(), row.contig.as_str(), position);
                    let earlier = columns[column].iter();
                    pairs.extend(earlier.map(|&other| (other.min(base), other.max(base))));
                    columns[column].push(base);
                }
            }
        }
        pairs
    }

    pub fn pair_count(&self) -> u64 {
        let depths = self.blocks.iter().flat_map(Block::depths);
        depths.map(pairs_among).sum()
    }

    /// Scores the aligned pairs without listing them. The truth must hold every base.
    pub fn score(&self, truth: &Self) -> Score {
        let mut true_columns: HashMap<(&str, &str), Vec<u32>> = HashMap::new();
        let mut first_column = 0;
        for block in &truth.blocks {
            for row in &block.rows {
                let columns = (true_columns.entry((&row.genome, &row.contig)))
                    .or_insert_with(|| vec![0; row.contig_length]);
                for (column, position) in row.positions() {
                    columns[position] =
                        u32::try_from(first_column + column).expect("a small truth");
                }
            }
            first_column += block.columns();
        }

        let mut correct = 0;
        for block in self.blocks.iter().filter(|block| block.rows.len() > 1) {
            // For each column, the true columns of its bases so far, and how many are in each.
            let mut tallies: Vec<Vec<(u32, u32)>> = vec![Vec::new(); block.columns()];
            for row in &block.rows {
                let columns = &true_columns[&(row.genome.as_str(), row.contig.as_str())];
                for (column, position) in row.positions() {
                    let tally = &mut tallies[column];
                    match tally.iter_mut().find(|entry| entry.0 == columns[position]) {
                        Some((_, count)) => {
                            correct += u64::from(*count);
                            *count += 1;
                        }
                        None => tally.push((columns[position], 1)),
                    }
                }
            }
        }
        Score {
            found: self.pair_count(),
            correct,
            in_truth: truth.pair_count(),
        }
    }
}

/// `genome.contig` for every contig.
pub fn row_names(genomes: &[Genome]) -> Vec<String> {
    let mut names = Vec::new();
    for Genome { name, contigs } in genomes {
        names.extend((contigs.iter()).map(|contig| format!("{name}.{}", contig.name)));
    }
    names
}
