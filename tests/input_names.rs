//! What counts as a genome, what it is called, and what `-r` means.

mod support;

use std::os::unix::fs::symlink;
use support::maf::row_names;
use support::simulate::{Genome, Random, Settings, reverse_complement, simulate};
use support::{Folder, Run};

/// A folder of files with one short record, `c`, each.
fn folder_with(files: &[&str]) -> Folder {
    let folder = Folder::new();
    for file in files {
        folder.write(file, ">c\nACGTTGCA\n");
    }
    folder
}

#[track_caller]
fn rows(run: &Run) -> String {
    row_names(&run.maf().genomes()).join(" ")
}

/// `ref.fa` with the genome `g1`, and `samples.fa` with `g2` to `g5`.
fn reference_and_samples(divergence: f64) -> Folder {
    let mut genomes = simulate(&Settings {
        genomes: 5,
        length: 3_000,
        divergence,
        n_runs: 2,
        ..Settings::default()
    })
    .genomes;
    let turned = &mut genomes[2].contigs[0].bases;
    *turned = reverse_complement(turned);
    genomes[3].contigs[0].bases.truncate(700);
    let folder = Folder::new();
    folder.write("ref.fa", genomes[0].fasta());
    let samples: Vec<u8> = genomes[1..].iter().flat_map(Genome::fasta).collect();
    folder.write("samples.fa", samples);
    folder
}

const AS_GENOMES: &str = "g2.g2 g3.g3 g4.g4 g5.g5 ref.g1";
const AS_CONTIGS: &str = "ref.g1 samples.g2 samples.g3 samples.g4 samples.g5";

#[test]
fn contigs_keep_their_first_word_and_genomes_lose_dots_and_spaces() {
    let folder = folder_with(&["E. coli K-12.v2.fna.gz"]);
    folder.write(
        "b.fa",
        ">gi|1|ref|NC_1.2| text\nACGT\n>hCoV/é/1:2-3\nACGT\n",
    );
    assert_eq!(
        rows(&folder.par(["E. coli K-12.v2.fna.gz", "b.fa"])),
        "E__coli_K-12_v2.c b.gi|1|ref|NC_1.2| b.hCoV/é/1:2-3"
    );
    assert_eq!(
        rows(&folder.par(["b.fa"])),
        "gi|1|ref|NC_1_2|.gi|1|ref|NC_1.2| hCoV/é/1:2-3.hCoV/é/1:2-3"
    );
}

#[test]
fn genome_per_overrides_the_number_of_files() {
    let folder = folder_with(&["a.fa"]);
    folder.write("b.fa", ">x\nACGT\n>y\nACGT\n");
    assert_eq!(
        rows(&folder.par(["--genome-per", "file", "b.fa"])),
        "b.x b.y"
    );
    let run = folder.par(["--genome-per", "record", "a.fa", "b.fa"]);
    assert_eq!(rows(&run), "c.c x.x y.y");
}

#[test]
fn folders_tell_files_of_one_name_apart() {
    let files = [
        "a/contigs.fa",
        "b/contigs.fa",
        "x/out/final.fa",
        "y/out/final.fa",
    ];
    let folder = folder_with(&files);
    assert_eq!(
        rows(&folder.par(files)),
        "a_contigs.c b_contigs.c x_final.c y_final.c"
    );
    let run = folder.shell("cd a; $PAR contigs.fa ../b/./contigs.fa");
    assert_eq!(rows(&run), "a_contigs.c b_contigs.c");
}

#[test]
fn the_same_file_is_read_once_but_equal_files_all_stay() {
    let folder = folder_with(&["a.fa", "b.fa"]);
    symlink("b.fa", folder.join("alias.fa")).unwrap();
    let run = folder.par(["a.fa", "alias.fa", "b.fa", "./a.fa"]);
    assert_eq!(rows(&run), "a.c b.c");
    run.says(&[
        "./a.fa and a.fa are the same file",
        "b.fa and alias.fa are the same file",
    ]);

    folder.write("list", "a.fa\tone\na.fa\tsample 2.1\n");
    assert_eq!(rows(&folder.par(["--list", "list"])), "one.c sample_2_1.c");
}

