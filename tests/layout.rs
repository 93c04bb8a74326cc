//! Imports between the folders of `src/` point one way, as `docs/layout.md` says.

use std::fs;
use std::path::{Path, PathBuf};

/// Each folder of the library, and the others that it may import.
const ORDER: [(&str, &[&str]); 6] = [
    ("sequence", &[]),
    ("model", &["sequence"]),
    ("search", &["sequence", "model"]),
    ("formats", &["sequence", "model"]),
    ("align", &["sequence", "model", "search", "formats"]),
    ("analysis", &["sequence", "model", "formats"]),
];

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).expect("a readable folder");
    entries.map(|entry| entry.expect("an entry").path())
}

/// The first name of each path that starts at the crate's root, in a module `depth` below it.
fn imports(code: &str, depth: usize) -> Vec<&str> {
    let way_up = "super::".repeat(depth);
    let mut names = Vec::new();
    // An inline module of tests lies deeper, and may import more.
    let lines = code.lines().take_while(|line| *line != "mod tests {");
    for line in lines.filter(|line| !line.trim_start().starts_with("//")) {
        for rest in line
            .split("crate::")
            .skip(1)
            .chain(line.split(&way_up).skip(1))
        {
            names.extend(rest.split([':', ';']).next());
        }
    }
    names
}

fn check(folder: &Path, depth: usize, allowed: &[&str], faults: &mut Vec<String>) {
    for path in entries(folder) {
        if path.is_dir() {
            check(&path, depth + 1, allowed, faults);
        } else if path.extension().is_some_and(|ending| ending == "rs")
            && !path.ends_with("tests.rs")
        {
            let code = fs::read_to_string(&path).expect("source text");
            for name in imports(&code, depth + usize::from(!path.ends_with("mod.rs"))) {
                if !allowed.contains(&name) {
                    faults.push(format!("{} imports {name}", path.display()));
                }
            }
        }
    }
}

#[test]
fn imports_follow_the_order_of_the_folders() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut faults = Vec::new();
    for folder in entries(&source).filter(|path| path.is_dir() && !path.ends_with("bin")) {
        match ORDER.iter().find(|(name, _)| folder.ends_with(name)) {
            Some(&(name, others)) => check(&folder, 1, &[&[name], others].concat(), &mut faults),
            None => faults.push(format!("{} has no place in the order", folder.display())),
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn imports_are_found_however_they_reach_the_root() {
    let code =
        "use crate::align::Options;\n// crate::model\nuse super::super::search;\nuse super::Row;";
    assert_eq!(imports(code, 2), ["align", "search"]);
}
