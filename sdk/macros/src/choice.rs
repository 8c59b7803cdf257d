//! `#[derive(Choice)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error};

use crate::attributes::Options;

pub fn derive(input: &DeriveInput) -> syn::Result<TokenStream> {
    let ident = &input.ident;
    let Data::Enum(data) = &input.data else {
        return Err(Error::new_spanned(ident, "a choice is an enum"));
    };
    let mut names = Vec::new();
    for variant in &data.variants {
        if !variant.fields.is_empty() {
            return Err(Error::new_spanned(variant, "the values of a choice hold no data"));
        }
        names.push(Options::read(&variant.ident, &variant.attrs, "choice", &["name"])?.name);
    }
    let variants: Vec<_> = data.variants.iter().map(|variant| &variant.ident).collect();

    Ok(quote! {
        #[automatically_derived]
        impl ::jarvis_sdk::Choice for #ident {
            const CHOICES: &'static [&'static str] = &[#(#names),*];

            fn as_str(&self) -> &'static str {
                match *self { #(Self::#variants => #names,)* }
            }

            fn from_name(name: &str) -> ::core::option::Option<Self> {
                #(if ::jarvis_sdk::__private::same_choice(name, #names) {
                    return ::core::option::Option::Some(Self::#variants);
                })*
                ::core::option::Option::None
            }
        }

        #[automatically_derived]
        impl ::jarvis_sdk::ParameterValue for #ident {
            const TYPE: &'static str = "choice";
            const OPTIONS: &'static [&'static str] = <Self as ::jarvis_sdk::Choice>::CHOICES;

            fn from_value(value: &::jarvis_sdk::Value) -> ::core::option::Option<Self> {
                <Self as ::jarvis_sdk::Choice>::from_name(value.as_str()?)
            }
        }
    })
}
