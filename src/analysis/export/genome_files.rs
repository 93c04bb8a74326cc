//! Finds each genome's own file, which the Mauve viewer opens beside an XMFA.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::formats::genomes::{GenomePer, Sources, open_text, read_genomes};
use crate::formats::maf::Catalog;
use crate::formats::text::some_of;
use crate::formats::{Error, Result};
use crate::model::Genome;

pub(super) struct GenomeFile {
    pub path: PathBuf,
    /// As Mauve names it.
    pub format: &'static str,
}

/// By the genome's name.
pub(super) type Files = FxHashMap<String, GenomeFile>;

/// For each genome, the file with its contigs, whose order they then take. `paths` are files, or
/// folders in which other files are passed over.
pub(super) fn find(catalog: &mut Catalog, paths: &[PathBuf]) -> Result<Files> {
    let mut files = Vec::from_iter(catalog.genomes.iter().map(|_| None));
    let mut nameless = Vec::new();
    for path in paths {
        let entries = path.read_dir().ok();
        let is_folder = entries.is_some();
        let mut paths = match entries {
            Some(entries) => entries.flatten().map(|entry| entry.path()).collect(),
            None => vec![path.clone()],
        };
        paths.retain(|path| !is_folder || path.is_file());
        paths.sort();
        for path in paths {
            let (name, contigs) = match outline(&path) {
                Ok(outline) => outline,
                Err(_) if is_folder => continue,
                Err(error) => return Err(error),
            };
            match catalog
                .genome(&name)
                .and_then(|g| order(catalog, g, &contigs))
            {
                Some((genome, order)) if files[genome].is_none() => {
                    catalog.set_contig_order(genome, order);
                    files[genome] = Some(describe(&path)?);
                }
                _ => nameless.push((path, contigs)),
            }
        }
    }
    // A list may have named the genome otherwise: then the contigs tell, if only one file has them.
    for (genome, file) in files.iter_mut().enumerate() {
        let mut fitting = (nameless.iter())
            .filter_map(|(path, contigs)| Some((path, order(catalog, genome, contigs)?.1)));
        if file.is_none()
            && let (Some((path, order)), None) = (fitting.next(), fitting.next())
        {
            catalog.set_contig_order(genome, order);
            *file = Some(describe(path)?);
        }
    }
    let mut lacking = catalog.genomes_by_name();
    lacking.retain(|&genome| files[genome].is_none());
    if !paths.is_empty() && !lacking.is_empty() {
        let names = lacking.iter().map(|&genome| &catalog.genomes[genome].name);
        catalog.warn(format!(
            "none of the --genome-files has the contigs of {}",
            some_of(names, lacking.len())
        ));
    }
    let named = catalog.genomes.iter().zip(files);
    Ok(named
        .filter_map(|(genome, file)| Some((genome.name.clone(), file?)))
        .collect())
}

/// A file's genome: its name, and its contigs' names and lengths.
fn outline(path: &Path) -> Result<(String, Vec<(String, usize)>)> {
    let sources = Sources {
        paths: vec![path.into()],
        genome_per: Some(GenomePer::File),
        ..Sources::default()
    };
    let Genome { name, contigs } = read_genomes(&sources, &())?.genomes.swap_remove(0);
    let contigs = contigs.into_iter().map(|c| (c.name, c.bases.len()));
    Ok((name, contigs.collect()))
}

/// The genome and its contigs in the order of `contigs`, if those are exactly its own.
fn order(
    catalog: &Catalog,
    genome: usize,
    contigs: &[(String, usize)],
) -> Option<(usize, Vec<usize>)> {
    let own = &catalog.genomes[genome];
    let find = |(name, length): &(String, usize)| {
        let contig = catalog.contig(&format!("{}.{name}", own.name))?;
        (catalog.contigs[contig].length == *length).then_some(contig)
    };
    (contigs.len() == own.contigs.len()).then_some(())?;
    Some((genome, contigs.iter().map(find).collect::<Option<_>>()?))
}

fn describe(path: &Path) -> Result<GenomeFile> {
    let unreadable = |error: std::io::Error| Error::File {
        file: path.display().to_string(),
        cause: error.to_string(),
    };
    let mut text = open_text(path)?;
    let start = text.fill_buf().map_err(unreadable)?.trim_ascii_start();
    Ok(GenomeFile {
        path: std::path::absolute(path).map_err(unreadable)?,
        format: match start {
            _ if start.starts_with(b"LOCUS") => "GenBank",
            _ if start.starts_with(b"ID   ") => "EMBL",
            _ => "FastA",
        },
    })
}
