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
    for (name, content) in example::files() {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&folder))?;
        fs::write(path, content)?;
    }
    Ok(())
}
