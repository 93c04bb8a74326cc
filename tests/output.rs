//! Where the alignment goes, and what is left when that fails.

mod support;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use support::simulate::{Genome, Random};
use support::{Folder, pack};

/// A folder with `a.fa`, whose alignment is more than a pipe holds, and that alignment.
fn setting() -> (Folder, String) {
    let folder = Folder::new();
    folder.write_genomes(&[Genome::new("a", &[Random::new(1).bases(200_000, 0.5)])]);
    let maf = folder.par(["a.fa"]).succeeds().stdout;
    assert!(maf.ends_with("\n##eof maf\n"));
    (folder, maf)
}

#[test]
fn a_file_is_replaced_and_keeps_its_permissions() {
    let (folder, maf) = setting();
    let path = folder.write("out.maf", "earlier");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!(folder.par(["a.fa", "-o", "out.maf"]).succeeds().stdout, "");
    assert!(folder.read("out.maf") == maf.as_bytes());
    assert_eq!(
        fs::metadata(path).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert_eq!(folder.listing(), ["a.fa", "out.maf"]);
}

#[test]
fn the_ending_chooses_the_compression() {
    let (folder, maf) = setting();
    let formats: [(&[&str], pack::Pack); 4] = [
        (&["gz", "GZ", "bgz"], pack::gunzip),
        (&["zst", "zstd"], pack::unzstd),
        (&["xz"], pack::unxz),
        (&["bz2"], pack::bunzip2),
    ];
    for (endings, unpack) in formats {
        for name in endings.iter().map(|ending| format!("out.maf.{ending}")) {
            folder.par(["a.fa", "-c", "3", "-o", &name]).succeeds();
            let packed = folder.read(&name);
            assert!(unpack(&packed) == maf.as_bytes(), "{name}");
            folder.par(["a.fa", "-c", "1", "-o", &name]).succeeds();
            assert!(folder.read(&name) == packed, "{name}");
            folder.par(["stats", &name]).succeeds();
        }
    }
    let packed = folder.read("out.maf.gz");
    assert!(&packed[12..14] == b"BC" && packed.ends_with(&pack::bgzip(b"")));
}

#[test]
fn zstd_finds_a_repeat_megabases_away() {
    let folder = Folder::new();
    let bases = Random::new(1).bases(100_000, 0.5);
    let mut long = bases.clone();
    long.resize(3_000_000, b'N');
    long.extend(&bases);
    let size = |bases: &[u8]| {
        let (length, text) = (bases.len(), String::from_utf8_lossy(bases));
        folder.write(
            "a.maf",
            format!("##maf\na\ns a.c 0 {length} + {length} {text}\n"),
        );
        folder
            .par(["export", "--to", "gfa", "a.maf", "-o", "a.gfa.zst"])
            .succeeds();
        folder.read("a.gfa.zst").len()
    };
    assert!(2 * size(&long) < 3 * size(&bases));
}

#[test]
fn an_ending_of_a_format_that_is_not_written_is_refused() {
    let folder = Folder::new();
    for (name, advice) in [
        ("x.bcf", ".vcf.gz"),
        ("x.BCF.gz", ".vcf.gz"),
        ("x.maf.zip", ".zst"),
        ("x.tar.gz", ".tar format"),
    ] {
        let run = folder.par(["export", "--to", "vcf", "unread.maf", "-o", name]);
        run.refuses(&["cannot write", name, advice]);
    }
    assert!(folder.listing().is_empty());
}

#[test]
fn a_link_is_written_through() {
    let (folder, maf) = setting();
    fs::create_dir(folder.join("results")).unwrap();
    symlink("../target.maf", folder.join("results/link.maf")).unwrap();
    folder.par(["a.fa", "-o", "results/link.maf"]).succeeds();
    assert!(folder.join("results/link.maf").is_symlink());
    assert!(folder.read("target.maf") == maf.as_bytes());
}

#[test]
fn special_files_are_written_in_place() {
    let (folder, maf) = setting();
    for script in [
        "$PAR a.fa -o -",
        "$PAR a.fa -o /dev/stdout",
        "$PAR a.fa -o /dev/fd/3 3>&1",
        "mkfifo pipe; cat pipe & $PAR a.fa -o pipe; wait; test -p pipe",
    ] {
        assert!(folder.shell(script).succeeds().stdout == maf, "{script}");
    }
    folder
        .shell("echo before > log; $PAR a.fa -o /dev/stdout >> log")
        .succeeds();
    assert!(folder.read("log") == format!("before\n{maf}").as_bytes());
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_reading() {
    let folder = Folder::new();
    folder.write("file", "");
    for (path, cause) in [
        ("gone/out.maf", "create its folder"),
        (".", "it is a folder"),
        ("new/", "it is a folder"),
        ("file/out.maf", "choose another"),
    ] {
        folder
            .par(["unread.fa", "-o", path])
            .refuses(&["cannot write", path, cause]);
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    folder.write("in/a.fa", ">a\nACGT\n");
    folder.write("b.fa", ">b\nACGT\n");
    folder.write("list", "in/a.fa\n");
    symlink("in/a.fa", folder.join("link")).unwrap();
    for arguments in [
        "in/a.fa -o ./in/a.fa",
        "in/a.fa -o link",
        "in -o in/a.fa",
        "--list list -o in/a.fa",
        "--list list -o list",
        "b.fa -r in/a.fa -o in/a.fa",
        "- -o in/a.fa < in/a.fa",
        "in/a.fa >> in/a.fa",
    ] {
        folder
            .shell(&format!("$PAR {arguments}"))
            .refuses(&["is also the input"]);
    }
    assert_eq!(folder.read("in/a.fa"), b">a\nACGT\n");
}

#[test]
fn an_earlier_file_survives_bad_input_and_a_full_disk() {
    let (folder, _) = setting();
    for name in ["out.maf", "out.maf.gz", "out.zst", "out.xz", "out.bz2"] {
        let path = folder.write(name, "earlier");
        folder
            .par(["a.fa", "gone.fa", "-o", name])
            .refuses(&["gone.fa"]);
        let run = folder.shell(&format!("ulimit -f 8; $PAR a.fa -o {name}"));
        run.refuses(&["cannot write", name, "make room"]);
        assert_eq!(folder.read(name), b"earlier");
        assert_eq!(folder.listing(), ["a.fa", name]);
        fs::remove_file(path).unwrap();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_error_on_standard_output_is_a_failure() {
    let folder = Folder::new();
    folder.write("a.fa", ">a\nACGT\n");
    folder
        .shell("$PAR a.fa > /dev/full")
        .refuses(&["cannot write standard output"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (folder, _) = setting();
    let run = folder.shell("($PAR a.fa; echo $? > status) | head -n 1");
    assert!(run.stdout.starts_with("##maf"));
    assert_eq!(run.stderr, "");
    assert_eq!(folder.read("status"), b"0\n");
}

/// Signals `par` while its unfinished file exists. A run that finishes first is tried again.
#[test]
fn a_signal_while_writing_leaves_the_earlier_file_and_no_other() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::new();
    let mut bases = Random::new(1).bases(1_000, 0.5);
    bases.resize(5_000_000, b'N');
    folder.write_genomes(&[Genome::new("a", &[bases])]);
    let is_writing = || {
        let is_filled =
            |name: &String| fs::metadata(folder.join(name)).is_ok_and(|file| file.len() > 0);
        (folder.listing().iter()).any(|name| name.starts_with(".par") && is_filled(name))
    };
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGUSR1, libc::SIGUSR2] {
        let is_interrupted = (0..100).any(|_| {
            folder.write("out.maf", "earlier");
            let mut command = folder.command();
            command
                .args(["-q", "a.fa", "-o", "out.maf"])
                .stderr(std::process::Stdio::null());
            // A shell starts background jobs with Ctrl-C ignored, and `par` would inherit that.
            // SAFETY: `signal` is async-signal-safe, so it may run between fork and exec.
            unsafe {
                std::os::unix::process::CommandExt::pre_exec(&mut command, move || {
                    libc::signal(signal, libc::SIG_DFL);
                    Ok(())
                });
            }
            let mut child = command.spawn().unwrap();
            while child.try_wait().unwrap().is_none() {
                if is_writing() {
                    // SAFETY: the child has not been waited for, so the id is still its own.
                    unsafe { libc::kill(child.id() as libc::pid_t, signal) };
                    break;
                }
            }
            let status = child.wait().unwrap();
            assert_eq!(folder.listing(), ["a.fa", "out.maf"]);
            let content = folder.read("out.maf");
            assert!(content == b"earlier" || content.ends_with(b"##eof maf\n"));
            status.signal() == Some(signal) && content == b"earlier"
        });
        assert!(is_interrupted);
    }
}
