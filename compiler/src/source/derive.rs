//! Reads the attributes of `#[derive(Patterns)]`. It goes on after a mistake, to find them all.

use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Fields, LitInt, LitStr, Token};

use super::toml::TomlParser;
use super::{Source, Variable, rules};
use crate::error::{Diagnostic, Text, unknown};
use crate::ids::{OutputId, SpanId};

/// The kind of type that stands for the patterns.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// An enum with these variants, as Rust spells them.
    Enum(Vec<String>),
    /// A unit struct, or one with empty brackets.
    Unit,
    /// A struct around the `u32` index.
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
    pub(crate) rule_file: Option<PathBuf>,
    /// The span of each [`SpanId`].
    pub(crate) spans: Vec<Span>,
}

const OPTIONS: [&str; 16] = [
    "anchored",
    "ascii",
    "case_insensitive",
    "crate",
    "define",
    "file",
    "findings",
    "max_depth",
    "max_states",
    "max_threads",
    "once",
    "single",
    "small",
    "spans",
    "variables",
    "verilog",
];

impl Derive {
    /// Reads only the type's options, which must be among `known`. Also gives the rule file.
    pub(crate) fn with_options(input: &DeriveInput, known: &[&str]) -> (Self, Option<LitStr>) {
        let mut derive = Self {
            source: Source::default(),
            name: input.ident.to_string(),
            visibility: input.vis.to_token_stream().to_string(),
            shape: Shape::Unit,
            runtime: "::remealy".into(),
            rule_file: None,
            spans: vec![input.ident.span()],
        };
        let mut file = None;
        for attribute in named(&input.attrs, "remealy") {
            let result = attribute.parse_nested_meta(|option| {
                let result = derive.read_option(&option, known, &mut file);
                derive.recover(result, &option)
            });
            derive.note(result);
        }
        (derive, file)
    }

    /// Rule files are looked for from `directory`.
    pub(crate) fn read(input: &DeriveInput, directory: &Path, toml: TomlParser) -> Self {
        let (mut derive, file) = Self::with_options(input, &OPTIONS);
        if let Some(parameter) = input.generics.params.first() {
            derive.refuse(parameter.span(), "a set of patterns cannot be generic");
        }
        for attribute in named(&input.attrs, "mark") {
            derive.refuse(attribute.path().span(), "`#[mark]` belongs on a variant of an enum");
        }
        match &input.data {
            Data::Enum(data) => derive.read_enum(input, data, file),
            Data::Struct(data) => derive.read_struct(input, &data.fields, file, directory, toml),
            Data::Union(data) => {
                derive.refuse(data.union_token.span, "`Patterns` can be derived for an enum or a struct")
            }
        }
        derive
    }

    pub(crate) fn span_id(&mut self, span: Span) -> SpanId {
        self.spans.push(span);
        SpanId::new(self.spans.len() - 1)
    }

    pub(crate) fn refuse(&mut self, span: Span, message: impl Into<String>) {
        let span_id = self.span_id(span);
        self.source.diagnostics.push(Diagnostic { span_id, message: message.into() });
    }

    pub(crate) fn note(&mut self, result: syn::Result<()>) {
        for error in result.err().into_iter().flatten() {
            self.refuse(error.span(), error.to_string());
        }
    }

    /// Notes a mistake in an option, and passes over the rest of that option.
    fn recover(&mut self, result: syn::Result<()>, option: &ParseNestedMeta<'_>) -> syn::Result<()> {
        self.note(result);
        while !option.input.is_empty() && !option.input.peek(Token![,]) {
            option.input.parse::<TokenTree>()?;
        }
        Ok(())
    }

    fn text(&mut self, literal: &LitStr) -> Text {
        Text { text: literal.value(), span_id: self.span_id(literal.span()), place: None }
    }

    fn read_option(
        &mut self,
        option: &ParseNestedMeta<'_>,
        known: &[&str],
        file: &mut Option<LitStr>,
    ) -> syn::Result<()> {
        let name = option.path.to_token_stream().to_string();
        let options = &mut self.source.options;
        match known.iter().copied().find(|&known| known == name).unwrap_or_default() {
            "anchored" => options.anchored = true,
            "ascii" => options.ascii = true,
            "case_insensitive" => options.case_insensitive = true,
            "single" => options.single = true,
            "small" => options.small = true,
            "findings" => options.findings = true,
            "spans" => options.spans = true,
            "once" => options.once = true,
            "max_depth" => options.max_depth = Some(option.value()?.parse::<LitInt>()?.base10_parse()?),
            "variables" => option.parse_nested_meta(|variable| {
                let result = self.read_variable(&variable);
                self.recover(result, &variable)
            })?,
            "verilog" => options.verilog.read(option)?,
            "max_states" => options.max_states = Some(option.value()?.parse::<LitInt>()?.base10_parse()?),
            "max_threads" => options.max_threads = Some(option.value()?.parse::<LitInt>()?.base10_parse()?),
            "crate" => {
                let path = option.value()?.parse::<LitStr>()?.parse_with(syn::Path::parse_mod_style)?;
                self.runtime = path.to_token_stream().to_string().replace(' ', "");
            }
            "file" if file.is_some() => return Err(option.error("only one rule file can be given")),
            "file" => *file = Some(option.value()?.parse()?),
            "define" => option.parse_nested_meta(|fragment| {
                let result = self.read_fragment(&fragment);
                self.recover(result, &fragment)
            })?,
            _ => return Err(syn::Error::new(option.path.span(), unknown("option", &name, known))),
        }
        if option.input.is_empty() || option.input.peek(Token![,]) {
            return Ok(());
        }
        Err(option.input.error(format!("expected `,` after the option `{name}`")))
    }

