//! Stretches of a genome: BED and GFF3 line by line, and the genes of GFF3 and GenBank.

mod bed;
mod entry;
mod feature;
mod genbank;
mod genes;
mod gff;
mod lines;
mod table;

pub(crate) use entry::Part;
pub(crate) use feature::Feature;
pub(crate) use genes::{Gene, Record, read_annotation};
pub(crate) use gff::escape;
pub(crate) use table::{Format, Table};
