//! Eight modem replies on a Cortex-M0, against re2c and regex-automata.

use std::process::Command;

use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::syntax;
use remealy_benches::user::output;

use crate::firmware::{CORTEX_M0, CORTEX_M0_WITH_SWAP, INPUT, Image, Workshop};
use crate::programs::{PARSER, REPLIES, derive};

/// [`REPLIES`] in the syntax of re2c.
const RE2C_REPLIES: [&str; 8] = [
    r#""\r\nOK\r\n""#,
    r#""\r\nERROR\r\n""#,
    r#""+CME ERROR: " [0-9]+ "\r""#,
    r#""+CREG: " [0-5]"#,
    r#""RING\r""#,
    r#""NO CARRIER""#,
    r#""+CSQ: " [0-9]+ "," [0-9]+ "\r""#,
    r#""> ""#,
];

/// The rules of [`PARSER`] for re2c's C.
const RE2C_VALUES: &str = r#"
    "\r\nOK\r\n" { report(0, 0, 0); continue; }
    "\r\nERROR\r\n" { report(1, 0, 0); continue; }
    "RING\r\n" { report(2, 0, 0); continue; }
    "NO CARRIER\r\n" { report(3, 0, 0); continue; }
    "+CSQ: " @a [0-9]+ @b "," @c [0-9]+ @d "\r\n" { NUMBERS(4, number(a, b, 255), number(c, d, 255), 255); continue; }
    "+CREG: " @a [0-9]+ @b "," @c [0-9]+ @d "\r\n" { NUMBERS(5, number(a, b, 255), number(c, d, 255), 255); continue; }
    "+CME ERROR: " @a [0-9]+ @b "\r\n" { NUMBERS(6, number(a, b, 65535), 0, 65535); continue; }
    "+CMTI: \"SM\"," @a [0-9]+ @b "\r\n" { NUMBERS(7, number(a, b, 65535), 0, 65535); continue; }"#;

/// How the input arrives.
#[derive(Clone, Copy, PartialEq)]
enum Calls {
    /// One call for each byte, as from an interrupt.
    ByByte,
    /// One call for all of it.
    Whole,
}

impl Calls {
    /// The rest of a program that has `on_byte` or `on_input`.
    fn program(self, engine: &str) -> String {
        let call = match self {
            Self::ByByte => "for &byte in input { on_byte(byte) }",
            Self::Whole => "on_input(input.as_ptr(), input.len())",
        };
        format!(
            "{engine}\nconst STATE: usize = 0; #[inline(always)] fn run(input: &[u8]) {{ unsafe {{ {call} }} }}"
        )
    }

    /// A program from two expressions: one that reads a `byte`, and one that reads all of an `input`.
    fn program_of(self, items: &str, on_byte: &str, on_input: &str) -> String {
        self.program(&format!(
            "{items}
            #[inline(never)] unsafe fn on_byte(byte: u8) {{ unsafe {{ {on_byte} }} }}
            #[inline(never)] unsafe fn on_input(input: *const u8, len: usize) {{
                unsafe {{ let input = core::slice::from_raw_parts(input, len); {on_input} }}
            }}"
        ))
    }
}

fn scanner(shop: &Workshop, calls: Calls) -> Image {
    let items = derive("ascii", &REPLIES) + "static mut SCANNER: Scanner<Set> = Scanner::new();";
    let program = calls.program_of(
        &items,
        "for found in SCANNER.push(byte) { report(found.pattern as u32, 0, 0) }",
        "SCANNER.feed(input, |found| report(found.pattern as u32, 0, 0))",
    );
    shop.build(CORTEX_M0, &program, "", &[])
}

fn parser(shop: &Workshop, calls: Calls) -> Image {
    let items = "static mut PARSER: Parser<Reply> = Parser::new();
        fn take(reply: Result<Reply, captures::FieldError>) {
            match reply {
                Ok(Reply::Done) => report(0, 0, 0),
                Ok(Reply::Failed) => report(1, 0, 0),
                Ok(Reply::Ring) => report(2, 0, 0),
                Ok(Reply::NoCarrier) => report(3, 0, 0),
                Ok(Reply::Signal(first, second)) => report(4, first.into(), second.into()),
                Ok(Reply::Network(first, second)) => report(5, first.into(), second.into()),
                Ok(Reply::Error(code)) => report(6, code.into(), 0),
                Ok(Reply::Message(slot)) => report(7, slot.into(), 0),
                Err(_) => {}
            }
        }";
    let program = calls.program_of(
        &[PARSER, items].concat(),
        "PARSER.push(byte).map(take);",
        "PARSER.feed(input, take)",
    );
    shop.build(CORTEX_M0, &program, "", &[])
}

/// Runs re2c on `template` with `rules` in it, and gives what it writes.
fn re2c(shop: &Workshop, template: &str, rules: &str, flags: &[&str]) -> String {
    shop.0.write("lexer.re", template.replace("        RULES", rules));
    output(
        Command::new("re2c")
            .args(["--storable-state", "--no-debug-info"])
            .args(flags)
            .arg(shop.0.0.join("lexer.re")),
    )
}

fn re2c_rules(action: impl Fn(usize) -> String) -> String {
    RE2C_REPLIES
        .iter()
        .enumerate()
        .map(|(index, reply)| format!("{reply} {{ {} }}\n", action(index)))
        .collect()
}

