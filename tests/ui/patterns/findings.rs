use remealy::Patterns;

#[derive(Patterns, Clone, Copy)]
#[remealy(findings)]
#[pattern(r"(?<quote>.)a\k<quote>")]
struct Quoted;

#[derive(Patterns, Clone, Copy)]
#[pattern("a")]
struct Plain;

fn main() {
    let _ = Quoted::findings("'a'").map(|found| found.group(1));
    let _ = Plain::findings("a");
}
