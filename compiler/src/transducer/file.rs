//! Finds transducers in Rust source, so that the command line and a crate can share one source.

use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

use super::parse::is;
use super::terms::Call;
use super::{Route, Transducer};
use crate::error::{Diagnostic, Error, unknown};
use crate::source::rust_file;

/// Whether a Rust file has a `transducer!` and no derive of `Patterns`.
#[must_use]
pub fn defines_only_transducers(path: &Path) -> bool {
    rust_file::tokens(path).is_ok_and(|tokens| {
        !calls(tokens.clone()).is_empty()
            && rust_file::derives(tokens).is_ok_and(|derives| derives.is_empty())
    })
}

/// Every `transducer!`, in modules and functions too.
fn calls(file: TokenStream) -> Vec<Call> {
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

impl Transducer {
    /// Compiles the definition called `name`. Without a name it is the only one, or the only public one.
    ///
    /// # Errors
    /// If there is no such definition, or it or one that it uses has mistakes.
    pub fn from_rust_file(path: &Path, name: Option<&str>) -> Result<Self, Error> {
        Self::from_tokens(rust_file::tokens(path)?, name, Route::Best).map_err(|mut error| {
            error
                .diagnostics
                .iter_mut()
                .for_each(|diagnostic| diagnostic.message.insert_str(0, &format!("{}: ", path.display())));
            error
        })
    }

    /// The same for source that is in memory.
    ///
    /// # Errors
    /// As [`from_rust_file`](Self::from_rust_file).
    pub fn from_tokens(file: TokenStream, name: Option<&str>, route: Route) -> Result<Self, Error> {
        let calls = calls(file);
        // What was not understood may be the definition that is wanted.
        Error::check(calls.iter().flat_map(|call| call.diagnostics.clone()).collect())?;
        let (call, index) = pick(&calls, name).map_err(Diagnostic::general)?;
        let mut wanted = vec![false; index + 1];
        wanted[index] = true;
        for user in (0..=index).rev() {
            let uses = if wanted[user] { &call.definitions[user].uses[..] } else { &[] };
            uses.iter().for_each(|&used| wanted[used] = true);
        }
        let (mut results, mut diagnostics) = (super::compile(call, &wanted, route), Vec::new());
        for (definition, result) in call.definitions.iter().zip(&results) {
            let own = result.as_ref().err().into_iter().flat_map(|error| &error.diagnostics);
            diagnostics.extend(own.map(|diagnostic| {
                Diagnostic::general(format!("in `{}`, {}", definition.name, diagnostic.message))
            }));
        }
        Error::check(diagnostics).and_then(|()| results.swap_remove(index))
    }

    /// The tables that the runtime loads.
    #[must_use]
    pub fn image(&self) -> &[u8] {
        &self.image.bytes
    }
}

fn pick<'a>(calls: &'a [Call], wanted: Option<&str>) -> Result<(&'a Call, usize), String> {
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
