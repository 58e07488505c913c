#[derive(remealy::Patterns, Clone)]
#[remealy(spans, findings)]
#[pattern("a")]
struct Plain;

#[derive(remealy::Patterns)]
#[remealy(variables(name = 4))]
#[pattern("(?$name)=")]
struct WithVariable;

fn main() {}
