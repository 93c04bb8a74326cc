//! `--genomes`, `--exclude` and `export --to maf`.

use crate::random;
use crate::support::Folder;
use crate::support::maf::Maf;
use crate::support::simulate::{Settings, simulate};
use crate::{one_block, output, run};

/// Without the genome's rows, and without the columns that are then empty.
fn without(mut maf: Maf, genome: &str) -> Maf {
    for block in &mut maf.blocks {
        block.rows.retain(|row| row.genome != genome);
    }
    maf.blocks.retain(|block| !block.rows.is_empty());
    for block in &mut maf.blocks {
        let depths = block.depths();
        for row in &mut block.rows {
            let mut depths = depths.iter();
            row.text.retain(|_| depths.next() > Some(&0));
        }
    }
    maf
}

#[test]
fn a_subset_acts_like_an_alignment_of_only_its_genomes() {
    let formats = ["xmfa", "fasta", "core", "vcf", "gfa", "maf", "paf"];
    let exports = formats.map(|format| format!("export --to {format}"));
    let others = [
        "stats --json",
        "dist --long --filter",
        "clusters --threshold 9",
    ];
    for seed in 1..6 {
        let maf = random::alignment(seed);
        let mut names = random::names(&maf);
        let (whole, gone) = (random::text(&maf), names.remove(1));
        let part = random::text(&without(maf, &gone));
        let options = [
            format!("--exclude {gone}"),
            format!("--genomes {}", names.join(",")),
        ];
        let commands = exports.iter().map(String::as_str).chain(others);
        for (command, option) in commands.zip(options.iter().cycle()) {
            let found = output(&format!("{command} {option}"), &whole);
            assert_eq!(found, output(command, &part), "seed {seed}: {command}");
        }
    }
}

#[test]
fn an_exported_subset_is_a_whole_alignment_in_its_references_order() {
    let settings = Settings {
        genomes: 5,
        length: 20_000,
        inversions: 2,
        rearrangement_length: 3000,
        ..Settings::default()
    };
    let (folder, mut genomes) = (Folder::new(), simulate(&settings).genomes);
    let mut arguments = folder.write_genomes(&genomes);
    arguments.extend(["-o".into(), "a.maf".into()]);
    folder.par(arguments).succeeds();
    let whole = Maf::parse(folder.read("a.maf"));
    let gone = genomes.remove(1).name;
    let part = folder.shell(&format!(
        "$PAR export --to maf -r g5 --exclude {gone} a.maf"
    ));
    let part = part.maf();
    part.check(&genomes);
    assert_eq!(part.first_reference(), "g5");
    assert!(part.pairs() == without(whole, &gone).pairs());
}

#[test]
fn names_come_from_a_file_and_an_unknown_one_gets_a_suggestion() {
    let maf = one_block(&[("alpha", "ACGT"), ("beta", "ACGA"), ("gamma", "TCGA")]);
    let folder = Folder::new();
    folder.write("a.maf", &maf);
    let expected = output("dist --exclude beta", &maf);
    for list in [
        "alpha\r\n\r\n# a note\r\ngamma",
        "name\tcluster\nalpha\t1\ngamma\t1\n",
        "alpha,gamma",
        "note,Sample ID,twin\n\"a, b\",alpha,beta\n,\"gamma\",beta\n",
    ] {
        folder.write("names.txt", list);
        let found = folder.shell("$PAR dist --genomes names.txt a.maf");
        assert_eq!(found.succeeds().stdout, expected);
    }
    folder.write("names.txt", "alpha\ngama\n");
    (folder.shell("$PAR dist --genomes names.txt a.maf"))
        .refuses(&["names.txt: line 2", "did you mean gamma?"]);
    folder.write("names.txt", "alpha,beta\ngamma,beta\n");
    (folder.shell("$PAR dist --genomes names.txt a.maf")).refuses(&["names.txt", "not clear"]);
    run("tree --exclude Beta", &maf).refuses(&["no genome is named Beta; did you mean beta?"]);
    run("stats --genomes lost.txt", &maf).refuses(&["there is no file lost.txt"]);
    run("stats --genomes beta --exclude beta", &maf).refuses(&["leave no genome"]);
    run("export --to vcf -r beta --exclude beta", &maf).refuses(&["the reference beta must be"]);
    (run("export --to vcf --exclude alpha", &maf).succeeds()).says(&["are those of beta"]);
}
