//! What Verilator and Yosys make of the cores.

use remealy_compiler::{Builder, Style};

use crate::tools::Folder;
use crate::{STYLES, listing, two_patterns};

/// Cores with each kind of thing in them, and with each kind of thing missing.
fn assorted() -> Vec<Builder> {
    let one = |pattern: &str| Builder::new().pattern(pattern);
    let mut builders =
        vec![one(r"\bé\w\b"), one("[^a]b$").bytes_per_clock(3), one("a{40}").bytes_per_clock(2)];
    for style in STYLES {
        builders.extend(
            [
                two_patterns().bytes_per_clock(4),
                two_patterns().bare(true),
                one(r"(?-u)^a+\b"),
                // These need no state, no data, and nothing at all.
                one("a").bare(true),
                one("(?s-u:.)").bytes_per_clock(2),
                one("a^b"),
            ]
            .map(|builder| builder.style(style)),
        );
    }
    let many = (0..100).fold(Builder::new(), |builder, number| builder.pattern(&number.to_string()));
    let counted = one("(?-u)x.{0,300}y+z").pattern("_[a-z]{200}");
    for flows in [None, Some(5)] {
        let lists = [
            (two_patterns(), 8),
            (two_patterns().style(Style::Ram), 4),
            (one("é.$"), 1),
            (one("a"), 1),
            (one("(?s-u:.)"), 13),
            (one("a^b"), 3),
            (many.clone(), 1),
            (counted.clone(), 4),
        ];
        builders.extend(lists.map(|(builder, lanes)| listing(builder, lanes, flows)));
    }
    builders.push(counted.bytes_per_clock(8));
    builders
}

#[test]
#[ignore = "needs verilator"]
fn verilator_has_nothing_to_say() {
    let folder = Folder::new();
    assorted().iter().for_each(|builder| folder.assert_lint_free(&builder.verilog().unwrap()));
}

#[test]
#[ignore = "needs yosys"]
fn yosys_finds_no_latch_and_no_loop() {
    let folder = Folder::new();
    for builder in assorted() {
        folder.write("core.v", builder.verilog().unwrap().verilog());
        let script = "read_verilog core.v; proc; check -assert; select -assert-none t:$*latch* t:$sr";
        assert_eq!(folder.run("yosys", &["-q", "-p", script]), Ok(String::new()), "{builder:?}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_ram_style_maps_to_block_ram() {
    let folder = Folder::new();
    folder.write("core.v", two_patterns().style(Style::Ram).verilog().unwrap().verilog());
    let script = "read_verilog core.v; synth_ice40 -run :map_ffram; select -assert-count 2 t:SB_RAM40_4K";
    folder.run("yosys", &["-q", "-p", script]).unwrap();
}

#[test]
#[ignore = "needs yosys"]
fn the_states_of_flows_are_in_block_ram() {
    let folder = Folder::new();
    folder.write("core.v", listing(two_patterns(), 4, Some(256)).verilog().unwrap().verilog());
    let script = "read_verilog core.v; synth_ice40 -run :map_ffram; select -assert-none t:$mem*; \
                  select -assert-min 1 t:SB_RAM40_4K c:saved* %i";
    folder.run("yosys", &["-q", "-p", script]).unwrap();
}

/// Proves by induction that two bare cores agree at every clock after a reset.
fn prove(folder: &Folder, gold: Builder, gate: Builder) -> Result<String, String> {
    for (name, builder) in [("gold", gold), ("gate", gate)] {
        folder.write(&format!("{name}.v"), builder.bare(true).module_name(name).verilog().unwrap().verilog());
    }
    let script = "read_verilog gold.v gate.v; proc; memory; miter -equiv -flatten -make_assert gold gate miter; \
                  hierarchy -top miter; opt; \
                  sat -verify -tempinduct -prove-asserts -set-at 1 in_rst 1 -seq 1 -maxsteps 30";
    folder.run("yosys", &["-p", script])
}

#[test]
#[ignore = "needs yosys"]
fn yosys_proves_the_styles_equivalent() {
    let folder = Folder::new();
    for style in [Style::OneHot, Style::Binary, Style::Ram] {
        let log =
            prove(&folder, two_patterns().style(Style::Positions), two_patterns().style(style)).unwrap();
        assert!(log.contains("Induction step proven"), "{style}");
    }
    let other = Builder::new().ascii(true).pattern("a[bc]+d").pattern("d((a*b*)c)+d");
    assert!(prove(&folder, two_patterns(), other).unwrap_err().contains("proof did fail"));
}

#[test]
#[ignore = "needs yosys"]
fn sixty_four_lanes_are_no_deeper_than_eight_and_grow_about_linearly() {
    let folder = Folder::new();
    let [(narrow_depth, narrow_area), (wide_depth, wide_area)] = [8, 64].map(|lanes| {
        folder.write("core.v", two_patterns().bytes_per_clock(lanes).verilog().unwrap().verilog());
        let script =
            "read_verilog core.v; proc; opt_expr; techmap; opt -fast; abc -lut 4; opt_clean; ltp -noff; stat";
        let log = folder.run("yosys", &["-p", script]).unwrap();
        let number = |label: &str| -> usize {
            let rest = log.rsplit_once(label).unwrap().1.trim_start();
            rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap()
        };
        (number("(length="), number("$lut"))
    });
    assert!(wide_depth <= narrow_depth, "{wide_depth} > {narrow_depth}");
    assert!(wide_area <= 10 * narrow_area, "{wide_area} against {narrow_area}");
}
