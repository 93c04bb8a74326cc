//! The report's data, the help, the man page and the completions. `tests/external` has the checks
//! in a browser.

use crate::support::Folder;
use crate::{one_block, output, run};
use serde_json::{Value, json};

fn data(page: &str) -> Value {
    let (_, rest) = page
        .split_once(r#"type="application/json">"#)
        .expect("the data");
    serde_json::from_str(rest.split_once("</script>").expect("its end").0).expect("JSON")
}

/// A genome's runs: start and size, the same in the reference, and 1 if inverted.
fn runs(synteny: &Value, genome: usize) -> Vec<Vec<u64>> {
    let runs: Vec<Vec<u64>> =
        serde_json::from_value(synteny["tracks"][genome]["runs"].clone()).expect("runs");
    runs.iter().map(|run| run[..5].to_vec()).collect()
}

#[test]
fn the_report_keeps_names_as_text_and_refers_to_nothing_outside() {
    let name = "</script><!--<img/src=x>";
    let page = output("report", &one_block(&[(name, "ACGT"), ("y", "ACGT")]));
    assert_eq!(data(&page)["stats"]["genomes"][0]["name"], name);
    assert!(!page.contains("<img") && !page.contains("://"));
}

#[test]
fn inversions_are_relative_to_the_reference() {
    let maf = "a\ns x.c 0 4 + 6 ACGT\ns y.c 0 4 - 6 ACGT\na\ns x.c 0 2 - 6 AC\ns y.c 4 2 - 6 AC\n";
    let synteny = &data(&output("report -r y", maf))["synteny"];
    assert_eq!(runs(synteny, 0), [[0, 4, 2, 4, 1], [4, 2, 0, 2, 0]]);
    assert_eq!(runs(synteny, 1), [[0, 6, 0, 6, 0]]);
}

#[test]
fn a_drafts_contigs_are_ordered_and_turned_to_match_the_reference() {
    let maf =
        "a\ns x.c 0 4 + 6 ACGT\ns y.c2 0 4 - 5 ACGT\na\ns x.c 4 2 + 6 AC\ns y.c1 0 2 + 2 AC\n";
    let synteny = &data(&output("report", maf))["synteny"];
    assert_eq!(
        synteny["tracks"][1]["contigs"],
        json!([["c2", 5, true], ["c1", 2, false]])
    );
    assert_eq!(runs(synteny, 1), [[0, 4, 0, 4, 0], [5, 2, 4, 2, 0]]);
}

#[test]
fn collinear_blocks_are_one_run_across_short_interruptions() {
    // The genomes' length lets a run go on over 10 bases.
    let block = |x: usize, y: usize, size: usize| {
        let text = "A".repeat(size);
        format!("a\ns x.c {x} {size} + 100000 {text}\ns y.c {y} {size} - 100000 {text}\n")
    };
    let maf = block(0, 0, 50) + &block(900, 52, 5) + &block(55, 60, 40) + &block(95, 111, 9);
    let synteny = &data(&output("report", &maf))["synteny"];
    assert_eq!(
        runs(synteny, 1),
        [[99_880, 9, 95, 9, 1], [99_900, 100, 0, 95, 1]]
    );
}

#[test]
fn the_report_has_clusters_and_neighbours_by_filtered_distance() {
    let first = crate::support::simulate::Random::new(1).bases(2000, 0.5);
    // The changes at the contig's start are filtered.
    let texts =
        [&[][..], &[3, 500], &[9, 700, 900, 1100, 1300]].map(|at| crate::mutated(&first, at));
    let maf = one_block(&[("a", &texts[0]), ("b", &texts[1]), ("c", &texts[2])]);
    let nearest = json!([[[1, 1], [4, 2]], [[1, 0], [5, 2]], [[4, 0], [5, 1]]]);
    let [plain, filtered] = ["", " --filter"]
        .map(|option| data(&output(&format!("report --threshold 3{option}"), &maf)));
    let expected = json!({"threshold": 3, "clusters": [1, 1, 2], "nearest": nearest});
    assert!(plain["neighbours"] == expected && filtered["neighbours"] == expected);
    assert_ne!(plain["heat_map"], filtered["heat_map"]);
    assert_eq!(plain["stats"], filtered["stats"]);
}

#[test]
fn the_reports_tree_is_rooted_halfway_along_its_longest_path() {
    let maf = one_block(&[("x", "ACGTACGT"), ("y", "ACGTACGT"), ("z", "ACGAACGA")]);
    let data = data(&output("report", &maf));
    let nodes = data["tree"].as_array().expect("nodes").iter();
    let tips = nodes.filter(|node| !node["genome"].is_null());
    let depths: Vec<String> = tips
        .map(|tip| format!("{:.6}", tip["depth"].as_f64().expect("a depth")))
        .collect();
    assert_eq!(depths, ["0.152049"; 3]);
}

#[test]
fn outliers_are_flagged_and_a_stray_stays_out_of_the_tree_only() {
    let whole = "ACGTACGTAC";
    let rows = [
        ("a", whole),
        ("b", whole),
        ("c", whole),
        ("d", "ACGTA-----"),
        ("e", "ACGTANNNNN"),
    ];
    let maf = one_block(&rows) + "a\ns f.c 0 12 + 12 AAAAAAAAAAAA\n";
    let data = data(
        &run("report", &maf)
            .succeeds()
            .says(&["the tree leaves out f"])
            .stdout,
    );
    let stray = ["much unaligned", "long", "not in the tree"];
    assert_eq!(
        data["flags"],
        json!([[], [], [], ["short"], ["many ambiguous bases"], stray])
    );
    assert_eq!(data["order"][5], 5);
}

#[test]
fn help_man_page_and_completions_cover_every_subcommand() {
    let folder = Folder::new();
    let man = folder.par(["man"]).succeeds().stdout;
    for command in [
        "export",
        "stats",
        "compare",
        "dist",
        "tree",
        "clusters",
        "extract",
        "lift",
        "report",
        "completions",
        "man",
    ] {
        let help = folder.par([command, "--help"]).succeeds().stdout;
        let (_, examples) = help.split_once("Example").expect("examples");
        assert!(examples.contains(&format!("par {command}")));
        assert!(man.contains(&format!(".SH \"PAR {}\"", command.to_uppercase())));
    }
    for shell in ["bash", "zsh", "fish"] {
        let script = folder.par(["completions", shell]).succeeds().stdout;
        assert!(script.contains("core-xmfa") && script.contains("refs"));
    }
}
