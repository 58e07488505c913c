use remealy::{Captures, template};

#[derive(Captures)]
#[pattern("(?<list>.*)")]
struct NoFromStr {
    list: Vec<u8>,
}

#[derive(Captures)]
#[pattern("(?<key>[a-z]+)")]
struct Key(String);

fn main() {
    let mut out = String::new();
    let _ = Key::replace_all("", &mut out, template!(Key, "$key_old"));
    let _ = Key::replace_all("", &mut out, template!(Key, "$2"));
    let _ = Key::replace_all("", &mut out, template!(Key, "${key"));
    let _ = Key::replace_all("", &mut out, template!(Key, "5 $"));
}
