use remealy::Captures;

#[derive(Captures)]
#[pattern(r"(?<year>[0-9]{4})-(?<month>[0-9]{2})(?:-(?<day>[0-9]{2}))?(?<zone>Z)")]
struct Date {
    year: u16,
    moth: u8,
    day: u8,
    hour: u8,
}

#[derive(Captures)]
enum Shape {
    #[pattern("(a)(b)")]
    TooFew(char),
    #[pattern("(c)")]
    TooMany(char, char, #[remealy(group = 2)] char),
    #[pattern("(d")]
    Unclosed(char),
    #[pattern("(e)$|e")]
    AbsentInASearch(char),
    NoPattern,
}

#[derive(Captures)]
#[remealy(ascci, single, define(digit = "(?<digit>[0-9])"))]
#[pattern("(?&digit)(?&digit)")]
struct Twice {
    digit: u8,
}

#[derive(Captures)]
#[pattern("(?<name>a)")]
struct Renamed {
    #[remealy(rename = "name")]
    other: char,
}

#[derive(Captures)]
#[pattern("([ab]*a[ab]{900})()()()()()()()()()()")]
struct Huge;

fn main() {
    let _ = Date::parse("").map(|date| date.year);
    let _ = Shape::replace_all("", &mut String::new(), remealy::template!(Shape, "$1"));
}
