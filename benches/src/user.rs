//! Crates outside the workspace, in which the macros run unoptimised, as cargo leaves them for users.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// A crate, and its folder.
pub struct Crate(pub PathBuf);

impl Crate {
    /// Makes one in `parent`. `dependency` may go on with more of the manifest.
    pub fn new(parent: &str, name: &str, dependency: &str) -> Self {
        let folder = Path::new(parent).join(name);
        std::fs::create_dir_all(folder.join("src")).unwrap();
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n{dependency}\n[workspace]\n"
        );
        std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        std::fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/../Cargo.lock"), folder.join("Cargo.lock"))
            .unwrap();
        Self(folder)
    }

    /// Writes one of its files.
    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.0.join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    /// A `command` of cargo for another `target`, through `tools/cross-cargo`.
    pub fn cargo_for(&self, target: &str, command: &str) -> Command {
        let mut cargo = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../tools/cross-cargo"));
        cargo.args([target, command, "--quiet"]).current_dir(&self.0).env_remove("CARGO_TARGET_DIR");
        cargo
    }

    /// The seconds and the peak MiB of a cargo command, after `main.rs` has changed.
    pub fn build(&self, source: &str, arguments: &[&str]) -> (f64, f64) {
        std::fs::write(self.0.join("src/main.rs"), source).unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(arguments)
            .args(["--quiet", "--offline"])
            .current_dir(&self.0)
            .env("CARGO_INCREMENTAL", "0")
            .env_remove("CARGO_TARGET_DIR");
        let start = Instant::now();
        #[expect(clippy::zombie_processes, reason = "`wait4` waits for it, and also gives its memory")]
        let child = cargo.spawn().unwrap();
        // SAFETY: all zeros is a valid `rusage`, and both pointers are to live values.
        let usage = unsafe {
            let (mut status, mut usage) = (0, std::mem::zeroed());
            assert!(libc::wait4(child.id() as i32, &mut status, 0, &mut usage) > 0 && status == 0);
            usage
        };
        (start.elapsed().as_secs_f64(), usage.ru_maxrss as f64 / 1024.0)
    }
}

/// What `command` prints. It must succeed.
pub fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?} does not start: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
