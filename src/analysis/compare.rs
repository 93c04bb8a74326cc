//! `par compare`: how many of the aligned pairs of bases two alignments share.
//!
//! Each column of the truth is a *site*. A pair in the test is right if both its bases have the
//! same site, so counting equal sites in each column of the test counts every pair exactly.

use std::cell::Cell;
use std::io::{self, Write};
use std::ops::Range;

use serde::Serialize;

use super::alignment::{Alignment, Track};
use super::columns::{Texts, count_columns, tiles};
use super::source::Source;
use crate::formats::Result;
use crate::formats::maf::{Block, Catalog, GAP, Row, is_known};
use crate::formats::text::{Layout, decimal, grouped, ratio, some_of, write_json, write_table};
use crate::sequence::kernels::count;

/// The site of a base that the truth aligns to nothing.
const NO_SITE: u32 = 0;

struct Truth {
    alignment: Alignment,
    /// For each genome, with where on it the last search ended.
    tracks: Vec<(Track, Cell<usize>)>,
    /// For each block, the site of its first column.
    first_sites: Vec<u32>,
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
        let rows = Vec::from_iter(0..block.depth());
        let (mut depth, mut texts) = (Vec::new(), Texts::default());
        for tile in tiles(block.width) {
            let texts = texts.spell(block, &rows, &tile);
            count_columns(&texts, &mut depth, is_known);
            let full: u64 = depth.iter().map(|&n| u64::from(n.saturating_sub(1))).sum();
            for (row, text) in block.rows().zip(texts) {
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
    fn read(source: Source) -> Result<Self> {
        let alignment = source.hold()?;
        let (mut partners, mut first_sites) = (Partners::default(), Vec::new());
        let mut next_site = NO_SITE + 1;
        for block in alignment.in_stage("counting pairs") {
            first_sites.push(next_site);
            if block.depth() > 1 {
                partners.add_block(block);
                next_site = next_site.checked_add(block.width as u32).ok_or_else(|| {
                    (alignment.catalog).error("a truth can have at most 4 billion aligned columns")
                })?;
            }
        }
        let genomes = 0..alignment.catalog.genomes.len();
        let tracks = genomes
            .map(|genome| (alignment.track(genome), Cell::new(0)))
            .collect();
        Ok(Self {
            alignment,
            tracks,
            first_sites,
            partners,
        })
    }

    /// For a contig of the test, the same in the truth.
    fn contig(&self, contig: usize, test: &Catalog) -> Result<Option<usize>> {
        let (name, catalog) = (test.full_name(contig), &self.alignment.catalog);
        let (here, found) = (&test.contigs[contig], catalog.contig(&name));
        match found.map(|contig| catalog.contigs[contig].length) {
            Some(there) if there != here.length => Err(test.error_at(
                here.line,
                format!(
                    "{name} has {} bases here, but {there} in {}",
                    here.length, catalog.file
                ),
            )),
            _ => Ok(found),
        }
    }

    /// The site of each of some positions on a contig.
    fn look_up(&self, contig: usize, positions: &Range<usize>, sites: &mut [u32]) {
        let (track, hint) = &self.tracks[self.alignment.catalog.contigs[contig].genome];
        let mut near = hint.get();
        let rows = track.rows_near(&self.alignment, contig, positions, &mut near);
        hint.set(near);
        for (place, row) in rows {
            let block = &self.alignment.blocks[place.block()];
            if block.depth() < 2 {
                continue;
            }
            let bases = row.bases_at(positions);
            let columns = match bases.len() == row.size {
                true => 0..block.width,
                false => block.columns_of(place.row(), &bases),
            };
            let (mut passed, first_site) = (bases.start, self.first_sites[place.block()]);
            for run in block.gapless_runs(place.row(), &columns) {
                let start = row.positions(passed, run.len()).start - positions.start;
                let slots = &mut sites[start..][..run.len()];
                passed += run.len();
                for (slot, column) in slots.iter_mut().zip(run.start as u32..) {
                    *slot = first_site.wrapping_add(column);
                }
                if row.reverse {
                    slots.reverse();
                }
            }
        }
    }

    /// Fills `sites` with the site of each letter of `text`, whose bases are those of `part`.
    fn place_sites(&self, contig: Option<usize>, part: Row, text: &[u8], sites: &mut [u32]) {
        sites.fill(NO_SITE);
        let Some(contig) = contig.filter(|_| part.size > 0) else {
            return;
        };
        self.look_up(contig, &(part.start..part.end()), &mut sites[..part.size]);
        if part.reverse {
            sites[..part.size].reverse();
        }
        // From the right, the bases move apart to their columns.
        let (mut unplaced, mut end) = (part.size, text.len());
        while unplaced < end {
            let gap = memchr::memrchr(GAP, &text[..end]).expect("fewer bases than columns");
            let bases = end - gap - 1;
            sites.copy_within(unplaced - bases..unplaced, gap + 1);
            (unplaced, end) = (unplaced - bases, gap);
        }
        if count(text, is_known) < text.len() {
            for (site, &letter) in sites.iter_mut().zip(text) {
                *site = if is_known(letter) { *site } else { NO_SITE };
            }
        }
    }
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
    pub fn read(truth: Source, test: Source) -> Result<Self> {
        let truth = Truth::read(truth)?;
        let (mut claimed, mut right) = (Partners::default(), Partners::default());
        let (mut contigs, mut sites, mut texts) = (Vec::new(), Vec::new(), Texts::default());
        let test = test.for_each_block(|block, catalog| {
            for contig in contigs.len()..catalog.contigs.len() {
                contigs.push(truth.contig(contig, catalog)?);
            }
            if block.depth() < 2 {
                return Ok(());
            }
            claimed.add_block(&block);
            let (rows, numbers) = (
                Vec::from_iter(block.rows()),
                Vec::from_iter(0..block.depth()),
            );
            for tile in tiles(block.width) {
                sites.resize(rows.len() * tile.len(), NO_SITE);
                let texts = texts.spell(&block, &numbers, &tile);
                for (row, sites) in sites.chunks_mut(tile.len()).enumerate() {
                    let part = block.row_within(row, &tile);
                    truth.place_sites(contigs[part.contig], part, texts[row], sites);
                }
                credit_tile(&rows, &sites, tile.len(), &mut right);
            }
            Ok(())
        })?;
        let Truth {
            alignment: truth,
            partners,
            ..
        } = truth;
        warn_of_missing(&truth.catalog, &test);
        warn_of_missing(&test, &truth.catalog);

        let in_truth = truth.catalog.genomes_by_name().into_iter();
        let only_in_test = (test.genomes_by_name().into_iter())
            .map(|genome| &test.genomes[genome])
            .filter(|genome| truth.catalog.genome(&genome.name).is_none());
        let genomes = in_truth
            .map(|genome| &truth.catalog.genomes[genome])
            .chain(only_in_test);
        let genomes = genomes.map(|genome| GenomeScore {
            name: genome.name.clone(),
            label: Some(genome.label.clone()).filter(|label| *label != genome.name),
            score: Score::new(
                partners.of(truth.catalog.genome(&genome.name)),
                claimed.of(test.genome(&genome.name)),
                right.of(test.genome(&genome.name)),
            ),
        });
        Ok(Self {
            overall: Score::new(partners.pairs(), claimed.pairs(), right.pairs()),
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
fn warn_of_missing(having: &Catalog, lacking: &Catalog) {
    let is_lacking = |&contig: &usize| lacking.contig(&having.full_name(contig)).is_none();
    let missing: Vec<&String> = (having.genomes.iter())
        .filter(|genome| genome.contigs.iter().all(is_lacking))
        .map(|genome| &genome.name)
        .collect();
    if !missing.is_empty() {
        having.warn(format!(
            "{} has none of the contigs that {} has for {}; their pairs count as not shared",
            lacking.file,
            having.file,
            some_of(&missing, missing.len())
        ));
    }
}
