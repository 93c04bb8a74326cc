//! Row names on the way in, labels on the way out, and the order of contigs.

use crate::support::Folder;
use crate::support::simulate::Random;
use crate::{one_block, output, run};

/// The genomes of a block with these row names, with their numbers of contigs, and the warnings.
fn genomes(options: &str, names: &[&str]) -> (Vec<String>, String) {
    let rows = names.iter().map(|name| format!("s {name} 0 2 + 2 AC\n"));
    let maf = format!("a\n{}", String::from_iter(rows));
    let run = run(&format!("stats --tsv{options}"), &maf).succeeds();
    let lines = run.stdout.lines().skip(1);
    let genomes = lines.map(|line| Vec::from_iter(line.split('\t').take(2)).join(" "));
    (genomes.collect(), run.stderr)
}

#[test]
fn accessions_and_haplotypes_are_recognised_and_the_guess_is_told() {
    let (found, said) = genomes("", &["NC_000001.1", "CP012345.2"]);
    assert_eq!(found, ["CP012345_2 1", "NC_000001_1 1"]);
    assert!(said.contains("contig NC_000001.1 of genome NC_000001_1"));
    let (found, said) = genomes(
        "",
        &["S1.1.chr1", "S1.2.chr1", "GCF_000005845.2.NC_000913.3"],
    );
    assert_eq!(found, ["GCF_000005845_2 1", "S1_1 1", "S1_2 1"]);
    assert_eq!(said.matches("--row-names").count(), 1);
    let (found, said) = genomes("", &["S1.1", "S1.2"]);
    assert!(found == ["S1 2"] && said.contains("--row-names"));
    let (found, said) = genomes("", &["human.1", "mouse.12.1", "K12.NC_000913.3"]);
    assert!(found == ["K12 1", "human 1", "mouse 1"] && said.is_empty());
}

#[test]
fn an_option_or_pars_header_settles_the_row_names() {
    for (rule, expected) in [
        ("first-dot", &["a 2"][..]),
        ("second-dot", &["a_1 2"]),
        ("last-dot", &["a_1_x 1", "a_1_y 1"]),
        ("whole", &["a_1_x_c 1", "a_1_y_c 1"]),
    ] {
        let (found, said) = genomes(&format!(" --row-names {rule}"), &["a.1.x.c", "a.1.y.c"]);
        assert!(found == expected && said.is_empty(), "{rule}: {found:?}");
    }
    let maf = "##maf version=1 program=par\na\ns AB123456.1 0 1 + 1 A\n\n##eof maf\n";
    assert_eq!(output("export --to fasta", maf), ">AB123456\nA\n");
}

#[test]
fn tables_have_the_labels_which_no_spreadsheet_computes() {
    let names = ["\"a", "+b", "-c", "=d", "@e", "f-1", "Åre"];
    let maf = one_block(&names.map(|name| (name, "ACGT")));
    let folder = Folder::new();
    folder.write("a.maf", &maf);
    for (command, head) in [("stats --tsv", 1), ("compare --tsv a.maf", 2), ("dist", 1)] {
        let text = folder.shell(&format!("$PAR {command} a.maf")).stdout;
        let lines = text.lines().skip(head);
        let labels = Vec::from_iter(lines.filter_map(|line| line.split_whitespace().next()));
        assert_eq!(labels, ["_a", "_b", "_c", "_d", "_e", "f-1", "Are"]);
    }
    assert!(output("stats --json", &maf).contains("\"name\": \"=d\",\n      \"label\": \"_d\""));
}

#[test]
fn contig_names_follow_the_rules_of_vcf_and_gfa() {
    let maf = "a\ns x.#1 0 1 + 1 A\ns y.é 0 1 + 1 C\na\ns y.e 0 1 + 1 C\n";
    let vcf = run("export --to vcf", maf).says(&["#1 as _1"]).stdout;
    assert!(vcf.contains("<ID=_1,") && vcf.contains("\n_1\t1\t"));
    let gfa = run("export --to gfa", maf).says(&["é as e_2"]).stdout;
    assert!(gfa.is_ascii() && gfa.contains("y#1#e_2\t") && gfa.contains("y#1#e\t"));
}

#[test]
fn contigs_are_joined_in_the_order_of_their_file() {
    let bases = String::from_utf8(Random::new(1).bases(3000, 0.5)).expect("letters");
    let (left, right) = bases.split_at(1000);
    let folder = Folder::new();
    folder.write("in/x.fa", format!(">c\n{bases}\n"));
    folder.write("in/y.fa", format!(">z\n{right}\n>a\n{left}\n"));
    let script = "$PAR -q -r x in -o new.maf && grep -v contig-order new.maf > old.maf";
    folder.shell(script).succeeds();
    let export = |rest: &str| folder.shell(&format!("$PAR export {rest}")).succeeds();
    let in_order = format!(">y\n{right}{left}\n");
    for source in ["new.maf", "--genome-files in old.maf"] {
        let run = export(&format!("--to fasta -r y {source}"));
        assert!(run.stdout.starts_with(&in_order) && run.stderr.is_empty());
    }
    for format in ["fasta -r y", "xmfa"] {
        export(&format!("--to {format} old.maf")).says(&["order of the contigs of y"]);
    }
    assert_eq!(export("--to fasta old.maf").stderr, "");

    folder.shell("mv in/y.fa in/renamed.fa").succeeds();
    let xmfa = export("--to xmfa --genome-files in new.maf").stdout;
    let paths = xmfa.lines().filter_map(|line| line.split_once("File\t"));
    let files = Vec::from_iter(paths.map(|(_, path)| std::fs::read(path).expect("a path")));
    assert_eq!(
        files,
        [folder.read("in/x.fa"), folder.read("in/renamed.fa")]
    );
    export("--to xmfa --genome-files in/x.fa new.maf").says(&["has the contigs of y"]);
    (folder.shell("$PAR export --to xmfa --genome-files no.fa new.maf")).refuses(&["no.fa"]);
    (folder.shell("$PAR export --to xmfa --genome-files in new.maf -o in/x.fa"))
        .refuses(&["also the input"]);
}
