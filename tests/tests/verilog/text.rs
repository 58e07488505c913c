//! Names, the header, and errors.

use remealy_compiler::{Builder, Style};

use crate::tools::{Folder, with_bench};
use crate::{listing, two_patterns};

fn refusal(builder: Builder) -> String {
    builder.verilog().unwrap_err().to_string()
}

fn awkward() -> Builder {
    let names =
        ["wire", "Wire", "a b", "a-b", "?", "7", "BIT_0", "größe", "*/ endmodule", "x\nassign y = 1;"];
    let patterns =
        ["a*/b", "c\nd\r", "`define X", r"e\\", "\"f\"", "é\u{2028}", "/*g", "verilator lint_on", "h", "i"];
    names
        .into_iter()
        .zip(patterns)
        .fold(Builder::new(), |builder, (name, pattern)| builder.named_pattern(name, pattern))
}

#[test]
fn the_header_lists_the_bits_and_the_latency() {
    let builder =
        Builder::new().type_name("LineEvent").named_pattern("LongPulse", "lh+(?@Falling)l").pattern("x");
    let core = builder.verilog().unwrap();
    for expected in [
        "//   p = 0: BIT_LONG_PULSE, \"LongPulse\"\n//       \"lh+(?@Falling)l\"\n",
        "//   p = 1: BIT_1\n//       \"x\"\n",
        "localparam BIT_FALLING = 2;",
        "module line_event_core (",
        &format!("// Latency: {} clocks", core.latency()),
    ] {
        assert!(core.verilog().contains(expected), "{expected} is not in\n{}", core.verilog());
    }
}

#[test]
fn users_text_stays_in_comments() {
    let core = awkward().verilog().unwrap();
    let (header, module) = core.verilog().split_once("\n\n").unwrap();
    assert!(header.lines().all(|line| line.starts_with("//") && !line.ends_with('\\')), "{header}");
    assert!(core.verilog().is_ascii() && !core.verilog().contains("*/") && !core.verilog().contains('\r'));
    let names: std::collections::HashSet<_> = module
        .lines()
        .filter_map(|line| line.strip_prefix("    localparam BIT_")?.split(' ').next())
        .collect();
    assert_eq!(names.len(), 10);
}

#[test]
#[ignore = "needs iverilog, verilator and yosys"]
fn awkward_names_and_patterns_do_no_harm() {
    let folder = Folder::new();
    for name in ["module", "logic", "my-core", "4lanes", "ready", "core", "OUTPUTS"] {
        let (core, bench) = with_bench(&awkward().module_name(name));
        folder.assert_lint_free(&core);
        folder.assert_passes(&core, &bench, name);
        let script = format!("read_verilog core.v; hierarchy -top \\{name}");
        assert_eq!(folder.run("yosys", &["-q", "-p", &script]), Ok(String::new()));
    }
    for name in ["level0", "tail", "turned", "keep"] {
        let (core, bench) = with_bench(&listing(awkward().module_name(name), 1, Some(2)));
        folder.assert_lint_free(&core);
        folder.assert_passes(&core, &bench, name);
    }
}

#[test]
fn all_diagnostics_are_reported_at_once() {
    let error = Builder::new().pattern("a(").module_name("a b").bytes_per_clock(65).verilog().unwrap_err();
    let messages: Vec<&str> = error.messages().collect();
    assert_eq!(messages.len(), 3, "{error}");
    assert!(messages[0].contains("from 1 to 64 bytes per clock, not 65"), "{error}");
    assert!(messages[1].contains("`a b` cannot be the name of a Verilog module"), "{error}");
    assert!(refusal(two_patterns().bytes_per_clock(0)).contains("not 0"));
    assert!(refusal(two_patterns().module_name("clk")).contains("the port of that name"));
}

#[test]
fn a_bare_core_cannot_look_ahead() {
    let builder = Builder::new().ascii(true).named_pattern("Word", r"a\b").named_pattern("Start", r"\ba");
    let error = refusal(builder.bare(true));
    assert!(
        error.contains("`Word` ends in an assertion that looks ahead") && !error.contains("Start"),
        "{error}"
    );
}

#[test]
fn raw_bytes_with_a_unicode_word_boundary_are_refused() {
    assert!(refusal(Builder::new().pattern(r"\b(?-u:\xFF)")).contains(r"write `(?-u:\b)`"));
}

#[test]
fn lists_and_flows_refuse_what_they_cannot_do() {
    for (builder, cause) in [
        (two_patterns().flows(4), "set `matches` to `list`"),
        (listing(two_patterns(), 1, None).bare(true), "drop `bare`"),
        (listing(two_patterns(), 1, Some(0)), "from 1 to 65536 flows, not 0"),
        (listing(two_patterns(), 1, Some(usize::MAX)), "from 1 to 65536 flows"),
        (listing(two_patterns(), 1, Some(2)).lines(true), "the option `lines`"),
    ] {
        let error = refusal(builder);
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
#[ignore = "slow"]
fn a_list_keeps_its_last_index_for_the_end_of_a_packet() {
    let many = (0..=0xFFFF)
        .fold(Builder::new().ascii(true), |builder, number| builder.pattern(&format!("{number:x}")));
    assert!(refusal(listing(many, 1, None)).contains("can number 65535 outputs, not 65536"));
}

#[test]
fn a_huge_core_is_refused() {
    assert!(refusal(Builder::new().pattern("a{40000}").bytes_per_clock(64)).contains("over the size limit"));
}

#[test]
fn what_fits_no_ram_becomes_positions_unless_that_is_forbidden() {
    let builder = Builder::new()
        .ascii(true)
        .pattern("^(?:[ab]|c.){9}(?:a|b.c|d..)+x")
        .style(Style::Ram)
        .bytes_per_clock(8);
    assert!(builder.verilog().unwrap().verilog().contains("// Part: a position automaton"));
    assert!(refusal(builder.single(true)).contains("too large for block RAM"));
}

#[test]
fn styles_are_named_as_on_the_command_line() {
    assert_eq!("one-hot".parse::<Style>().unwrap(), Style::OneHot);
    assert!(crate::STYLES.iter().all(|&style| style.to_string().parse::<Style>().unwrap() == style));
    assert!("onehot".parse::<Style>().unwrap_err().to_string().contains("did you mean `one-hot`?"));
}

#[test]
fn a_bench_refuses_a_scanner_of_other_patterns() {
    let error = two_patterns().verilog().unwrap().testbench(|_| vec![(2, 1)]).unwrap_err();
    assert!(error.to_string().contains("output 2 of 2"), "{error}");
}
