//! `par compare`: how many of the aligned pairs of bases two alignments share.
//!
//! Each column of the truth is a *site*. A pair in the test is right if both its bases have the
//! same site, so counting equal sites in each column of the test counts every pair exactly.

use std::io::{self, Write};
use std::ops::Range;

use serde::Serialize;

use super::columns::{count_columns, gapless_runs, is_known, tiles};
use super::labels::labels_of;
use crate::formats::maf::{Block, Catalog, GAP, Reader, Result, Row, Warn};
use crate::formats::text::{Layout, decimal, grouped, ratio, some_of, write_json, write_table};
use crate::sequence::kernels::count;

/// The site of a base that the truth aligns to nothing.
const NO_SITE: u32 = 0;

/// Bases of a contig that stand in consecutive columns of the truth.
struct Run {
    positions: Range<usize>,
    /// The site of the first position.
    site: u32,
    /// Whether the sites fall as the positions rise.
    reverse: bool,
}

struct Truth {
    catalog: Catalog,
    /// For each contig, sorted.
    runs: Vec<Vec<Run>>,
    partners: Partners,
}

/// For each genome, summed over its bases, how many others share the base's column. Over all
/// genomes that is each pair twice.
#[derive(Default)]
struct Partners(Vec<u64>);

impl Partners {
    fn add(&mut self, genome: usize, partners: u64) {
        if self.0.len() <= genome {
            self.0.resize(genome + 1, 0);
        }
        self.0[genome] += partners;
    }

    fn add_block(&mut self, block: &Block) {
        let texts: Vec<&[u8]> = block.iter().map(|(_, text)| text).collect();
        let mut depth = Vec::new();
        for tile in tiles(block.width) {
            count_columns(&texts, &tile, &mut depth, is_known);
            let full: u64 = depth.iter().map(|&n| u64::from(n.saturating_sub(1))).sum();
            for (row, text) in block.iter() {
                let text = &text[tile.clone()];
                let partners = match count(text, is_known) == text.len() {
                    true => full,
                    false => (text.iter().zip(&depth))
                        .map(|(&letter, &n)| u32::from(is_known(letter)) * n.saturating_sub(1))
                        .map(u64::from)
                        .sum(),
                };
                self.add(row.genome, partners);
            }
        }
    }

    fn of(&self, genome: Option<usize>) -> u64 {
        genome
            .and_then(|genome| self.0.get(genome))
            .map_or(0, |&n| n)
    }

    fn pairs(&self) -> u64 {
        self.0.iter().sum::<u64>() / 2
    }
}

impl Truth {
    fn read(reader: Reader) -> Result<Self> {
        let mut runs: Vec<Vec<Run>> = Vec::new();
        let mut partners = Partners::default();
        let mut next_site = NO_SITE as usize + 1;
        let catalog = reader.for_each_block(|block, catalog| {
            if block.rows.len() < 2 {
                return Ok(());
            }
            if next_site + block.width > u32::MAX as usize {
                let cause = "a truth can have at most 4 billion aligned columns";
                return Err(catalog.error_at(block.rows[0].line, cause));
            }
            partners.add_block(block);
            runs.resize_with(catalog.contigs.len(), Vec::new);
            for (row, text) in block.iter() {
                let mut passed = 0;
                for columns in gapless_runs(text) {
                    let first = if row.reverse {
                        columns.end - 1
                    } else {
                        columns.start
                    };
                    runs[row.contig].push(Run {
                        positions: row.positions(passed, columns.len()),
                        site: (next_site + first) as u32,
                        reverse: row.reverse,
                    });
                    passed += columns.len();
                }
            }
            next_site += block.width;
            Ok(())
        })?;
        runs.resize_with(catalog.contigs.len(), Vec::new);
        for runs in &mut runs {
            runs.sort_unstable_by_key(|run| run.positions.start);
        }
        Ok(Self {
            catalog,
            runs,
            partners,
        })
    }

    /// The runs of the contig that a row of the test lies on.
    fn runs_of(&self, row: &Row, test: &Catalog) -> Result<&[Run]> {
        let name = test.full_name(row.contig);
        let Some(contig) = self.catalog.contig(&name) else {
            return Ok(&[]);
        };
        let (here, there) = (
            test.contigs[row.contig].length,
            self.catalog.contigs[contig].length,
        );
        if here != there {
            let file = &self.catalog.file;
            let cause = format!("{name} has {here} bases here, but {there} in {file}");
            return Err(test.error_at(row.line, cause));
        }
        Ok(&self.runs[contig])
    }
}

