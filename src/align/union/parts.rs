//! The alignments to join, and the ways from a genome's bases to their columns.

use super::patch::{Patch, origin};
use crate::formats::maf::Row;
use crate::model::atlas::{Span, forward, length, opposite};
use crate::model::homology::Run;
use crate::model::{PackedContig, PackedGenome};
use crate::sequence::{Stock, kernels};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::OnceLock;

/// A shorter row has hardly a site for a signature, and most rows of many drafts are.
const MIN_SIGNED_ROW: usize = 200;
/// About so many bases of an old genome tell whether a new one, which is signed whole, is its relative.
const ENOUGH_FOR_NEW: u64 = 500_000;
/// But at least one part in so many of them.
const MOST_PARTS: u64 = 4;

/// Alignments and new genomes, to be joined.
#[derive(Default)]
pub struct Parts {
    pub(super) parts: Vec<Part>,
    pub(super) patches: Vec<Patch>,
    pub(super) genomes: Vec<Carrier>,
    pub(super) numbers: FxHashMap<String, usize>,
    /// What the new genomes were packed against.
    pub(super) stock: Stock,
}

pub(super) struct Part {
    pub patches: Range<usize>,
    /// How many it has.
    pub genomes: usize,
    /// The MAF that it was read from. A new genome has none.
    pub file: Option<String>,
    /// Their names.
    pub references: Vec<String>,
}

/// A genome of a part.
pub(super) struct Carrier {
    pub name: String,
    pub part: usize,
    /// Their names, and their places on an axis of the genome's own.
    pub contigs: Vec<(String, Span)>,
    /// Whether that is the order of its file.
    pub is_ordered: bool,
    /// Its rows, each as a patch and a number there.
    pub rows: Vec<(u32, u32)>,
    /// The same by their starts. Few genomes need it.
    pub by_start: OnceLock<Vec<(i64, u32, u32)>>,
}

impl Carrier {
    pub fn bases(&self) -> u64 {
        self.contigs
            .iter()
            .map(|(_, span)| length(span) as u64)
            .sum()
    }

    /// The bases of one of its rows, on the strand that reads along the patch.
    pub fn span_of(&self, row: &Row) -> Span {
        let start = self.contigs[row.contig].1.start + row.start as i64;
        let span = start..start + row.size as i64;
        if row.reverse { opposite(&span) } else { span }
    }
}

