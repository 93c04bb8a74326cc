//! The genes of an annotation, as NCBI, Prokka and Bakta write them.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{Annotated, Entry, Part};
use super::lines::Lines;
use super::table::{Format, Table};
use super::{genbank, gff};
use crate::formats::{Error, Result};

/// A sequence, and the genes on it.
pub(crate) struct Record {
    /// The fullest first.
    pub names: Vec<String>,
    pub length: Option<usize>,
    /// Empty if the file has none.
    pub bases: Vec<u8>,
    pub genes: Vec<Gene>,
}

/// One product of a gene.
pub(crate) struct Gene {
    pub line: u64,
    pub name: String,
    /// The locus tag, if it has one.
    pub id: String,
    /// Its other names and identifiers.
    pub aliases: Vec<String>,
    /// `protein_coding`, `pseudogene`, or the kind of RNA.
    pub biotype: String,
    /// In the order in which they are transcribed. On a circle, one may run past the end.
    pub parts: Vec<Part>,
    pub coding: Option<Coding>,
    /// The same across the origin of a circle, if the file leaves open whether it lies so.
    pub across_origin: Option<Box<Gene>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Coding {
    /// How many bases precede the first whole codon.
    pub phase: usize,
    /// NCBI's number of the genetic code, if the feature states it.
    pub table: Option<u8>,
    pub has_start: bool,
}

/// Reads GFF3, GenBank or EMBL, which are told apart by content.
pub(crate) fn read_annotation(path: &Path) -> Result<Vec<Record>> {
    let mut lines = Lines::open(path)?;
    let (file, first) = (lines.file.clone(), lines.next()?.unwrap_or_default());
    let not_annotation = || {
        Error::in_file(
            &file,
            "this is no annotation: give GFF3, GenBank or EMBL with genes",
        )
    };
    if first.starts_with('>') {
        return Err(not_annotation());
    }
    let is_genbank = genbank::is_start(&first);
    lines.put_back(first);
    let sequences = match is_genbank {
        true => genbank::read(lines)?,
        false => {
            let table = Table::from_lines(lines)?;
            if let Some(feature) = table.features.iter().find(|feature| gff::is_gtf(feature)) {
                return Err(table.error(
                    feature,
                    "this is GTF; give the annotation as GFF3, GenBank or EMBL",
                ));
            }
            group_lines(table)
        }
    };
    let records = Vec::from_iter(sequences.into_iter().map(|sequence| {
        Record {
            genes: genes(&sequence.entries),
            length: Some(sequence.bases.len())
                .filter(|&length| length > 0)
                .or(sequence.length),
            names: sequence.names,
            bases: sequence.bases,
        }
    }));
    match records.iter().all(|record| record.genes.is_empty()) {
        true => Err(not_annotation()),
        false => Ok(records),
    }
}

/// Sorts GFF3 lines by sequence, and joins those of one feature.
fn group_lines(table: Table) -> Vec<Annotated> {
    let mut sequences: Vec<Annotated> = Vec::new();
    let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
    for feature in table
        .features
        .iter()
        .filter(|_| table.format == Format::Gff)
    {
        let name = &feature.fields[0];
        let number = *numbers.entry(name.clone()).or_insert(sequences.len());
        if number == sequences.len() {
            sequences.push(Annotated {
                names: vec![name.clone()],
                ..Annotated::default()
            });
        }
        sequences[number].entries.push(gff::entry(feature));
    }
    for (name, length) in table.lengths {
        if let Some(&number) = numbers.get(&name) {
            sequences[number].length = Some(length);
        }
    }
    for (name, bases) in table.sequences {
        if let Some(&number) = numbers.get(&name) {
            sequences[number].bases = bases;
        }
    }
    for sequence in &mut sequences {
        sequence.entries = gff::join(std::mem::take(&mut sequence.entries));
    }
    sequences
}

/// The coding sequences, the RNAs, and the genes that have neither.
fn genes(entries: &[Entry]) -> Vec<Gene> {
    let by_id = FxHashMap::from_iter(
        entries
            .iter()
            .filter_map(|entry| Some((entry.get("ID")?, entry))),
    );
    let parent = |entry: &&Entry| by_id.get(entry.get("Parent")?.split(',').next()?).copied();
    // A CDS, its transcript and its gene.
    let lineage = |entry| Vec::from_iter(std::iter::successors(Some(entry), parent).take(3));
    let is_product =
        |entry: &Entry| entry.kind == "CDS" || entry.kind.ends_with("RNA") && entry.kind != "mRNA";
    let products = entries
        .iter()
        .filter(|entry| is_product(entry))
        .flat_map(lineage);
    let taken = FxHashSet::from_iter(products.flat_map(identifiers));
    let is_bare = |entry: &Entry| {
        matches!(&*entry.kind, "gene" | "pseudogene")
            && !identifiers(entry).take(1).any(|id| taken.contains(id))
    };
    let chosen = entries
        .iter()
        .filter(|entry| is_product(entry) || is_bare(entry));
    chosen.map(|entry| gene(&lineage(entry))).collect()
}

/// What ties a feature to its gene, the surest first.
fn identifiers(entry: &Entry) -> impl Iterator<Item = &str> {
    ["locus_tag", "ID", "gene"]
        .into_iter()
        .filter_map(|key| entry.get(key))
}

/// `lineage` is a feature, followed by its parents.
fn gene(lineage: &[&Entry]) -> Gene {
    let (entry, top) = (lineage[0], lineage[lineage.len() - 1]);
    let inherited = |key: &str| lineage.iter().find_map(|entry| entry.get(key));
    let first = &entry.parts[0];
    let place = format!("{}_{}", entry.kind, first.positions.start + 1);
    let id = (inherited("locus_tag")
        .or(top.get("ID"))
        .or(inherited("gene"))
        .or(inherited("protein_id")))
    .unwrap_or(&place);
    // A CDS's own name is often that of its protein.
    let own_name = top
        .get("Name")
        .filter(|_| top.kind != "CDS" || top.get("locus_tag").is_none());
    let is_pseudo =
        top.kind == "pseudogene" || inherited("pseudo").or(inherited("pseudogene")).is_some();
    let open_start = if first.reverse {
        "end_range"
    } else {
        "start_range"
    };
    // Prodigal has a digit for the left edge, and one for the right.
    let edge = entry
        .get("partial")
        .and_then(|edges| edges.as_bytes().get(usize::from(first.reverse)));
    let is_open = entry.get(open_start).is_some() || edge == Some(&b'1');
    let keys = ["ID", "Name", "protein_id", "old_locus_tag"];
    let aliases = lineage
        .iter()
        .flat_map(|entry| keys.map(|key| entry.get(key)))
        .flatten();
    Gene {
        line: entry.line,
        name: inherited("gene").or(own_name).unwrap_or(id).into(),
        id: id.into(),
        aliases: aliases.map(String::from).collect(),
        biotype: match &*entry.kind {
            _ if is_pseudo => "pseudogene".into(),
            "CDS" => "protein_coding".into(),
            kind => kind.into(),
        },
        parts: entry.parts.clone(),
        coding: (entry.kind == "CDS" && !is_pseudo).then(|| Coding {
            phase: entry.phase,
            table: inherited("transl_table").and_then(|table| table.parse().ok()),
            has_start: entry.phase == 0 && !is_open,
        }),
        across_origin: (entry.across_origin.as_deref())
            .map(|other| Box::new(gene(&[&[other], &lineage[1..]].concat()))),
    }
}
