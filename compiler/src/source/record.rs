//! Reads the type and its attributes. It goes on after a mistake, to find them all.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Fields, GenericArgument, Ident, Lit, Member, PathArguments, Type};

use super::derive::{Derive, named};
use crate::ids::SpanId;

const OPTIONS: [&str; 6] = ["ascii", "case_insensitive", "crate", "define", "max_states", "small"];

pub(crate) struct Record<'a> {
    /// Its outputs are the variants.
    pub(crate) derive: Derive,
    /// A struct has one.
    pub(crate) variants: Vec<Variant<'a>>,
}

pub(crate) struct Variant<'a> {
    /// Its name in an enum.
    pub(crate) ident: Option<&'a Ident>,
    /// Such as `Date` or `Line::Comment`.
    pub(crate) name: String,
    pub(crate) is_tuple: bool,
    pub(crate) fields: Vec<Field<'a>>,
}

pub(crate) struct Field<'a> {
    pub(crate) member: Member,
    pub(crate) name: String,
    pub(crate) span_id: SpanId,
    pub(crate) wants: WantedGroup,
    pub(crate) is_optional: bool,
    /// Its type, without `Option`.
    pub(crate) kind: &'a Type,
}

/// The group that a field asks for.
pub(crate) enum WantedGroup {
    Name(String),
    Number(usize),
    /// In a tuple, the next that no other field has asked for.
    Next,
    /// Its attribute has a mistake.
    Unknown,
}

impl<'a> Record<'a> {
    pub(crate) fn read(input: &'a DeriveInput) -> Self {
        let (derive, _) = Derive::with_options(input, &OPTIONS);
        let (mut record, name) = (Self { derive, variants: Vec::new() }, input.ident.unraw());
        match &input.data {
            Data::Struct(data) => {
                record.read_variant(None, name.to_string(), name.span(), &input.attrs, &data.fields)
            }
            Data::Enum(data) => {
                if data.variants.is_empty() {
                    record.derive.refuse(name.span(), "this enum has no variants, so it has no patterns");
                }
                record.refuse_all(&input.attrs, "pattern", "in an enum, `#[pattern]` belongs on a variant");
                for variant in &data.variants {
                    record.refuse_all(&variant.attrs, "remealy", "`#[remealy]` options belong on the enum");
                    let (ident, name) = (&variant.ident, format!("{name}::{}", variant.ident.unraw()));
                    record.read_variant(Some(ident), name, ident.span(), &variant.attrs, &variant.fields);
                }
            }
            Data::Union(data) => {
                record
                    .derive
                    .refuse(data.union_token.span, "`Captures` can be derived for a struct or an enum");
            }
        }
        record
    }

    fn refuse_all(&mut self, attributes: &[Attribute], name: &str, message: &str) {
        named(attributes, name).for_each(|attribute| self.derive.refuse(attribute.path().span(), message));
    }

    fn read_variant(
        &mut self,
        ident: Option<&'a Ident>,
        name: String,
        span: Span,
        attributes: &[Attribute],
        fields: &'a Fields,
    ) {
        let span_id = self.derive.span_id(span);
        let output = self.derive.source.add_output(name.clone(), span_id, false);
        if !self.derive.read_patterns(attributes, output) {
            self.derive.refuse(span, format!("`{name}` has no pattern: add `#[pattern(\"...\")]`"));
        }
        let is_tuple = matches!(fields, Fields::Unnamed(_));
        let fields = fields
            .iter()
            .zip(fields.members())
            .map(|(field, member)| self.read_field(field, member))
            .collect();
        self.variants.push(Variant { ident, name, is_tuple, fields });
    }

    fn read_field(&mut self, field: &'a syn::Field, member: Member) -> Field<'a> {
        self.refuse_all(&field.attrs, "pattern", "`#[pattern]` belongs on the struct or the variant");
        let (name, span, mut wants) = match &member {
            Member::Named(ident) => {
                (ident.unraw().to_string(), ident.span(), WantedGroup::Name(ident.unraw().to_string()))
            }
            Member::Unnamed(index) => (index.index.to_string(), field.ty.span(), WantedGroup::Next),
        };
        let mut chosen = false;
        for attribute in named(&field.attrs, "remealy") {
            let result = attribute.parse_nested_meta(|option| {
                const EXPECTED: &str = "a field takes one option: `group = \"name\"` or `group = 1`";
                if !option.path.is_ident("group") || std::mem::replace(&mut chosen, true) {
                    return Err(option.error(EXPECTED));
                }
                wants = match option.value()?.parse()? {
                    Lit::Str(name) => WantedGroup::Name(name.value()),
                    Lit::Int(number) => WantedGroup::Number(number.base10_parse()?),
                    other => return Err(syn::Error::new(other.span(), EXPECTED)),
                };
                Ok(())
            });
            if result.is_err() {
                wants = WantedGroup::Unknown;
            }
            self.derive.note(result);
        }
        let inner = inside_option(&field.ty);
        let (span_id, kind) = (self.derive.span_id(span), inner.unwrap_or(&field.ty));
        Field { member, name, span_id, wants, is_optional: inner.is_some(), kind }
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
