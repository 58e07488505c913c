remealy::transducer! {
    Bits: "[01]+" -> "[lh]*" = ("0" => "l" | "1" => "H")*;
    Escape: "(?s:.)*" -> "[^<>]*" = ("<" => "&lt;" @ 1 | copy("(?s:.)"))*;
    Strip: "(?s-u:.)*" -> "(?s-u:[^a]|a+[^ab])*a*" = replace { "ab" => "" };
}

fn main() {}
