//! `par stats`: the figures of an alignment and of each genome in it.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::columns::{Profile, Texts, count_columns, tiles};
use super::source::Source;
use crate::formats::Result;
use crate::formats::maf::{Block, Catalog, GAP};
use crate::formats::text::{Layout, grouped, ratio, write_json, write_table};
use crate::sequence::kernels::count;

#[derive(Serialize)]
pub struct Stats {
    /// Blocks with two rows or more.
    pub(crate) blocks: u64,
    /// Half of these blocks' bases lie in blocks at least this wide.
    pub(crate) block_n50: u64,
    pub(crate) core_columns: u64,
    pub(crate) aligned_pairs: u64,
    pub(crate) identical_pairs: u64,
    pub(crate) identity: Option<f64>,
    /// By name.
    pub(crate) genomes: Vec<GenomeStats>,
}

#[derive(Clone, Default, Serialize)]
pub(crate) struct GenomeStats {
    pub name: String,
    /// Where it is not the name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    pub contigs: u64,
    pub bases: u64,
    /// Bases in a column with a base of another genome.
    pub aligned: u64,
    /// Bases in a column with a base of every genome.
    pub core: u64,
    pub private: u64,
    /// Bases other than A, C, G and T.
    pub ambiguous: u64,
}

/// Adds up blocks as they stream by.
#[derive(Default)]
pub(crate) struct Tally {
    /// The width and the bases of each block with two rows or more.
    sizes: Vec<(u64, u64)>,
    core_columns: u64,
    aligned_pairs: u64,
    identical_pairs: u64,
    genomes: Vec<GenomeStats>,
    /// How many genomes were known when the core counts were last started from zero.
    core_genomes: usize,
    texts: Texts,
    profile: Profile,
    /// For each column of a tile, how many genomes have a base there.
    depth: Vec<u32>,
}

impl Tally {
    pub(crate) fn add(&mut self, block: &Block, catalog: &Catalog) {
        self.meet_genomes(catalog);
        if block.depth() > 1 {
            let bases = block.rows().map(|row| row.size as u64).sum();
            self.sizes.push((block.width as u64, bases));
        }
        let rows = Vec::from_iter(0..block.depth());
        let everyone = self.core_genomes as u32;
        for (number, row) in block.rows().enumerate() {
            self.genomes[row.genome].ambiguous += block.ambiguous_bases(number) as u64;
        }
        if rows.len() == 1 && everyone > 1 {
            return;
        }
        for tile in tiles(block.width) {
            let texts = self.texts.spell(block, &rows, &tile);
            let merged = merge_copies(block, &texts);
            let merged: Vec<&[u8]> = merged.iter().map(Vec::as_slice).collect();
            self.profile.count(&texts);
            for offset in 0..tile.len() {
                let counts = self.profile.column(offset);
                self.aligned_pairs += pairs(counts.iter().sum());
                self.identical_pairs += counts.into_iter().map(pairs).sum::<u64>();
            }
            match merged.is_empty() {
                true => self.depth.clone_from(&self.profile.filled),
                false => count_columns(&merged, &mut self.depth, |letter| letter != GAP),
            }
            let shared: Vec<u8> = self.depth.iter().map(|&n| u8::from(n > 1)).collect();
            let core: Vec<u8> = self
                .depth
                .iter()
                .map(|&n| u8::from(n == everyone))
                .collect();
            self.core_columns += count(&core, |marked| marked == 1) as u64;
            for (row, text) in block.rows().zip(&texts) {
                let genome = &mut self.genomes[row.genome];
                genome.aligned += marked_bases(text, &shared);
                genome.core += marked_bases(text, &core);
            }
        }
    }

    /// A genome that turns up late was absent from all earlier columns: none of them is core.
    fn meet_genomes(&mut self, catalog: &Catalog) {
        if catalog.genomes.len() == self.core_genomes {
            return;
        }
        self.core_genomes = catalog.genomes.len();
        self.genomes
            .resize(self.core_genomes, GenomeStats::default());
        if std::mem::take(&mut self.core_columns) > 0 {
            self.genomes.iter_mut().for_each(|genome| genome.core = 0);
        }
    }