#[test]
fn colliding_files_are_numbered_whatever_their_order() {
    let folder = folder_with(&["a.b.fa", "a_b_2.fa"]);
    folder.write("a_b.fa", ">d\nTTT\n");
    let run = folder.par(["a_b.fa", "a.b.fa", "a_b_2.fa"]);
    assert_eq!(rows(&run), "a_b.c a_b_2.c a_b_3.d");
    assert_eq!(
        run.stdout,
        folder.par(["a_b_2.fa", "a.b.fa", "a_b.fa"]).stdout
    );
    run.says(&["a.b.fa and a_b.fa are both named a_b; the second becomes a_b_3"]);
}

#[test]
fn colliding_records_are_numbered() {
    let folder = folder_with(&["other.fa"]);
    folder.write("a.fa", ">x 1\nAC\n>x 2\nGG\n>x_2\nTT\n");
    let run = folder
        .par(["a.fa"])
        .says(&["a.fa, line 1 and a.fa, line 3"]);
    assert_eq!(rows(&run), "x.x x_2.x_2 x_3.x");
    let run = folder
        .par(["a.fa", "other.fa"])
        .says(&["a.fa", "x (lines 1 and 3) to x_3"]);
    assert_eq!(rows(&run), "a.x a.x_2 a.x_3 other.c");
}

#[test]
fn a_name_given_twice_in_a_list_is_refused() {
    let folder = folder_with(&["a.fa", "b.fa"]);
    folder.write("list", "a.fa\tsame\nb.fa\tsame\n");
    folder
        .par(["--list", "list"])
        .refuses(&["a.fa and b.fa", "same", "change one name"]);
}

#[test]
fn numbered_descriptors_are_named_by_their_content() {
    let folder = Folder::new();
    folder.write("a", ">x\nAAAA\n");
    folder.write("b", ">x\nCCCC\n");
    let run = folder.shell("$PAR /dev/fd/3 /dev/fd/4 3<a 4<b");
    assert_eq!(rows(&run), "x.x x_2.x");
    assert_eq!(
        run.stdout,
        folder.shell("$PAR /dev/fd/3 /dev/fd/4 3<b 4<a").stdout
    );
}

#[test]
fn no_name_adds_a_line_or_a_field() {
    let forged = "a\ns forged.c 0 1 + 1 A\r\t\u{2028}.fa";
    let folder = folder_with(&[forged]);
    folder.write(
        "b.fa",
        b">x\x1b[0m\x00y\nAC\n>\nAC\n>caf\xe9\nAC\n>p\xc2\x85q\nAC\n>r\x0bs\nAC\n",
    );
    let run = folder.par([forged, "b.fa", "-r", forged]);
    assert_eq!(
        rows(&run),
        "a_s_forged_c_0_1_+_1_A___.c b.café b.p b.r b.unnamed b.x_[0m_y"
    );
    assert!(!run.stdout.contains("\ns forged") && !run.stderr.contains('\x1b'));
    run.says(&["warning: b.fa", "unnamed (line 3), café (line 5)"]);
}

#[test]
fn near_copies_in_a_file_are_read_as_genomes() {
    let folder = reference_and_samples(0.03);
    let run = folder.par(["ref.fa", "samples.fa"]);
    assert_eq!(rows(&run), AS_GENOMES);
    run.says(&[
        "samples.fa: its 4 records are near-copies",
        "--genome-per file",
    ]);
    let run = folder.par(["ref.fa", "samples.fa", "--genome-per", "file"]);
    assert_eq!(rows(&run), AS_CONTIGS);
}

