//! The attributes of one definition.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::Parser;
use syn::spanned::Spanned;
use syn::{Attribute, LitInt, LitStr};

use super::parse::is;
use super::terms::{Attributes, Call};
use crate::error::unknown;

const OPTIONS: [&str; 5] = ["ascii", "case_insensitive", "crate", "define", "max_states"];

impl Attributes {
    /// The attributes at the start of `tokens`, and what follows them.
    pub(crate) fn read<'t>(mut tokens: &'t [TokenTree], call: &mut Call) -> (Self, &'t [TokenTree]) {
        let mut this = Self::default();
        while let [hash, TokenTree::Group(group), rest @ ..] = tokens
            && is(hash, '#')
            && group.delimiter() == Delimiter::Bracket
        {
            let written: TokenStream = tokens[..2].iter().cloned().collect();
            let result = Attribute::parse_outer.parse2(written).and_then(|mut attributes| {
                match attributes.pop_if(|attribute| attribute.path().is_ident("remealy")) {
                    Some(ours) => ours.parse_nested_meta(|option| this.option(&option, call))?,
                    None => this.others.append(&mut attributes),
                }
                Ok(())
            });
            result.err().into_iter().flatten().for_each(|error| call.refuse(error.span(), error.to_string()));
            tokens = rest;
        }
        (this, tokens)
    }

    fn option(&mut self, option: &ParseNestedMeta<'_>, call: &mut Call) -> syn::Result<()> {
        let options = &mut self.source.options;
        match option.path.to_token_stream().to_string().as_str() {
            "ascii" => options.ascii = true,
            "case_insensitive" => options.case_insensitive = true,
            "max_states" => options.max_states = Some(option.value()?.parse::<LitInt>()?.base10_parse()?),
            "crate" => {
                self.runtime =
                    Some(option.value()?.parse::<LitStr>()?.parse_with(syn::Path::parse_mod_style)?);
            }
            "define" => option.parse_nested_meta(|fragment| {
                let name = fragment.path.require_ident()?.unraw().to_string();
                self.source.fragments.push((name, call.text(&fragment.value()?.parse()?)));
                Ok(())
            })?,
            name => {
                call.refuse(option.path.span(), unknown("option", name, &OPTIONS));
                while !option.input.is_empty() && !option.input.peek(syn::Token![,]) {
                    option.input.parse::<TokenTree>()?;
                }
            }
        }
        Ok(())
    }
}
