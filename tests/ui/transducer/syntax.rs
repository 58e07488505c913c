use remealy::Transducer;

remealy::transducer! {
    Digit = "[0-9]";
    Digit = "[0-7]";
    copy = "a";
    "nameless" = "a";
    NoEquals "a";
    HalfTyped: "a" = "a";
    Empty = "a" | ;
    NoOutput = "a" => 5;
    Bytes = b"\xFF" => "a";
    Weight = "a" @ heavy;
    Repeated = "a" => "b"*;
    Lazy = "a"*?;
    Bare = copy "a";
    Misspelt = Digt;
    Early = Later;
    Later = "a" Later;
    Rules = replace { "a" "b", "c" => "d" @ 1, "e" => "f" copy("g") };
    Unended = "a"
    pub Next = "b";
}

fn main() {
    // The types stand in, so their uses add no errors.
    let _ = Misspelt::rewrite("1");
    let _ = remealy::Rewriter::new(Rules, Vec::new());
}
