//! The compiler, through `Builder`.

mod bounds;
mod findings;
mod gitleaks;
mod limits;
mod longest;
mod plans;
mod rule_files;
mod rust_files;
mod stray_bytes;
mod threads;

use std::path::{Path, PathBuf};

use remealy_compiler::Builder;

fn builder(patterns: &[&str]) -> Builder {
    patterns.iter().fold(Builder::new(), |builder, pattern| builder.pattern(pattern))
}

fn errors(builder: &Builder) -> Vec<String> {
    builder.build().unwrap_err().messages().map(str::to_owned).collect()
}

/// Writes a file in a folder that only this test uses.
fn scratch_file(name: &str, contents: &[u8]) -> PathBuf {
    let folder = format!("{:?}", std::thread::current().id());
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder).join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, contents).unwrap();
    path
}
