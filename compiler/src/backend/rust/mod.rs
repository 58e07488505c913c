//! Writes a machine as Rust: the macros, a build script and the command line get the same text.
//!
//! Everything stands in one anonymous constant and names items by full paths, so it neither
//! depends on nor adds to the user's scope. Users' text appears only in escaped string literals.

pub(crate) mod captures;
mod circuit;
mod direct;
mod tagged;
pub(crate) mod transducer;
mod variables;

use remealy_format::findings::Findings;
use remealy_format::starts::Starts;

use super::tables::Tables;
use super::{put, tables};
use crate::alphabet::Alphabet;
use crate::ir;
use crate::ir::Ir;
use crate::source::derive::Shape;

/// The type that stands for the patterns, and the path of the runtime crate.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub(crate) name: String,
    pub(crate) visibility: String,
    pub(crate) shape: Shape,
    pub(crate) runtime: String,
}

/// The declaration of the type, for code that is not a derive.
pub(crate) fn declaration(ir: &Ir, target: &Target) -> String {
    let (name, mut out) = (&target.name, String::new());
    put!(out, "/// Patterns compiled by remealy.");
    put!(out, "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]");
    match &target.shape {
        Shape::Unit => put!(out, "pub struct {name};"),
        Shape::Index => put!(out, "pub struct {name}(\n    /// The index of the pattern.\n    pub u32,\n);"),
        Shape::Enum(variants) => {
            put!(out, "pub enum {name} {{");
            for (index, (variant, output)) in variants.iter().zip(&ir.outputs).enumerate() {
                // A doc comment would be read as Markdown, so the patterns get a plain one.
                put!(out, "    /// Pattern {index}.");
                output
                    .patterns
                    .iter()
                    .for_each(|pattern| put!(out, "    // {:?}", crate::error::excerpt(&pattern.text, 80)));
                put!(out, "    {variant},");
            }
            put!(out, "}}");
        }
    }
    out
}

/// The implementation of `Patterns`. With `allow_lints`, it allows those that only generated
/// code's length and repetition set off. Expansions are spared them anyway.
pub(crate) fn implementation(ir: &Ir, tables: &Tables, target: &Target, allow_lints: bool) -> String {
    let Target { name, runtime, .. } = target;
    let direct = direct::functions(ir);
    let [state, scratch, burst] = tables.sizes;
    let (ahead, block) = if ir.bulk { (256, 1024) } else { (0, 0) };
    let with_variables =
        ir.registers.as_ref().map(|track| &track.threads.variables).filter(|all| !all.is_empty());
    let mut out = with_variables.map(|all| variables::declaration(all, target)).unwrap_or_default();
    if allow_lints {
        put!(
            out,
            "#[allow(clippy::too_many_lines, clippy::match_same_arms, clippy::inline_always, clippy::many_single_char_names, clippy::large_stack_arrays)]"
        );
    }
    put!(out, "const _: () = {{");
    put!(out, "    use {runtime}::__private as __remealy;\n");
    out += direct.as_deref().unwrap_or_default();
    match with_variables {
        Some(all) => out += &variables::methods(all, ir.starts.is_some(), target),
        None => put!(out, "    impl {runtime}::Patterns for {name} {{}}\n"),
    }
    if let Some(image) = &tables.starts {
        put!(
            out,
            "    impl {runtime}::WithSpans for {name} {{\n{}    }}\n",
            with_spans(runtime, image, decoder(tables))
        );
    }
    if let Some(image) = &tables.findings {
        put!(
            out,
            "    impl {runtime}::WithFindings for {name} {{\n{}    }}\n",
            with_findings(image, decoder(tables))
        );
    }
    put!(out, "    impl __remealy::Compiled for {name} {{");
    put!(
        out,
        "        type Layout = __remealy::Sizes<{}, {}, {}, {{ __remealy::room({2}, {ahead}) }}, {{ __remealy::room({2}, {block}) }}>;",
        number(state),
        number(scratch),
        number(burst)
    );
    put!(out, "        const PROGRAM: __remealy::Program<'static> = {};", program(tables));
    let direct = if direct.is_some() {
        "Some(__remealy::Direct { step: remealy_step, end: remealy_end })"
    } else {
        "None"
    };
    put!(
        out,
        "        const DIRECT: ::core::option::Option<__remealy::Direct> = ::core::option::Option::{direct};"
    );
    put!(out, "        const BULK: ::core::primitive::bool = {};", ir.bulk);
    put!(out, "        const NAMES: &'static [&'static ::core::primitive::str] = &[");
    ir.outputs.iter().for_each(|output| put!(out, "            \"{}\",", output.name.escape_default()));
    put!(out, "        ];\n");
    out += &conversions(&target.shape);
    put!(out, "    }}\n");
    out += &statics(ir, tables);
    put!(out, "}};");
    out
}

