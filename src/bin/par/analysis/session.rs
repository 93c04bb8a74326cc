//! What every subcommand's run has: threads, a progress bar, and output that is whole or absent.

use super::Outcome;
use super::options::{Common, Files, Masking};
use crate::console::{Console, tell};
use crate::destination::Destination;
use crate::failure::Failure;
use crate::mafs::{is_standard_input, name_of, open_maf};
use crate::memory::{refuse_when_exhausted, reuse_freed_memory};
use crate::threads::start_threads;
use par_align::internals::{Removed, Screened, Source, Subset};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// It is written to as the output.
pub(super) struct Session<'a> {
    options: &'a Common,
    /// All files that are read, which no output may replace.
    pub inputs: Vec<&'a Path>,
    console: &'static Console,
    destination: Destination,
    /// Whether the output goes to the screen that still has the bar.
    bar_in_the_way: bool,
    /// What to tell the user at the end.
    notes: Vec<String>,
}

impl<'a> Session<'a> {
    /// The first of `inputs` is the alignment.
    pub fn run(
        options: &'a Common,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let mut inputs = Vec::from_iter(inputs.into_iter().map(PathBuf::as_path));
        inputs.extend(
            options
                .genomes
                .iter()
                .chain(&options.exclude)
                .map(Path::new)
                .filter(|path| path.is_file()),
        );
        let piped = inputs.iter().filter(|path| is_standard_input(path)).count();
        if piped > 1 {
            return Err(Failure::new("only one of the files can be standard input"));
        }
        refuse_when_exhausted(&name_of(inputs[0]));
        reuse_freed_memory();
        start_threads(options.threads.into())?;
        let destination = Destination::create(options.output.as_deref(), &inputs)?;
        let mut session = Self {
            options,
            bar_in_the_way: destination.is_terminal(),
            destination,
            inputs,
            // The command that feeds a pipe has its own bar.
            console: Box::leak(Box::new(Console::new(options.quiet || piped > 0))),
            notes: Vec::new(),
        };
        let outcome = work(&mut session);
        session.console.clear();
        outcome?;
        session.destination.finish()?;
        session
            .notes
            .iter()
            .filter(|_| !options.quiet)
            .for_each(tell);
        Ok(())
    }

    pub fn open(&self, path: &Path) -> Result<Source, Failure> {
        Ok(Source {
            reader: open_maf(path, self.options.row_names.map(Into::into), self.console)?,
            subset: Subset {
                genomes: self.options.genomes.clone(),
                excluded: self.options.exclude.clone(),
            },
        })
    }

    pub fn note(&mut self, note: impl Display) {
        self.notes.push(note.to_string());
    }

    pub fn note_removed(&mut self, removed: &Removed) {
        if !removed.is_empty() {
            self.note(removed);
        }
    }
}

impl Write for Session<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.bar_in_the_way) {
            self.console.clear();
        }
        self.destination.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.destination.flush()
    }
}

impl Files {
    /// Runs `work` on the alignment. `others` are the further files that it reads.
    pub fn convert<'a>(
        &'a self,
        others: impl IntoIterator<Item = &'a PathBuf>,
        work: impl FnOnce(Source, &mut Session) -> Outcome,
    ) -> Outcome {
        Session::run(
            &self.common,
            [&self.maf].into_iter().chain(others),
            |session| work(session.open(&self.maf)?, session),
        )
    }

    /// The same after the masks, with a summary of what they and the filter left out.
    pub fn screen(
        &self,
        masking: &Masking,
        work: impl FnOnce(&mut Screened, &mut Session) -> Outcome,
    ) -> Outcome {
        self.convert(&masking.mask, |source, session| {
            let mut screened = masking.screen(source)?;
            work(&mut screened, session)?;
            session.note_removed(&screened.removed);
            Ok(())
        })
    }
}
