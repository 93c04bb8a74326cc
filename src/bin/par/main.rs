//! The command line: what to run, and how it ends.

mod align;
mod analysis;
mod closing;
mod console;
mod destination;
mod manual;
mod temporary;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};
use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

/// Aligns whole genomes of microbes and viruses, and writes MAF.
#[derive(Parser)]
#[command(
    name = "par",
    version,
    disable_version_flag = true,
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    after_help = "Example:\n  par --refs 3 *.fa > aln.maf"
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    align: align::Arguments,

    /// Print the version
    #[arg(short = 'V', short_alias = 'v', long, action = ArgAction::Version)]
    version: (),
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Analysis(analysis::Command),
    #[command(flatten)]
    Manual(manual::Command),
}

/// Why a command stopped early. `?` makes one from any error.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The reader of the output has seen enough, as in `par … | head`.
    ClosedPipe,
    /// What to tell the user.
    Message(String),
}

impl Failure {
    pub(crate) fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let mut cause: Option<&dyn std::error::Error> = Some(&error);
        while let Some(current) = cause {
            if current.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) {
                return Self::ClosedPipe;
            }
            cause = current.source();
        }
        Self::new(error)
    }
}

/// Runs the command. Exits with 1 after an error, and (through clap) with 2 after wrong usage.
fn main() -> ExitCode {
    let arguments = Arguments::parse_from(modernise(std::env::args_os()));
    let outcome = match arguments.command {
        None => align::run(arguments.align),
        Some(Command::Analysis(command)) => analysis::run(command),
        Some(Command::Manual(command)) => manual::run(command, Arguments::command()),
    };
    match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Message(message)) => {
            tell(format_args!("par: error: {message}"));
            ExitCode::FAILURE
        }
    }
}

/// Prints a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Rewrites the original program's `-revComp`, which clap would read as `-r evComp`.
fn modernise(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let mut options_ended = false;
    arguments.map(move |argument| {
        options_ended |= argument == "--";
        match argument.to_str() {
            Some(text) if !options_ended && text.split('=').next() == Some("-revComp") => {
                format!("-{text}").into()
            }
            _ => argument,
        }
    })
}

/// Sizes rayon's pool; 0 means all cores. The calling thread is one of the workers, so a pool of
/// one starts no thread.
pub(crate) fn start_threads(threads: usize) -> Result<(), Failure> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .build_global()
        .map_err(|error| Failure::new(format!("cannot start threads: {error}; lower -c")))
}
