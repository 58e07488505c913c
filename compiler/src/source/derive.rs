//! Reads a type that derives `Patterns`. `record.rs` shares [`TypeReader`] for `Captures`.
//!
//! The type is an enum with an output for each variant, a unit struct with one output, or a struct around
//! the index of a rule in a file.

use std::path::{Path, PathBuf};

use proc_macro2::Span;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DataEnum, DeriveInput, Fields, Ident, LitInt, LitStr, Token};

use super::attributes::{GivenOptions, Scope, named};
use super::collector::Collector;
use super::options::Tolerance;
use super::rules::RuleFile;
use super::set::Source;
use super::toml::TomlParser;
use crate::ids::{OutputId, SpanId};

/// The kind of type that stands for the patterns.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// An enum with these variants, as Rust spells them.
    Enum(Vec<String>),
    /// A unit struct, or one with empty brackets.
    Unit,
    /// A struct around a `u32`, the index of a rule in a file.
    Index,
}

/// What a derive asks for.
pub(crate) struct Derive {
    pub(crate) source: Source,
    pub(crate) name: String,
    pub(crate) visibility: String,
    pub(crate) shape: Shape,
    /// The path of the `remealy` crate.
    pub(crate) runtime: String,
    /// The rule file that was read. A build must run again when it changes.
    pub(crate) rule_file: Option<PathBuf>,
    /// The span of each [`SpanId`].
    pub(crate) spans: Vec<Span>,
}

impl Derive {
    /// Reads a type that derives `Patterns`. The path of a rule file is relative to `directory`.
    pub(crate) fn read(input: &DeriveInput, directory: &Path, toml: TomlParser) -> Self {
        let mut reader = TypeReader::new(input, Scope::Patterns);
        if let Some(parameter) = input.generics.params.first() {
            reader.collector.refuse(parameter.span(), "a set of patterns cannot be generic");
        }
        reader.refuse_all(&input.attrs, "mark", "`#[mark]` belongs on a variant of an enum");
        match (&input.data, reader.given.rule_file.take()) {
            (Data::Enum(data), file) => {
                reader.read_enum(data, file.as_ref());
                let variants = data.variants.iter().map(|variant| variant.ident.to_string());
                reader.finish(Shape::Enum(variants.collect()))
            }
            (Data::Struct(data), None) => {
                reader.read_unit_struct(&data.fields);
                reader.finish(Shape::Unit)
            }
            (Data::Struct(data), Some(file)) => {
                reader.check_index_struct(&data.fields);
                let rule_file = reader.load_rules(&file, directory, toml);
                Self { rule_file, ..reader.finish(Shape::Index) }
            }
            (Data::Union(data), _) => {
                let message = "`Patterns` can be derived for an enum or a struct";
                reader.collector.refuse(data.union_token.span, message);
                reader.finish(Shape::Unit)
            }
        }
    }
}

/// A [`Derive`] while its type is being read.
pub(super) struct TypeReader<'a> {
    input: &'a DeriveInput,
    scope: Scope,
    /// The type's own options. Outputs and patterns are added to their `source`.
    pub(super) given: GivenOptions,
    pub(super) collector: Collector,
}

/// What both derives need.
impl<'a> TypeReader<'a> {
    /// Starts by reading the options on the type.
    pub(super) fn new(input: &'a DeriveInput, scope: Scope) -> Self {
        let mut collector = Collector::new(input.ident.span());
        let given = GivenOptions::read(&input.attrs, scope, &mut collector);
        Self { input, scope, given, collector }
    }

    pub(super) fn finish(self, shape: Shape) -> Derive {
        let GivenOptions { mut source, runtime, .. } = self.given;
        let Collector { spans, diagnostics } = self.collector;
        // Any that `source` has already are those of a rule file, which is read last.
        source.diagnostics.splice(0..0, diagnostics);
        let runtime = runtime.map(|path| path.to_token_stream().to_string().replace(' ', ""));
        Derive {
            source,
            name: self.input.ident.to_string(),
            visibility: self.input.vis.to_token_stream().to_string(),
            shape,
            runtime: runtime.unwrap_or_else(|| "::remealy".into()),
            rule_file: None,
            spans,
        }
    }

    /// Adds a diagnostic at each of `attributes` that is called `name`.
    pub(super) fn refuse_all(&mut self, attributes: &[Attribute], name: &str, message: &str) {
        for attribute in named(attributes, name) {
            self.collector.refuse(attribute.path().span(), message);
        }
    }

    /// Adds the pattern of each `#[pattern]` to `output`. Returns whether there is such an attribute.
    pub(super) fn read_patterns(&mut self, attributes: &[Attribute], output: OutputId) -> bool {
        for attribute in named(attributes, "pattern") {
            let (literal, counts) = match attribute.parse_args_with(pattern_arguments) {
                Ok(arguments) => arguments,
                Err(_) => {
                    let message = match self.scope {
                        Scope::Patterns => {
                            r#"expected one string, as in `#[pattern("a+b")]` or `#[pattern("abc", edits = 1)]`"#
                        }
                        _ => r#"expected one string, as in `#[pattern("a+b")]`"#,
                    };
                    self.refuse_output(output, attribute.path().span(), message);
                    continue;
                }
            };
            let source = &mut self.given.source;
            match Tolerance::of(counts.mismatches, counts.edits) {
                Ok(Some(_)) if self.scope != Scope::Patterns => {
                    self.collector
                        .refuse(attribute.path().span(), "`mismatches` and `edits` are only for `Patterns`");
                }
                Ok(tolerance) => source.tolerances.extend(tolerance.map(|own| (source.patterns.len(), own))),
                Err(message) => self.collector.refuse(attribute.path().span(), message),
            }
            source.patterns.push((output, self.collector.text(&literal)));
        }
        named(attributes, "pattern").next().is_some()
    }

