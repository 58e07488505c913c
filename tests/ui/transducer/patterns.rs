remealy::transducer! {
    Broken = "[a" => "x" | "b{2,1}" => "y";
    UsesBroken = Broken+;
    Marked = "a(?@Here)b";
    Doubled = r"(?<c>.)\k<c>";
    #[remealy(asci, anchored)]
    Options = "a";
    Nothing = replace { "a*" => "x" };
    Uncovered = replace { "[0-9]+" => ("[0-8]" => "*")+ };
    Endless = ("a"? => "x")*;
    Huge = "(?:[ab]?){1900}";
}

fn main() {}
