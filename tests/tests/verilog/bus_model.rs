//! A third party's AXI4-Stream source and sink drive the cores. `bus_model.py` has the checks.

use remealy_compiler::Builder;

use crate::listing;
use crate::tools::Folder;

/// The script knows these by their indices.
const PATTERNS: [&str; 4] = ["ab+", r"foo\b", "o", "b.{0,70}f"];

#[test]
#[ignore = "needs iverilog, and a `python3` with the packages in tests/requirements.txt"]
fn cocotbext_axi_gets_every_match() {
    let folder = Folder::new();
    folder.write("bus_model.py", include_str!("bus_model.py"));
    let builder = PATTERNS.into_iter().fold(Builder::new().ascii(true).module_name("core"), Builder::pattern);
    for (tests, builder) in [
        ("bits", builder.clone().bytes_per_clock(4)),
        ("list", listing(builder.clone(), 8, None)),
        ("flows", listing(builder, 8, Some(4))),
    ] {
        folder.write("core.v", builder.verilog().unwrap().verilog());
        if let Err(log) = folder.run("python3", &[&["bus_model.py", tests][..], &PATTERNS].concat()) {
            panic!("{tests}:\n{log}");
        }
    }
}
