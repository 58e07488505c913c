//! The programs whose sizes are measured. Each goes into the frame, and so has a `run` and a `STATE`.

pub(crate) const REPLIES: [&str; 8] = [
    "\r\nOK\r\n",
    "\r\nERROR\r\n",
    r"\+CME ERROR: \d+\r",
    r"\+CREG: [0-5]",
    "RING\r",
    "NO CARRIER",
    r"\+CSQ: \d+,\d+\r",
    "> ",
];

pub(crate) const PARSER: &str = r##"#[derive(Captures)] #[remealy(ascii, stream)] enum Reply {
    #[pattern("\r\nOK\r\n")] Done, #[pattern("\r\nERROR\r\n")] Failed,
    #[pattern("RING\r\n")] Ring, #[pattern("NO CARRIER\r\n")] NoCarrier,
    #[pattern(r"\+CSQ: (\d+),(\d+)\r\n")] Signal(u8, u8), #[pattern(r"\+CREG: (\d+),(\d+)\r\n")] Network(u8, u8),
    #[pattern(r"\+CME ERROR: (\d+)\r\n")] Error(u16), #[pattern(r#"\+CMTI: "SM",(\d+)\r\n"#)] Message(u16),
}"##;

pub(crate) const EMPTY: &str = "const STATE: usize = 0; fn run(input: &[u8]) { black_box(input); report(black_box(0), black_box(0), black_box(0)) }";

/// A derive of `Set`.
pub(crate) fn derive(options: &str, patterns: &[&str]) -> String {
    let variant = |(index, pattern)| format!("#[pattern({pattern:?})] P{index},");
    let variants: String = patterns.iter().enumerate().map(variant).collect();
    format!("#[derive(Patterns, Clone, Copy)] #[remealy({options})] enum Set {{ {variants} }}")
}

/// A program that makes a `state` and does `work` with it and the `input`.
fn program(items: &str, state: &str, new: &str, work: &str) -> String {
    format!(
        "{items} const STATE: usize = size_of::<{state}>();
        static mut KEPT: {state} = {new};
        fn run(input: &[u8]) {{ let state = black_box(unsafe {{ &mut KEPT }}); {work}; report(black_box(0), black_box(0), black_box(0)) }}"
    )
}

fn pushing(options: &str, patterns: &[&str]) -> String {
    let work = "for &byte in input { state.push(byte).for_each(|found| _ = black_box(found)) }";
    program(&derive(options, patterns), "Scanner<Set>", "Scanner::new()", work)
}

fn feeding(options: &str, scanner: &str, patterns: &[&str]) -> String {
    let work = "state.feed(input, |found| _ = black_box(found)); state.finish(|found| _ = black_box(found))";
    program(&derive(options, patterns), &format!("{scanner}<Set>"), &format!("{scanner}::new()"), work)
}

/// Each with its name, and the features that it needs.
pub(crate) fn all() -> Vec<(&'static str, String, &'static str)> {
    let signal =
        r#"#[derive(Captures)] #[remealy(ascii)] #[pattern(r"\+CSQ: (\d+),(\d+)")] struct Signal(u8, u8);"#;
    let search = r#"black_box(bytes_regex!(r"(?-u)\+CSQ: (\d+),(\d+)").captures(input))"#;
    let parse = "input.iter().for_each(|&byte| _ = black_box(state.push(byte)))";
    let slip = r#"transducer! { Slip = replace { r"(?-u:\xC0)" => b"\xDB\xDC", r"(?-u:\xDB)" => b"\xDB\xDD" }; }
        struct Uart;
        impl Sink for Uart {
            type Error = core::convert::Infallible;
            fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error> { black_box(bytes); Ok(()) }
        }"#;
    let rewrite = "black_box((state.feed(input).is_ok(), state.finish().is_ok()))";
    let many: Vec<String> = (0..40).map(|index| format!(r"\+C{}: \d+\r", 7919 * index)).collect();
    let many: Vec<&str> = many.iter().map(String::as_str).collect();
    vec![
        ("`lh+l`, by `push`", pushing("ascii", &["lh+l"]), ""),
        ("Eight modem replies, by `push`", pushing("ascii", &REPLIES), ""),
        ("The same in Unicode", pushing("", &REPLIES), ""),
        ("Forty replies, which need a table", pushing("ascii", &many), ""),
        ("`(?s)a.{30}b`, which needs a bit for each position", pushing("ascii", &["(?s)a.{30}b"]), ""),
        ("`(?s)key.{2000}b`, which needs a suffix engine", pushing("ascii, small", &["(?s)key.{2000}b"]), ""),
        ("Eight modem replies, by `feed` and `finish`", feeding("ascii", "Scanner", &REPLIES), ""),
        ("The same with `simd`", feeding("ascii", "Scanner", &REPLIES), "simd"),
        ("The same with starts and `small`", feeding("ascii, small, spans", "SpanScanner", &REPLIES), ""),
        (
            "`Captures` of two numbers",
            program(signal, "()", "()", "black_box(Signal::parse(input).ok())"),
            "",
        ),
        ("The same as a `bytes_regex!`", program("", "()", "()", search), ""),
        (
            "A `Parser` of eight replies, by `push`",
            program(PARSER, "Parser<Reply>", "Parser::new()", parse),
            "",
        ),
        (
            "A transducer for SLIP escapes",
            program(slip, "Rewriter<Slip, Uart>", "Rewriter::new(Slip, Uart)", rewrite),
            "",
        ),
    ]
}