fn re2c_c(shop: &Workshop, calls: Calls, rules: &str, flags: &[&str]) -> Image {
    shop.0.write("lexer.c", re2c(shop, include_str!("lexer.c.re"), rules, flags));
    let mut gcc = Command::new("arm-none-eabi-gcc");
    gcc.current_dir(&shop.0.0).args(["-mcpu=cortex-m0", "-mthumb", "-Os", "-ffreestanding"]);
    let helpers = output(Command::new(gcc.get_program()).args(gcc.get_args()).arg("-print-libgcc-file-name"));
    output(gcc.args((calls == Calls::ByByte).then_some("-DBY_BYTE")).args(["-c", "lexer.c"]));
    let declarations =
        r#"unsafe extern "C" { fn on_byte(byte: u8); fn on_input(input: *const u8, len: usize); }"#;
    shop.build(CORTEX_M0, &calls.program(declarations), "", &["lexer.o", helpers.trim()])
}

fn re2c_rust(shop: &Workshop, calls: Calls) -> Image {
    let rules = re2c_rules(|index| format!("report({index}, 0, 0); lexer.token = cursor; continue 'token;"));
    let lexer = re2c(shop, include_str!("lexer.rs.re"), &rules, &["--lang", "rust"]);
    shop.build(CORTEX_M0, &calls.program(&lexer), "", &[])
}

/// The minimal DFA, loaded once and without validation. It reports each match a byte late.
fn serialized_dfa(shop: &Workshop, calls: Calls, is_sparse: bool) -> Image {
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Unanchored);
    let dfa = dense::Builder::new()
        .configure(config.minimize(true).accelerate(false))
        .syntax(syntax::Config::new().unicode(false).utf8(false))
        .thompson(thompson::Config::new().utf8(false))
        .build_many(&REPLIES)
        .unwrap();
    let (bytes, padding) = dfa.to_bytes_little_endian();
    let (bytes, kind) = match is_sparse {
        true => (dfa.to_sparse().unwrap().to_bytes_little_endian(), "sparse::DFA::<&[u8]>"),
        false => (bytes[padding..].to_vec(), "dense::DFA::<&[u32]>"),
    };
    shop.0.write("dfa", bytes);
    let items = format!(
        r#"use regex_automata::{{dfa::*, util::{{primitives::StateID, start, wire::AlignAs}}}};
        static BYTES: &AlignAs<[u8], u32> = &AlignAs {{ _align: [], bytes: *include_bytes!("../../dfa") }};
        static mut SCAN: Option<({kind}, StateID)> = None;
        #[inline(always)] unsafe fn read(input: &[u8]) {{ unsafe {{
            let (dfa, saved) = SCAN.get_or_insert_with(|| {{
                let dfa = {kind}::from_bytes_unchecked(&BYTES.bytes).unwrap_unchecked().0;
                let start = dfa.start_state(&start::Config::new()).unwrap_unchecked();
                (dfa, start)
            }});
            let mut state = *saved;
            for &byte in input {{
                state = dfa.next_state_unchecked(state, byte);
                if dfa.is_special_state(state) {{
                    (0..dfa.match_len(state)).for_each(|index| report(dfa.match_pattern(state, index).as_u32(), 0, 0));
                }}
            }}
            *saved = state;
        }} }}"#
    );
    shop.build(
        CORTEX_M0_WITH_SWAP,
        &calls.program_of(&items, "read(&[byte])", "read(input)"),
        "regex-automata",
        &[],
    )
}

type Engine<'a> = (&'a str, &'a dyn Fn(Calls) -> Image);

/// Prints a table of engines that must all report the same.
fn compare(title: &str, empty: usize, engines: &[Engine<'_>]) {
    println!(
        "\n| {title} | Flash, by byte | Instructions a byte | Worst byte | Flash, whole | Instructions a byte |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    let mut expected = None;
    for (name, build) in engines {
        print!("| {name} |");
        for calls in [Calls::ByByte, Calls::Whole] {
            let image = build(calls);
            let trace = image.trace();
            assert_eq!(trace.calls.len(), if calls == Calls::ByByte { INPUT.len() } else { 1 }, "{name}");
            assert_eq!(trace.checksum, *expected.get_or_insert(trace.checksum), "{name}");
            print!(
                " {} | {:.1} |",
                image.flash() - empty,
                trace.calls.iter().sum::<usize>() as f64 / INPUT.len() as f64
            );
            if calls == Calls::ByByte {
                // The first call may set the engine up.
                print!(" {} |", trace.calls[1..].iter().max().unwrap());
            }
        }
        println!();
    }
}

/// `empty` is the flash of a program that does nothing.
pub(crate) fn print(shop: &Workshop, empty: usize) {
    let rules = re2c_rules(|index| format!("report({index}, 0, 0); continue;"));
    compare(
        "Which reply",
        empty,
        &[
            ("`Scanner`", &|calls| scanner(shop, calls)),
            ("re2c, C", &|calls| re2c_c(shop, calls, &rules, &[])),
            ("re2c, C with `--nested-ifs`", &|calls| re2c_c(shop, calls, &rules, &["--nested-ifs"])),
            ("re2c, Rust", &|calls| re2c_rust(shop, calls)),
            ("regex-automata, dense", &|calls| serialized_dfa(shop, calls, false)),
            ("regex-automata, sparse", &|calls| serialized_dfa(shop, calls, true)),
        ],
    );
    compare(
        "With its numbers",
        empty,
        &[
            ("`Parser`", &|calls| parser(shop, calls)),
            ("re2c, C", &|calls| re2c_c(shop, calls, RE2C_VALUES, &["--tags"])),
        ],
    );
}