    pub(crate) fn finish(mut self, catalog: &Catalog) -> Stats {
        self.meet_genomes(catalog);
        self.sizes.sort_unstable_by(|a, b| b.cmp(a));
        let total: u64 = self.sizes.iter().map(|&(_, bases)| bases).sum();
        let mut passed = 0;
        let middle = self.sizes.iter().find(|&&(_, bases)| {
            passed += bases;
            2 * passed >= total
        });
        let describe = |number: usize| {
            let (genome, counts) = (&catalog.genomes[number], &self.genomes[number]);
            GenomeStats {
                name: genome.name.clone(),
                label: Some(genome.label.clone()).filter(|label| *label != genome.name),
                contigs: genome.contigs.len() as u64,
                bases: genome.length as u64,
                private: genome.length as u64 - counts.aligned,
                ..*counts
            }
        };
        Stats {
            blocks: self.sizes.len() as u64,
            block_n50: middle.map_or(0, |&(width, _)| width),
            core_columns: self.core_columns,
            aligned_pairs: self.aligned_pairs,
            identical_pairs: self.identical_pairs,
            identity: ratio(self.identical_pairs, self.aligned_pairs),
            genomes: catalog
                .genomes_by_name()
                .into_iter()
                .map(describe)
                .collect(),
        }
    }
}

pub(crate) fn pairs(bases: u32) -> u64 {
    u64::from(bases) * u64::from(bases.saturating_sub(1)) / 2
}

fn marked_bases(text: &[u8], marks: &[u8]) -> u64 {
    let marked = text.iter().zip(marks);
    let marked = marked.map(|(&letter, &mark)| u16::from(u8::from(letter != GAP) & mark));
    // A tile is far narrower than 16 bits can count.
    u64::from(marked.fold(0, u16::wrapping_add))
}

/// One text per genome, with a gap only where all its rows have one. Empty if no genome has two.
fn merge_copies(block: &Block, texts: &[&[u8]]) -> Vec<Vec<u8>> {
    let mut merged: FxHashMap<usize, Vec<u8>> = FxHashMap::default();
    if block.rows().any(|row| row.copy) {
        for (row, text) in block.rows().zip(texts.iter().copied()) {
            let union = merged.entry(row.genome).or_insert_with(|| text.to_vec());
            for (kept, &letter) in union.iter_mut().zip(text) {
                *kept = letter.max(*kept);
            }
        }
    }
    merged.into_values().collect()
}

impl Stats {
    pub fn read(source: Source) -> Result<Self> {
        let mut tally = Tally::default();
        let catalog = source.for_each_block(|block, catalog| {
            tally.add(&block, catalog);
            Ok(())
        })?;
        Ok(tally.finish(&catalog))
    }

    pub fn write(&self, layout: Layout, out: &mut dyn Write) -> io::Result<()> {
        match layout {
            Layout::Table => self.write_tables(out),
            Layout::Json => write_json(out, self),
            Layout::Tsv => self.write_tsv(out),
        }
    }

    fn write_tables(&self, out: &mut dyn Write) -> io::Result<()> {
        let percent = |share: Option<f64>, decimals: usize| {
            share.map_or("NA".into(), |share| {
                format!("{:.decimals$}%", 100.0 * share)
            })
        };
        let totals = [
            ("Genomes", grouped(self.genomes.len() as u64)),
            ("Blocks", grouped(self.blocks)),
            ("Block N50", grouped(self.block_n50)),
            ("Core columns", grouped(self.core_columns)),
            ("Aligned pairs", grouped(self.aligned_pairs)),
            ("Identity", percent(self.identity, 3)),
        ];
        write_table(out, &totals.map(|(name, value)| [name.into(), value]))?;
        writeln!(out)?;
        let head = [
            "Genome",
            "Contigs",
            "Bases",
            "Aligned",
            "%",
            "Core",
            "%",
            "Private",
            "Ambiguous",
        ];
        let mut rows = vec![head.map(String::from)];
        rows.extend(self.genomes.iter().map(|genome| {
            [
                genome.name.clone(),
                grouped(genome.contigs),
                grouped(genome.bases),
                grouped(genome.aligned),
                percent(ratio(genome.aligned, genome.bases), 1),
                grouped(genome.core),
                percent(ratio(genome.core, genome.bases), 1),
                grouped(genome.private),
                grouped(genome.ambiguous),
            ]
        }));
        write_table(out, &rows)
    }

    fn write_tsv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "name\tcontigs\tbases\taligned\tcore\tprivate\tambiguous"
        )?;
        for genome in &self.genomes {
            let GenomeStats {
                name,
                label,
                contigs,
                bases,
                aligned,
                core,
                private,
                ambiguous,
            } = genome;
            let name = label.as_ref().unwrap_or(name);
            writeln!(
                out,
                "{name}\t{contigs}\t{bases}\t{aligned}\t{core}\t{private}\t{ambiguous}"
            )?;
        }
        Ok(())
    }
}
