//! Runs the outside tools, each test in a folder of its own.

use std::path::PathBuf;
use std::process::Command;

use remealy::__private::Tier;
use remealy_compiler::__private::testbench_on;
use remealy_compiler::{Builder, Core};
use remealy_tests::run;

pub(crate) struct Folder(PathBuf);

impl Folder {
    /// The folder stays, so that a failure can be looked into.
    pub(crate) fn new() -> Self {
        let test = std::thread::current().name().unwrap().replace("::", "-");
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("verilog").join(test);
        std::fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    pub(crate) fn write(&self, file: &str, text: &str) {
        std::fs::write(self.0.join(file), text).unwrap();
    }

    /// All that the tool printed, as an error if it failed.
    pub(crate) fn run(&self, tool: &str, arguments: &[&str]) -> Result<String, String> {
        let output = Command::new(tool).args(arguments).current_dir(&self.0).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run `{tool}`: {error}"));
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() { Ok(text) } else { Err(text) }
    }

    /// Runs a bench. Compiling it must not give as much as a warning.
    pub(crate) fn simulate(&self, core: &str, bench: &str) -> Result<String, String> {
        self.write("core.v", core);
        self.write("bench.v", bench);
        let compiled = self.run("iverilog", &["-g2005", "-Wall", "-o", "bench", "core.v", "bench.v"]);
        assert_eq!(compiled, Ok(String::new()), "in {}", self.0.display());
        self.run("vvp", &["-n", "bench"])
    }

    #[track_caller]
    pub(crate) fn assert_passes(&self, core: &Core, bench: &str, context: impl std::fmt::Debug) {
        match self.simulate(core.verilog(), bench) {
            Ok(log) if log.starts_with("PASS") => {}
            Ok(log) | Err(log) => panic!("{context:?}\n{log}in {}", self.0.display()),
        }
    }

    #[track_caller]
    pub(crate) fn assert_lint_free(&self, core: &Core) {
        assert!(!core.verilog().contains("lint_off"));
        let file = format!("{}.v", core.name());
        self.write(&file, core.verilog());
        let log = self.run("verilator", &["--lint-only", "-Wall", &file]);
        assert_eq!(log, Ok(String::new()), "in {}", self.0.display());
    }
}

/// The software scanner, as a bench wants it.
fn scanner(builder: &Builder) -> impl Fn(&[u8]) -> Vec<(usize, usize)> {
    let machine = builder.build().unwrap();
    move |packet| {
        let found = run::fed(&machine, Tier::best(), &[packet]);
        found.into_iter().map(|(output, end)| (output, end as usize)).collect()
    }
}

/// The core, and the bench that users get.
pub(crate) fn with_bench(builder: &Builder) -> (Core, String) {
    let core = builder.verilog().unwrap_or_else(|error| panic!("{error}"));
    let bench = core.testbench(scanner(builder)).unwrap();
    (core, bench)
}

/// A bench of the given packets.
pub(crate) fn bench_on(core: &Core, builder: &Builder, packets: &[Vec<u8>]) -> String {
    testbench_on(core, packets, scanner(builder)).unwrap()
}
