//! A secret scanner: prints where each rule of `secrets.toml` finds something, and hides the secret.
//! The rules of gitleaks have the same form.
//!
//!     cargo run --example secrets [FILE]

mod input;

use remealy::Patterns;

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, findings, file = "secrets.toml")]
struct Rule(u32);

const SAMPLE: &str = "\
deploy_token = acme_0000aaaa1111bbbb2222cccc
db: postgres://app:not-a-real-one@db.example.com/shop
Password = \"acme_3333dddd4444eeee5555ffff\"
";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let mut text = Vec::new();
        input.read_to_end(&mut text)?;
        // Each rule's findings are in order, but a long one comes after a short one inside it.
        let mut findings: Vec<_> = Rule::findings(&text).collect();
        findings.sort_by_key(|found| found.start);
        let (mut line, mut counted) = (1, 0);
        for found in findings {
            line += text[counted..found.start].iter().filter(|&&byte| byte == b'\n').count();
            counted = found.start;
            // As in gitleaks, the secret is the first group, or else the whole match.
            let secret = &text[found.group(1).unwrap_or(found.range())];
            let shown = secret[..secret.len() / 4].escape_ascii();
            writeln!(out, "line {line}: {} ({shown}..., {} bytes)", found.pattern.name(), secret.len())?;
        }
        Ok(())
    })
}
