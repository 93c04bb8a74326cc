//! The aligner's options, and what it prints beside the alignment.

mod support;

use support::Folder;
use support::simulate::{Genome, Random, reverse_complement};

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data/example");

/// `a.fa`, and its reverse complement `b.fa`.
fn opposite_strands() -> Folder {
    let bases = Random::new(1).bases(2_000, 0.5);
    let folder = Folder::new();
    folder.write_genomes(&[
        Genome::new("a", &[&bases]),
        Genome::new("b", &[reverse_complement(&bases)]),
    ]);
    folder
}

#[test]
fn three_flags_print_the_version() {
    for flag in ["-v", "-V", "--version"] {
        let run = Folder::new().par([flag]).succeeds();
        assert_eq!(run.stdout, concat!("par ", env!("CARGO_PKG_VERSION"), "\n"));
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = opposite_strands();
    for arguments in [
        "",
        "--refs 2",
        "a.fa --refs 0",
        "a.fa --refs some",
        "a.fa -c -1",
        "a.fa -c 100000",
        "a.fa --genome-per line",
        "a.fa -revComp=perhaps",
        "a.fa --unknown",
    ] {
        let run = folder.par(arguments.split_whitespace());
        assert_eq!(run.code, Some(2), "{arguments}");
        assert!(run.stdout.is_empty() && !run.stderr.is_empty());
    }
}

#[test]
fn the_original_spelling_chooses_the_strands() {
    let folder = opposite_strands();
    let run = |flag| folder.par(["a.fa", "b.fa", flag]);
    assert_eq!(run("-revComp=true").maf().pair_count(), 2_000);
    assert_eq!(run("-revComp").stdout, run("-q").stdout);
    assert_eq!(run("-revComp=false").stdout, run("--forward-only").stdout);
    assert!(run("--forward-only").maf().rows().all(|row| !row.reverse));
}

#[test]
fn a_low_anchor_length_gets_a_warning_that_mentions_threads() {
    opposite_strands()
        .par(["a.fa", "b.fa", "-t", "4"])
        .succeeds()
        .says(&["warning", "-c"]);
}

#[test]
fn more_references_than_genomes_means_all() {
    let folder = opposite_strands();
    for count in ["all", "99"] {
        let run = folder.par(["a.fa", "b.fa", "--refs", count]).succeeds();
        assert!(!run.says(&["Reference 2: "]).stderr.contains("Reference 3"));
    }
}

#[test]
fn the_summary_is_plain_lines_with_the_figures_of_the_output() {
    let folder = opposite_strands();
    let run = folder
        .par(["a.fa", "b.fa", "-r", "b", "--refs", "1"])
        .succeeds();
    assert_eq!(
        run.stderr,
        "Aligned 100.0% of 4,000 bases of 2 genomes, in 1 block.\n\
         Reference 1: b anchored 2,000 bases.\n\
         The leftovers added 0 bases.\n\
         The core, present in every genome, has 2,000 columns.\n"
    );
    assert_eq!(folder.par(["a.fa", "b.fa", "-q"]).succeeds().stderr, "");
}

#[test]
fn a_genome_that_barely_aligned_is_named_even_when_quiet() {
    let folder = opposite_strands();
    folder.write_genomes(&[Genome::new("stranger", &[Random::new(2).bases(2_000, 0.5)])]);
    (folder.par([".", "-q"]).succeeds())
        .says(&["warning: 1 genome barely aligned: stranger (0.0%)"]);
    (folder.par(["a.fa", "-q"]).succeeds()).says(&["warning: c1 is the only genome"]);
}

#[test]
fn timings_name_the_stages_and_leave_the_output_alone() {
    let folder = opposite_strands();
    let run = folder.par(["a.fa", "b.fa", "-q", "--timings"]).succeeds();
    assert_eq!(run.stdout, folder.par(["a.fa", "b.fa"]).stdout);
    run.says(&["reading", "total", "CPU time", "peak memory", " MB\n"]);
}

#[test]
fn three_references_align_more_of_the_example_than_one() {
    let folder = Folder::new();
    let pairs = |arguments: &[&str]| folder.par(arguments).maf().pair_count();
    let single = pairs(&[EXAMPLE, "--refs", "1", "--no-leftovers"]);
    assert!(10 * pairs(&[EXAMPLE, "--refs", "3"]) > 11 * single);
}

/// While `par` waits for its reader, all its threads exist.
#[cfg(target_os = "linux")]
#[test]
fn one_thread_means_one_thread() {
    use std::io::Read;
    let folder = Folder::new();
    for threads in [1, 3] {
        let mut command = folder.command();
        command.args([EXAMPLE, "-q", "-c", &threads.to_string()]);
        let mut child = command
            .stdout(std::process::Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let tasks = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap();
        assert_eq!(tasks.count(), threads);
        assert!(child.wait_with_output().unwrap().status.success());
    }
}

/// The subcommands that `par --help` lists.
fn subcommands() -> Vec<String> {
    let help = Folder::new().par(["--help"]).succeeds().stdout;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    let names: Vec<String> = names.map(String::from).collect();
    assert!(names.contains(&"export".into()));
    names
}

#[test]
fn a_misspelled_or_misplaced_subcommand_gets_the_line_that_was_meant() {
    let folder = Folder::new();
    folder.write("aln.maf", "##maf\n");
    let means = |line: &str, meant: &str| {
        let run = folder
            .par(line.split(' '))
            .says(&[&format!("\n  par {meant}\n")]);
        assert_eq!((run.code, run.stdout.as_str()), (Some(2), ""), "{line}");
    };
    means("exprot aln.maf", "export aln.maf");
    means(
        "exprot --to vcf aln.maf -o it's",
        r"export --to vcf aln.maf -o 'it'\''s'",
    );
    means("distances aln.maf", "dist aln.maf");
    means("Stats aln.maf", "stats aln.maf");
    means("align a.fa b.fa", "a.fa b.fa");
    means("-c 1 tree aln.maf", "tree -c 1 aln.maf");
    means("--refs 2 -o out stats aln.maf", "stats -o out aln.maf");
    means("--to vcf export aln.maf", "export --to vcf aln.maf");
    for name in subcommands() {
        means(&format!("aln.maf {name}"), &format!("{name} aln.maf"));
        means(&format!("{name}x aln.maf"), &format!("{name} aln.maf"));
    }
    folder
        .par(["--refs=2", "stats", "aln.maf"])
        .says(&["'stats' takes no --refs=2"]);
    for line in ["genomes", "stats.fa", "-- stats", "-r stats gone.fa"] {
        folder.par(line.split(' ')).refuses(&["no such file"]);
    }
}

#[test]
fn genomes_named_like_a_subcommand_are_aligned_if_nothing_else_makes_sense() {
    let folder = opposite_strands();
    let count = |line: &[&str]| folder.par(line).maf().genomes().len();
    for name in subcommands().iter().map(String::as_str) {
        let path = folder.write(name, ">c\nACGT\n");
        assert_eq!(count(&[name, "a.fa", "b.fa", "--refs", "1"]), 3, "{name}");
        assert_eq!(count(&["a.fa", name]), 2, "{name}");
        std::fs::remove_file(path).unwrap();
    }
    folder.write("stats/c.fa", ">c\nACGT\n");
    assert_eq!(count(&["stats"]), 1);
    assert_eq!(count(&["stats", "a.fa"]), 2);
    folder
        .par(["stats", "a.fa"])
        .says(&["warning: stats is read as genomes", "./stats"]);

    folder.par(["a.fa", "b.fa", "-o", "aln.maf"]).succeeds();
    for script in [
        "$PAR stats aln.maf",
        "cat aln.maf | $PAR stats -",
        "$PAR stats --help",
    ] {
        let run = folder.shell(script).succeeds();
        assert!(
            !run.stdout.is_empty() && !run.stdout.starts_with("##maf") && run.stderr.is_empty()
        );
    }
    folder.par(["stats", "gone.maf"]).refuses(&["gone.maf"]);
    assert_eq!(folder.par(["stats", "aln.maf", "a.fa"]).code, Some(2));
}