    fn read_fragment(&mut self, fragment: &ParseNestedMeta<'_>) -> syn::Result<()> {
        let name = fragment.path.require_ident()?.unraw().to_string();
        let text = self.text(&fragment.value()?.parse()?);
        self.source.fragments.push((name, text));
        Ok(())
    }

    fn read_variable(&mut self, variable: &ParseNestedMeta<'_>) -> syn::Result<()> {
        let (name, span_id) =
            (variable.path.require_ident()?.unraw().to_string(), self.span_id(variable.path.span()));
        let capacity = variable.value().and_then(|value| value.parse::<LitInt>()?.base10_parse());
        // It is declared even so, or each use would be a mistake too.
        self.source.variables.push(Variable {
            name: name.clone(),
            span_id,
            capacity: *capacity.as_ref().unwrap_or(&1),
            values: None,
        });
        capacity.map(drop).map_err(|_| {
            syn::Error::new(
                variable.path.span(),
                format!("expected a capacity in bytes, as in `{name} = 32`"),
            )
        })
    }

    /// Adds each `#[pattern]` for `output`, and says whether there was one.
    pub(crate) fn read_patterns(&mut self, attributes: &[Attribute], output: OutputId) -> bool {
        for attribute in named(attributes, "pattern") {
            match attribute.parse_args_with(Punctuated::<LitStr, Token![,]>::parse_terminated) {
                Ok(literals) if literals.len() == 1 => {
                    let text = self.text(&literals[0]);
                    self.source.patterns.push((output, text));
                }
                _ => {
                    self.source.outputs[output.index()].excused = true;
                    self.refuse(attribute.path().span(), "expected one string, as in `#[pattern(\"a+b\")]`");
                }
            }
        }
        named(attributes, "pattern").next().is_some()
    }

    fn read_enum(&mut self, input: &DeriveInput, data: &syn::DataEnum, file: Option<LitStr>) {
        self.shape = Shape::Enum(data.variants.iter().map(|variant| variant.ident.to_string()).collect());
        if let Some(file) = file {
            self.refuse(
                file.span(),
                format!("a rule file needs a struct: write `struct {}(u32);`", self.name),
            );
        } else if data.variants.is_empty() {
            self.refuse(input.ident.span(), "this enum has no variants, so it has no patterns");
        }
        for attribute in named(&input.attrs, "pattern") {
            self.refuse(attribute.path().span(), "in an enum, `#[pattern]` belongs on a variant");
        }
        for variant in &data.variants {
            let (name, span) = (variant.ident.unraw().to_string(), variant.ident.span());
            if !variant.fields.is_empty() {
                self.refuse(
                    span,
                    format!("`{name}` has fields, but a match carries only its pattern and its end"),
                );
            }
            for attribute in named(&variant.attrs, "remealy") {
                self.refuse(attribute.path().span(), "`#[remealy]` options belong on the enum");
            }
            for attribute in named(&variant.attrs, "mark") {
                self.note(attribute.meta.require_path_only().map(drop));
            }
            let span_id = self.span_id(span);
            let output = self.source.add_output(name.clone(), span_id, true);
            if !self.read_patterns(&variant.attrs, output) && named(&variant.attrs, "mark").next().is_none() {
                self.source.outputs[output.index()].excused = true;
                let hint = format!("add `#[pattern(\"...\")]`, or `#[mark]` if `(?@{name})` reports it");
                self.refuse(span, format!("`{name}` has no pattern: {hint}"));
            }
        }
    }

    fn read_struct(
        &mut self,
        input: &DeriveInput,
        fields: &Fields,
        file: Option<LitStr>,
        directory: &Path,
        toml: TomlParser,
    ) {
        let (name, span) = (input.ident.unraw().to_string(), input.ident.span());
        let Some(file) = file else {
            let output = self.source.add_output(name.clone(), SpanId::default(), true);
            if !self.read_patterns(&input.attrs, output) {
                self.source.outputs[output.index()].excused = true;
                let hint = "add `#[pattern(\"...\")]`, or `#[remealy(file = \"...\")]` for a rule file";
                self.refuse(span, format!("`{name}` has no pattern: {hint}"));
            } else if !fields.is_empty() {
                self.refuse(
                    span,
                    format!("a struct with a `#[pattern]` has no fields: write `struct {name};`"),
                );
            }
            return;
        };
        self.shape = Shape::Index;
        let is_u32 = |field: &syn::Field| {
            field.ident.is_none() && field.ty.to_token_stream().to_string().ends_with("u32")
        };
        if fields.len() != 1 || !fields.iter().all(is_u32) {
            self.refuse(
                span,
                format!("a rule file's struct holds the rule's index: write `struct {name}(u32);`"),
            );
        }
        for attribute in named(&input.attrs, "pattern") {
            self.refuse(
                attribute.path().span(),
                "a struct has either a `#[pattern]` or a rule file, not both",
            );
        }
        let (path, span_id) = (directory.join(file.value()), self.span_id(file.span()));
        if path.exists() {
            rules::load(&mut self.source, &path, &file.value(), span_id, toml);
            self.rule_file = Some(path);
        } else {
            let hint = "paths are relative to the folder of the crate's Cargo.toml";
            self.refuse(file.span(), format!("there is no rule file `{}`: {hint}", file.value()));
        }
    }
}

pub(crate) fn named<'a>(attributes: &'a [Attribute], name: &'a str) -> impl Iterator<Item = &'a Attribute> {
    attributes.iter().filter(move |attribute| attribute.path().is_ident(name))
}
