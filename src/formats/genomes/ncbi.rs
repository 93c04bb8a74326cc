//! The packages that NCBI Datasets downloads. `ncbi_dataset/data/` has a folder for each assembly,
//! with its genome beside its genes and annotation; or, for viruses, one `genomic.fna`.

use super::endings::has_genome_ending;
use super::error::{enumerate, printable};
use std::collections::{BTreeMap, BTreeSet};

/// The top folder of a package.
pub(super) const ROOT: &str = "ncbi_dataset";

/// In the top folder of a dehydrated package, the files that are still to be downloaded.
pub(super) const FETCH_LIST: &str = "fetch.txt";

/// What marks the folder `data` of a package.
pub(super) const CATALOG: &str = "dataset_catalog.json";

/// What an archive has beside the top folder.
pub(super) const NOTES: [&str; 2] = ["README.md", "md5sum.txt"];

pub(super) const NO_GENOMES: &str =
    "the NCBI package has no genome sequence; download it with --include genome";

pub(super) const DEHYDRATED: &str = "the NCBI package is dehydrated; unpack it, run datasets rehydrate, and give its folder ncbi_dataset";

/// A genome file of a package.
pub(super) struct Choice {
    /// Its place among the package's files.
    pub index: usize,
    pub accession: Option<String>,
}

/// The part of a path below the top folder, if it leads into a package.
pub(super) fn within_package(path: &str) -> Option<&str> {
    let (above, below) = path.rsplit_once(&format!("{ROOT}/"))?;
    (above.is_empty() || above.ends_with('/')).then_some(below)
}

pub(super) fn is_accession(name: &str) -> bool {
    name.starts_with("GCA_") || name.starts_with("GCF_")
}

/// The assemblies that a fetch list names.
pub(super) fn promised(list: &str) -> BTreeSet<&str> {
    let paths = list.lines().filter_map(|line| line.rsplit('\t').next());
    let folders = paths.filter_map(|path| path.rsplit('/').nth(1));
    folders.filter(|name| is_accession(name)).collect()
}

/// How well a file serves as the genome; 0 if not at all.
fn merit(name: &str) -> u8 {
    let is_genes = ["cds", "rna", "gene."]
        .iter()
        .any(|start| name.starts_with(start));
    match name {
        _ if is_genes || !has_genome_ending(name) => 0,
        _ if name.contains(".fna") => 2,
        _ => u8::from(name.contains(".gbff")),
    }
}

/// Chooses one file for each assembly among `paths`, each of which comes with its index.
pub(super) fn choose<'a>(
    paths: impl Iterator<Item = (usize, &'a str)>,
    warn: impl Fn(String),
) -> Result<Vec<Choice>, String> {
    let mut folders: BTreeMap<&str, Vec<(u8, usize)>> = BTreeMap::new();
    for (index, path) in paths {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        folders
            .entry(folder)
            .or_default()
            .push((merit(name), index));
    }
    let mut choices = Vec::new();
    for (folder, mut files) in folders {
        let accession = folder.rsplit('/').next().filter(|name| is_accession(name));
        files.sort_unstable();
        let fault = match files[..] {
            [.., (0, _)] | [] if accession.is_none() => continue,
            [.., (0, _)] | [] => "no genome sequence; download it with --include genome",
            [.., (second, _), (best, _)] if second == best => {
                "its sequence in several files; join them with cat, and give the result"
            }
            [.., (_, index)] => {
                let accession = accession.map(String::from);
                choices.push(Choice { index, accession });
                continue;
            }
        };
        return Err(format!("{} has {fault}", printable(folder)));
    }
    let twins = twins(&choices);
    if !twins.is_empty() {
        warn(format!(
            "assemblies are there both from GenBank (GCA) and from RefSeq (GCF), and both are \
             read: {}; datasets gives one kind with --assembly-source",
            enumerate(&twins, twins.len())
        ));
    }
    Ok(choices)
}

/// The RefSeq accessions whose number also has a GenBank one.
fn twins(choices: &[Choice]) -> Vec<String> {
    let accessions = || {
        choices
            .iter()
            .filter_map(|choice| choice.accession.as_deref())
    };
    fn number<'a>(accession: &'a str, prefix: &str) -> Option<&'a str> {
        accession.strip_prefix(prefix)?.split('.').next()
    }
    let genbank: BTreeSet<&str> = accessions()
        .filter_map(|name| number(name, "GCA_"))
        .collect();
    let is_twin = |name: &&str| number(name, "GCF_").is_some_and(|number| genbank.contains(number));
    accessions().filter(is_twin).map(printable).collect()
}
