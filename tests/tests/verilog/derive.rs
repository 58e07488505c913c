//! `#[remealy(verilog)]`.

use remealy::Patterns;
use remealy_compiler::__private::{derive_patterns, toml_parser};
use remealy_compiler::{Builder, Style};

use crate::tools::Folder;

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, verilog(name = "trigger", bytes_per_clock = 4, style = "one-hot"))]
enum Trigger {
    #[pattern("lh+(?@Falling)l")]
    Pulse,
    #[mark]
    Falling,
}

#[derive(Patterns, Clone, Copy)]
#[remealy(verilog)]
#[pattern("é+x")]
struct Event;

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, verilog(matches = "list", flows = 16))]
#[pattern("ab")]
struct Connection;

/// All but the line that says what made it.
fn without_origin(verilog: &str) -> Vec<&str> {
    verilog.lines().filter(|line| !line.starts_with("// Made by: ")).collect()
}

#[test]
fn the_constant_is_what_a_builder_gives() {
    let by_hand = Builder::new().ascii(true).named_pattern("Pulse", "lh+(?@Falling)l");
    let from_file = |name| Builder::from_rust_file("tests/verilog/derive.rs", Some(name));
    for (constant, builder) in [
        (Trigger::VERILOG, by_hand.module_name("trigger").bytes_per_clock(4).style(Style::OneHot)),
        (Trigger::VERILOG, from_file("Trigger")),
        (Event::VERILOG, from_file("Event")),
        (Connection::VERILOG, from_file("Connection")),
    ] {
        assert_eq!(without_origin(constant), without_origin(builder.verilog().unwrap().verilog()));
    }
    assert!(Event::VERILOG.contains("module event_core ("));
    assert!(Connection::VERILOG.contains("output wire [3:0] m_axis_tid"));
}

#[test]
#[ignore = "needs iverilog"]
fn the_constant_agrees_with_its_own_type() {
    let core = Builder::from_rust_file("tests/verilog/derive.rs", Some("Trigger")).verilog().unwrap();
    let bench =
        core.testbench(|packet| Trigger::matches(packet).map(|m| (m.pattern.index(), m.end)).collect());
    assert!(Folder::new().simulate(Trigger::VERILOG, &bench.unwrap()).unwrap().starts_with("PASS"));
}

#[test]
fn every_diagnostic_is_reported_and_the_constant_stays() {
    let cases: [(&str, &[&str]); 7] = [
        (
            r#"#[remealy(verilog(lanes = 2, bytes_per_clock = 0, style = "rom", name = "a b"))] #[pattern("(")] struct A;"#,
            &[
                "unknown Verilog option `lanes`",
                "not 0",
                "did you mean `ram`?",
                "`a b` cannot",
                "unclosed group",
            ],
        ),
        (
            r#"#[remealy(verilog(matches = "lst", flows = 0))] #[pattern("a")] struct A;"#,
            &["did you mean `list`?", "flows, not 0"],
        ),
        (r#"#[remealy(verilog(flows = 2))] #[pattern("a")] struct A;"#, &["goes with a list"]),
        (r#"#[remealy(verilog(bare))] #[pattern("a$")] struct A;"#, &["looks ahead"]),
        (r#"#[remealy(verilog, once)] #[pattern("a")] struct A;"#, &["`once`"]),
        (
            r#"#[remealy(verilog, variables(v = 4))] #[pattern("a(?$v)")] struct A;"#,
            &["only in the software"],
        ),
        (r#"#[remealy(verilog)] #[pattern(r"(?<w>[ab])\k<w>")] struct A;"#, &["only in the software"]),
    ];
    for (item, messages) in cases {
        let expansion = derive_patterns(item.parse().unwrap(), toml_parser!()).to_string();
        assert_eq!(expansion.matches("compile_error").count(), messages.len(), "{expansion}");
        assert!(messages.iter().all(|message| expansion.contains(message)), "{expansion}");
        assert!(expansion.contains("const VERILOG"));
    }
}

#[test]
fn starts_in_software_leave_the_core_as_it_is() {
    let builder = Builder::new().pattern("lh+l");
    assert_eq!(
        builder.clone().spans(true).verilog().unwrap().verilog(),
        builder.verilog().unwrap().verilog()
    );
}
