//! `par GENOMES…`, `par add` and `par merge`: the runs that end in an alignment.

use super::closing;
use super::console::{Clearer, Console, tell};
use super::destination::Destination;
use super::failure::Failure;
use super::mafs::{is_standard_input, name_of, open_maf};
use super::memory::{refuse_when_exhausted, tune_for_aligning};
use super::options::{Genomes, Method, Running};
use super::threads::start_threads;
use par_align::internals::{PackedInput, Parts, align_packed, read_packed};
use par_align::{Progress, Sources, Summary};
use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "aligner")]
pub(super) struct Arguments {
    #[command(flatten)]
    genomes: Genomes,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    running: Running,
}

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Add genomes to an alignment; all that was aligned stays aligned
    #[command(mut_arg("reference", |arg| arg.help(FURTHER_REFERENCE)))]
    #[command(after_help = "Example:\n  par add aln.maf new/*.fa -o aln.maf")]
    Add {
        /// The alignment so far. -o may name it too
        #[arg(value_name = "OLD.maf")]
        old: PathBuf,
        #[command(flatten)]
        arguments: Arguments,
    },
    /// Merge whole alignments of different genomes, with the first one's reference
    #[command(mut_arg("reference", |arg| arg.help(FURTHER_REFERENCE).value_name("NAME")))]
    #[command(mut_arg("duplications", |arg| arg.hide(true)))]
    #[command(after_help = "Example:\n  par merge a.maf b.maf -o all.maf")]
    Merge {
        /// Alignments that hold all bases of their genomes. -o may name one of them
        #[arg(value_name = "MAF", required = true)]
        alignments: Vec<PathBuf>,
        #[command(flatten)]
        method: Method,
        #[command(flatten)]
        running: Running,
    },
}

const FURTHER_REFERENCE: &str =
    "Index this genome too; may be repeated. The output keeps its first reference";

/// A run's threads, messages and output.
struct Run<'a> {
    options: &'a Running,
    console: &'static Console,
    /// Takes the bar off the screen before an error is shown.
    _clearer: Clearer<'static>,
    destination: Destination,
}

pub(super) fn run(
    Arguments {
        genomes,
        method,
        running,
    }: Arguments,
) -> Result<(), Failure> {
    let run = Run::start(&running, &genomes.paths, "the genomes")?;
    let input = run.read(&genomes.sources(&method.reference))?;
    let options = method.options(input.references);
    let alignment = align_packed(input.collection, &options, run.console)?;
    run.finish(alignment, options.leftovers, |alignment, out, console| {
        alignment.write_maf(out, console)
    })
}

pub(super) fn join(command: Command) -> Result<(), Failure> {
    let (alignments, genomes, method, running) = match command {
        Command::Add { old, arguments } => (
            vec![old],
            Some(arguments.genomes),
            arguments.method,
            arguments.running,
        ),
        Command::Merge {
            alignments,
            method,
            running,
        } => (alignments, None, method, running),
    };
    let paths = genomes.as_ref().map_or(&[][..], |genomes| &genomes.paths);
    if alignments
        .iter()
        .chain(paths)
        .filter(|path| is_standard_input(path))
        .count()
        > 1
    {
        return Err(Failure::new("only one of the files can be standard input"));
    }
    let run = Run::start(&running, paths, &name_of(&alignments[0]))?;
    // The shell has emptied or will append to a file that is standard output; -o replaces one whole.
    if running.output.is_none() {
        run.destination.refuse_inputs(&alignments)?;
    }
    let mut parts = Parts::default();
    for path in &alignments {
        parts.push_alignment(open_maf(path, None, run.console)?)?;
    }
    let is_old = |name: &OsString| {
        genomes.is_none() || name.to_str().is_some_and(|name| parts.has_genome(name))
    };
    let (old, new): (Vec<OsString>, Vec<OsString>) =
        method.reference.iter().cloned().partition(is_old);
    let mut options = method.options(
        old.iter()
            .map(|name| name.to_string_lossy().into())
            .collect(),
    );
    if let Some(genomes) = &genomes {
        let mut sources = genomes.sources(&new);
        sources.company = Some(parts.company());
        let input = run.read(&sources)?;
        options.named_references.extend(input.references);
        parts.push_genomes(input.collection, &options, run.console)?;
    }
    let union = parts.join(&options, run.console)?;
    run.finish(union, options.leftovers, |union, out, console| {
        union.write_maf(out, console)
    })
}

impl<'a> Run<'a> {
    /// `subject` is what a refusal for lack of memory names.
    fn start(options: &'a Running, inputs: &[PathBuf], subject: &str) -> Result<Self, Failure> {
        refuse_when_exhausted(subject);
        tune_for_aligning();
        start_threads(options.threads.into())?;
        let console = Box::leak(Box::new(Console::new(options.quiet)));
        Ok(Self {
            options,
            destination: Destination::create(options.output.as_deref(), inputs)?,
            console,
            _clearer: Clearer(console),
        })
    }

    fn fills_screen(&self) -> bool {
        self.destination.is_terminal() && self.options.output.is_none()
    }

    fn read(&self, sources: &Sources) -> Result<PackedInput, Failure> {
        let input = read_packed(sources, self.console)?;
        // Only now are the files behind folders, lists and references known.
        self.destination.refuse_inputs(&input.files)?;
        if self.fills_screen() {
            self.console.warn(
                "the alignment will be printed on this terminal; -o aln.maf saves it instead",
            );
        }
        Ok(input)
    }

    fn finish<T>(
        mut self,
        alignment: T,
        leftovers: bool,
        write: impl FnOnce(&T, &mut Destination, &Console) -> io::Result<Summary>,
    ) -> Result<(), Failure> {
        let (console, fills_screen) = (self.console, self.fills_screen());
        if self.destination.is_terminal() {
            console.clear();
        }
        let summary = write(&alignment, &mut self.destination, console)?;
        self.destination.finish()?;
        console.clear();

        if !self.options.quiet {
            tell(closing::summary(&summary, leftovers));
        }
        if let Some(warning) = closing::barely_aligned(&summary) {
            console.warn(&warning);
        }
        if fills_screen {
            // The first hint has scrolled away.
            console.warn("the alignment was only printed; to save it, run again with -o aln.maf");
        }
        if self.options.timings {
            tell(console.timings());
        }
        // The process is about to end, and freeing the parts one by one takes time.
        std::mem::forget(alignment);
        Ok(())
    }
}