/// The items of `WithSpans`, for the images of its tables.
fn with_spans(runtime: &str, [image, forward]: &[Vec<u8>; 2], decoder: &str) -> String {
    let table = Starts::read(image);
    let [count, bytes, history] =
        [table.tracks.len(), table.state_len, table.room + table.held_len()].map(number);
    format!(
        "        type Tracks = __remealy::Tracks<{count}, {bytes}>;
        const TRACKS: __remealy::Tracks<{count}, {bytes}> = __remealy::Tracks::UNUSED;
        type History = [::core::primitive::u8; {history}];
        const HISTORY: [::core::primitive::u8; {history}] = [0; {history}];
        const STARTS: __remealy::Starts<'static> = __remealy::Starts::load({}, {decoder});
        const LEFTMOST: __remealy::Starts<'static> = <Self as {runtime}::WithSpans>::STARTS.with_forward({});
",
        byte_string(image),
        byte_string(forward)
    )
}

/// The same for `WithFindings`.
fn with_findings(image: &[u8], decoder: &str) -> String {
    let table = Findings::read(image);
    let [slots, cursors, scratch] = [table.slots, table.cursors, table.scratch_words].map(number);
    format!(
        "        type Slots = [::core::primitive::usize; {slots}];
        type Cursors = [::core::primitive::usize; {cursors}];
        type Scratch = [::core::primitive::usize; {scratch}];
        const FINDER: &'static __remealy::Finder<'static> = &__remealy::Finder::load({}, {decoder});
",
        byte_string(image)
    )
}

/// An implementation that finds nothing. It stands in after a mistake, so that each use of the
/// type does not add an error of its own.
pub(crate) fn stand_in(header: &str, target: &Target, variables: &[&str]) -> String {
    const NONE: &str = "::core::option::Option::None";
    let runtime = &target.runtime;
    let implement = |name: &str| header.replace("TRAIT", &format!("{runtime}::{name}"));
    format!(
        "const _: () = {{
        use {runtime}::__private as __remealy;
        {} {{}}
        {} {{ {} }}
        {} {{ {} }}
        {} {{
            type Layout = __remealy::Sizes<0, 0, 0, 0, 0>;
            const PROGRAM: __remealy::Program<'static> = __remealy::Program::load(&[], {NONE}, &[], {NONE});
            const DIRECT: ::core::option::Option<__remealy::Direct> = {NONE};
            const BULK: ::core::primitive::bool = false;
            const NAMES: &'static [&'static ::core::primitive::str] = &[];
            fn from_output(_: ::core::primitive::u32) -> Self {{ ::core::unreachable!() }}
            fn output(self) -> ::core::primitive::usize {{ 0 }}
        }} }};",
        implement("Patterns"),
        implement("WithSpans"),
        with_spans(runtime, &tables::starts::tables(&ir::Starts::default(), &Alphabet::of_bytes()), NONE),
        implement("WithFindings"),
        with_findings(&tables::findings::image(&ir::Findings::default()), NONE),
        implement("__private::Compiled"),
    ) + &variables::stand_in(variables, target)
}

/// A block's contents whose value is the `const fn` of `is_match!`. It needs `__remealy` in scope.
pub(crate) fn matcher(ir: &Ir, tables: &Tables) -> String {
    let [state, scratch, burst] = tables.sizes.map(number);
    format!(
        "{}
        const REMEALY_PROGRAM: __remealy::Program<'static> = {};
        const fn remealy_is_match(input: &[::core::primitive::u8]) -> ::core::primitive::bool {{
            REMEALY_PROGRAM.is_match::<{state}, {scratch}, {burst}>(input)
        }}
        remealy_is_match",
        statics(ir, tables),
        program(tables),
    )
}

fn decoder(tables: &Tables) -> &'static str {
    if tables.decoder.is_some() {
        "::core::option::Option::Some(&REMEALY_DECODER)"
    } else {
        "::core::option::Option::None"
    }
}

fn program(tables: &Tables) -> String {
    let decoder = decoder(tables);
    let registers = if tables.registers.is_some() { ".with_registers(&REMEALY_REGISTERS)" } else { "" };
    let suffixes = if tables.suffixes.is_some() { "Some(&REMEALY_SUFFIXES)" } else { "None" };
    format!(
        "__remealy::Program::load(\n            {},\n            {decoder},\n            &REMEALY_PARTS,\n            ::core::option::Option::{suffixes},\n        ){registers}",
        byte_string(&tables.program)
    )
}

