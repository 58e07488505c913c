//! The area and the clock of Verilog cores on an iCE40 HX8K. It needs `yosys` and `nextpnr-ice40`.
//!
//! Nothing here is timed: the figures are the tools' own.

use std::path::PathBuf;
use std::process::Command;

use remealy_compiler::{Builder, Core, Style};

/// The LUTs and MHz of vhdre 0.3 through GHDL in the same flow, by workload and bytes per clock.
/// It also decodes UTF-8, and gives only one yes or no for each string.
const VHDRE: [(&str, usize, f64, f64); 4] = [
    ("two-patterns", 1, 92.0, 174.0),
    ("two-patterns", 4, 396.0, 109.0),
    ("names", 1, 244.0, 145.0),
    ("names", 4, 1314.0, 102.0),
];

struct Figures {
    luts: f64,
    flip_flops: f64,
    rams: f64,
    /// The most LUTs between two registers.
    depth: f64,
}

fn main() {
    println!(
        "| Workload | Bytes per clock | LUTs | Flip-flops | MHz | Latency | vhdre's LUTs | vhdre's MHz | LUT ratio | Clock ratio |"
    );
    println!("|---|{}", "--:|".repeat(9));
    for (name, lanes, their_luts, their_clock) in VHDRE {
        let core = core(workload(name), lanes);
        let (Figures { luts, flip_flops, .. }, clock, latency) = (synthesize(&core), route(), core.latency());
        let (area, speed) = (luts / their_luts, clock / their_clock);
        println!(
            "| {name} | {lanes} | {luts} | {flip_flops} | {clock:.0} | {latency} | {their_luts} | {their_clock} | {area:.2} | {speed:.2} |"
        );
    }

    println!(
        "\n| Bytes per clock | LUTs | LUTs per byte | Flip-flops | LUT depth | Latency |\n|{}",
        "--:|".repeat(6)
    );
    for lanes in [8, 16, 32, 64] {
        let core = core(workload("two-patterns"), lanes);
        let Figures { luts, flip_flops, depth, .. } = synthesize(&core);
        println!(
            "| {lanes} | {luts} | {:.0} | {flip_flops} | {depth} | {} |",
            luts / lanes as f64,
            core.latency()
        );
    }

    println!(
        "\n| Patterns | Style | Bytes per clock | LUTs | Flip-flops | Block RAMs | MHz |\n|---|---|{}",
        "--:|".repeat(5)
    );
    let print = |name: &str, builder: Builder, style: Style, lanes: usize| {
        let (Figures { luts, flip_flops, rams, .. }, clock) =
            (synthesize(&core(builder.style(style), lanes)), route());
        println!("| {name} | {style} | {lanes} | {luts} | {flip_flops} | {rams} | {clock:.0} |");
    };
    for style in [Style::OneHot, Style::Binary, Style::Ram] {
        [1, 4].into_iter().for_each(|lanes| print("two-patterns", workload("two-patterns"), style, lanes));
    }
    for pattern in [r"(?-u)x.{0,100}y", r"(?-u)\bfoo\b", r"a.b", r"\bfoo\b"] {
        print(&format!("`{pattern}`"), Builder::new().pattern(pattern), Style::Auto, 1);
    }
}

/// vhdre's figures are for exactly these, so they do not come from the data folder.
fn workload(name: &str) -> Builder {
    let patterns: &[&str] = match name {
        "two-patterns" => &["a[bc]+d", "d((a*b+|b*)c)+d"],
        _ => &["Sherlock Holmes", "John Watson", "Irene Adler", "Inspector Lestrade", "Professor Moriarty"],
    };
    patterns.iter().copied().fold(Builder::new().ascii(true), Builder::pattern)
}

fn core(builder: Builder, lanes: usize) -> Core {
    builder.module_name("core").bytes_per_clock(lanes).verilog().expect("the patterns compile")
}

fn folder() -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("hardware");
    std::fs::create_dir_all(&folder).expect("the folder can be made");
    folder
}

fn run(tool: &str, arguments: &[&str]) -> String {
    let output = Command::new(tool).args(arguments).current_dir(folder()).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run `{tool}`: {error}"));
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{log}");
    log
}

/// The number after the last `label` in `log`.
fn number(log: &str, label: &str) -> f64 {
    let rest = log.rsplit_once(label).unwrap_or_else(|| panic!("no `{label}` in\n{log}")).1.trim_start();
    rest.split([' ', ')']).next().and_then(|number| number.parse().ok()).expect("a number")
}

fn synthesize(core: &Core) -> Figures {
    std::fs::write(folder().join("core.v"), core.verilog()).expect("the core can be written");
    let log = run("yosys", &["-p", "read_verilog core.v; synth_ice40 -json core.json; ltp w:* t:SB_LUT4"]);
    let cells = log.rsplit_once("Number of cells:").expect("Yosys prints statistics").1;
    let count = |kind: &str| {
        let lines = cells.lines().map(str::trim).filter(|line| line.starts_with(kind));
        lines.fold(0.0, |sum, line| sum + number(line, " "))
    };
    Figures {
        luts: count("SB_LUT4"),
        flip_flops: count("SB_DFF"),
        rams: count("SB_RAM"),
        depth: number(&log, "(length="),
    }
}

/// The clock, in MHz, of the core that was synthesized last.
fn route() -> f64 {
    let log = run("nextpnr-ice40", &["--hx8k", "--package", "ct256", "--seed", "1", "--json", "core.json"]);
    number(
        log.rsplit_once("Max frequency for clock")
            .expect("nextpnr prints a clock")
            .1
            .lines()
            .next()
            .unwrap_or_default(),
        "':",
    )
}
