//! Reads a type that derives `Captures`: its patterns, and the group that each field asks for.
//!
//! Whether those groups exist is checked once the patterns are parsed, in `analysis/captures/bind.rs`.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Fields, GenericArgument, Ident, Member, PathArguments, Type};

pub(crate) use super::attributes::WantedGroup;
use super::attributes::{GivenOptions, Scope};
use super::derive::{Derive, Shape, TypeReader};
use super::dialect::Dialect;
use super::set::Source;
use crate::error::{Diagnostic, Text};
use crate::ids::SpanId;

/// A type that derives `Captures`.
pub(crate) struct Record<'a> {
    /// The options and patterns, with one output for each of `variants`. Its `shape` is not used.
    pub(crate) derive: Derive,
    /// The variants of an enum. A struct counts as one variant.
    pub(crate) variants: Vec<Variant<'a>>,
    /// The patterns whose tokens are left out.
    pub(crate) skips: Vec<Text>,
}

/// A variant of an enum, or a whole struct.
pub(crate) struct Variant<'a> {
    /// The variant's name, or `None` for a struct.
    pub(crate) ident: Option<&'a Ident>,
    /// The name for messages, such as `Date` or `Line::Comment`.
    pub(crate) name: String,
    pub(crate) is_tuple: bool,
    pub(crate) fields: Vec<Field<'a>>,
}

/// A field, which is parsed from the text of one capture group.
pub(crate) struct Field<'a> {
    pub(crate) member: Member,
    pub(crate) name: String,
    pub(crate) span_id: SpanId,
    pub(crate) wants: WantedGroup,
    /// Whether its type is an `Option`, so that its group may take no part in a match.
    pub(crate) is_optional: bool,
    /// Its type, without `Option`.
    pub(crate) kind: &'a Type,
}

/// What the spelling of a field's type says about it. A macro cannot see through an alias.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FieldForm {
    /// A primitive integer of at most so many bytes.
    Integer(usize),
    /// A `Range`.
    Span,
    /// A reference into the input.
    Borrowed,
    /// Anything else, which must have `FromStr`.
    Parsed,
}

impl<'a> Record<'a> {
    pub(crate) fn read(input: &'a DeriveInput) -> Self {
        let mut reader = TypeReader::new(input, Scope::Captures);
        let name = input.ident.unraw();
        let mut variants = Vec::new();
        match &input.data {
            Data::Struct(data) => {
                variants.push(Variant::read(
                    &mut reader,
                    name.to_string(),
                    name.span(),
                    &input.attrs,
                    &data.fields,
                ));
            }
            Data::Enum(data) => {
                if data.variants.is_empty() {
                    reader.collector.refuse(name.span(), "this enum has no variants, so it has no patterns");
                }
                reader.refuse_all(&input.attrs, "pattern", "in an enum, `#[pattern]` belongs on a variant");
                for syn::Variant { ident, attrs, fields, .. } in &data.variants {
                    reader.refuse_all(attrs, "remealy", "`#[remealy]` options belong on the enum");
                    let name = format!("{name}::{}", ident.unraw());
                    let variant = Variant::read(&mut reader, name, ident.span(), attrs, fields);
                    variants.push(Variant { ident: Some(ident), ..variant });
                }
            }
            Data::Union(data) => {
                let message = "`Captures` can be derived for a struct or an enum";
                reader.collector.refuse(data.union_token.span, message);
            }
        }
        let skips = std::mem::take(&mut reader.given.skips);
        let mut derive = reader.finish(Shape::Unit);
        derive.source.diagnostics.extend(conflicts(&derive.source, &skips));
        debug_assert_eq!(
            derive.source.outputs.len(),
            variants.len(),
            "an output's id is its variant's index"
        );
        Self { derive, variants, skips }
    }

    /// The set that cuts the input into tokens. It has an output for each pattern, and then one for each `skip`.
    pub(crate) fn lexer_source(&self) -> Source {
        let own = &self.derive.source;
        let mut source = Source { outputs: Vec::new(), patterns: Vec::new(), ..own.clone() };
        source.options.spans = true;
        let patterns =
            own.patterns.iter().map(|(output, text)| (self.variants[output.index()].name.as_str(), text));
        for (name, text) in patterns.chain(self.skips.iter().map(|text| ("skip", text))) {
            let output = source.add_output(name.into(), text.span_id, false);
            source.patterns.push((output, text.clone()));
        }
        source
    }
}

