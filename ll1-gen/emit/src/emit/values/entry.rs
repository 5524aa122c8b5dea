//! The public `parse` functions of a grammar with values.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Values, types};
use crate::emit::docs;
use crate::emit::layout::number;
use crate::emit::names::EntryNames;

impl Values<'_> {
    pub(super) fn entry(&self, entry: &EntryNames) -> TokenStream {
        let rule = self.grammar.starts[entry.start];
        let mut scope = self.scope.clone();
        let [text, lexer, options, source, entry_point] =
            ["text", "lexer", "options", "source", "entry"].map(|name| scope.claim(name));
        let [errors, options_type, lexer_trait, token] =
            ["Errors", "Options", "Lexer", "Token"].map(|name| self.imported(name));

        let mut parameters = vec![quote!(#text: &'src str)];
        let mut arguments = vec![quote!(#text)];
        let mut input = quote!(new(#text));
        if self.grammar.has_external_tokens() {
            parameters.push(quote!(#lexer: impl #lexer_trait<#token>));
            arguments.push(quote!(#lexer));
            input = quote!(lexed(#text, #lexer));
        }
        for (index, name) in self.params.iter().enumerate() {
            parameters.push(self.parameter(index, name));
            arguments.push(quote!(#name));
        }
        let unused =
            (self.needed[rule].len() < self.params.len()).then(|| quote!(, unused_variables));

        let value = self.rule_type(rule);
        let result = quote!(::core::result::Result<#value, #errors>);
        let lifetimes = types::lifetimes(&quote!(#(#parameters)* #result));
        let [plain, with] = &entry.parse;
        let name = docs::code(&self.grammar.rules[rule].name);
        let doc = docs::comment([format!(" Parses `text` as one {name}, and gives its value.")]);
        let with_doc = format!(" [`{plain}`] within other limits.");
        let (index, function, passed) =
            (number(entry.start), &self.names.functions[rule], self.arguments(rule));
        let start = if passed.is_empty() {
            quote!(#function)
        } else {
            quote!(|p| #function(p, #(#passed),*))
        };
        quote! {
            #doc
            #[allow(dead_code)]
            pub fn #plain #lifetimes(#(#parameters),*) -> #result {
                #with(#(#arguments,)* #options_type::new())
            }

            #[doc = #with_doc]
            #[allow(dead_code #unused)]
            pub fn #with #lifetimes(#(#parameters,)* #options: #options_type) -> #result {
                let #source = super::runtime::v1::Source::#input;
                let #entry_point = super::tables::ENTRIES[#index];
                super::runtime::v1::evaluate(&#source, #options, #entry_point, #start)
            }
        }
    }
}
