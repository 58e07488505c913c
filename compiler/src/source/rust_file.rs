//! Finds a derive in a `.rs` file, so that the command line and a crate can share one source.

use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::DeriveInput;

use super::derive::Derive;
use super::file;
use super::tokens::{blocks, is_punct, is_word};
use crate::error::{Diagnostic, unknown};

/// The tokens of the Rust file at `path`.
pub(crate) fn tokens(path: &Path) -> Result<TokenStream, Diagnostic> {
    let shown = path.display().to_string();
    let text = file::read(path, &shown).map_err(Diagnostic::general)?;
    text.parse().map_err(|_| {
        Diagnostic::general(format!("{shown}: this is not Rust: a bracket or quote is not closed"))
    })
}

/// Reads the type that derives `Patterns`. `wanted` picks among several.
pub(crate) fn load(path: &Path, wanted: Option<&str>) -> Result<Derive, Diagnostic> {
    let shown = path.display().to_string();
    let refuse = |cause: String| Diagnostic::general(format!("{shown}: {cause}"));
    let inputs = derives(tokens(path)?).map_err(|error| refuse(error.to_string()))?;
    let input = pick(&inputs, wanted).map_err(refuse)?;
    let mut derive = Derive::read(input, &crate_directory(path), super::toml::PARSER);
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

/// The first type that is called `wanted`, or without a name the only type.
fn pick<'a>(inputs: &'a [DeriveInput], wanted: Option<&str>) -> Result<&'a DeriveInput, String> {
    let names: Vec<String> = inputs.iter().map(|input| input.ident.to_string()).collect();
    match (inputs, wanted) {
        ([], _) => Err("nothing here has `#[derive(Patterns)]`".into()),
        ([only], None) => Ok(only),
        (_, None) => Err(format!("several types derive `Patterns`: name one of {}", names.join(", "))),
        (_, Some(wanted)) => {
            inputs.iter().find(|input| input.ident == wanted).ok_or_else(|| unknown("derive", wanted, &names))
        }
    }
}

/// Where a derive in the file at `path` looks for a rule file: the nearest folder above it with a
/// `Cargo.toml`, or else the file's own folder.
fn crate_directory(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let found = absolute.ancestors().skip(1).find(|directory| directory.join("Cargo.toml").is_file());
    found.or(absolute.parent()).map(PathBuf::from).unwrap_or_default()
}

/// Every item with `Patterns` in a derive attribute, in modules and functions too.
pub(crate) fn derives(file: TokenStream) -> syn::Result<Vec<DeriveInput>> {
    let mut found = Vec::new();
    for block in blocks(file, |_, group| group.delimiter() == Delimiter::Brace) {
        let mut start = 0;
        for end in 1..=block.len() {
            let item = &block[start..end];
            if is_whole_item(item) {
                if item.iter().any(derives_patterns) {
                    found.push(syn::parse2(item.iter().cloned().collect())?);
                }
                start = end;
            }
        }
    }
    Ok(found)
}

/// Whether `tokens` end an item, with `;` or `{...}`, or are an inner attribute `#![...]`.
fn is_whole_item(tokens: &[TokenTree]) -> bool {
    match tokens {
        [_, bang, TokenTree::Group(group)] if group.delimiter() == Delimiter::Bracket => is_punct(bang, '!'),
        [.., TokenTree::Group(group)] => group.delimiter() == Delimiter::Brace,
        [.., last] => is_punct(last, ';'),
        [] => false,
    }
}

/// Whether `token` is `[derive(...)]` with `Patterns` among the traits.
fn derives_patterns(token: &TokenTree) -> bool {
    let TokenTree::Group(attribute) = token else { return false };
    if attribute.delimiter() != Delimiter::Bracket {
        return false;
    }
    match &attribute.stream().into_iter().collect::<Vec<_>>()[..] {
        [name, TokenTree::Group(traits)] if is_word(name, "derive") => {
            traits.stream().into_iter().any(|token| is_word(&token, "Patterns"))
        }
        _ => false,
    }
}
