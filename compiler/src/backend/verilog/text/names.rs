//! Users' text as Verilog names and comments.

use std::collections::HashSet;
use std::fmt::Write;

use crate::source::verilog::MAX_NAME;

/// The reserved words of Verilog-2005 and SystemVerilog-2017, as many tools read both alike, and
/// those that common simulators add.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume \
    automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle \
    checker class clocking cmos config const constraint context continue cover covergroup coverpoint cross \
    deassign default defparam design disable dist do edge else end endcase endchecker endclass endclocking \
    endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram \
    endproperty endsequence endspecify endtable endtask enum event eventually expect export extends extern \
    final first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1 if \
    iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside \
    instance int integer interconnect interface intersect join join_any join_none large let liblist library \
    local localparam logic longint macromodule mailbox matches medium modport module nand negedge nettype new \
    nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge \
    primitive priority process program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect \
    pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on release \
    repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until \
    s_until_with scalared semaphore sequence shortint shortreal showcancelled signed small soft solve specify \
    specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on \
    table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand \
    trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored \
    virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor";

/// A module's name as Verilog source. A keyword, or a name that is no plain identifier, is escaped.
pub(in super::super) fn module(name: &str) -> String {
    let is_plain = !name.starts_with(|c: char| c.is_ascii_digit())
        && !name.contains('-')
        && !KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_plain { name.into() } else { format!("\\{name} ") }
}

/// `body` with `_` added to any signal that has the name of its `module`, which linters object to.
pub(super) fn avoiding(module: &str, body: &str) -> String {
    let ends_word = |c: char| !c.is_ascii_alphanumeric() && !"_'\"".contains(c);
    let mut out = String::with_capacity(body.len());
    for piece in body.split_inclusive(ends_word) {
        match piece.strip_prefix(module).filter(|rest| rest.starts_with(ends_word)) {
            Some(rest) => out.extend([module, "_", rest]),
            None => out += piece,
        }
    }
    out
}

/// The ASCII words of `name` in lower case, joined by `_`. A capital after a small letter starts one.
pub(in super::super) fn snake_case(name: &str) -> String {
    let (mut spaced, mut before) = (String::new(), ' ');
    for c in name.chars().take(MAX_NAME / 3) {
        if c.is_ascii_uppercase() && before.is_ascii_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { ' ' });
        before = c;
    }
    spaced.split_whitespace().collect::<Vec<_>>().join("_")
}

/// A distinct `localparam` for each output. One that has no name gets its index.
pub(in super::super) fn parameters<'a>(names: impl Iterator<Item = Option<&'a str>>) -> Vec<String> {
    let mut taken = HashSet::new();
    let parameter = |(index, name): (usize, Option<&str>)| {
        let words = snake_case(name.unwrap_or_default()).to_ascii_uppercase();
        // A name that is a number must not pass for an index.
        let is_number = words.bytes().all(|byte| byte.is_ascii_digit());
        let mut parameter = if is_number { format!("BIT_{index}") } else { format!("BIT_{words}") };
        while !taken.insert(parameter.clone()) {
            let _ = write!(parameter, "_{index}");
        }
        parameter
    };
    names.enumerate().map(parameter).collect()
}

/// `text` in ASCII on one line, and unable to end a block comment that someone puts around it.
pub(in super::super) fn comment(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '/' if out.ends_with('*') => out += "\\/",
            ' '..='~' => out.push(c),
            _ => out.extend(c.escape_default()),
        }
    }
    out
}

/// `words` as a command line that a shell would split into the same words.
pub(crate) fn command_line(words: impl Iterator<Item = String>) -> String {
    words.map(|word| shell_word(&word)).collect::<Vec<_>>().join(" ")
}

/// `word` as a shell reads it back, in a form that [`comment`] leaves as it is.
fn shell_word(word: &str) -> String {
    if !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-./=".contains(&byte)) {
        return word.into();
    }
    if comment(word) == word {
        return format!("'{}'", word.replace('\'', r"'\''"));
    }
    format!("$'{}'", word.as_bytes().escape_ascii().to_string().replace("*/", r"*\x2f"))
}
