//! `--genome-name`, and the advice to use it.

use super::rows;
use super::support::Folder;
use super::support::simulate::Random;

/// Three samples of four segments as FASTA records, with `header` of the sample and the segment.
fn records(header: impl Fn(usize, usize) -> String) -> Vec<String> {
    let mut random = Random::new(1);
    let segments = [900, 850, 600, 400].map(|length| random.bases(length, 0.45));
    let mut records = Vec::new();
    for sample in 1..=3 {
        for (segment, bases) in (1..).zip(&segments) {
            let mut bases = bases.clone();
            bases[100 * sample] = random.other_base(bases[100 * sample]);
            let bases = String::from_utf8(bases).unwrap();
            records.push(format!(">{}\n{bases}\n", header(sample, segment)));
        }
    }
    records
}

fn barred() -> Vec<String> {
    records(|sample, segment| format!("S{sample}|{segment}"))
}

#[test]
fn the_suggested_pattern_gives_each_sample_its_segments() {
    let folder = Folder::new();
    for (header, name) in [
        (
            "CY%#.1 Influenza A virus (A/New York/%/2009(H1N1)) segment #",
            "A/New_York/%/2009",
        ),
        ("MK%#.1 Lassa virus isolate L-% segment #, complete", "L-%"),
        ("A/Hong Kong/%/2020|seg#|EPI%#", "A/Hong_Kong/%/2020"),
        ("EPI%#|seg#|A/Ohio/%/2020", "A/Ohio/%/2020"),
        ("S%_segment_#", "S%"),
        ("run_%_#", "run_%"),
        ("S%-#", "S%"),
        ("seg#_S%", "S%"),
        ("S% segment #", "S%"),
    ] {
        let fill = |text: &str, sample: usize| text.replace('%', &sample.to_string());
        let mut records =
            records(|sample, segment| fill(header, sample).replace('#', &segment.to_string()));
        if name == "S%" {
            records.sort_by_key(String::len);
        }
        folder.write("flu.fa", records.concat());
        let advised = folder
            .par(["flu.fa", "-q"])
            .says(&["flu.fa", "segments", "such as 4 of"]);
        assert_eq!(advised.maf().genomes().len(), 12);
        let pattern = advised.stderr.split('\'').nth(1).unwrap();
        let run = folder.par(["flu.fa", "--genome-name", pattern]);
        let genomes = run.maf().genomes().into_iter();
        let found: Vec<_> = genomes
            .map(|genome| (genome.name, genome.contigs.len()))
            .collect();
        assert_eq!(
            found,
            [1, 2, 3].map(|sample| (fill(name, sample), 4)),
            "{header}"
        );
        assert!(!run.stderr.contains("look like"));
    }
}

#[test]
fn whole_genomes_and_contigs_get_no_such_advice() {
    let folder = Folder::new();
    let mut random = Random::new(2);
    let mut bases = || String::from_utf8(random.bases(500, 0.5)).unwrap();
    let header = |index: usize| format!("place{}|{index}", index / 4);
    let same = bases();
    let copies = (0..12).map(|index| format!(">{}\n{same}\n", header(index)));
    let contigs = (0..12).map(|index| format!(">{}\n{}\n", header(index), bases()));
    for text in [copies.collect::<String>(), contigs.collect()] {
        folder.write("a.fa", text);
        assert!(
            !folder
                .par(["a.fa"])
                .succeeds()
                .stderr
                .contains("--genome-name")
        );
    }
}

#[test]
fn a_sample_may_be_spread_over_files() {
    let folder = Folder::new();
    let records = barred();
    folder.write("all.fa", records.concat());
    for segment in 0..4 {
        let own: String = records.iter().skip(segment).step_by(4).cloned().collect();
        folder.write(format!("parts/{segment}.fa"), own);
    }
    let joined = folder.par(["all.fa", "--genome-name", r"S\d"]).succeeds();
    for pattern in [r"S\d", r"(none)|^(\w+)\|"] {
        assert!(folder.par(["parts", "--genome-name", pattern]).stdout == joined.stdout);
    }
    let run = folder.par(["parts", "--genome-name", r"S\d", "-r", "parts/3.fa"]);
    run.refuses(&["3 genomes"]);
}

#[test]
fn references_named_files_and_files_without_a_match_stay_whole() {
    let folder = Folder::new();
    folder.write("a.fa", ">S1|1\nAC\n>S1|2\nGG\n");
    folder.write("b.fa", ">S2|1\nAC\n>S3|1\nGG\n");
    folder.write("c.fa", ">x\nAC\n>y\nGG\n");
    folder.write("list", "b.fa\tb\n");
    let run = |more: &str| folder.par(["a.fa", "--genome-name", r"S\d", more]);
    for more in ["-rb.fa", "--list=list"] {
        assert_eq!(rows(&run(more)), "S1.S1|1 S1.S1|2 b.S2|1 b.S3|1");
    }
    let run = run("c.fa").says(&["matches no header", "one genome: c.fa"]);
    assert_eq!(rows(&run), "S1.S1|1 S1.S1|2 c.x c.y");
}

#[test]
fn a_flat_files_description_counts_as_its_header() {
    let folder = Folder::new();
    folder.write(
        "a.gb",
        "LOCUS  A  2 bp\nDEFINITION  Some virus isolate\n            S1 segment 1.\nSOURCE      isolate S2\n\
         ORIGIN\n 1 ac\n//\n",
    );
    folder.write(
        "b.embl",
        "ID   B; SV 1; 2 BP.\nDE   Some isolate\nDE   S1\nSQ   \n gg 2\n//\n",
    );
    let run = folder.par(["a.gb", "b.embl", "--genome-name", r".*isolate (\S+)"]);
    assert_eq!(rows(&run), "S1.A S1.B.1");
}

#[test]
fn a_pattern_that_does_not_fit_is_refused() {
    let folder = Folder::new();
    folder.write("a.fa", barred().concat() + ">other one\nACGT\n");
    let run = |pattern| folder.par(["a.fa", "--genome-name", pattern]);
    run(r"S\d").refuses(&["a.fa, line 25", "'other one'"]);
    run("nothing").refuses(&["a.fa, line 1", "'S1|1'"]);
    run("^x*").refuses(&["a.fa, line 1"]);
    assert_eq!(run("(S").says(&["--genome-name"]).code, Some(2));
    assert_eq!(
        folder
            .par(["a.fa", "--genome-name=S", "--genome-per=file"])
            .code,
        Some(2)
    );
}
