//! The command line: what to run, and how it ends.

mod align;
mod analysis;
mod closing;
mod console;
mod destination;
mod failure;
mod heap;
mod intent;
mod mafs;
mod manual;
mod memory;
mod options;
mod signals;
mod split;
mod temporary;
mod threads;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};
use console::tell;
use failure::Failure;
use std::ffi::OsString;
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
    Join(align::Command),
    /// Deal genomes into lists for --list that keep relatives together
    Split(split::Arguments),
    #[command(flatten)]
    Analysis(analysis::Command),
    #[command(flatten)]
    Manual(manual::Command),
}

/// Runs the command. Exits with 1 after an error, and (through clap) with 2 after wrong usage.
fn main() -> ExitCode {
    signals::install_handlers();
    let words = modernise(std::env::args_os()).collect();
    let words = intent::clarify(Arguments::command(), words).unwrap_or_else(|error| error.exit());
    let arguments = Arguments::parse_from(words);
    let outcome = match arguments.command {
        None => align::run(arguments.align),
        Some(Command::Join(command)) => align::join(command),
        Some(Command::Split(arguments)) => split::run(arguments),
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
