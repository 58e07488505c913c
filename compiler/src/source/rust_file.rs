//! Finds a derive in a `.rs` file, so that the command line and a crate can share one source.

use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::DeriveInput;

use super::derive::Derive;
use super::file;
use crate::error::{Diagnostic, unknown};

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
    let names: Vec<String> = inputs.iter().map(|input| input.ident.to_string()).collect();
    let input = match (inputs.as_slice(), wanted) {
        ([], _) => return Err(refuse("nothing here has `#[derive(Patterns)]`".into())),
        ([only], None) => only,
        (_, None) => {
            return Err(refuse(format!("several types derive `Patterns`: name one of {}", names.join(", "))));
        }
        (_, Some(wanted)) => match names.iter().position(|name| name == wanted) {
            Some(index) => &inputs[index],
            None => {
                return Err(refuse(unknown(
                    "derive",
                    wanted,
                    &names.iter().map(String::as_str).collect::<Vec<_>>(),
                )));
            }
        },
    };
    // The derive would look for a rule file beside the crate's manifest.
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let mut directories = absolute.ancestors().skip(1);
    let directory = directories.clone().find(|directory| directory.join("Cargo.toml").is_file());
    let mut derive =
        Derive::read(input, directory.or(directories.next()).unwrap_or(Path::new("")), super::toml::PARSER);
    for (output, text) in &mut derive.source.patterns {
        text.place
            .get_or_insert_with(|| format!("{shown}, `{}`", derive.source.outputs[output.index()].name));
    }
    for (name, text) in &mut derive.source.fragments {
        text.place = Some(format!("{shown}, fragment `{name}`"));
    }
    Ok(derive)
}

/// Every item with `Patterns` in a derive attribute, in modules and functions too. Looking at
/// tokens spares users the build time of a parser for all of Rust.
pub(crate) fn derives(file: TokenStream) -> syn::Result<Vec<DeriveInput>> {
    let (mut found, mut blocks) = (Vec::new(), std::collections::VecDeque::from([file]));
    while let Some(block) = blocks.pop_front() {
        let (mut item, mut wanted) = (Vec::new(), false);
        for token in block {
            item.push(token.clone());
            match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                    wanted |= derives_patterns(group.stream());
                    let is_inner =
                        matches!(&item[..], [_, TokenTree::Punct(bang), _] if bang.as_char() == '!');
                    if is_inner {
                        item.clear();
                    }
                    continue;
                }
                TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                    blocks.push_back(group.stream())
                }
                TokenTree::Punct(punct) if punct.as_char() == ';' => {}
                _ => continue,
            }
            let item = std::mem::take(&mut item);
            if std::mem::take(&mut wanted) {
                found.push(syn::parse2(item.into_iter().collect())?);
            }
        }
    }
    Ok(found)
}

fn derives_patterns(attribute: TokenStream) -> bool {
    let is = |token: &TokenTree, word: &str| matches!(token, TokenTree::Ident(ident) if ident == word);
    match &attribute.into_iter().collect::<Vec<_>>()[..] {
        [name, TokenTree::Group(traits)] if is(name, "derive") => {
            traits.stream().into_iter().any(|token| is(&token, "Patterns"))
        }
        _ => false,
    }
}
