//! Names genomes and contigs, so that each row's name is one field and stands for one contig.

use super::endings::stem;
use super::error::{InputError, MOST_EXAMPLES, Place, enumerate};
use super::file::File;
use super::records::Record;
use super::text;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Display;
use std::path::Path;

/// The first dot of a row's name ends the genome's, and white space ends the field.
pub(super) fn genome_name(text: &str) -> String {
    let is_reserved = |c: char| c == '.' || c.is_whitespace() || c.is_control();
    text.replace(is_reserved, "_")
}

/// The name that each file would give a genome. `None` where the path says nothing of it.
///
/// Files of one name in different folders get the folders' names in front, from the nearest
/// outward, as far as it takes to tell them apart.
pub(super) fn file_names(files: &[File]) -> Vec<Option<String>> {
    let own_name = |file: &File| match file.given_name.as_ref().or(file.accession.as_ref()) {
        Some(name) => Some(genome_name(name)),
        None if text::is_standard_input(&file.path) => Some("stdin".into()),
        None if file.is_descriptor() => None,
        None => Some(genome_name(stem(&file.path.file_name()?.to_string_lossy()))),
    };
    let mut names: Vec<Option<String>> = files.iter().map(own_name).collect();
    let mut namesakes: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, (file, name)) in files.iter().zip(&names).enumerate() {
        if let (Some(name), None) = (name, &file.given_name) {
            namesakes.entry(name.clone()).or_default().push(index);
        }
    }
    for (name, members) in namesakes.iter().filter(|(_, members)| members.len() > 1) {
        let folders: Vec<_> = members
            .iter()
            .map(|&index| folders(&files[index].path))
            .collect();
        let mut longer = vec![name.clone(); members.len()];
        let mut distinct = 1;
        for level in 0..folders.iter().map(Vec::len).max().unwrap_or(0) {
            let prefixed = folders.iter().zip(&longer).map(|(folders, name)| {
                (folders.get(level)).map_or(name.clone(), |folder| format!("{folder}_{name}"))
            });
            let prefixed: Vec<String> = prefixed.collect();
            let count = prefixed.iter().collect::<HashSet<_>>().len();
            if count > distinct {
                (longer, distinct) = (prefixed, count);
            }
        }
        for (&index, name) in members.iter().zip(longer) {
            names[index] = Some(name);
        }
    }
    names
}

/// The folders above a file, nearest first, however its path is spelled.
fn folders(path: &Path) -> Vec<String> {
    let folder = path.with_file_name(".");
    let folder = folder.canonicalize().unwrap_or(folder);
    let names = folder.ancestors().filter_map(Path::file_name);
    names
        .map(|name| genome_name(&name.to_string_lossy()))
        .collect()
}

/// A genome whose name may still collide with another's.
pub(super) struct Candidate {
    pub name: String,
    /// The index of its file.
    pub file: usize,
    /// Those of the other files that it has records from.
    pub further_files: Vec<usize>,
    /// Whether it is some of the records of its file, rather than all of them.
    pub is_record: bool,
    pub records: Vec<Record>,
}

impl Candidate {
    pub(super) fn is_from(&self, file: usize) -> bool {
        self.file == file || self.further_files.contains(&file)
    }

    pub(super) fn place<'a>(&self, files: &'a [File]) -> Place<'a> {
        match self.is_record {
            true => Place::line(&files[self.file].path, self.records[0].line),
            false => Place::file(&files[self.file].path),
        }
    }
}

/// Numbers the second and later holders of a name. Returns, for each, its index, the first
/// holder's index and its new name.
fn renumber<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<(usize, usize, String)> {
    // For each name, its first holder and the last number tried.
    let mut holders: HashMap<&str, (usize, usize)> = HashMap::new();
    for (index, name) in names.clone().enumerate() {
        holders.entry(name).or_insert((index, 1));
    }
    let mut renamed = Vec::new();
    for (index, name) in names.enumerate() {
        let (first, mut number) = holders[name];
        if first == index {
            continue;
        }
        // Numbered names cannot meet each other: the last `_` splits them into name and number.
        let free = loop {
            number += 1;
            let numbered = format!("{name}_{number}");
            if !holders.contains_key(numbered.as_str()) {
                break numbered;
            }
        };
        holders.insert(name, (first, number));
        renamed.push((index, first, free));
    }
    renamed
}

/// Makes the contigs' names unique within a genome.
pub(super) fn separate_contigs(
    place: impl Display,
    records: &mut [Record],
    warnings: &mut Vec<String>,
) {
    let renamed = renumber(records.iter().map(|record| record.contig.name.as_str()));
    let mut examples = Vec::new();
    let count = renamed.len();
    for (index, first, name) in renamed {
        if examples.len() < MOST_EXAMPLES {
            let (Record { contig, line, .. }, first) = (&records[index], records[first].line);
            examples.push(format!(
                "{} (lines {first} and {line}) to {name}",
                contig.name
            ));
        }
        records[index].contig.name = name;
    }
    if count > 0 {
        let examples = enumerate(&examples, count);
        warnings.push(format!(
            "{place}: renamed the later of contigs of the same name: {examples}"
        ));
    }
}

/// Makes the genomes' names unique, in a way that does not depend on the order of the arguments.
pub(super) fn separate_genomes(
    genomes: &mut [Candidate],
    files: &[File],
    warnings: &mut Vec<String>,
) -> Result<(), InputError> {
    let is_given = |genome: &Candidate| files[genome.file].given_name.is_some();
    let rank = |genome: &Candidate| {
        // A descriptor's number does depend on that order, so there the content decides.
        let file = (!files[genome.file].is_descriptor()).then_some(genome.file);
        let is_extra = files[genome.file].is_extra;
        (
            !is_given(genome),
            !is_extra,
            genome.is_record,
            file,
            genome.records[0].line,
        )
    };
    fn content(genome: &Candidate) -> impl Iterator<Item = (Vec<u8>, &String)> {
        (genome.records.iter()).map(|record| (record.contig.bases.to_vec(), &record.contig.name))
    }
    genomes.sort_by(|a, b| {
        (a.name.cmp(&b.name))
            .then_with(|| rank(a).cmp(&rank(b)))
            .then_with(|| content(a).cmp(content(b)))
    });

    let renamed = renumber(genomes.iter().map(|genome| genome.name.as_str()));
    let unmentioned = renamed.len().saturating_sub(MOST_EXAMPLES);
    for (count, (index, first, name)) in renamed.into_iter().enumerate() {
        let (first, second) = (genomes[first].place(files), genomes[index].place(files));
        let collision = format!(
            "{first} and {second} are both named {}",
            genomes[index].name
        );
        if is_given(&genomes[index]) {
            return Err(InputError::new(format!(
                "{collision}; change one name in the list"
            )));
        } else if count < MOST_EXAMPLES {
            warnings.push(format!("{collision}; the second becomes {name}"));
        }
        genomes[index].name = name;
    }
    if unmentioned > 0 {
        warnings.push(format!(
            "{unmentioned} more genomes were renamed in this way"
        ));
    }
    Ok(())
}
