//! The macros' work: read, compile, and put any errors and warnings onto spans.

use std::fs::File;
use std::path::PathBuf;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{DeriveInput, LitStr, Token};

use crate::backend::rust::patterns::{Declaration, PatternsCode};
use crate::backend::rust::target::{CapturesTarget, Target};
use crate::backend::rust::transducer::TransducerTarget;
use crate::backend::{rust, tables};
use crate::error::{Error, Text};
use crate::ids::SpanId;
use crate::pipeline;
use crate::plan::transducer::Route;
use crate::source::Source;
use crate::source::derive::Derive;
use crate::source::record::Record;
use crate::source::toml::TomlParser;
use crate::source::transducer::terms::Call;

/// Expands `#[derive(Patterns)]`.
#[must_use]
pub fn derive_patterns(input: TokenStream, toml: TomlParser) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.to_compile_error(),
    };
    let directory = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let Derive { source, name, visibility, shape, runtime, rule_file, spans } =
        Derive::read(&input, &directory, toml);
    let compiled = pipeline::patterns(&source);
    let (constant, hardware_error) = verilog_constant(&input, &source, compiled.is_ok());
    let target = Target { name, visibility, shape, runtime };
    let mut expansion = match compiled {
        Ok(ir) => {
            let code = PatternsCode::new(&ir, &tables::of_set(&ir), &target, Declaration::ByUser);
            let (copy, warnings) =
                (rust::patterns::must_be_copy(&input.ident), rust::warnings::items(&ir.warnings, &spans));
            quote!(#code #copy #warnings)
        }
        Err(error) => {
            let variables: Vec<&str> =
                source.variables.iter().map(|variable| variable.name.as_str()).collect();
            let stand_in = rust::stand_in::items(&target, &input.generics, &variables);
            [errors(&error, &spans), stand_in].into_iter().collect()
        }
    };
    expansion.extend(hardware_error.map(|error| errors(&error, &spans)).into_iter().chain([constant]));
    // This is how rustc, and so cargo, learns that the crate depends on the files.
    let files = rule_file.iter().chain(&source.from_files.bases);
    for path in
        files.filter(|path| File::open(path).is_ok() && path.is_file()).filter_map(|path| path.to_str())
    {
        expansion.extend(quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
        ));
    }
    expansion
}

/// The constant of `#[remealy(verilog)]`, if it is wanted, and the errors that only hardware has.
///
/// After an error it is empty, so that each use does not add an error of its own.
fn verilog_constant(input: &DeriveInput, source: &Source, is_sound: bool) -> (TokenStream, Option<Error>) {
    if !source.options.verilog.wanted {
        return (TokenStream::new(), None);
    }
    let (name, mut source) = (&input.ident, source.clone());
    source.options.verilog.origin = format!("#[remealy(verilog)] on {name}");
    let (verilog, error) = match is_sound.then(|| pipeline::hardware(source, &name.to_string())) {
        Some(Ok(core)) => (core.verilog().into(), None),
        other => (String::new(), other.and_then(Result::err)),
    };
    let (parameters, arguments, bounds) = input.generics.split_for_impl();
    let constant = quote!(
        impl #parameters #name #arguments #bounds {
            /// The same patterns as a Verilog module.
            pub const VERILOG: &'static ::core::primitive::str = #verilog;
        }
    );
    (constant, error)
}

/// The arguments `runtime, "pattern", rest` of a macro with one pattern.
struct InlineCall {
    /// The path of the `remealy` crate.
    runtime: TokenTree,
    pattern: LitStr,
    rest: TokenStream,
}

impl InlineCall {
    fn read(input: TokenStream) -> syn::Result<Self> {
        let arguments = |input: ParseStream<'_>| {
            let runtime = input.parse()?;
            let (_, pattern, _): (Token![,], _, Token![,]) = (input.parse()?, input.parse()?, input.parse()?);
            Ok(Self { runtime, pattern, rest: input.parse()? })
        };
        arguments.parse2(input)
    }

    fn source(&self) -> Source {
        let mut source = Source::default();
        let output = source.add_output(String::new(), SpanId::default(), false);
        source.patterns.push((output, Text { text: self.pattern.value(), ..Text::default() }));
        source
    }
}

