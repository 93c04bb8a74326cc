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
    assert_eq!(synteny["blocks"], json!([[2, 2, 4], [2, 0, 2]]));
    assert_eq!(
        synteny["tracks"][0]["rows"],
        json!([[0, 4, 0, 1], [4, 2, 1, 0]])
    );
    assert_eq!(
        synteny["tracks"][1]["rows"],
        json!([[0, 2, 1, 0], [2, 4, 0, 0]])
    );
}

#[test]
fn a_drafts_contigs_are_ordered_and_turned_to_match_the_reference() {
    let maf =
        "a\ns x.c 0 4 + 6 ACGT\ns y.c2 0 4 - 5 ACGT\na\ns x.c 4 2 + 6 AC\ns y.c1 0 2 + 2 AC\n";
    let expected = json!({"contigs": [["c2", 5, true], ["c1", 2, false]], "rows": [[0, 4, 0, 0], [5, 2, 1, 0]]});
    assert_eq!(
        data(&output("report", maf))["synteny"]["tracks"][1],
        expected
    );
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