impl Parts {
    /// Whether a genome of this name is among them.
    pub fn has_genome(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// Numbers the genomes as the summary has them: the first part's references, and then by name.
    pub(super) fn settle(&mut self) {
        let references = &self.parts[0].references;
        let rank = |genome: &Carrier| {
            references
                .iter()
                .position(|name| *name == genome.name)
                .unwrap_or(usize::MAX)
        };
        self.genomes
            .sort_by_cached_key(|genome| (rank(genome), genome.name.clone()));
        let mut renumbered = vec![0; self.genomes.len()];
        for (number, genome) in self.genomes.iter().enumerate() {
            if let Some(old) = self.numbers.insert(genome.name.clone(), number) {
                renumbered[old] = number;
            }
        }
        let most_contigs = self.genomes.iter().map(|genome| genome.contigs.len()).max();
        let unchanged = Vec::from_iter(0..most_contigs.unwrap_or(0));
        for patch in &mut self.patches {
            match patch {
                Patch::Block(block) => block.renumber(&renumbered, &unchanged),
                Patch::Contig(row, _) => row.genome = renumbered[row.genome],
            }
        }
    }

    /// Calls `visit` with the bases of each of a genome's longer rows.
    pub(super) fn for_each_row(&self, genome: usize, visit: &mut dyn FnMut(&[u8])) {
        let (genome, mut bases) = (&self.genomes[genome], Vec::new());
        let shortest = MIN_SIGNED_ROW.min(genome.bases() as usize / genome.rows.len());
        let meets_only_new =
            genome.part == 0 && self.parts.last().is_some_and(|part| part.file.is_none());
        let parts = if meets_only_new {
            (genome.bases() / ENOUGH_FOR_NEW).clamp(1, MOST_PARTS) as usize
        } else {
            1
        };
        for &(patch, row) in &genome.rows {
            let patch = &self.patches[patch as usize];
            // The same columns of all genomes.
            let columns = 0..patch.width().div_ceil(parts);
            if columns.len() >= shortest {
                bases.clear();
                patch.push_bases(row as usize, &columns, &mut bases);
                visit(&bases);
            }
        }
    }

    /// In order, the rows that have some of a genome's forward `span`: patch, row and columns.
    fn rows_at(
        &self,
        genome: usize,
        span: Span,
    ) -> impl Iterator<Item = (usize, usize, Range<usize>)> {
        let genome = &self.genomes[genome];
        let bases_of =
            |patch: u32, row: u32| genome.span_of(&self.patches[patch as usize].row(row as usize));
        let rows = genome.by_start.get_or_init(|| {
            let mut rows = Vec::from_iter(
                genome
                    .rows
                    .iter()
                    .map(|&(patch, row)| (forward(&bases_of(patch, row)).start, patch, row)),
            );
            rows.sort_unstable();
            rows
        });
        let first = rows
            .partition_point(|row| row.0 <= span.start)
            .saturating_sub(1);
        let inside = rows[first..].iter().take_while(move |row| row.0 < span.end);
        inside.map(move |&(_, patch, row)| {
            let own = bases_of(patch, row);
            let wanted = if own.start < 0 {
                opposite(&span)
            } else {
                span.clone()
            };
            let bases = (wanted.start.max(own.start) - own.start) as usize
                ..(wanted.end.min(own.end) - own.start) as usize;
            let (patch, row) = (patch as usize, row as usize);
            (patch, row, self.patches[patch].columns_of(row, &bases))
        })
    }

    /// Calls `visit`, along the patch, with runs from a row's bases in some columns to those.
    #[inline]
    pub(super) fn for_each_run(
        &self,
        patch: usize,
        row: usize,
        columns: &Range<usize>,
        mut visit: impl FnMut(Run),
    ) {
        let part = self.patches[patch].row_within(row, columns);
        let mut at = self.genomes[part.genome].span_of(&part).start;
        self.patches[patch].for_each_gapless_run(row, columns, |run| {
            visit(Run::new(
                at,
                origin(patch) + run.start as i64,
                run.len() as i64,
            ));
            at += run.len() as i64;
        });
    }

    /// Runs from a span of a genome, on either strand and not empty, to its part's columns.
    pub(super) fn runs_of(&self, genome: usize, span: &Span) -> Vec<Run> {
        let mut runs = Vec::new();
        for (patch, row, columns) in self.rows_at(genome, forward(span)) {
            let first = runs.len();
            self.for_each_run(patch, row, &columns, |run| runs.push(run.along_query()));
            if self.patches[patch].row(row).reverse {
                runs[first..].reverse();
            }
        }
        if span.start < 0 {
            runs.reverse();
            runs.iter_mut().for_each(|run| *run = run.opposite());
        }
        runs
    }

    /// The bases of a span of a genome, on either strand and within one contig.
    pub(super) fn bases(&self, genome: usize, span: &Span) -> Vec<u8> {
        let mut bases = Vec::new();
        for (patch, row, columns) in self.rows_at(genome, forward(span)) {
            let (patch, start) = (&self.patches[patch], bases.len());
            patch.push_bases(row, &columns, &mut bases);
            if patch.row(row).reverse {
                kernels::reverse_complement(&mut bases[start..]);
            }
        }
        if span.start < 0 {
            kernels::reverse_complement(&mut bases);
        }
        bases
    }

    pub(super) fn pack(&self, genome: usize, stock: &Stock) -> PackedGenome {
        let Carrier { name, contigs, .. } = &self.genomes[genome];
        let contig = |(name, span): &(String, Span)| PackedContig {
            name: name.clone(),
            bases: stock.pack(self.bases(genome, span)).0,
        };
        PackedGenome {
            name: name.clone(),
            contigs: contigs.iter().map(contig).collect(),
        }
    }
}