/// Expands `matcher!(runtime, "pattern", bytes)`, which is all of `is_match!` but its input.
#[must_use]
pub fn matcher(input: TokenStream) -> TokenStream {
    let call = match InlineCall::read(input) {
        Ok(call) => call,
        Err(error) => return error.to_compile_error(),
    };
    let bytes = &call.rest;
    match pipeline::is_match(&call.source()) {
        Ok((Some(ir), matches_empty_input)) => {
            let function =
                rust::is_match::function(&ir, &tables::of_set(&ir), matches_empty_input, &call.runtime);
            quote!((#function)(#bytes))
        }
        Ok((None, _)) => quote!({ let _ = #bytes; true }),
        Err(error) => {
            let errors = errors(&error, &[call.pattern.span()]);
            quote!({ #errors let _ = #bytes; false })
        }
    }
}

/// Expands `compile_regex!(runtime, "pattern", kind)`, where the kind is `text` or `bytes`, to a reference to the
/// tables.
#[must_use]
pub fn regex(input: TokenStream) -> TokenStream {
    let call = match InlineCall::read(input) {
        Ok(call) => call,
        Err(error) => return error.to_compile_error(),
    };
    // There are no warnings, since a call has no options with which to turn them off.
    let tables = match pipeline::regex(&call.source(), call.rest.to_string() == "text") {
        Ok(ir) => rust::regex::tables(&ir, &call.pattern.value(), &call.runtime),
        Err(error) => errors(&error, &[call.pattern.span()]),
    };
    quote!({ #tables })
}

/// Expands `#[derive(Captures)]`.
#[must_use]
pub fn derive_captures(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.to_compile_error(),
    };
    let record = Record::read(&input);
    let compiled = pipeline::record(&record);
    let target = CapturesTarget {
        input: &input,
        variants: &record.variants,
        runtime: &record.derive.runtime,
        options: &record.derive.source.options,
    };
    let mut expansion = rust::captures::implementation(compiled.as_ref().ok(), &target);
    expansion.extend(match compiled {
        Ok(ir) => rust::warnings::items(&ir.warnings, &record.derive.spans),
        Err(error) => errors(&error, &record.derive.spans),
    });
    expansion
}

/// For tests: the tables of the parser and of the decoder that `#[derive(Captures)]` gives a type with `stream`.
///
/// # Errors
/// Every error in the type.
#[cfg(feature = "builder")]
pub fn parser_tables(input: &DeriveInput) -> Result<Option<[Vec<u8>; 2]>, Error> {
    let ir = pipeline::record(&Record::read(input))?;
    let captures = &ir.captures;
    Ok(ir.parser.map(|parser| {
        [tables::parser::table(captures, &parser, Default::default()), tables::captures::decoder(captures)]
    }))
}

/// Expands `transducer!`. The first token is the path of the runtime crate.
#[must_use]
pub fn transducer(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let runtime = tokens.next().into_token_stream();
    let call = Call::read(tokens.collect());
    let results = pipeline::transducers(&call, &vec![true; call.definitions.len()], Route::Best);

    let failures = results.iter().filter_map(|result| result.as_ref().err());
    let mut diagnostics = call.diagnostics.clone();
    diagnostics.extend(failures.flat_map(|error| error.diagnostics.clone()));
    let spans: Vec<_> = call.spans.iter().map(|&(span, _)| span).collect();
    let mut expansion = errors(&Error { diagnostics }, &spans);
    let warnings = results.iter().flatten().flat_map(|compiled| compiled.warnings.clone());
    expansion.extend(rust::warnings::items(&warnings.collect::<Vec<_>>(), &spans));
    for (definition, result) in call.definitions.iter().zip(&results) {
        let target = TransducerTarget {
            attributes: &definition.attributes.others,
            visibility: &definition.visibility,
            name: &definition.name,
            runtime: definition
                .attributes
                .runtime
                .as_ref()
                .map_or(runtime.clone(), ToTokens::to_token_stream),
        };
        let compiled = result.as_ref().ok().map(|compiled| (&compiled.ir, &compiled.table));
        expansion.extend(rust::transducer::items(compiled, &target));
    }
    expansion
}

/// A `compile_error!` for each diagnostic, at its span.
fn errors(error: &Error, spans: &[Span]) -> TokenStream {
    let errors = error
        .diagnostics
        .iter()
        .map(|diagnostic| syn::Error::new(spans[diagnostic.span_id.index()], &diagnostic.message));
    errors.map(|error| error.to_compile_error().into_token_stream()).collect()
}
