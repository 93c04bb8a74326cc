//! Turns the record of where each site went into gapped MAF blocks.
//!
//! The sites are cut into *segments*, which every genome has whole or not at all. The segments are
//! put in the order of their columns, and neighbours join a block while all its rows run on.

use super::{Genome, reverse_complement};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

/// A longer stretch that only some of a block's genomes have gets a block of its own.
const LONGEST_GAP: usize = 50;

#[derive(Default)]
pub(super) struct History {
    /// How many sites have arisen.
    pub sites: usize,
    /// All sites, oldest first.
    pub insertions: Vec<Insertion>,
    pub placements: Vec<Placement>,
}

pub(super) struct Insertion {
    pub sites: Range<usize>,
    /// The new columns follow the site before this one. `None` for the ancestor.
    pub cut: Option<usize>,
}

/// Consecutive sites in a genome.
pub(super) struct Placement {
    pub genome: usize,
    pub contig: usize,
    pub sites: Range<usize>,
    pub reverse: bool,
    /// As in MAF: from the contig's end if `reverse`.
    pub start: usize,
}

struct Row {
    contig: usize,
    reverse: bool,
    /// On the row's strand.
    bases: Range<usize>,
    /// The columns that have a base.
    filled: Vec<Range<usize>>,
}

#[derive(Default)]
struct Block {
    columns: usize,
    /// By genome.
    rows: BTreeMap<usize, Row>,
}

impl Block {
    fn admits(&self, sites: &Range<usize>, members: &[&Placement]) -> bool {
        let mut continued = 0;
        for member in members {
            if let Some(row) = self.rows.get(&member.genome) {
                let start = member.start + (sites.start - member.sites.start);
                if (row.contig, row.reverse, row.bases.end)
                    != (member.contig, member.reverse, start)
                {
                    return false;
                }
                continued += 1;
            }
        }
        let long_gap_before = continued < members.len() && self.columns > LONGEST_GAP;
        let long_gap_here = continued < self.rows.len() && sites.len() > LONGEST_GAP;
        continued > 0 && !long_gap_before && !long_gap_here
    }

    fn push(&mut self, sites: &Range<usize>, members: &[&Placement]) {
        let columns = self.columns..self.columns + sites.len();
        self.columns = columns.end;
        for member in members {
            let start = member.start + (sites.start - member.sites.start);
            let row = self.rows.entry(member.genome).or_insert(Row {
                contig: member.contig,
                reverse: member.reverse,
                bases: start..start,
                filled: Vec::new(),
            });
            row.bases.end += sites.len();
            match row.filled.last_mut() {
                Some(last) if last.end == columns.start => last.end = columns.end,
                _ => row.filled.push(columns.clone()),
            }
        }
    }

    /// Turns the block so that its top row is on the forward strand.
    fn orient(&mut self, genomes: &[Genome]) {
        if self.rows.values().next().is_some_and(|top| top.reverse) {
            let mirror = |range: &Range<usize>, length| length - range.end..length - range.start;
            for (&genome, row) in &mut self.rows {
                row.reverse = !row.reverse;
                row.bases = mirror(&row.bases, genomes[genome].contigs[row.contig].bases.len());
                let filled = row.filled.iter().rev();
                row.filled = filled.map(|range| mirror(range, self.columns)).collect();
            }
        }
    }

    fn write(&self, genomes: &[Genome], out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "a")?;
        for (&genome, row) in &self.rows {
            let contig = &genomes[genome].contigs[row.contig];
            let (Range { start, end }, length) = (row.bases.clone(), contig.bases.len());
            let (strand, bases) = match row.reverse {
                false => ('+', contig.bases[start..end].to_vec()),
                true => (
                    '-',
                    reverse_complement(&contig.bases[length - end..length - start]),
                ),
            };
            let mut text = vec![b'-'; self.columns];
            let mut used = 0;
            for range in &row.filled {
                text[range.clone()].copy_from_slice(&bases[used..used + range.len()]);
                used += range.len();
            }
            let source = format!("{}.{}", genomes[genome].name, contig.name);
            write!(out, "s {source} {start} {used} {strand} {length} ")?;
            out.write_all(&text)?;
            writeln!(out)?;
        }
        writeln!(out)
    }
}

impl History {
    pub(super) fn write_maf(&self, genomes: &[Genome], mut out: impl Write) -> io::Result<()> {
        let mut blocks = self.blocks();
        blocks.iter_mut().for_each(|block| block.orient(genomes));
        blocks.sort_by_key(|block| {
            let top = block.rows.first_key_value();
            top.map(|(&genome, row)| (genome, row.contig, row.bases.start))
        });
        writeln!(out, "##maf version=1 program=simulate")?;
        for block in &blocks {
            block.write(genomes, &mut out)?;
        }
        writeln!(out, "##eof maf")?;
        out.flush()
    }

    fn blocks(&self) -> Vec<Block> {
        // Segment `i` is the sites `cuts[i]..cuts[i + 1]`.
        let placed = self.placements.iter().map(|placement| &placement.sites);
        let inserted = self.insertions.iter().map(|insertion| &insertion.sites);
        let mut cuts: Vec<usize> = (placed.chain(inserted))
            .flat_map(|sites| [sites.start, sites.end])
            .chain(self.insertions.iter().filter_map(|insertion| insertion.cut))
            .collect();
        cuts.sort_unstable();
        cuts.dedup();
        let index = |site: usize| cuts.partition_point(|&cut| cut < site);
        let segments = |sites: &Range<usize>| index(sites.start)..index(sites.end);

        let mut members = vec![Vec::new(); cuts.len()];
        for placement in &self.placements {
            for segment in segments(&placement.sites) {
                members[segment].push(placement);
            }
        }
        let mut inserted_after = vec![Vec::new(); cuts.len()];
        let mut pending = Vec::new();
        for insertion in &self.insertions {
            match insertion.cut {
                Some(cut) if cut > 0 => inserted_after[index(cut) - 1].push(&insertion.sites),
                _ => pending.extend(segments(&insertion.sites).rev()),
            }
        }

        let mut blocks: Vec<Block> = Vec::new();
        while let Some(segment) = pending.pop() {
            // The youngest insertion at a place comes off the stack first: it lies nearest.
            for sites in &inserted_after[segment] {
                pending.extend(segments(sites).rev());
            }
            let (sites, members) = (cuts[segment]..cuts[segment + 1], &members[segment]);
            if members.is_empty() {
                continue;
            }
            if !blocks
                .last()
                .is_some_and(|last| last.admits(&sites, members))
            {
                blocks.push(Block::default());
            }
            blocks.last_mut().expect("just made").push(&sites, members);
        }
        blocks
    }
}
