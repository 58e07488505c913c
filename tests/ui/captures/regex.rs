fn main() {
    remealy::regex!("a(b").is_match("ab");
    remealy::regex!(r"(?-u)a.").is_match("ab");
    remealy::regex!(r"(a)\1").is_match("aa");
    remealy::bytes_regex!("a{1,20000}").is_match(b"a");
}
