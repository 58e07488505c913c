//! The compiler, through `Builder`.

mod bounds;
mod findings;
mod limits;
mod plans;
mod rule_files;
mod threads;

use remealy_compiler::Builder;

fn builder(patterns: &[&str]) -> Builder {
    patterns.iter().fold(Builder::new(), |builder, pattern| builder.pattern(pattern))
}

fn errors(builder: &Builder) -> Vec<String> {
    builder.build().unwrap_err().messages().map(str::to_owned).collect()
}
