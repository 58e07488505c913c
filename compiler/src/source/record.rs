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
use crate::ids::SpanId;

/// A type that derives `Captures`.
pub(crate) struct Record<'a> {
    /// The options and patterns, with one output for each of `variants`. Its `shape` is not used.
    pub(crate) derive: Derive,
    /// The variants of an enum. A struct counts as one variant.
    pub(crate) variants: Vec<Variant<'a>>,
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
        let derive = reader.finish(Shape::Unit);
        debug_assert_eq!(
            derive.source.outputs.len(),
            variants.len(),
            "an output's id is its variant's index"
        );
        Self { derive, variants }
    }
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

/// The `T` of `Option<T>`. A macro cannot see through an alias.
fn inside_option(mut kind: &Type) -> Option<&Type> {
    loop {
        kind = match kind {
            Type::Group(group) => &group.elem,
            Type::Paren(group) => &group.elem,
            Type::Path(path) => {
                let last = path.path.segments.last().filter(|last| last.ident == "Option")?;
                let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
                let GenericArgument::Type(inner) = arguments.args.first()? else { return None };
                return Some(inner);
            }
            _ => return None,
        };
    }
}
