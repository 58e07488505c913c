//! The typed bindings of a set with variables.
//!
//! Such a set does not implement `Patterns`, whose methods would scan with nothing bound. It gets
//! a struct with a field for each variable, so that leaving one out does not compile, and the function
//! `bind`, which makes a scanner from that struct.
//!
//! A variable is given here as its name and its capacity in bytes.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::target::Target;
use super::tokens::{identifier, number};

/// The struct: `RuleVariables` for the type `Rule`.
pub(super) fn declaration(variables: &[(String, usize)], target: &Target) -> TokenStream {
    let (name, visibility) = (struct_name(target), target.visibility());
    let doc = format!(
        " The values of the variables of [`{}`]. A variable matches any one of its values.",
        target.name.trim_start_matches("r#")
    );
    let parameters = type_parameters(variables);
    let fields = variables.iter().zip(&parameters).map(|((variable, capacity), parameter)| {
        let doc = format!(" Strings or byte strings, of up to {capacity} bytes together.");
        let field = identifier(variable);
        quote!(#[doc = #doc] #visibility #field: &'a [#parameter])
    });
    quote! {
        #[doc = #doc]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        #visibility struct #name<'a, #(#parameters),*> {
            #(#fields,)*
        }
    }
}

/// The inherent functions that take the place of `Patterns`. `implementor` is the type, with any bounds.
pub(super) fn methods(
    variables: &[(String, usize)],
    has_spans: bool,
    target: &Target,
    implementor: &TokenStream,
) -> TokenStream {
    let visibility = target.visibility();
    let bind = bind_function("bind", "Scanner", variables, target);
    let bind_spans = has_spans.then(|| bind_function("bind_spans", "SpanScanner", variables, target));
    quote! {
        impl #implementor {
            #bind
            #bind_spans

            /// Its place in declaration order, from 0.
            #[must_use]
            #visibility fn index(self) -> ::core::primitive::usize {
                __remealy::Compiled::output(self)
            }

            /// The name of its variant, or the id or line number of its rule.
            #[must_use]
            #visibility fn name(self) -> &'static ::core::primitive::str {
                __remealy::name(self)
            }
        }
    }
}

/// The struct and the functions after an error, so that their uses add no errors.
pub(super) fn stand_in(names: &[&str], target: &Target) -> Option<TokenStream> {
    // The error may be a name that is declared twice, or one that no field can have.
    let can_be_field = |name: &&&str| !["_", "crate", "self", "Self", "super"].contains(name);
    let mut variables: Vec<_> = names.iter().filter(can_be_field).map(|&name| (name.to_owned(), 0)).collect();
    variables.sort_unstable();
    variables.dedup();
    if variables.is_empty() {
        return None;
    }
    let runtime = target.runtime();
    let declaration = declaration(&variables, target);
    let name = target.name();
    let methods =
        methods(&variables, true, target, &quote!(#name where for<'any> Self: ::core::marker::Copy));
    Some(quote! {
        #declaration
        const _: () = {
            use #runtime::__private as __remealy;
            #methods
        };
    })
}

/// The function that makes a `scanner`, which is the name of a type in the runtime.
fn bind_function(
    function: &str,
    scanner: &str,
    variables: &[(String, usize)],
    target: &Target,
) -> TokenStream {
    let doc = format!(" A `{scanner}` at the start of input, with its own copy of these values.");
    let (function, scanner) = (format_ident!("{function}"), format_ident!("{scanner}"));
    let (runtime, visibility) = (target.runtime(), target.visibility());
    let values = struct_name(target);
    let parameters = type_parameters(variables);
    let bindings = variables.iter().enumerate().map(|(index, (variable, _))| {
        let (index, field) = (number(index), identifier(variable));
        quote!(__remealy::Bind::bind(&mut scanner, #index, #variable, variables.#field)?;)
    });
    quote! {
        #[doc = #doc]
        ///
        /// # Errors
        /// If the values of a variable do not fit.
        #visibility fn #function<#(#parameters: ::core::convert::AsRef<[::core::primitive::u8]>),*>(
            variables: &#values<'_, #(#parameters),*>,
        ) -> ::core::result::Result<#runtime::#scanner<Self>, #runtime::BindError> {
            let mut scanner = __remealy::Bind::UNBOUND;
            #(#bindings)*
            ::core::result::Result::Ok(scanner)
        }
    }
}

fn struct_name(target: &Target) -> Ident {
    format_ident!("{}Variables", target.name())
}

/// A type parameter for each variable, so that one may get `String`s and another literals.
fn type_parameters(variables: &[(String, usize)]) -> Vec<Ident> {
    (0..variables.len()).map(|index| format_ident!("V{index}")).collect()
}
