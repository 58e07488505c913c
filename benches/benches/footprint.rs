//! The code and the tables that a derive adds to a `no_std` program. It needs Linux and binutils.

use std::process::Command;

use remealy_benches::user::Crate;

const PROFILE: &str = r#"
[features]
simd = ["remealy/simd"]
[profile.release]
opt-level = "s"
lto = true
codegen-units = 1
panic = "abort""#;

const FRAME: &str = r#"#![no_std] #![no_main] #![allow(unused)]
    use core::hint::black_box;
    use remealy::*;
    #[link(name = "c")] unsafe extern "C" { safe fn abort() -> !; safe fn putchar(byte: i32) -> i32; }
    #[panic_handler] fn panic(_: &core::panic::PanicInfo<'_>) -> ! { abort() }
    #[unsafe(no_mangle)] extern "C" fn rust_eh_personality() {}
    #[unsafe(no_mangle)] extern "C" fn main() -> i32 {
        let state: usize = run(black_box(b"input"));
        (0..8).rev().for_each(|place| _ = putchar(48 + (state / 10usize.pow(place) % 10) as i32));
        0
    }"#;

const COMMANDS: [&str; 8] = [
    "\r\nOK\r\n",
    "\r\nERROR\r\n",
    r"\+CME ERROR: \d+\r",
    r"\+CREG: [0-5]",
    "RING\r",
    "NO CARRIER",
    r"\+CSQ: \d+,\d+\r",
    "> ",
];

/// Each program has a function `run`, which returns the bytes of its state.
fn scanning(options: &str, scanner: &str, patterns: &[&str]) -> String {
    let variants: String = patterns
        .iter()
        .enumerate()
        .map(|(index, pattern)| format!("#[pattern({pattern:?})] P{index},"))
        .collect();
    format!(
        "#[derive(Patterns, Clone, Copy)] #[remealy({options})] enum Set {{ {variants} }}
        fn run(input: &[u8]) -> usize {{
            let mut scanner = black_box({scanner}::<Set>::new());
            scanner.feed(input, |found| _ = black_box(found));
            scanner.finish(|found| _ = black_box(found));
            size_of_val(&scanner)
        }}"
    )
}

const CAPTURING: &str = r#"#[derive(Captures)] #[remealy(ascii)] #[pattern(r"\+CSQ: (\d+),(\d+)")] struct Signal(u8, u8);
    fn run(input: &[u8]) -> usize { black_box(Signal::parse(input).ok()); 0 }"#;

const PARSING: &str = r##"#[derive(Captures)] #[remealy(ascii, stream)] enum Reply {
        #[pattern("\r\nOK\r\n")] Done, #[pattern("\r\nERROR\r\n")] Failed,
        #[pattern("RING\r\n")] Ring, #[pattern("NO CARRIER\r\n")] NoCarrier,
        #[pattern(r"\+CSQ: (\d+),(\d+)\r\n")] Signal(u8, u8), #[pattern(r"\+CREG: (\d+),(\d+)\r\n")] Network(u8, u8),
        #[pattern(r"\+CME ERROR: (\d+)\r\n")] Error(u16), #[pattern(r#"\+CMTI: "SM",(\d+)\r\n"#)] Message(u16),
    }
    fn run(input: &[u8]) -> usize {
        let mut parser = black_box(Parser::<Reply>::new());
        input.iter().for_each(|&byte| _ = black_box(parser.push(byte)));
        size_of_val(&parser)
    }"##;

const SEARCHING: &str = r#"fn run(input: &[u8]) -> usize { black_box(bytes_regex!(r"(?-u)\+CSQ: (\d+),(\d+)").captures(input)); 0 }"#;

const REWRITING: &str = r#"transducer! { Slip = replace { r"(?-u:\xC0)" => b"\xDB\xDC", r"(?-u:\xDB)" => b"\xDB\xDD" }; }
    fn run(input: &[u8]) -> usize {
        let mut buffer = [0; 64];
        let mut rewriter = black_box(Rewriter::new(Slip, SliceSink::new(&mut buffer)));
        black_box((rewriter.feed(input).is_ok(), rewriter.finish().is_ok()));
        size_of_val(&rewriter)
    }"#;

fn main() {
    let runtime = concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime");
    let dependency = format!("remealy = {{ path = {runtime:?}, default-features = false }}{PROFILE}");
    let user = Crate::new(env!("CARGO_TARGET_TMPDIR"), "firmware", &dependency);
    let measure = |program: &str, features: &str| -> [usize; 3] {
        user.build(&format!("{FRAME}\n{program}"), &["build", "--release", "--features", features]);
        let binary = user.0.join("target/release/user");
        let text = |command: &mut Command| String::from_utf8(command.output().unwrap().stdout).unwrap();
        let sections = text(Command::new("size").arg("-A").arg(&binary));
        let size = |names: &[&str]| {
            let rows = sections.lines().map(|row| row.split_whitespace().collect::<Vec<_>>());
            rows.filter(|row| row.len() == 3 && names.contains(&row[0]))
                .map(|row| row[1].parse::<usize>().unwrap())
                .sum()
        };
        [
            size(&[".text"]),
            size(&[".rodata", ".data.rel.ro"]),
            text(&mut Command::new(&binary)).parse().unwrap(),
        ]
    };
    let empty = measure("fn run(input: &[u8]) -> usize { black_box(input[black_box(1)]); 0 }", "");
    println!("| Program | Code | Constants | State |\n|---|--:|--:|--:|");
    for (name, program, features) in [
        ("`lh+l`", scanning("ascii", "Scanner", &["lh+l"]), ""),
        ("Eight modem replies", scanning("ascii", "Scanner", &COMMANDS), ""),
        ("The same in Unicode", scanning("", "Scanner", &COMMANDS), ""),
        ("The same in ASCII, with starts", scanning("ascii, spans", "SpanScanner", &COMMANDS), ""),
        ("The same with `small`", scanning("ascii, small, spans", "SpanScanner", &COMMANDS), ""),
        ("The same without starts, with `simd`", scanning("ascii", "Scanner", &COMMANDS), "simd"),
        ("`(?s)a.{2000}b`", scanning("ascii", "Scanner", &["(?s)a.{2000}b"]), ""),
        ("`Captures` of two numbers", CAPTURING.into(), ""),
        ("The same as a `bytes_regex!`", SEARCHING.into(), ""),
        ("A `Parser` of eight replies, four with numbers", PARSING.into(), ""),
        ("A transducer for SLIP escapes", REWRITING.into(), ""),
    ] {
        let [code, constants, state] = measure(&program, features);
        println!("| {name} | {} | {} | {state} |", code - empty[0], constants.saturating_sub(empty[1]));
    }
}
