//! Finds a derive in a `.rs` file, so that the command line and a crate can share one source.

use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;
use syn::parse::Parser;
use syn::{Attribute, Data, DeriveInput, Fields};

use super::cfg::{Cfg, Condition, Conditional};
use super::derive::Derive;
use super::tokens::is_word;
use super::{file, items};
use crate::error::{Diagnostic, unknown};

/// A type that derives `Patterns` if `condition` holds.
pub(crate) struct FoundDerive {
    input: DeriveInput,
    condition: Condition,
}

/// The tokens of the Rust file at `path`.
pub(crate) fn tokens(path: &Path) -> Result<TokenStream, Diagnostic> {
    let shown = path.display().to_string();
    let text = file::read(path, &shown).map_err(Diagnostic::general)?;
    text.parse().map_err(|_| {
        Diagnostic::general(format!("{shown}: this is not Rust: a bracket or quote is not closed"))
    })
}

/// Reads the type that derives `Patterns`. `wanted` picks among several.
pub(crate) fn load(path: &Path, wanted: Option<&str>, mut cfg: Cfg) -> Result<Derive, Diagnostic> {
    let shown = path.display().to_string();
    let refuse = |cause: String| Diagnostic::general(format!("{shown}: {cause}"));
    let mut candidates = derives(tokens(path)?, &cfg).map_err(|error| refuse(error.to_string()))?;
    let picked = pick(&candidates, wanted, &cfg).map_err(refuse)?;
    let FoundDerive { input, condition } = candidates.swap_remove(picked);
    // Only the builds that have the type are of interest.
    cfg.assume(&condition, true);
    let input = configured(input, &cfg).map_err(refuse)?;
    let mut derive = Derive::read(&input, &crate_directory(path), super::toml::PARSER);
    // Outside a macro a span cannot be shown, so each pattern says in words where it is.
    for (output, text) in &mut derive.source.patterns {
        text.place
            .get_or_insert_with(|| format!("{shown}, `{}`", derive.source.outputs[output.index()].name));
    }
    for (name, text) in &mut derive.source.fragments {
        text.place = Some(format!("{shown}, fragment `{name}`"));
    }
    Ok(derive)
}

/// The index of the first type that is called `wanted`, or without a name the only type.
fn pick(candidates: &[FoundDerive], wanted: Option<&str>, cfg: &Cfg) -> Result<usize, String> {
    let names: Vec<String> = candidates.iter().map(|candidate| candidate.input.ident.to_string()).collect();
    let fits = |&index: &usize| wanted.is_none_or(|wanted| names[index] == wanted);
    match (&(0..names.len()).filter(fits).collect::<Vec<_>>()[..], wanted) {
        _ if candidates.is_empty() => {
            Err("nothing here has `#[derive(Patterns)]`, or a `cfg` leaves it out".into())
        }
        (&[only], _) => Ok(only),
        ([], Some(wanted)) => Err(unknown("derive", wanted, &names)),
        (&[first, ..], Some(wanted)) => match cfg.evaluate(&candidates[first].condition) {
            Ok(_) => Ok(first),
            Err(undecided) => Err(undecided.message(&format!("which type is `{wanted}`"))),
        },
        (_, None) => {
            let undecided = candidates.iter().find_map(|candidate| cfg.evaluate(&candidate.condition).err());
            Err(match undecided {
                Some(undecided) if names.iter().all(|name| *name == names[0]) => {
                    undecided.message(&format!("which type is `{}`", names[0]))
                }
                _ => format!("several types derive `Patterns`: name one of {}", names.join(", ")),
            })
        }
    }
}

/// The type as rustc hands it to a derive: without what `cfg` leaves out, and with `cfg_attr` applied.
fn configured(mut input: DeriveInput, cfg: &Cfg) -> Result<DeriveInput, String> {
    input.attrs = own_attributes(&input.attrs, &input.ident, cfg)?;
    match &mut input.data {
        Data::Enum(data) => {
            for mut variant in std::mem::take(&mut data.variants) {
                let what = format!("whether `{}` has the variant `{}`", input.ident, variant.ident);
                let condition = Condition::of(&Conditional::all_of(&variant.attrs));
                if cfg.evaluate(&condition).map_err(|undecided| undecided.message(&what))? {
                    variant.attrs = own_attributes(&variant.attrs, &variant.ident, cfg)?;
                    drop_absent_fields(&mut variant.fields, cfg);
                    data.variants.push(variant);
                }
            }
        }
        Data::Struct(data) => drop_absent_fields(&mut data.fields, cfg),
        Data::Union(_) => {}
    }
    Ok(input)
}

/// A field decides only whether the derive accepts the type, so one that is undecided can stay.
fn drop_absent_fields(fields: &mut Fields, cfg: &Cfg) {
    let fields = match fields {
        Fields::Named(fields) => &mut fields.named,
        Fields::Unnamed(fields) => &mut fields.unnamed,
        Fields::Unit => return,
    };
    for field in std::mem::take(fields) {
        if cfg.may_hold(&Condition::of(&Conditional::all_of(&field.attrs))) {
            fields.push(field);
        }
    }
}

/// Those `attributes` of `owner` that the derive reads, and that apply.
fn own_attributes(attributes: &[Attribute], owner: &syn::Ident, cfg: &Cfg) -> Result<Vec<Attribute>, String> {
    let mut own = Vec::new();
    for Conditional { condition, tokens } in Conditional::all_of(attributes) {
        let is_called = |name: &&str| tokens.first().is_some_and(|first| is_word(first, name));
        let Some(name) = ["remealy", "pattern", "mark"].into_iter().find(is_called) else { continue };
        let what = format!("a `#[{name}]` on `{owner}`");
        if cfg.evaluate(&condition).map_err(|undecided| undecided.message(&what))? {
            let parsed = Attribute::parse_outer.parse2(quote!(#[#(#tokens)*]));
            own.extend(parsed.map_err(|error| format!("in {what}: {error}"))?);
        }
    }
    Ok(own)
}

/// Where a derive in the file at `path` looks for a rule file: the nearest folder above it with a
/// `Cargo.toml`, or else the file's own folder.
fn crate_directory(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let found = absolute.ancestors().skip(1).find(|directory| directory.join("Cargo.toml").is_file());
    found.or(absolute.parent()).map(PathBuf::from).unwrap_or_default()
}

/// Every item that may have `Patterns` in a derive attribute, in modules and functions too.
pub(crate) fn derives(file: TokenStream, cfg: &Cfg) -> syn::Result<Vec<FoundDerive>> {
    let mut found = Vec::new();
    items::visit(file, |_, group| group.delimiter() == Delimiter::Brace, &mut |item| {
        let derives = item.attributes.iter().filter(|attribute| derives_patterns(attribute));
        let derives: Vec<Condition> = derives.map(|attribute| attribute.condition.clone()).collect();
        if derives.is_empty() {
            return;
        }
        let condition = Condition::All([item.conditions, &[Condition::Any(derives)]].concat());
        if cfg.may_hold(&condition) {
            let input = syn::parse2(item.tokens.iter().cloned().collect());
            found.push(input.map(|input| FoundDerive { input, condition }));
        }
    });
    found.into_iter().collect()
}

/// Whether `attribute` is `derive(...)` with `Patterns` among the traits.
fn derives_patterns(attribute: &Conditional) -> bool {
    let traits = attribute.arguments_of("derive");
    traits.is_some_and(|traits| traits.into_iter().any(|token| is_word(&token, "Patterns")))
}
