//! `#[derive(Arguments)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error};

use crate::attributes::Options;

pub fn derive(input: &DeriveInput) -> syn::Result<TokenStream> {
    let ident = &input.ident;
    let Data::Struct(data) = &input.data else {
        return Err(Error::new_spanned(ident, "a command's arguments are a struct"));
    };
    let Options { name: command, description: about, .. } =
        Options::read(ident, &input.attrs, "arguments", &["name"])?;

    let mut parameters = Vec::new();
    let mut fields = Vec::new();
    for (index, field) in data.fields.iter().enumerate() {
        let Some(field_name) = &field.ident else {
            return Err(Error::new_spanned(field, "each argument needs a name"));
        };
        let allowed = ["name", "ask", "ask_message", "default"];
        let Options { name, description, ask, ask_message, default } =
            Options::read(field_name, &field.attrs, "argument", &allowed)?;
        let ty = &field.ty;
        let ty = if default { quote!(::core::option::Option<#ty>) } else { quote!(#ty) };
        let or_default = default.then(|| quote!(.unwrap_or_default()));
        parameters.push(quote! {
            ::jarvis_sdk::Parameter::of::<#ty>(#name, #description, #ask).ask_message(#ask_message)
        });
        fields.push(quote! {
            #field_name: <Self as ::jarvis_sdk::Arguments>::PARAMETERS[#index]
                .read::<#ty>(arguments)? #or_default
        });
    }

    Ok(quote! {
        #[automatically_derived]
        impl ::jarvis_sdk::Arguments for #ident {
            const NAME: &'static str = #command;
            const DESCRIPTION: &'static str = #about;
            const PARAMETERS: &'static [::jarvis_sdk::Parameter] = &[#(#parameters),*];

            fn from_json(
                arguments: &::jarvis_sdk::Map<::std::string::String, ::jarvis_sdk::Value>,
            ) -> ::jarvis_sdk::Result<Self> {
                ::core::result::Result::Ok(Self { #(#fields),* })
            }
        }
    })
}
