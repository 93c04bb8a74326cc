//! `par split`: lists of genomes that can be aligned apart, and merged afterwards.

use super::console::{Clearer, Console, tell};
use super::destination::Destination;
use super::failure::Failure;
use super::memory::refuse_when_exhausted;
use super::options::Genomes;
use super::threads::start_threads;
use par_align::internals::{PackedInput, grouped, read_packed, split};
use par_align::{Genome, Progress};
use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

const PREFIX: &str = "shard-";
const SUFFIX: &str = ".txt";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  par split --shards 8 genomes/ -o shards")]
pub(super) struct Arguments {
    #[command(flatten)]
    genomes: Genomes,

    /// How many lists to write
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    shards: u32,

    /// Put this genome on the first line of the first list
    #[arg(short, long, value_name = "FILE|NAME")]
    reference: Option<OsString>,

    /// The folder for the lists, shard-1.txt and so on; earlier ones there are replaced
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// Threads; 0 uses all cores
    #[arg(short = 'c', long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=4096))]
    threads: u16,

    /// Print no progress and no summary; warnings and errors remain
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<(), Failure> {
    refuse_when_exhausted("the genomes");
    start_threads(arguments.threads.into())?;
    let console = Console::new(arguments.quiet);
    let _clearer = Clearer(&console);
    let input = read_packed(
        &arguments.genomes.sources(arguments.reference.as_slice()),
        &console,
    )?;
    let mut shards = split(&input.collection, arguments.shards as usize, &console);
    let is_further = |genome: &usize| {
        !input
            .references
            .iter()
            .any(|name| name == input.collection.name(*genome))
    };
    shards
        .iter_mut()
        .for_each(|shard| shard.sort_by_key(is_further));
    shards.sort_by_key(|shard| is_further(&shard[0]));

    let in_folder = |error: io::Error| {
        Failure::new(format!(
            "cannot write into {}: {error}",
            arguments.output.display()
        ))
    };
    fs::create_dir_all(&arguments.output).map_err(in_folder)?;
    let folder = fs::canonicalize(&arguments.output).map_err(in_folder)?;
    if !is_listable(&folder)
        && input
            .own_files
            .iter()
            .any(|file| !file.as_deref().is_some_and(is_listable))
    {
        return Err(in_folder(io::Error::other(
            "a list cannot hold its path; choose one without tabs and line breaks",
        )));
    }
    // An earlier list beside the new ones would put genomes into two shards.
    let mut earlier = Vec::new();
    for entry in fs::read_dir(&folder).map_err(in_folder)? {
        let path = entry.map_err(in_folder)?.path();
        earlier.extend(is_shard(&path).then_some(path));
    }
    let is_input = |list: &&PathBuf| {
        input
            .files
            .iter()
            .any(|file| fs::canonicalize(file).is_ok_and(|file| file == **list))
    };
    if let Some(list) = earlier.iter().find(is_input) {
        return Err(in_folder(io::Error::other(format!(
            "{} is also an input; choose another folder",
            list.display()
        ))));
    }

    console.stage("writing", input.own_files.len() as u64);
    let mut lists = Vec::new();
    for shard in &shards {
        let mut list = Vec::new();
        for &genome in shard {
            list.extend_from_slice(file_for(&input, genome, &folder)?.as_os_str().as_bytes());
            match input.collection.name(genome) {
                name if name.contains(['"', ',', ';']) => {
                    writeln!(list, "\t\"{}\"", name.replace('"', "\"\""))?
                }
                name => writeln!(list, "\t{name}")?,
            }
            console.advance(1);
        }
        lists.push(list);
    }
    earlier
        .iter()
        .try_for_each(fs::remove_file)
        .map_err(in_folder)?;
    let digits = arguments.shards.to_string().len();
    for (number, list) in (1..).zip(lists) {
        write_file(
            &folder.join(format!("{PREFIX}{number:0digits$}{SUFFIX}")),
            &list,
            &[],
        )?;
    }
    console.clear();
    if shards.len() < arguments.shards as usize {
        console.warn(&format!(
            "there are only {0} genomes, so there are {0} lists",
            shards.len()
        ));
    }
    if !arguments.quiet {
        let sizes = || shards.iter().map(|shard| shard.len() as u64);
        let [least, most] = [sizes().min(), sizes().max()].map(|size| grouped(size.unwrap_or(0)));
        tell(format_args!(
            "Wrote {} lists of {least} to {most} genomes into {}.",
            shards.len(),
            arguments.output.display()
        ));
    }
    Ok(())
}

fn is_shard(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str());
    let number = name.and_then(|name| name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}

fn is_listable(path: &Path) -> bool {
    !path.as_os_str().as_bytes().iter().any(u8::is_ascii_control)
}

/// A list can name only whole files, so any other genome gets one.
fn file_for(input: &PackedInput, genome: usize, folder: &Path) -> Result<PathBuf, Failure> {
    if let Some(path) = input.own_files[genome]
        .as_ref()
        .filter(|path| is_listable(path))
    {
        return Ok(path.clone());
    }
    let (Genome { contigs, .. }, mut fasta) = (input.collection.genome(genome), Vec::new());
    for contig in contigs {
        writeln!(fasta, ">{}", contig.name)?;
        fasta.extend(contig.bases);
        fasta.push(b'\n');
    }
    let copies = folder.join("genomes");
    fs::create_dir_all(&copies).map_err(|error| {
        Failure::new(format!("cannot write into {}: {error}", copies.display()))
    })?;
    let path = copies.join(format!("{}.fa", genome + 1));
    // Only a file that is there can be an input.
    write_file(
        &path,
        &fasta,
        if path.exists() { &input.files } else { &[] },
    )?;
    Ok(path)
}

fn write_file(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), Failure> {
    let mut file = Destination::create(Some(path), inputs)?;
    file.write_all(bytes)?;
    file.finish()
}
