//! `par lift`: the features of one genome in the coordinates of another.

mod lines;
mod piece;

use std::io::{self, Write};
use std::path::Path;

use super::locate::locate;
use super::projection::project;
use super::source::Source;
use crate::formats::Result;
use crate::formats::features::{Feature, Format, Table};
use crate::formats::maf::Catalog;
use crate::formats::names::as_text;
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
        let (table, alignment) = (Table::read(file)?, source.hold()?);
        let catalog = &alignment.catalog;
        let (from, to) = (catalog.find(from)?, catalog.find(to)?);
        if table.features.is_empty() {
            catalog.warn(format!("{} has no feature to lift", table.file));
        }
        let (runs, mut lifted) = (project(&alignment, from, to), Vec::new());
        for feature in &table.features {
            let (contig, parts) = locate(catalog, &table, feature, from, true)?;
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
        let mut text = String::from(if self.table.format == Format::Gff {
            "##gff-version 3\n"
        } else {
            ""
        });
        for (feature, outcome, pieces) in self.features() {
            for piece in pieces {
                let contig = &self.catalog.contigs[piece.contig].name;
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
