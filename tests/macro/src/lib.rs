//! A procedural macro that uses `syn` before and after it calls the generator.

use proc_macro::TokenStream;
use quote::quote;

/// The module of a grammar, and the constant `GRAMMAR` with its text.
#[proc_macro]
pub fn parser(input: TokenStream) -> TokenStream {
    let grammar = syn::parse_macro_input!(input as syn::LitStr);
    match ll1_gen::generate(&grammar.value()) {
        Ok(module) => {
            let mut items: TokenStream = module.parse().expect("the module is Rust");
            items.extend(TokenStream::from(quote!(pub const GRAMMAR: &str = #grammar;)));
            items
        }
        Err(refusal) => syn::Error::new(grammar.span(), refusal).into_compile_error().into(),
    }
}
