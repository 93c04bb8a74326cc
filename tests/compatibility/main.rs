//! Files that version 0.1.0 wrote or accepted still open. They are never to be made anew.

#[path = "../support/mod.rs"]
mod support;

use support::Folder;
use support::maf::Maf;
use support::simulate::Genome;

fn kept(name: &str) -> String {
    format!(
        "{}/tests/compatibility/0.1.0/{name}",
        env!("CARGO_MANIFEST_DIR")
    )
}

#[test]
fn its_maf_opens_and_gives_the_same_snps() {
    let (folder, maf) = (Folder::new(), kept("alignment.maf"));
    for command in [
        "stats",
        "tree",
        "report",
        "export --to gfa",
        "export --to vcf",
    ] {
        let run = folder.par(command.split(' ').chain([&*maf])).succeeds();
        assert_eq!(run.stderr, "", "{command}");
    }
    let snps = folder.par(["dist", "--snps", &maf]).succeeds();
    assert_eq!(snps.stdout, include_str!("0.1.0/snps.phy"));
}

#[test]
fn its_maf_takes_a_new_genome_and_keeps_its_pairs() {
    let (folder, old) = (
        Folder::new(),
        Maf::parse(include_str!("0.1.0/alignment.maf").replacen("\n\n", "\n", 1)),
    );
    let mut genomes = old.genomes();
    genomes.push(Genome {
        name: "new".into(),
        ..genomes[0].clone()
    });
    genomes.sort_by(|a, b| a.name.cmp(&b.name));
    folder.write_genomes(&genomes);
    let maf = folder.par(["add", &kept("alignment.maf"), "new.fa"]).maf();
    assert_eq!(maf.genomes(), genomes);
    assert_eq!(maf.first_reference(), old.first_reference());
    assert!(old.pairs().is_subset(&maf.pairs()) && maf.pair_count() > old.pair_count());
}

#[test]
fn its_list_names_the_same_genomes() {
    let folder = Folder::new();
    let run = folder.par(["--list", &kept("genomes.list")]).succeeds();
    let names = |maf: &str| -> std::collections::BTreeSet<String> {
        let rows = maf.lines().filter_map(|line| line.strip_prefix("s "));
        rows.filter_map(|row| row.split(' ').next())
            .map(String::from)
            .collect()
    };
    assert_eq!(
        names(&run.stdout),
        names(include_str!("0.1.0/alignment.maf"))
    );
}
