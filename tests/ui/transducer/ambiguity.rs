remealy::transducer! {
    Escape = ("<" => "&lt;" | "&" => "&amp;" @ 1 | copy("(?s:.)"))*;
    Late = ("a" => "x")* "bc" | ("a" => "y")* "b[cd]";
    Runs = ("[0-9]+" => "#")*;
    Silent = "a" ("" => "x" | "" => "y");
    Inner = replace { "ab" => ("a" => "x" | copy("[a-z]"))* };
}

fn main() {}
