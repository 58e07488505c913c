//! Generates code as a user's build script would. Lints see it as the user's own code.

use remealy_compiler::Builder;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let builder = Builder::new().crate_path("::renamed");
    let small = builder
        .clone()
        .type_name("Small")
        .named_pattern("Loop", r"d((a*b+|b*)c)+d(?@Mark)\b")
        .named_pattern("Quote", "['\"\\\\]é\n*/");
    let hybrid = builder
        .clone()
        .type_name("Hybrid")
        .findings(true)
        .spans(true)
        .pattern("a.{30}b")
        .pattern(r"qz_\w{40}!")
        .pattern("word\"#\\*/\n");
    let bound = builder.clone().type_name("Bound").spans(true).variable("user", 4).pattern("(?$user)/");
    let tiny = builder.type_name("Tiny").ascii(true).named_pattern("Any", "(?s).");
    let code = [small, hybrid, bound, tiny]
        .iter()
        .map(|builder| Ok(builder.build()?.rust()))
        .collect::<Result<String, remealy_compiler::Error>>()?;
    Ok(std::fs::write(std::path::Path::new(&std::env::var("OUT_DIR")?).join("generated.rs"), code)?)
}
