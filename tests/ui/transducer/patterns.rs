remealy::transducer! {
    Broken = "[a" => "x" | "b{2,1}" => "y";
    UsesBroken = Broken+;
    Marked = "a(?@Here)b";
    #[remealy(asci, anchored)]
    Options = "a";
    Nothing = replace { "a*" => "x" };
    Uncovered = replace { "[0-9]+" => ("[0-8]" => "*")+ };
    Endless = ("a"? => "x")*;
    Huge = (copy("[ab]{1000}")? => "x") "(?:[ab]?){1900}" "(?:[ab]?){1900}";
}

fn main() {}
