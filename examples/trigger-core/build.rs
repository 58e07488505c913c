//! Makes the firmware's matcher and the FPGA's core from one rule file.

use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let builder = remealy_compiler::Builder::new()
        .rule_file("triggers.toml")
        .ascii(true)
        .type_name("Trigger")
        .bytes_per_clock(8);
    for file in builder.files() {
        println!("cargo::rerun-if-changed={}", file.display());
    }
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("trigger.rs"), builder.build()?.rust())?;
    let core = builder.verilog()?;
    std::fs::write(out.join(format!("{}.v", core.name())), core.verilog())?;
    Ok(())
}
