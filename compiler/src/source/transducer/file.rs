//! Finds transducers in Rust source, so that the command line and a crate can share one source.

use proc_macro2::{TokenStream, TokenTree};

use super::terms::Call;
use crate::error::unknown;
use crate::source::tokens::{blocks, is_punct, is_word};

/// Every `transducer!`, in modules and functions too.
pub(crate) fn calls(file: TokenStream) -> Vec<Call> {
    let mut calls = Vec::new();
    for block in blocks(file, |before, _| !ends_with_macro_name(before)) {
        for (index, token) in block.iter().enumerate() {
            if let TokenTree::Group(body) = token
                && ends_with_macro_name(&block[..index])
            {
                calls.push(Call::read(body.stream()));
            }
        }
    }
    calls
}

fn ends_with_macro_name(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [.., name, bang] if is_word(name, "transducer") && is_punct(bang, '!'))
}

/// Finds the definition called `wanted`. Without a name it is the only one, or the only public one.
/// Returns its call, and its index among the definitions of that call.
pub(crate) fn pick<'a>(calls: &'a [Call], wanted: Option<&str>) -> Result<(&'a Call, usize), String> {
    let definitions = calls.iter().flat_map(|call| &call.definitions);
    let names: Vec<String> = definitions.map(|definition| definition.name.to_string()).collect();
    let mut candidates = Vec::new();
    for call in calls {
        for (index, definition) in call.definitions.iter().enumerate() {
            let fits = match wanted {
                Some(wanted) => definition.name == wanted,
                None => names.len() == 1 || !definition.visibility.is_empty(),
            };
            candidates.extend(fits.then_some((call, index)));
        }
    }
    match (&candidates[..], wanted) {
        ([only], _) => Ok(*only),
        _ if names.is_empty() => Err("nothing here is defined with `transducer!`".into()),
        (_, None) => {
            Err(format!("there are several transducers: pick one of {} with `--name`", names.join(", ")))
        }
        ([], Some(wanted)) => Err(unknown("transducer", wanted, &names)),
        (_, Some(wanted)) => Err(format!("several transducers are called `{wanted}`")),
    }
}
