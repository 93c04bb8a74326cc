//! Finds the genome that each `-r` stands for.

use super::endings::stem;
use super::error::{InputError, Place, enumerate, printable};
use super::file::File;
use super::files::{Files, Reference};
use super::names::{Candidate, genome_name};

/// The genomes' names, each once, in the order given.
pub(super) fn resolve(files: &Files, genomes: &[Candidate]) -> Result<Vec<String>, InputError> {
    let mut names = Vec::new();
    for reference in &files.references {
        let genome = match reference {
            Reference::File(index) => by_file(*index, &files.files, genomes)?,
            Reference::Name(name) => by_name(name, genomes)?,
        };
        if !names.contains(&genome.name) {
            names.push(genome.name.clone());
        }
    }
    Ok(names)
}

fn by_file<'a>(
    index: usize,
    files: &[File],
    genomes: &'a [Candidate],
) -> Result<&'a Candidate, InputError> {
    let held: Vec<_> = genomes
        .iter()
        .filter(|genome| genome.is_from(index))
        .collect();
    if let [genome] = held[..] {
        return Ok(genome);
    }
    Err(InputError::new(format!(
        "-r {}: the file is read as {} genomes; give -r the name of one ({}), \
         or say --genome-per file",
        Place::file(&files[index].path),
        held.len(),
        listing(&held)
    )))
}

/// Takes a name as the output spells it, as the header or the file does, or else a contig's.
fn by_name<'a>(name: &str, genomes: &'a [Candidate]) -> Result<&'a Candidate, InputError> {
    for spelling in [genome_name(name), genome_name(stem(name))] {
        if let Some(genome) = genomes.iter().find(|genome| genome.name == spelling) {
            return Ok(genome);
        }
    }
    let has_contig =
        |genome: &&Candidate| (genome.records.iter()).any(|record| record.contig.name == name);
    if let [genome] = genomes.iter().filter(has_contig).collect::<Vec<_>>()[..] {
        return Ok(genome);
    }
    Err(InputError::new(format!(
        "-r {}: there is no such file, and no genome has this name; give a path, or one of {}",
        printable(name),
        listing(&genomes.iter().collect::<Vec<_>>())
    )))
}

fn listing(genomes: &[&Candidate]) -> String {
    let names: Vec<&str> = genomes.iter().map(|genome| genome.name.as_str()).collect();
    enumerate(&names, names.len())
}
