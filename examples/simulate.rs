//! Regenerates `data/`: `cargo run --example simulate [FOLDER]`.

#[path = "../tests/support/example.rs"]
mod example;
#[path = "../tests/support/simulate.rs"]
mod simulate;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let default = concat!(env!("CARGO_MANIFEST_DIR"), "/data");
    let folder = PathBuf::from(env::args_os().nth(1).unwrap_or(default.into()));
    fs::create_dir_all(folder.join("example"))?;
    for (name, content) in example::files() {
        fs::write(folder.join(name), content)?;
    }
    Ok(())
}
