//! The subcommands under `ulimit -v`.

use crate::one_block;
use crate::support::Folder;

/// In kilobytes: room for the program and its libraries, and little more.
const LIMIT: usize = 60_000;

#[test]
fn memory_does_not_follow_a_stated_length() {
    let folder = Folder::new();
    let rows = [("x", "ACGT"), ("y", "ACGA")];
    let rows = rows.map(|(name, text)| format!("s {name}.chr1 99000000 4 + 249000000 {text}\n"));
    folder.write("a.maf", format!("a\n{}", rows.concat()));
    folder.write("a.bed", "chr1\t0\t99000001\n");
    let formats = ["xmfa", "core-xmfa", "fasta", "core", "vcf", "maf", "paf"];
    let exports = formats.map(|format| format!("export --to {format} --filter --mask a.bed a.maf"));
    let others = [
        "stats a.maf",
        "compare a.maf a.maf",
        "dist --filter a.maf",
        "tree --bootstrap 9 a.maf",
        "clusters --threshold 1 a.maf",
        "extract --bed a.bed a.maf",
        "lift --from x --to y a.maf a.bed",
        "report a.maf",
        "export --to snps a.maf",
    ];
    for command in exports.iter().map(String::as_str).chain(others) {
        let script = format!("ulimit -v {LIMIT}; $PAR {command} -c 1 > /dev/null");
        folder.shell(&script).succeeds();
    }
}

#[test]
fn what_does_not_fit_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    // Their distances take 400 MB.
    let names = Vec::from_iter((0..10_000).map(|number| format!("g{number}")));
    let rows = Vec::from_iter(names.iter().map(|name| (&**name, "ACGT")));
    folder.write("a.maf", one_block(&rows));
    let run = folder.shell(&format!("ulimit -v {LIMIT}; $PAR dist -c 1 a.maf -o out"));
    run.refuses(&["a.maf", "needs more memory", "ulimit -v"]);
    assert_eq!(folder.listing(), ["a.maf"]);
}
