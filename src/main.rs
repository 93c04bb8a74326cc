//! The `par` command.

mod analysis;
mod cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