/// Fills `sites` with the site of each of the positions.
fn look_up(runs: &[Run], positions: Range<usize>, sites: &mut [u32]) {
    sites.fill(NO_SITE);
    let first = runs.partition_point(|run| run.positions.end <= positions.start);
    for run in runs[first..]
        .iter()
        .take_while(|run| run.positions.start < positions.end)
    {
        let start = run.positions.start.max(positions.start);
        let end = run.positions.end.min(positions.end);
        let slots = &mut sites[start - positions.start..end - positions.start];
        let mut step = (start - run.positions.start) as u32;
        for slot in slots {
            *slot = match run.reverse {
                true => run.site.wrapping_sub(step),
                false => run.site.wrapping_add(step),
            };
            step = step.wrapping_add(1);
        }
    }
}

/// Fills `sites` with the site of each letter of `text`, which follows the row's first `passed`
/// bases. Returns how many bases it has.
fn place_sites(row: &Row, runs: &[Run], passed: usize, text: &[u8], sites: &mut [u32]) -> usize {
    sites.fill(NO_SITE);
    let mut bases = 0;
    for columns in gapless_runs(text) {
        let slots = &mut sites[columns];
        look_up(runs, row.positions(passed + bases, slots.len()), slots);
        if row.reverse {
            slots.reverse();
        }
        bases += slots.len();
    }
    if count(text, |letter| is_known(letter) | (letter == GAP)) < text.len() {
        for (site, &letter) in sites.iter_mut().zip(text) {
            *site = if is_known(letter) { *site } else { NO_SITE };
        }
    }
    bases
}

/// Credits each base with the others of its column that have its site. `sites` holds `width`
/// sites for each row.
fn credit_tile(rows: &[Row], sites: &[u32], width: usize, right: &mut Partners) {
    // Nearly every column has one site only, so a vectorised round takes one site from each, and
    // sorting settles the few that are left.
    let mut chosen = vec![NO_SITE; width];
    for row in sites.chunks(width) {
        for (chosen, &site) in chosen.iter_mut().zip(row) {
            *chosen = if *chosen == NO_SITE { site } else { *chosen };
        }
    }
    let (mut agreeing, mut others) = (vec![0u32; width], vec![0u32; width]);
    for row in sites.chunks(width) {
        let counters = agreeing.iter_mut().zip(&mut others);
        for ((agreeing, others), (&site, &chosen)) in counters.zip(row.iter().zip(&chosen)) {
            *agreeing = agreeing.wrapping_add(u32::from((site == chosen) & (site != NO_SITE)));
            *others = others.wrapping_add(u32::from((site != chosen) & (site != NO_SITE)));
        }
    }
    agreeing.iter_mut().for_each(|n| *n = n.saturating_sub(1));
    for (row, sites) in rows.iter().zip(sites.chunks(width)) {
        let credits =
            (sites.iter().zip(&chosen).zip(&agreeing)).map(|((site, chosen), &partners)| {
                u64::from(if site == chosen { partners } else { 0 })
            });
        right.add(row.genome, credits.sum());
    }
    let mut rest = Vec::new();
    for column in (0..width).filter(|&column| others[column] > 1) {
        let down = sites[column..].iter().step_by(width).zip(rows);
        rest.clear();
        rest.extend(
            down.filter(|&(&site, _)| site != NO_SITE && site != chosen[column])
                .map(|(&site, row)| (site, row.genome)),
        );
        rest.sort_unstable();
        for group in rest.chunk_by(|a, b| a.0 == b.0) {
            for &(_, genome) in group {
                right.add(genome, group.len() as u64 - 1);
            }
        }
    }
}

#[derive(Serialize)]
struct Score {
    truth_pairs: u64,
    test_pairs: u64,
    shared_pairs: u64,
    precision: Option<f64>,
    recall: Option<f64>,
    f1: Option<f64>,
}

impl Score {
    fn new(truth_pairs: u64, test_pairs: u64, shared_pairs: u64) -> Self {
        Self {
            truth_pairs,
            test_pairs,
            shared_pairs,
            precision: ratio(shared_pairs, test_pairs),
            recall: ratio(shared_pairs, truth_pairs),
            f1: ratio(2 * shared_pairs, truth_pairs + test_pairs),
        }
    }

    fn cells(&self, name: &str, number: fn(u64) -> String, decimals: usize) -> [String; 7] {
        [
            name.into(),
            number(self.truth_pairs),
            number(self.test_pairs),
            number(self.shared_pairs),
            decimal(self.precision, decimals),
            decimal(self.recall, decimals),
            decimal(self.f1, decimals),
        ]
    }
}

