use remealy::Patterns;

#[derive(Patterns, Clone, Copy)]
#[remealy(define(digit = "[0-9]", ping = "a(?&pong)", pong = "b(?&ping)", unused = "[z-a]"))]
enum Event {
    #[pattern("(ab")]
    Unclosed,
    #[pattern(r"(?<w>a)(?!\k<w>)")]
    LookAhead,
    #[pattern("[0-9]*")]
    Empty,
    #[pattern("(?#a comment)x(?@Faling)y")]
    UnknownMark,
    #[pattern("(?&digits)+ (?&letter)")]
    UnknownFragments,
    #[pattern("(?&ping)")]
    Cycle,
    #[pattern("a?(?@Falling)b")]
    EarlyMark,
    #[pattern(r"\p{Klingon}")]
    UnknownClass,
    #[pattern("a{70000}")]
    Repeat,
    #[mark]
    Falling,
}

fn main() {
    // None of these adds an error.
    let _ = Event::is_match("a");
    let _ = remealy::Scanner::<Event>::new().push(b'a').map(|m| m.pattern.name());
    let _: bool = remealy::is_match!("x?(", "x");
}

#[derive(Patterns, Clone, Copy)]
#[pattern("foo(?=.*bar)")]
struct Unbounded;
