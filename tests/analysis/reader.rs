//! What every subcommand takes and refuses.

use crate::support::Folder;
use crate::{one_block, output, run};

const MAF: &str = "##maf version=1 program=par
# a comment
a score=0
s x.c 0 8 + 8 ACGTACGT
s y.c 0 7 - 7 ACGT-CGA

##eof maf
";

const COMMANDS: [&str; 6] = [
    "export --to vcf",
    "stats",
    "compare good.maf",
    "dist",
    "tree",
    "report",
];

#[test]
fn a_malformed_line_is_named_with_its_cause() {
    for (from, to, cause) in [
        (
            "0 7 - 7",
            "0 6 - 7",
            "the size is 6, but the row has 7 bases",
        ),
        ("0 7 - 7", "1 7 - 7", "run past the end of y.c"),
        ("0 7 - 7", "-1 7 - 7", "the start is `-1`"),
        (
            "0 7 - 7",
            "0 7 - 99999999999999999999",
            "the length is `9999",
        ),
        ("0 7 - 7", "0 7 ? 7", "the strand is `?`"),
        (
            "0 7 - 7",
            "0 7 -",
            "needs a name, start, size, strand, length and text",
        ),
        ("T-C", "TC", "7 columns, but the block's first row has 8"),
        ("T-C", "T*C", "column 5 holds `*`"),
        ("y.c", "x.c", "x.c has length 7 here, but 8"),
        ("y.c", ".c", "not a name like genome.contig"),
        ("s y", "z y", "cannot start with `z`"),
        ("s y", ">y", "this is FASTA"),
    ] {
        run("stats", &MAF.replace(from, to)).refuses(&["standard input: line 5", cause]);
    }
    run("stats", &MAF.replace("a score=0\n", "")).refuses(&["line 3", "must follow an `a` line"]);
    run("stats", "").refuses(&["no alignment block"]);
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    for length in 0..MAF.rfind(" maf").expect("the end mark") {
        run("stats", &MAF[..length]).refuses(&["standard input"]);
    }
    let cut = MAF.replace("##eof maf\n", "");
    run("stats", &(cut + MAF)).refuses(&["line 7", "truncated"]);
}

#[test]
fn a_truncated_file_leaves_no_output() {
    let folder = Folder::new();
    folder.write("good.maf", MAF);
    folder.write("cut.maf", MAF.replace("##eof maf\n", ""));
    for command in COMMANDS {
        for ending in ["", "-o out"] {
            let run = folder.shell(&format!("$PAR {command} cut.maf {ending}"));
            run.refuses(&["cut.maf: line 6", "truncated"]);
        }
        let run = folder.shell(&format!("$PAR {command} good.maf -o good.maf"));
        run.refuses(&["also the input"]);
        folder
            .shell(&format!("$PAR {command} absent.maf"))
            .refuses(&["absent.maf"]);
    }
    assert_eq!(folder.listing(), ["cut.maf", "good.maf"]);
}

#[test]
fn compressed_files_are_read_and_written() {
    let folder = Folder::new();
    folder.write("a.maf", MAF);
    let script = "gzip a.maf && $PAR dist a.maf.gz -o d.gz && gzip -dc d.gz";
    assert_eq!(folder.shell(script).succeeds().stdout, output("dist", MAF));
    folder.write("cut.gz", &folder.read("a.maf.gz")[..60]);
    folder.par(["dist", "cut.gz"]).refuses(&["cut.gz"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    let bases = "ACGT".repeat(100_000);
    folder.write("a.maf", one_block(&[("x", &bases), ("y", &bases)]));
    let run = folder.shell("($PAR export --to xmfa a.maf; echo $? >&2) | head -c 1");
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("#", "0\n"));
}

#[test]
fn other_aligners_dialects_are_read() {
    let foreign = "browser position x:1-8\r\ntrack name=t\r\n##maf version=1\r\n\r\na score=1 label=2\r\n\
                   s x\t\t0 8 + 8\tacgtACGT\r\nq x 99999999\r\n\
                   s y 0 7 - 7 ACGT-CGA\r\ni y C 0 C 0\r\ne z 0 1 + 9 I";
    assert_eq!(output("stats --json", foreign), output("stats --json", MAF));
}

#[test]
fn a_dot_is_a_gap_or_the_first_rows_letter_as_the_size_says() {
    for row in ["ACGT.CGA", "....-..A"] {
        let maf = MAF.replace("ACGT-CGA", row);
        assert_eq!(
            output("export --to xmfa", &maf),
            output("export --to xmfa", MAF)
        );
    }
    run("stats", &MAF.replace("ACGT-CGA", ".......A")).refuses(&["the size is 7"]);
}

#[test]
fn a_base_in_several_rows_counts_in_the_first() {
    let maf =
        "a\ns x.c 2 2 + 6 GT\ns y.c 0 2 + 2 GT\na\ns z.c 0 6 + 6 TTACGT\ns x.c 0 6 - 6 TTACGT\n";
    let run =
        run("export --to fasta -r z", maf).says(&["2 bases stand in more than one row", "line 6"]);
    assert_eq!(run.stdout.matches("--").count(), 5, "{}", run.stdout);
    assert!(output("stats --tsv", maf).contains("z\t1\t6\t4\t0\t2\t0"));
    assert!(output("export --to fasta", maf).starts_with(">x\nACGTAA\n"));
}
