//! Finds transducers in Rust source, so that the command line and a crate can share one source.

use proc_macro2::{TokenStream, TokenTree};

use super::parse::is;
use super::terms::Call;
use crate::error::unknown;

/// Every `transducer!`, in modules and functions too.
pub(crate) fn calls(file: TokenStream) -> Vec<Call> {
    let (mut calls, mut blocks) = (Vec::new(), std::collections::VecDeque::from([file]));
    while let Some(block) = blocks.pop_front() {
        let tokens: Vec<TokenTree> = block.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            match (&tokens[..index], token) {
                ([.., TokenTree::Ident(name), bang], TokenTree::Group(group))
                    if name == "transducer" && is(bang, '!') =>
                {
                    calls.push(Call::read(group.stream()));
                }
                (_, TokenTree::Group(group)) => blocks.push_back(group.stream()),
                _ => {}
            }
        }
    }
    calls
}

/// The definition called `wanted`, or else the only one, or the only public one: its call, and its index there.
pub(crate) fn pick<'a>(calls: &'a [Call], wanted: Option<&str>) -> Result<(&'a Call, usize), String> {
    let all: Vec<(&Call, usize)> =
        calls.iter().flat_map(|call| (0..call.definitions.len()).map(move |index| (call, index))).collect();
    let names: Vec<String> =
        all.iter().map(|&(call, index)| call.definitions[index].name.to_string()).collect();
    let fits = all.iter().zip(&names).filter(|&(&(call, index), name)| match wanted {
        Some(wanted) => name == wanted,
        None => all.len() == 1 || !call.definitions[index].visibility.is_empty(),
    });
    match (&fits.collect::<Vec<_>>()[..], wanted) {
        ([(only, _)], _) => Ok(**only),
        _ if all.is_empty() => Err("nothing here is defined with `transducer!`".into()),
        (_, None) => {
            Err(format!("there are several transducers: pick one of {} with `--name`", names.join(", ")))
        }
        ([], Some(wanted)) => {
            Err(unknown("transducer", wanted, &names.iter().map(String::as_str).collect::<Vec<_>>()))
        }
        (_, Some(wanted)) => Err(format!("several transducers are called `{wanted}`")),
    }
}
