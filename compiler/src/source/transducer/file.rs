//! Finds transducers in Rust source, so that the command line and a crate can share one source.

use proc_macro2::{TokenStream, TokenTree};

use super::terms::Call;
use crate::error::unknown;
use crate::source::cfg::{Cfg, Condition, Conditional};
use crate::source::items::{self, ends_with_macro};

/// A `transducer!` that is compiled if `condition` holds.
pub(crate) struct FoundCall {
    pub(crate) call: Call,
    condition: Condition,
}

/// Every `transducer!` that `cfg` does not leave out, in modules and functions too.
pub(crate) fn calls(file: TokenStream, cfg: &Cfg) -> Vec<FoundCall> {
    let mut calls = Vec::new();
    items::visit(file, |before, _| !ends_with_macro(before, "transducer"), &mut |item| {
        for (index, token) in item.tokens.iter().enumerate() {
            if let TokenTree::Group(body) = token
                && ends_with_macro(&item.tokens[..index], "transducer")
            {
                let condition = Condition::All(item.conditions.into());
                if cfg.may_hold(&condition) {
                    calls.push(FoundCall { call: Call::read(body.stream()), condition });
                }
            }
        }
    });
    calls
}

/// Finds the definition called `wanted`. Without a name it is the only one, or the only public one.
/// Returns its call, and its index among the definitions of that call.
pub(crate) fn pick<'a>(
    calls: &'a [FoundCall],
    wanted: Option<&str>,
    cfg: &Cfg,
) -> Result<(&'a Call, usize), String> {
    let (mut names, mut candidates) = (Vec::new(), Vec::new());
    for FoundCall { call, condition } in calls {
        for (index, definition) in call.definitions.iter().enumerate() {
            let own = Condition::of(&Conditional::all_of(&definition.attributes.others));
            let condition = Condition::All(vec![condition.clone(), own]);
            if cfg.may_hold(&condition) {
                names.push(definition.name.to_string());
                candidates.push((call, index, condition));
            }
        }
    }
    candidates.retain(|(call, index, _)| match wanted {
        Some(wanted) => call.definitions[*index].name == wanted,
        None => names.len() == 1 || !call.definitions[*index].visibility.is_empty(),
    });
    let name_of = |(call, index, _): &(&Call, usize, _)| call.definitions[*index].name.to_string();
    if let [first, _, ..] = &candidates[..]
        && candidates.iter().all(|candidate| name_of(candidate) == name_of(first))
        && let Some(undecided) = candidates.iter().find_map(|(.., condition)| cfg.evaluate(condition).err())
    {
        return Err(undecided.message(&format!("which transducer is `{}`", name_of(first))));
    }
    match (&candidates[..], wanted) {
        ([(call, index, _)], _) => Ok((call, *index)),
        _ if names.is_empty() => Err("nothing here is defined with `transducer!`".into()),
        (_, None) => {
            Err(format!("there are several transducers: pick one of {} with `--name`", names.join(", ")))
        }
        ([], Some(wanted)) => Err(unknown("transducer", wanted, &names)),
        (_, Some(wanted)) => Err(format!("several transducers are called `{wanted}`")),
    }
}
