//! Files that version 0.1.0 wrote or accepted still open. They are never to be made anew.

#[path = "../support/mod.rs"]
mod support;

use support::Folder;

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
