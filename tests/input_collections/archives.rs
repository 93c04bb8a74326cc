//! Zip archives, and the packages of NCBI Datasets.

use super::rows;
use super::support::{Folder, pack};

const ONE: &str = ">chr\nACGT\n>plasmid\nTTGA\n";
const TWO: &str = "LOCUS       B   4 bp    DNA\nORIGIN\n 1 ggca\n//\n";
const GENES: &str = ">gene\nATG\n";

/// One assembly with every kind of file, and one with only GenBank.
const PACKAGE: &[(&str, &str)] = &[
    ("README.md", "# NCBI Datasets"),
    ("ncbi_dataset/data/dataset_catalog.json", "{}"),
    ("ncbi_dataset/data/GCF_1.2/GCF_1.2_ASM1v2_genomic.fna", ONE),
    ("ncbi_dataset/data/GCF_1.2/cds_from_genomic.fna", GENES),
    ("ncbi_dataset/data/GCF_1.2/genomic.gbff", TWO),
    ("ncbi_dataset/data/GCF_1.2/genomic.gff", "##gff-version 3\n"),
    ("ncbi_dataset/data/GCF_1.2/protein.faa", ">p\nMEL\n"),
    ("ncbi_dataset/data/GCF_1.2/rna.fna", GENES),
    ("md5sum.txt", ""),
    ("ncbi_dataset/data/GCA_2.1/genomic.gbff", TWO),
];

const ASSEMBLIES: &str = "GCA_2_1.B GCF_1_2.chr GCF_1_2.plasmid";

/// A folder with the files in `all.zip`, and unpacked in `all/`.
fn packed(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    folder.write("all.zip", pack::zip(files));
    for (name, content) in files {
        folder.write(format!("all/{name}"), content);
    }
    folder
}

#[test]
fn a_package_gives_one_genome_for_each_assembly() {
    let folder = packed(PACKAGE);
    folder.write("list", "all.zip\n");
    for input in [
        "all.zip",
        "all",
        "all/ncbi_dataset",
        "all/ncbi_dataset/data",
        "--list=list",
    ] {
        let run = folder.par([input, "-r", "GCF_1.2"]);
        assert_eq!(rows(&run), ASSEMBLIES, "{input}");
        assert_eq!(run.maf().first_reference(), "GCF_1_2");
        assert!(!run.stderr.contains("skipped"), "{}", run.stderr);
    }
    folder.par(["all.zip", "-o", "./list"]).succeeds();
    folder
        .shell("$PAR all.zip >> all.zip")
        .refuses(&["also the input"]);
    folder
        .par(["all", "-r", "all.zip"])
        .refuses(&["-r all.zip", "several genomes"]);
    folder.write("list", "all.zip\tname\n");
    folder
        .par(["--list=list"])
        .refuses(&["line 1", "cannot take a name"]);
}

#[test]
fn a_lone_assembly_is_one_genome_and_can_be_named_or_a_reference() {
    let folder = packed(&PACKAGE[..9]);
    assert_eq!(
        rows(&folder.par(["all.zip"])),
        "GCF_1_2.chr GCF_1_2.plasmid"
    );
    folder.write("b.gbk", TWO);
    assert_eq!(
        folder
            .par(["b.gbk", "-r", "all.zip"])
            .maf()
            .first_reference(),
        "GCF_1_2"
    );
    folder.write("list", "all.zip\tK12\n");
    assert_eq!(rows(&folder.par(["--list=list"])), "K12.chr K12.plasmid");
}

#[test]
fn a_virus_package_gives_one_genome_for_each_record() {
    let folder = packed(&[
        ("ncbi_dataset/data/genomic.fna", ">v1\nACGT\n>v2\nACGA\n"),
        ("ncbi_dataset/data/cds.fna", GENES),
        ("ncbi_dataset/data/dataset_catalog.json", "{}"),
    ]);
    for input in ["all.zip", "all"] {
        assert_eq!(rows(&folder.par([input])), "v1.v1 v2.v2");
    }
}

#[test]
fn an_assembly_from_both_databases_gets_a_warning() {
    let twin = [("ncbi_dataset/data/GCF_2.3/genomic.gbff", TWO)];
    let run = packed(&[PACKAGE, &twin].concat()).par(["all.zip"]);
    assert_eq!(rows(&run), format!("{ASSEMBLIES} GCF_2_3.B"));
    run.says(&["both are read: GCF_2.3;", "--assembly-source"]);
}

#[test]
fn an_incomplete_package_does_not_pass_unremarked() {
    let fetch = [(
        "ncbi_dataset/fetch.txt",
        "address\t0\tdata/GCF_3.1/a_genomic.fna\n",
    )];
    let annotation = [("ncbi_dataset/data/GCF_3.1/genomic.gff", "")];
    let parts = [
        ("ncbi_dataset/data/GCF_3.1/chr1.fna", ONE),
        ("ncbi_dataset/data/GCF_3.1/chr2.fna", ONE),
    ];
    for input in ["all.zip", "all"] {
        let run = |start: &[_], more: &[_]| packed(&[start, more].concat()).par([input]);
        run(&PACKAGE[..2], &fetch).refuses(&["datasets rehydrate"]);
        run(&PACKAGE[..2], &[]).refuses(&["--include genome"]);
        run(PACKAGE, &annotation).refuses(&["GCF_3.1 has no genome", "--include genome"]);
        run(PACKAGE, &parts).refuses(&["GCF_3.1", "several files"]);
    }
    let run = packed(&[PACKAGE, &fetch].concat()).par(["all"]);
    run.succeeds().says(&["has yet to fetch GCF_3.1"]);
}

#[test]
fn any_other_archive_is_read_like_a_folder() {
    let folder = Folder::new();
    let files: [(&str, &[u8]); 5] = [
        ("run/a/contigs.fa", ONE.as_bytes()),
        ("run\\b\\contigs.gbk.gz", &pack::gzip(TWO.as_bytes())),
        ("run/notes.txt", b""),
        ("run/.DS_Store", b""),
        ("__MACOSX/run/a/._contigs.fa", b"\0"),
    ];
    folder.write("download", pack::zip(&files));
    let run = folder.par(["download"]);
    assert_eq!(rows(&run), "a_contigs.chr a_contigs.plasmid b_contigs.B");
    run.says(&["download: skipped", ": run/notes.txt\n"]);
}

#[test]
fn a_bad_archive_is_refused() {
    let folder = packed(&[("a.fa", ">a\nAC!T\n")]);
    folder.par(["all.zip"]).refuses(&["all.zip/a.fa, line 2"]);
    folder
        .shell("$PAR - < all.zip")
        .refuses(&["standard input", "as a file"]);
    packed(&[("xl/workbook.xml", "")])
        .par(["all.zip"])
        .refuses(&["all.zip", "no file with an ending"]);

    let whole = pack::zip(&[("a.fa", ONE)]);
    let directory = whole
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    // The offsets of a member's flags, method and checksum in the directory.
    for (offset, cause) in [(8, "password"), (10, "not deflate"), (16, "checksum")] {
        let mut changed = whole.clone();
        changed[directory + offset] ^= 1;
        folder.write("all.zip", changed);
        folder.par(["all.zip"]).refuses(&["all.zip/a.fa", cause]);
    }
    folder.write("all.zip", &whole[..directory]);
    folder.par(["all.zip"]).refuses(&["all.zip", "truncated"]);
}
