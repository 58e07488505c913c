use remealy::Patterns;

#[derive(Patterns, Clone, Copy)]
#[remealy(asci, verbose = 3, max_states = "many", small)]
enum Variants {
    Bare,
    #[pattern("a")]
    Fields(u8),
    #[pattern(a)]
    NotAString,
}

#[derive(Patterns, Clone, Copy)]
enum Unreported {
    #[pattern("a")]
    A,
    #[mark]
    Never,
}

#[derive(Patterns, Clone, Copy)]
struct NoPattern;

#[derive(Patterns, Clone, Copy)]
#[remealy(file = "missing.toml")]
struct Missing(u32);

#[derive(Patterns, Clone, Copy)]
#[pattern("a")]
struct Generic<T>(T);

#[derive(Patterns, Clone, Copy)]
enum Nothing {}

#[derive(Patterns, Clone, Copy)]
#[remealy(syntax = "perl")]
#[pattern("a")]
struct UnknownSyntax;

fn main() {
    let _ = Variants::is_match("a") && Missing::is_match("a") && NoPattern::is_match("a");
}
