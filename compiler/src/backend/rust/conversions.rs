//! The conversions between the user's type and the number of an output.

use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::{identifier, number};
use crate::source::derive::Shape;

/// The functions `from_output` and `output` of the trait `Compiled`.
///
/// Values are built with `{}`, which suits `A`, `A()` and `A {}` alike.
pub(super) fn functions(shape: &Shape) -> TokenStream {
    let (parameter, from_output, output) = match shape {
        Shape::Unit => (quote!(_), quote!(Self {}), quote!(0)),
        Shape::Index => (quote!(output), quote!(Self(output)), quote!(self.0 as ::core::primitive::usize)),
        Shape::Enum(variants) if variants.len() == 1 => {
            let only = identifier(&variants[0]);
            (quote!(_), quote!(Self::#only {}), quote!(0))
        }
        Shape::Enum(variants) => {
            let variants: Vec<_> = variants.iter().map(|variant| identifier(variant)).collect();
            let numbers: Vec<_> = (0..variants.len()).map(number).collect();
            let (last, others) = variants.split_last().expect("an enum without variants is refused");
            let from_output = quote!(match output { #(#numbers => Self::#others {},)* _ => Self::#last {} });
            (quote!(output), from_output, quote!(match self { #(Self::#variants {} => #numbers,)* }))
        }
    };
    quote! {
        #[inline]
        fn from_output(#parameter: ::core::primitive::u32) -> Self {
            #from_output
        }

        #[inline]
        fn output(self) -> ::core::primitive::usize {
            #output
        }
    }
}