    /// Adds a diagnostic that explains why `output` lacks a pattern, so that `syntax` adds no second.
    fn refuse_output(&mut self, output: OutputId, span: Span, message: impl Into<String>) {
        self.given.source.outputs[output.index()].excused = true;
        self.collector.refuse(span, message);
    }
}

/// The numbers after the string of a `#[pattern]`.
#[derive(Default)]
struct ErrorCounts {
    mismatches: Option<usize>,
    edits: Option<usize>,
}

/// `"GAATTC", mismatches = 1`
fn pattern_arguments(input: ParseStream<'_>) -> syn::Result<(LitStr, ErrorCounts)> {
    let (literal, mut counts) = (input.parse()?, ErrorCounts::default());
    while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
        let count = match input.parse::<Ident>()?.to_string().as_str() {
            "mismatches" if counts.mismatches.is_none() => &mut counts.mismatches,
            "edits" if counts.edits.is_none() => &mut counts.edits,
            _ => return Err(input.error("no such argument")),
        };
        input.parse::<Token![=]>()?;
        *count = Some(input.parse::<LitInt>()?.base10_parse()?);
    }
    Ok((literal, counts))
}

/// The three shapes of a type that derives `Patterns`.
impl TypeReader<'_> {
    fn read_enum(&mut self, data: &DataEnum, rule_file: Option<&LitStr>) {
        let DeriveInput { ident, attrs, .. } = self.input;
        if let Some(file) = rule_file {
            let message = format!("a rule file needs a struct: write `struct {ident}(u32);`");
            self.collector.refuse(file.span(), message);
        } else if data.variants.is_empty() {
            self.collector.refuse(ident.span(), "this enum has no variants, so it has no patterns");
        }
        self.refuse_all(attrs, "pattern", "in an enum, `#[pattern]` belongs on a variant");
        for variant in &data.variants {
            self.read_variant(variant);
        }
    }

    /// A variant is one output. It needs a `#[pattern]`, or `#[mark]` if other patterns report it.
    fn read_variant(&mut self, variant: &syn::Variant) {
        let name = variant.ident.unraw().to_string();
        let span = variant.ident.span();
        if !variant.fields.is_empty() {
            let message = format!("`{name}` has fields, but a match carries only its pattern and its end");
            self.collector.refuse(span, message);
        }
        self.refuse_all(&variant.attrs, "remealy", "`#[remealy]` options belong on the enum");
        let mut is_mark = false;
        for attribute in named(&variant.attrs, "mark") {
            is_mark = true;
            self.collector.note(attribute.meta.require_path_only().map(drop));
        }
        let output = self.given.source.add_output(name.clone(), self.collector.span_id(span), true);
        if !self.read_patterns(&variant.attrs, output) && !is_mark {
            let hint = format!("add `#[pattern(\"...\")]`, or `#[mark]` if `(?@{name})` reports it");
            self.refuse_output(output, span, format!("`{name}` has no pattern: {hint}"));
        }
    }

    /// A struct without a rule file is one output, and has no fields.
    fn read_unit_struct(&mut self, fields: &Fields) {
        let DeriveInput { ident, attrs, .. } = self.input;
        let name = ident.unraw().to_string();
        let output = self.given.source.add_output(name.clone(), SpanId::default(), true);
        if !self.read_patterns(attrs, output) {
            let hint = "add `#[pattern(\"...\")]`, or `#[remealy(file = \"...\")]` for a rule file";
            self.refuse_output(output, ident.span(), format!("`{name}` has no pattern: {hint}"));
        } else if !fields.is_empty() {
            let message = format!("a struct with a `#[pattern]` has no fields: write `struct {name};`");
            self.collector.refuse(ident.span(), message);
        }
    }

    /// A struct with a rule file must be `struct Name(u32);`, with no pattern of its own.
    fn check_index_struct(&mut self, fields: &Fields) {
        let DeriveInput { ident, attrs, .. } = self.input;
        let is_u32 = |field: &syn::Field| {
            field.ident.is_none() && field.ty.to_token_stream().to_string().ends_with("u32")
        };
        if fields.len() != 1 || !fields.iter().all(is_u32) {
            let name = ident.unraw();
            let message = format!("a rule file's struct holds the rule's index: write `struct {name}(u32);`");
            self.collector.refuse(ident.span(), message);
        }
        self.refuse_all(attrs, "pattern", "a struct has either a `#[pattern]` or a rule file, not both");
    }

    /// Adds the rules of `file`, and returns its path if it exists.
    fn load_rules(&mut self, file: &LitStr, directory: &Path, toml: TomlParser) -> Option<PathBuf> {
        let shown = file.value();
        // `include_bytes!` would seek a relative path from the source file.
        let root = std::path::absolute(directory.join(".")).unwrap_or_else(|_| directory.into());
        let path = root.join(&shown);
        if !path.exists() {
            let hint = match directory.as_os_str().is_empty() {
                true => "without `CARGO_MANIFEST_DIR`, paths are relative to the compiler's working folder",
                false => "paths are relative to the folder of the crate's Cargo.toml",
            };
            self.collector.refuse(file.span(), format!("there is no rule file `{shown}`: {hint}"));
            return None;
        }
        let span_id = self.collector.span_id(file.span());
        RuleFile { shown: &shown, span_id, root: &root, toml }.load(&mut self.given.source, &path);
        Some(path)
    }
}
