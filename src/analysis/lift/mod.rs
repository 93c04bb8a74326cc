//! `par lift`: the features of one genome in the coordinates of another.

mod lines;
mod piece;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use super::alignment::Alignment;
use super::locate::locate;
use super::projection::project;
use super::source::Source;
use crate::formats::Result;
use crate::formats::features::{Feature, Format, Table, escape};
use crate::formats::maf::Catalog;
use crate::formats::names::{as_first_fields, as_text};
use crate::formats::text::{grouped, some_of};
use piece::{Outcome, Piece, pieces};

pub struct Lift {
    catalog: Catalog,
    table: Table,
    /// For each feature, what it became.
    lifted: Vec<(Outcome, Vec<Piece>)>,
}

impl Lift {
    /// `file` is BED or GFF3 in the coordinates of `from`.
    pub fn new(source: Source, from: &str, to: &str, file: &Path) -> Result<Self> {
        let (table, alignment) = (Table::read(file)?, Alignment::read(source.reader, None)?);
        let catalog = &alignment.catalog;
        let (from, to) = (catalog.find(from)?, catalog.find(to)?);
        let is_kept = source.subset.choose(catalog)?;
        if let Some(lost) =
            is_kept.and_then(|is_kept| [from, to].into_iter().find(|&genome| !is_kept[genome]))
        {
            let name = &catalog.genomes[lost].name;
            return Err(catalog.error(format!("{name} must be among the chosen genomes")));
        }
        if table.features.is_empty() {
            catalog.warn(format!("{} has no feature to lift", table.file));
        }
        let (runs, mut lifted) = (project(&alignment, from, to), Vec::new());
        for feature in &table.features {
            let (contig, parts) = locate(catalog, &table, feature, from, Some("--from"))?;
            let found = pieces(catalog, &runs, contig, &parts);
            lifted.push((Outcome::of(&found, &parts), found));
        }
        Ok(Self {
            catalog: alignment.catalog,
            table,
            lifted,
        })
    }

    fn features(&self) -> impl Iterator<Item = (&Feature, Outcome, &[Piece])> {
        let all = self.table.features.iter().zip(&self.lifted);
        all.map(|(feature, (outcome, pieces))| (feature, *outcome, &pieces[..]))
    }

    /// A line for each piece, in the format of the input.
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        let all = &self.catalog.contigs;
        let pieces = self.lifted.iter().flat_map(|(_, pieces)| pieces);
        let used = BTreeSet::from_iter(pieces.map(|piece| piece.contig));
        let names = Vec::from_iter(used.iter().map(|&contig| &*all[contig].name));
        let names = match self.table.format {
            Format::Bed => as_first_fields(&names, self.catalog.progress),
            Format::Gff => names.into_iter().map(escape).collect(),
        };
        let (names, mut text) = (
            BTreeMap::from_iter(used.into_iter().zip(names)),
            String::new(),
        );
        if self.table.format == Format::Gff {
            text += "##gff-version 3\n";
            for (&contig, name) in &names {
                text += &format!("##sequence-region {name} 1 {}\n", all[contig].length);
            }
        }
        for (feature, outcome, pieces) in self.features() {
            for piece in pieces {
                let contig = &names[&piece.contig];
                let fields = match self.table.format {
                    Format::Bed => lines::bed(feature, contig, piece),
                    Format::Gff => lines::gff(feature, contig, piece, outcome),
                };
                text += &(fields.join("\t") + "\n");
            }
        }
        Ok(out.write_all(text.as_bytes())?)
    }

    /// A table of the features that were not lifted whole.
    pub fn write_changes(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "line\tname\toutcome\tpieces\tbases\taligned")?;
        for (feature, outcome, pieces) in self.features().filter(|found| found.1 != Outcome::Whole)
        {
            let (name, bases) = (as_text(&feature.name), feature.positions.len());
            let aligned: usize = pieces.iter().map(Piece::aligned).sum();
            writeln!(
                out,
                "{}\t{name}\t{}\t{}\t{bases}\t{aligned}",
                feature.line,
                outcome.word(),
                pieces.len()
            )?;
        }
        Ok(())
    }

    /// How many features had each outcome, with the first few that were not lifted whole.
    pub fn summary(&self) -> String {
        let mut text = format!("Features of {}:", self.table.file);
        for kind in Outcome::ALL {
            let names = Vec::from_iter(
                self.features()
                    .filter(|found| found.1 == kind)
                    .map(|found| &found.0.name),
            );
            text += &format!("\n  {:8} {:>9}", kind.word(), grouped(names.len() as u64));
            if kind != Outcome::Whole && !names.is_empty() {
                text += &format!("  {}", some_of(&names, names.len()));
            }
        }
        text
    }
}
