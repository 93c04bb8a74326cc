//! Shell completions and the man page, both made from the definition of the command line.

use super::destination::Destination;
use super::failure::Failure;
use clap::Subcommand;
use clap_complete::Shell;
use clap_mangen::Man;
use std::io::{self, Write};
use std::path::Path;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print a shell's completion script
    #[command(after_help = "Examples:
  source <(par completions bash)
  par completions fish > ~/.config/fish/completions/par.fish")]
    Completions {
        /// The shell
        shell: Shell,
    },

    /// Print the man page
    #[command(after_help = "Example:
  par man | man -l -")]
    Man,
}

pub(super) fn run(command: Command, mut definition: clap::Command) -> Result<(), Failure> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut text = Vec::new();
    match command {
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut definition, "par", &mut text);
        }
        Command::Man => write_man_page(definition, &mut text)?,
    }
    let mut destination = Destination::create(None, &[] as &[&Path])?;
    destination.write_all(&text)?;
    destination.finish()
}

/// One page for everything, with a section for each subcommand.
fn write_man_page(definition: clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    let mut definition = definition.disable_help_subcommand(true);
    definition.build();
    let page = Man::new(definition.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    write_sections(&definition, out)?;
    for subcommand in definition.get_subcommands() {
        let mut sections = Vec::new();
        write_sections(subcommand, &mut sections)?;
        writeln!(out, ".SH \"PAR {}\"", subcommand.get_name().to_uppercase())?;
        let sections = String::from_utf8_lossy(&sections);
        out.extend(sections.replace("\n.SH ", "\n.SS ").bytes());
    }
    Ok(())
}

fn write_sections(command: &clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    let page = Man::new(command.clone());
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    if let Some(examples) = command.get_after_help() {
        writeln!(out, ".SH EXAMPLES\n.nf")?;
        // The first line is the help's own heading.
        for line in examples.to_string().lines().skip(1) {
            let line = line.trim().replace('\\', "\\e").replace('-', "\\-");
            writeln!(out, "\\&{line}")?;
        }
        writeln!(out, ".fi")?;
    }
    Ok(())
}