#[derive(Serialize)]
struct GenomeScore {
    name: String,
    /// Where it is not the name.
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    #[serde(flatten)]
    score: Score,
}

#[derive(Serialize)]
pub struct Comparison {
    #[serde(flatten)]
    overall: Score,
    genomes: Vec<GenomeScore>,
}

impl Comparison {
    pub fn read(truth: Reader, test: Reader, warn: Warn) -> Result<Self> {
        let truth = Truth::read(truth)?;
        let (mut claimed, mut right) = (Partners::default(), Partners::default());
        let mut sites = Vec::new();
        let test = test.for_each_block(|block, catalog| {
            let runs = block.rows.iter().map(|row| truth.runs_of(row, catalog));
            let runs = runs.collect::<Result<Vec<_>>>()?;
            if block.rows.len() < 2 {
                return Ok(());
            }
            claimed.add_block(block);
            let mut passed = vec![0; block.rows.len()];
            for tile in tiles(block.width) {
                sites.resize(block.rows.len() * tile.len(), NO_SITE);
                for (index, sites) in sites.chunks_mut(tile.len()).enumerate() {
                    let (row, text) = (&block.rows[index], &block.text(index)[tile.clone()]);
                    passed[index] += place_sites(row, runs[index], passed[index], text, sites);
                }
                credit_tile(&block.rows, &sites, tile.len(), &mut right);
            }
            Ok(())
        })?;
        warn_of_missing(&truth.catalog, &test, warn);
        warn_of_missing(&test, &truth.catalog, warn);

        let in_truth = truth.catalog.genomes_by_name().into_iter();
        let only_in_test = (test.genomes_by_name().into_iter())
            .map(|genome| &test.genomes[genome].name)
            .filter(|name| truth.catalog.genome(name).is_none());
        let in_truth = in_truth.map(|genome| &truth.catalog.genomes[genome].name);
        let names = Vec::from_iter(in_truth.chain(only_in_test).map(String::as_str));
        let genomes = (names.iter().zip(labels_of(&names))).map(|(&name, label)| GenomeScore {
            name: name.into(),
            label: (label != name).then_some(label),
            score: Score::new(
                truth.partners.of(truth.catalog.genome(name)),
                claimed.of(test.genome(name)),
                right.of(test.genome(name)),
            ),
        });
        Ok(Self {
            overall: Score::new(truth.partners.pairs(), claimed.pairs(), right.pairs()),
            genomes: genomes.collect(),
        })
    }

    pub fn write(&self, layout: Layout, out: &mut dyn Write) -> io::Result<()> {
        // A dot marks the total, since no genome's name has one.
        let rows = |head: [&str; 7], total: &str, number: fn(u64) -> String, decimals: usize| {
            let mut rows = vec![
                head.map(String::from),
                self.overall.cells(total, number, decimals),
            ];
            rows.extend(self.genomes.iter().map(|genome| {
                let label = genome.label.as_ref().filter(|_| layout == Layout::Tsv);
                genome
                    .score
                    .cells(label.unwrap_or(&genome.name), number, decimals)
            }));
            rows
        };
        match layout {
            Layout::Json => write_json(out, self),
            Layout::Table => {
                let head = [
                    "Genome",
                    "Truth pairs",
                    "Test pairs",
                    "Shared",
                    "Precision",
                    "Recall",
                    "F1",
                ];
                write_table(out, &rows(head, "All genomes", grouped, 4))
            }
            Layout::Tsv => {
                let head = [
                    "name",
                    "truth_pairs",
                    "test_pairs",
                    "shared_pairs",
                    "precision",
                    "recall",
                    "f1",
                ];
                rows(head, ".", |number| number.to_string(), 6)
                    .iter()
                    .try_for_each(|row| writeln!(out, "{}", row.join("\t")))
            }
        }
    }
}

/// A low score that comes from different names should not pass for a bad alignment.
fn warn_of_missing(having: &Catalog, lacking: &Catalog, warn: Warn) {
    let is_lacking = |&contig: &usize| lacking.contig(&having.full_name(contig)).is_none();
    let missing: Vec<&String> = (having.genomes.iter())
        .filter(|genome| genome.contigs.iter().all(is_lacking))
        .map(|genome| &genome.name)
        .collect();
    if !missing.is_empty() {
        warn(format!(
            "{} has none of the contigs that {} has for {}; their pairs count as not shared",
            lacking.file,
            having.file,
            some_of(&missing, missing.len())
        ));
    }
}
