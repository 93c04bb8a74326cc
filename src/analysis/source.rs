//! A MAF that is still to be read, and which of its genomes are wanted.

use std::path::Path;

use super::alignment::Alignment;
use crate::formats::genomes::read_names;
use crate::formats::maf::{Block, Catalog, Reader};
use crate::formats::{Error, Result};

/// Each entry is a list of names with commas between them, or a file with a name on each line.
#[derive(Clone, Default)]
pub struct Subset {
    /// Empty for all.
    pub genomes: Vec<String>,
    pub excluded: Vec<String>,
}

pub struct Source {
    pub reader: Reader,
    pub subset: Subset,
}

impl Source {
    pub(crate) fn hold(self) -> Result<Alignment> {
        let mut alignment = Alignment::read(self.reader, None)?;
        if let Some(is_kept) = self.subset.choose(&alignment.catalog)? {
            alignment.keep(&is_kept);
        }
        Ok(alignment)
    }

    /// As the reader's. Without a subset, only one block is in memory at a time.
    pub(crate) fn for_each_block(
        self,
        mut visit: impl FnMut(Block, &Catalog) -> Result<()>,
    ) -> Result<Catalog> {
        if self.subset.is_all() {
            return self.reader.for_each_block(visit);
        }
        let Alignment {
            blocks, catalog, ..
        } = self.hold()?;
        catalog.progress.stage("counting", blocks.len() as u64);
        for block in blocks {
            visit(block, &catalog)?;
            catalog.progress.advance(1);
        }
        Ok(catalog)
    }
}

impl Subset {
    fn is_all(&self) -> bool {
        self.genomes.is_empty() && self.excluded.is_empty()
    }

    /// For each genome, whether it is wanted. None if no subset was asked for.
    pub(crate) fn choose(&self, catalog: &Catalog) -> Result<Option<Vec<bool>>> {
        if self.is_all() {
            return Ok(None);
        }
        let mut is_kept = vec![self.genomes.is_empty(); catalog.genomes.len()];
        for (entries, verdict) in [(&self.genomes, true), (&self.excluded, false)] {
            for entry in entries {
                for genome in genomes_of(entry, catalog)? {
                    is_kept[genome] = verdict;
                }
            }
        }
        match is_kept.contains(&true) {
            true => Ok(Some(is_kept)),
            false => Err(catalog.error("--genomes and --exclude leave no genome")),
        }
    }
}

fn genomes_of(entry: &str, catalog: &Catalog) -> Result<Vec<usize>> {
    let path = Path::new(entry);
    if let Some(genome) = catalog.meant(entry) {
        Ok(vec![genome])
    } else if path.exists() && !path.is_dir() {
        read_list(entry, catalog)
    } else {
        let names = entry
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty());
        let find = |name: &str| match catalog.find(name) {
            Err(Error::File { file, cause }) if name.contains(['.', '/']) => Err(Error::in_file(
                &file,
                format!("there is no file {name}, and {cause}"),
            )),
            found => found,
        };
        names.map(find).collect()
    }
}

fn read_list(file: &str, catalog: &Catalog) -> Result<Vec<usize>> {
    let names = read_names(Path::new(file), |name| catalog.meant(name).is_some())?;
    let find = |(line, name): (u64, String)| {
        (catalog.find(&name)).map_err(|error| Error::at_line(file, line, error.to_string()))
    };
    names.into_iter().map(find).collect()
}