fn conversions(shape: &Shape) -> String {
    let (parameter, from_output, output) = match shape {
        Shape::Unit => ("_", "Self {}".into(), "0".into()),
        Shape::Index => ("output", "Self(output)".into(), "self.0 as ::core::primitive::usize".into()),
        Shape::Enum(variants) if variants.len() == 1 => {
            ("_", format!("Self::{} {{}}", variants[0]), "0".into())
        }
        Shape::Enum(variants) => {
            let (mut from_output, mut output) =
                (String::from("match output {\n"), String::from("match self {\n"));
            for (index, variant) in variants.iter().enumerate() {
                let (index, is_last) = (number(index), index + 1 == variants.len());
                put!(
                    from_output,
                    "                {} => Self::{variant} {{}},",
                    if is_last { "_" } else { &index }
                );
                put!(output, "                Self::{variant} {{}} => {index},");
            }
            ("output", from_output + "            }", output + "            }")
        }
    };
    format!(
        "        #[inline]
        fn from_output({parameter}: ::core::primitive::u32) -> Self {{
            {from_output}
        }}

        #[inline]
        fn output(self) -> ::core::primitive::usize {{
            {output}
        }}
"
    )
}

fn statics(ir: &Ir, tables: &Tables) -> String {
    let (mut out, mut circuits) = (String::new(), String::new());
    if let Some(image) = &tables.decoder {
        put!(
            out,
            "    static REMEALY_DECODER: __remealy::Decoder<'static> = __remealy::Decoder::load({});",
            byte_string(image)
        );
    }
    if let Some(image) = &tables.registers {
        put!(
            out,
            "    static REMEALY_REGISTERS: __remealy::Registers<'static> = __remealy::Registers::load({}, {});",
            byte_string(image),
            decoder(tables)
        );
    }
    put!(out, "    static REMEALY_PARTS: [__remealy::Part<'static>; {}] = [", tables.parts.len());
    for (index, (part, (automaton, kernels))) in ir.parts.iter().zip(&tables.parts).enumerate() {
        let load = format!("__remealy::Part::load({}, {})", byte_string(automaton), byte_string(kernels));
        let Some(streams) = &part.kernels.streams else {
            put!(out, "        {load},");
            continue;
        };
        let with_circuit = format!("part.with_circuit::<RemealyCircuit{index}, {}>()", part.positions.len());
        put!(
            out,
            "        {{\n            let part = {load};\n            __remealy::if_simd!({{ {with_circuit} }} else {{ part }})\n        }},"
        );
        circuits += &circuit::implementation(&format!("RemealyCircuit{index}"), &streams.circuit);
    }
    put!(out, "    ];");
    if let Some(image) = &tables.suffixes {
        put!(
            out,
            "    static REMEALY_SUFFIXES: __remealy::Suffixes<'static> = __remealy::Suffixes::load({});",
            byte_string(image)
        );
    }
    if !circuits.is_empty() {
        put!(out, "\n    __remealy::if_simd! {{{{\n{circuits}    }} else {{}}}}");
    }
    out
}

/// A number with its digits grouped, as lints want of long ones.
fn number(value: usize) -> String {
    if value < 1000 { value.to_string() } else { format!("{}_{:03}", number(value / 1000), value % 1000) }
}

/// A byte-string literal, in lines. This loop sees megabytes unoptimised.
fn byte_string(bytes: &[u8]) -> String {
    const PER_LINE: usize = 32;
    const BREAK: &[u8] = b"\\\n                ";
    let digits = b"0123456789abcdef";
    let mut text = vec![b'"'; 3 + 4 * bytes.len() + bytes.len() / PER_LINE * BREAK.len()];
    let (out, mut index, mut at) = (text.as_mut_slice(), 0, 2);
    out[0] = b'b';
    while index < bytes.len() {
        if index % PER_LINE == PER_LINE - 1 {
            out[at..at + BREAK.len()].copy_from_slice(BREAK);
            at += BREAK.len();
        }
        let byte = bytes[index] as usize;
        (out[at], out[at + 1], out[at + 2], out[at + 3]) =
            (b'\\', b'x', digits[byte >> 4], digits[byte & 15]);
        (index, at) = (index + 1, at + 4);
    }
    String::from_utf8(text).expect("the escapes are ASCII")
}

pub(crate) fn tokens(code: &str) -> proc_macro2::TokenStream {
    code.parse().unwrap_or_else(|error: proc_macro2::LexError| syn::Error::from(error).to_compile_error())
}
