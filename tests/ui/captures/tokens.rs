use remealy::Captures;

#[derive(Captures)]
#[remealy(ascii, tokens, skip = " ")]
enum Hidden<'a> {
    #[pattern("([a-z]+)")]
    Name(&'a str),
    #[pattern("let")]
    Let,
    #[pattern("[0-9]+")]
    Number,
    #[pattern("[a-z0-9]")]
    Character,
    #[pattern(r"\s+")]
    Blank,
}

#[derive(Captures)]
#[remealy(tokens, skip = r"(?s)<!--.*?-->")]
enum Lazy {
    #[pattern(r"/\*.*?\*/")]
    Comment,
    #[pattern("BEGIN.*?END")]
    Block,
}

#[derive(Captures)]
#[remealy(tokens, skip = r"\s*")]
#[pattern("a")]
struct EmptySkip;

#[derive(Captures)]
#[remealy(skip = " ")]
#[pattern("a")]
struct OnlySkip;

#[derive(Captures)]
#[remealy(tokens, lines)]
#[pattern("a")]
struct Lines;

fn count<'a, T: remealy::WithTokens<'a>>() {}

fn main() {
    let _ = Hidden::tokens("let").count();
    let _ = Lines::tokens(&7);
    count::<OnlySkip>();
}