/// The options that do not go together.
fn conflicts(Source { options, .. }: &Source, skips: &[Text]) -> Vec<Diagnostic> {
    let mut conflicts = Vec::new();
    if let Some(skip) = skips.first().filter(|_| !options.tokens) {
        conflicts.push(skip.diagnostic("`skip` says which tokens to leave out: add the option `tokens`"));
    }
    for (option, is_set) in [("stream", options.stream), ("tokens", options.tokens)] {
        if is_set && options.lines {
            let hint = "write the line ends in the patterns, or `(?mR)` for `^` and `$` at them";
            conflicts
                .push(Diagnostic::general(format!("`{option}` cannot be combined with `lines`: {hint}")));
        }
    }
    if options.stream && options.dialect == Dialect::Ere {
        let message = "`stream` gives the match that ends first, but the syntax `ere` asks for the longest. Use the \
                       syntax `regex`";
        conflicts.push(Diagnostic::general(message));
    }
    conflicts
}

impl<'a> Variant<'a> {
    /// Adds one output with its patterns to `reader`, and reads its fields.
    fn read(
        reader: &mut TypeReader<'_>,
        name: String,
        span: Span,
        attributes: &[Attribute],
        fields: &'a Fields,
    ) -> Self {
        let output = reader.given.source.add_output(name.clone(), reader.collector.span_id(span), false);
        if !reader.read_patterns(attributes, output) {
            reader.collector.refuse(span, format!("`{name}` has no pattern: add `#[pattern(\"...\")]`"));
        }
        let is_tuple = matches!(fields, Fields::Unnamed(_));
        let fields =
            fields.iter().zip(fields.members()).map(|(field, member)| Field::read(reader, field, member));
        Self { ident: None, name, is_tuple, fields: fields.collect() }
    }
}

impl<'a> Field<'a> {
    pub(crate) fn form(&self) -> FieldForm {
        let name = match bare(self.kind) {
            Type::Reference(_) => return FieldForm::Borrowed,
            Type::Path(path) => path.path.segments.last().map(|last| last.ident.to_string()),
            _ => None,
        };
        match name.as_deref() {
            Some("u8" | "i8") => FieldForm::Integer(1),
            Some("u16" | "i16") => FieldForm::Integer(2),
            Some("u32" | "i32") => FieldForm::Integer(4),
            Some("u64" | "i64" | "usize" | "isize") => FieldForm::Integer(8),
            Some("u128" | "i128") => FieldForm::Integer(16),
            Some("Range") => FieldForm::Span,
            _ => FieldForm::Parsed,
        }
    }

    fn read(reader: &mut TypeReader<'_>, field: &'a syn::Field, member: Member) -> Self {
        reader.refuse_all(&field.attrs, "pattern", "`#[pattern]` belongs on the struct or the variant");
        let (name, span) = match &member {
            Member::Named(ident) => (ident.unraw().to_string(), ident.span()),
            Member::Unnamed(index) => (index.index.to_string(), field.ty.span()),
        };
        let errors_before = reader.collector.diagnostics.len();
        let given = GivenOptions::read(&field.attrs, Scope::Field, &mut reader.collector);
        let wants = match (given.group, &member) {
            _ if reader.collector.diagnostics.len() > errors_before => WantedGroup::Unknown,
            (Some(group), _) => group,
            (None, Member::Named(_)) => WantedGroup::Name(name.clone()),
            (None, Member::Unnamed(_)) => WantedGroup::Next,
        };
        let span_id = reader.collector.span_id(span);
        let inner = inside_option(&field.ty);
        Self { member, name, span_id, wants, is_optional: inner.is_some(), kind: inner.unwrap_or(&field.ty) }
    }
}

/// `kind` without the brackets, seen or unseen, around it.
fn bare(mut kind: &Type) -> &Type {
    loop {
        kind = match kind {
            Type::Group(group) => &group.elem,
            Type::Paren(group) => &group.elem,
            _ => return kind,
        };
    }
}

/// The `T` of `Option<T>`. A macro cannot see through an alias.
fn inside_option(kind: &Type) -> Option<&Type> {
    let Type::Path(path) = bare(kind) else { return None };
    let last = path.path.segments.last().filter(|last| last.ident == "Option")?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    let GenericArgument::Type(inner) = arguments.args.first()? else { return None };
    Some(inner)
}
