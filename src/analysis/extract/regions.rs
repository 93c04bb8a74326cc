//! The three ways to say what to extract.

use std::ops::Range;
use std::str::FromStr;

use crate::analysis::alignment::Alignment;
use crate::analysis::genes::Annotation;
use crate::analysis::locate::{locate, warn_if_ambiguous};
use crate::analysis::sequence::Sequence;
use crate::formats::features::{Part, Table};
use crate::formats::maf::Catalog;
use crate::formats::{Error, Result};

/// `GENOME.CONTIG:START-END`, or a whole contig.
#[derive(Clone)]
pub struct Region {
    text: String,
    contig: String,
    positions: Option<Range<usize>>,
}

impl FromStr for Region {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let number = |digits: &str| digits.trim().replace(',', "").parse::<usize>().ok();
        // The report writes an en dash.
        let stretch = text.rsplit_once(':').and_then(|(contig, rest)| {
            let (first, last) = rest.split_once(['-', '–']).unwrap_or((rest, rest));
            Some((contig, number(first)?, number(last)?))
        });
        let (contig, positions) = match stretch {
            Some((_, 0, _)) => return Err("positions count from 1"),
            Some((_, first, last)) if first > last => return Err("the start lies after the end"),
            Some((contig, first, last)) => (contig, Some(first - 1..last)),
            None => (text, None),
        };
        Ok(Self {
            text: text.into(),
            contig: contig.into(),
            positions,
        })
    }
}

impl Region {
    pub(super) fn find(&self, alignment: &Alignment) -> Result<Target> {
        let catalog = &alignment.catalog;
        let find = |name: &str| catalog.find_contig(name, alignment.reference);
        let refuse = |cause: String| catalog.error(format!("--region {}: {cause}", self.text));
        // A contig's own name may end like a stretch.
        let (contig, positions) = match find(&self.text) {
            Ok(contig) => (contig, None),
            Err(_) if self.positions.is_none() && self.text.contains(':') => {
                return Err(refuse("write it as GENOME.CONTIG:START-END".into()));
            }
            Err(_) => (find(&self.contig).map_err(refuse)?, self.positions.clone()),
        };
        let length = catalog.contigs[contig].length;
        let positions = positions.unwrap_or(0..length);
        if positions.end > length {
            return Err(refuse(format!(
                "{} has only {length} bases",
                catalog.full_name(contig)
            )));
        }
        warn_if_ambiguous(alignment, "--region", [&*self.contig].into_iter());
        Ok(Target {
            name: self.text.clone(),
            contig,
            parts: vec![Part {
                positions,
                reverse: false,
            }],
        })
    }
}

/// What makes one alignment of the output.
pub(super) struct Target {
    pub name: String,
    pub contig: usize,
    /// In the order of the output.
    pub parts: Vec<Part>,
}

impl Target {
    pub fn genome(&self, catalog: &Catalog) -> usize {
        catalog.contigs[self.contig].genome
    }

    pub fn of_table(table: &Table, alignment: &Alignment) -> Result<Vec<Self>> {
        if table.features.is_empty() {
            return Err(Error::in_file(&table.file, "there is no region in it"));
        }
        let mut targets = Vec::new();
        for feature in &table.features {
            if feature.positions.is_empty() {
                return Err(table.error(
                    feature,
                    "the region has no base; BED counts from 0, and leaves out the end",
                ));
            }
            let (contig, mut parts) = locate(
                &alignment.catalog,
                table,
                feature,
                alignment.reference,
                None,
            )?;
            if feature.reverse {
                parts.reverse();
            }
            let parts = parts.into_iter().map(|positions| Part {
                positions,
                reverse: feature.reverse,
            });
            targets.push(Self {
                name: feature.name.replace(char::is_control, "_"),
                contig,
                parts: parts.collect(),
            });
        }
        warn_if_ambiguous(alignment, &table.file, table.contigs());
        Ok(targets)
    }

    /// Genes that share a name are told apart by their identifiers.
    pub fn of_genes(
        names: &[String],
        annotation: Annotation,
        alignment: &Alignment,
    ) -> Result<Vec<Self>> {
        let genes = annotation.place(alignment, &Sequence::of(alignment, alignment.reference))?;
        let mut targets = Vec::new();
        for name in names {
            let found = genes.named(name)?;
            if found.len() > 1 {
                alignment.catalog.warn(format!(
                    "{} genes are named {name}; a locus tag chooses one of them",
                    found.len()
                ));
            }
            targets.extend(found.iter().map(|placed| {
                Self {
                    name: if found.len() > 1 {
                        &placed.gene.id
                    } else {
                        name
                    }
                    .replace(char::is_control, "_"),
                    contig: placed.contig,
                    parts: placed.gene.parts.clone(),
                }
            }));
        }
        Ok(targets)
    }
}
