//! Builds programs for a microcontroller, measures them, and runs them in QEMU.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;

use remealy_benches::user::{Crate, output};

pub(crate) const CORTEX_M0: &str = "thumbv6m-none-eabi";
pub(crate) const RISC_V: &str = "riscv32imc-unknown-none-elf";
/// regex-automata compiles only where there is compare-and-swap, though a search needs none. This target has the
/// instructions of [`CORTEX_M0`], and only claims to have that too.
pub(crate) const CORTEX_M0_WITH_SWAP: &str = "thumbv6m-swap-none-eabi";

/// What a modem sends in a few minutes.
pub(crate) const INPUT: &[u8] = include_bytes!("../../../examples/firmware/modem.txt");

const MANIFEST: &str = r#"
regex-automata = { version = "0.4", default-features = false, features = ["dfa-search"], optional = true }
[features]
simd = ["remealy/simd"]
[profile.release]
opt-level = "s"
lto = true
codegen-units = 1
panic = "abort""#;

/// A crate that builds one program at a time.
pub(crate) struct Workshop(pub(crate) Crate);

/// A program that has been built.
pub(crate) struct Image {
    path: PathBuf,
    sections: HashMap<String, usize>,
}

/// What a program did in the emulator.
pub(crate) struct Trace {
    /// The instructions of each call that `run` made, without those of `report`.
    pub(crate) calls: Vec<usize>,
    pub(crate) checksum: u32,
}

impl Workshop {
    pub(crate) fn new() -> Self {
        let runtime = concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime");
        let dependency = format!("remealy = {{ path = {runtime:?}, default-features = false }}{MANIFEST}");
        let user = Crate::new(env!("CARGO_TARGET_TMPDIR"), "firmware", &dependency);
        user.write("link.x", include_str!("link.x"));
        user.write("input", [INPUT, &[0]].concat());
        let mut rustc = Command::new("/usr/bin/rustc");
        rustc.env("RUSTC_BOOTSTRAP", "1").args([
            "-Zunstable-options",
            "--print=target-spec-json",
            "--target",
            CORTEX_M0,
        ]);
        let spec = output(&mut rustc).replace(r#""atomic-cas": false"#, r#""atomic-cas": true"#);
        user.write(&format!("{CORTEX_M0_WITH_SWAP}.json"), spec);
        Self(user)
    }

    /// Builds `program` in the [frame](frame.rs), with these `features` and further files for the linker.
    pub(crate) fn build(&self, target: &str, program: &str, features: &str, objects: &[&str]) -> Image {
        self.0.write("src/bin/program.rs", format!("{}\n{program}", include_str!("frame.rs")));
        let mut cargo = self.0.cargo_for(target, "rustc");
        cargo.env("RUST_TARGET_PATH", &self.0.0);
        cargo.args(["--release", "--bin=program", "--features", features, "--", "-Clink-arg=-Tlink.x"]);
        output(cargo.args(objects.iter().map(|object| format!("-Clink-arg={object}"))));
        let path = self.0.0.join("target").join(target).join("release/program");
        let section = |row: &str| {
            let mut cells = row.split_whitespace();
            Some((cells.next()?.to_owned(), cells.next()?.parse().ok()?))
        };
        Image {
            sections: output(Command::new("size").arg("-A").arg(&path)).lines().filter_map(section).collect(),
            path,
        }
    }
}

impl Image {
    fn size(&self, section: &str) -> usize {
        self.sections.get(section).copied().unwrap_or(0)
    }

    /// The bytes of its code and constants.
    pub(crate) fn flash(&self) -> usize {
        self.size(".text") + self.size(".rodata") + self.size(".data")
    }

    pub(crate) fn state(&self) -> usize {
        self.size(".state")
    }

    pub(crate) fn can_panic(&self) -> bool {
        self.size(".panics") > 0
    }

    /// Runs it on a Cortex-M0, which logs each instruction with its function and the registers.
    pub(crate) fn trace(&self) -> Trace {
        let log = self.path.with_extension("log");
        // A program that panics would fill the disk with its log.
        let mut qemu = Command::new("timeout");
        qemu.args(["10", "qemu-system-arm"]);
        let has_old_flag = output(Command::new("qemu-system-arm").arg("-help")).contains("-singlestep");
        qemu.args(if has_old_flag { &["-singlestep"][..] } else { &["-accel", "tcg,one-insn-per-tb=on"] });
        qemu.args(["-M", "microbit", "-display", "none", "-semihosting", "-d", "exec,cpu,nochain", "-D"]);
        output(qemu.arg(&log).arg("-kernel").arg(&self.path));

        let log = std::fs::read_to_string(log).unwrap();
        let functions =
            log.lines().filter(|line| line.starts_with("Trace")).filter_map(|line| line.rsplit(' ').next());
        let functions: Vec<&str> = functions.filter(|&function| function != "report").collect();
        let calls = functions.split(|&function| function == "reset").map(<[_]>::len).filter(|&len| len > 0);
        let (_, last_r2) = log.rsplit_once("R02=").expect("the log has the registers");
        Trace { calls: calls.collect(), checksum: u32::from_str_radix(&last_r2[..8], 16).unwrap() }
    }
}