#[test]
fn a_failed_sample_does_not_hide_near_copies() {
    let folder = folder_with(&["ref.fa"]);
    let good = String::from_utf8(Random::new(1).bases(1_000, 0.5)).unwrap();
    for failed in 0..3 {
        let record = |index| match index == failed {
            true => format!(">s{index}\n{}\n", "N".repeat(1_000)),
            false => format!(">s{index}\n{good}\n"),
        };
        folder.write("samples.fa", (0..3).map(record).collect::<String>());
        assert_eq!(
            rows(&folder.par(["ref.fa", "samples.fa"])),
            "ref.c s0.s0 s1.s1 s2.s2"
        );
    }
}

#[test]
fn distant_whole_genomes_in_a_file_do_not_pass_unremarked() {
    let folder = reference_and_samples(0.5);
    let run = folder.par(["ref.fa", "samples.fa"]);
    assert_eq!(rows(&run), AS_CONTIGS);
    run.says(&["warning: samples.fa", "--genome-per record"]);
    assert_eq!(
        rows(&folder.par(["-r", "ref.fa", "samples.fa"])),
        AS_GENOMES
    );
}

#[test]
fn contigs_chromosomes_and_plasmids_are_not_near_copies() {
    let mut random = Random::new(1);
    let (repeat, plasmid) = (random.bases(300, 0.5), random.bases(1_000, 0.5));
    let mut unique = |length| [random.bases(length, 0.2), repeat.clone(), vec![b'N'; 400]].concat();
    let genomes = [
        Genome::new(
            "chromosomes",
            &[unique(2_000), unique(2_000), unique(2_000)],
        ),
        Genome::new(
            "plasmids",
            &[unique(5_000), plasmid.clone(), plasmid.clone()],
        ),
        Genome::new("satellites", &["AAC".repeat(1_000), "AAC".repeat(1_000)]),
    ];
    let folder = Folder::new();
    folder
        .par(folder.write_genomes(&genomes))
        .maf()
        .check(&genomes);
}

#[test]
fn a_reference_is_a_file_or_a_name() {
    let folder = folder_with(&["in/a.fa", "in/b.1.fa", "outside.fa"]);
    folder.write("in/z.fa", ">NC_1.1\nGGGTTT\n");
    for (reference, genome) in [
        ("./in/b.1.fa", "b_1"),
        ("b.1.fa", "b_1"),
        ("b.1", "b_1"),
        ("b_1", "b_1"),
        ("NC_1.1", "z"),
    ] {
        let run = folder.par(["in", "-r", reference, "-r", "a", "-r", "a"]);
        assert_eq!(run.maf().first_reference(), genome);
        assert_eq!(rows(&run), "a.c b_1.c z.NC_1.1");
        assert!(!run.stderr.contains("same file"));
    }
    let run = folder.par(["in", "-r", "outside.fa"]);
    assert_eq!(run.maf().first_reference(), "outside");
    assert_eq!(rows(&run), "a.c b_1.c outside.c z.NC_1.1");
}

#[test]
fn a_draft_beside_a_reference_file_stays_one_genome() {
    let settings = Settings {
        genomes: 2,
        length: 3_000,
        contigs: 5,
        ..Settings::default()
    };
    let (folder, genomes) = (Folder::new(), simulate(&settings).genomes);
    folder.write_genomes(&genomes);
    folder.par(["-r", "g2.fa", "g1.fa"]).maf().check(&genomes);
}

#[test]
fn an_unknown_or_ambiguous_reference_is_refused() {
    let folder = reference_and_samples(0.01);
    assert_eq!(
        folder
            .par(["samples.fa", "-r", "g3"])
            .maf()
            .first_reference(),
        "g3"
    );
    (folder.par(["samples.fa", "-r", "g9"])).refuses(&["-r g9", "no such file", "g2, g3, g4, g5"]);
    (folder.par(["ref.fa", "-r", "samples.fa"])).refuses(&["-r samples.fa", "4 genomes"]);
}
