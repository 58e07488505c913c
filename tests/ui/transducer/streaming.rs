use remealy::{Rewriter, Streaming};

remealy::transducer! {
    Late = ("a" => "x")* ("b" => "") | ("a" => "y")* ("c" => "");
    Comments = replace { "<!--[^>]*>" => "" };
    #[remealy(max_states = 2)]
    Respell = replace { "colour" => "color" };
    Fields = replace { "colour" => "color", "&" => "&amp;", r"\{[a-z]+\}" => "" };
}

fn needs_streaming(_: impl Streaming) {}

fn main() {
    let _ = Rewriter::new(Late, Vec::new());
    needs_streaming(Comments);
    let _ = Rewriter::new(Respell, Vec::new());
    let _ = remealy::RewriteReader::new(Fields, std::io::empty());
}
