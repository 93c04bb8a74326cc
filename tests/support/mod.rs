//! What the tests share: a scratch folder in which to run the binary, a simulator and a checker.

#![allow(dead_code, reason = "each test file uses a part")]

pub mod example;
pub mod maf;
pub mod pack;
pub mod pieces;
pub mod simulate;

use maf::Maf;
use simulate::Genome;
use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const PAR: &str = env!("CARGO_BIN_EXE_par");

/// A temporary folder, and the working directory of the runs made from it.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn join(&self, name: impl AsRef<Path>) -> PathBuf {
        self.path().join(name)
    }

    /// Writes a file, and makes the folders above it.
    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.join(name);
        fs::create_dir_all(path.parent().expect("inside the folder")).expect("a new folder");
        fs::write(&path, content).expect("a new file");
        path
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.join(name)).expect("a readable file")
    }

    /// Writes `NAME.fa` for each genome and returns those names.
    pub fn write_genomes(&self, genomes: &[Genome]) -> Vec<String> {
        let write = |genome: &Genome| {
            let name = format!("{}.fa", genome.name);
            self.write(&name, genome.fasta());
            name
        };
        genomes.iter().map(write).collect()
    }

    /// The sorted names of all that the folder holds, hidden files included.
    pub fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).expect("a readable folder");
        let names = entries.map(|entry| entry.expect("an entry").file_name());
        let mut names: Vec<String> = names.map(|name| name.to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// `par`, ready to be given arguments and run in this folder.
    pub fn command(&self) -> Command {
        let mut command = Command::new(PAR);
        command.current_dir(self.path()).stdin(Stdio::null());
        command
    }

    pub fn par(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        Run::from(self.command().args(arguments).output().expect("par starts"))
    }

    pub fn par_with_input(
        &self,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        input: &[u8],
    ) -> Run {
        let mut command = self.command();
        command.args(arguments).stdin(Stdio::piped());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().expect("par starts");
        let mut pipe = child.stdin.take().expect("a pipe");
        std::thread::scope(|scope| {
            // par may refuse the input before it has read all of it.
            scope.spawn(move || pipe.write_all(input).ok());
            Run::from(child.wait_with_output().expect("par ends"))
        })
    }

    /// Runs a line of `sh`, in which `$PAR` is the binary.
    pub fn shell(&self, script: &str) -> Run {
        let mut command = Command::new("sh");
        command.args(["-c", script]).env("PAR", PAR);
        Run::from(command.current_dir(self.path()).output().expect("sh"))
    }
}

/// A finished run.
pub struct Run {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).expect("UTF-8 output"),
            stderr: String::from_utf8(output.stderr).expect("UTF-8 messages"),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    /// Checks that standard error has all of `parts`.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(
                self.stderr.contains(part),
                "no {part:?} in: {}",
                self.stderr
            );
        }
        self
    }

    /// Checks for exit code 1, no output, and a message with all of `parts`.
    #[track_caller]
    pub fn refuses(self, parts: &[&str]) {
        assert_eq!(self.code, Some(1), "{}", self.stderr);
        assert!(self.stdout.is_empty(), "output despite: {}", self.stderr);
        self.says(&["par: error: "]).says(parts);
    }

    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn maf(&self) -> Maf {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        Maf::parse(&self.stdout)
    }
}
