//! The subcommands that read an alignment, each held against a naive version of itself.

mod export;
mod figures;
mod filter;
mod genes;
mod memory;
mod names;
mod pages;
mod phylogeny;
mod random;
mod reader;
mod regions;
mod subsets;
#[path = "../support/mod.rs"]
mod support;
mod vcf;

use support::{Folder, Run};

/// Runs a line of arguments on a MAF that comes from standard input.
fn run(arguments: &str, maf: &str) -> Run {
    Folder::new().par_with_input(arguments.split(' ').chain(["-"]), maf.as_bytes())
}

#[track_caller]
fn output(arguments: &str, maf: &str) -> String {
    run(arguments, maf).succeeds().stdout
}

/// A MAF of one block, in which each row is a whole genome.
fn one_block(rows: &[(&str, &str)]) -> String {
    let mut maf = "##maf version=1\na\n".to_string();
    for (name, text) in rows {
        let size = text.bytes().filter(|&letter| letter != b'-').count();
        maf += &format!("s {name}.c 0 {size} + {size} {text}\n");
    }
    maf
}

fn is_known(letter: u8) -> bool {
    b"ACGT".contains(&letter)
}

/// The bases, with another one at each of the positions.
fn mutated(bases: &[u8], positions: &[usize]) -> String {
    let mut bases = bases.to_vec();
    for &at in positions {
        bases[at] = if bases[at] == b'A' { b'C' } else { b'A' };
    }
    String::from_utf8(bases).expect("letters")
}
